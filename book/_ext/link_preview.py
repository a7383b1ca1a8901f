"""A description for search engines, and a preview for a shared link."""

from html import escape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

PICTURE = "_static/front.png"
DESCRIPTION = (
    "Exact confidence intervals for a Poisson count, with no prior: lessons, a calculator and a "
    "Python library. An independent companion to arXiv:1207.0105."
)
OWN_DESCRIPTIONS = {
    "book/explorer": "An exact Poisson confidence interval calculator for a count, a rate or MTBF, "
    "an SMR or SIR, or a signal on a background.",
}


def tags(config: Config, title: str, description: str) -> str:
    named = {"description": description}
    properties = {"og:type": "website", "og:title": title, "og:description": description}
    # A preview's picture needs a full address.
    if config.html_baseurl:
        named["twitter:card"] = "summary_large_image"
        properties["og:image"] = config.html_baseurl + PICTURE
    return "".join(
        f'<meta {kind}="{key}" content="{escape(value)}" />\n'
        for kind, entries in [("name", named), ("property", properties)]
        for key, value in entries.items()
    )


def add_tags(app: Sphinx, page: str, template: str, context: dict[str, Any], *_: object) -> None:
    if page in app.env.titles:
        title, description = app.env.titles[page].astext(), OWN_DESCRIPTIONS.get(page, DESCRIPTION)
        context["metatags"] = context.get("metatags", "") + tags(app.config, title, description)


def describe_redirect(app: Sphinx, error: Exception | None) -> None:
    """The address that people share leads on to the front page, and a preview may not follow."""
    if error is None and app.builder.name == "html" and app.config.root_doc != "index":
        title = app.config.html_title
        Path(app.outdir, "index.html").write_text(
            f'<!DOCTYPE html>\n<meta charset="utf-8" />\n<title>{escape(title)}</title>\n'
            f"{tags(app.config, title, DESCRIPTION)}"
            f'<meta http-equiv="Refresh" content="0; url={app.config.root_doc}.html" />\n',
            encoding="utf-8",
        )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", add_tags)
    app.connect("build-finished", describe_redirect)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
