"""Notebooks cite with plain links, which read well in any viewer. Here they become citations."""

import re

from sphinx.application import Sphinx

CITATION_LINK = re.compile(r"\[([^\[\]]+) \(\d{4}(\w?)\)\]\((?:\.\./book/)?references\.md#(\w+)\)")


def expand(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = CITATION_LINK.sub(r"\1 ({cite:year}`\3`\2)", source[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", expand)
