"""The book's pages as notebooks that read well in JupyterLab, and link only to one another.

A chapter loses its checks. A prose page is made from the built site, where its directives have been
expanded. JupyterLab follows a link only to a heading, so each goes to the heading above its target.
"""

import json
import posixpath
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from bs4 import BeautifulSoup, Tag
from markdownify import MarkdownConverter
from nbval_gate import fresh_copy, is_notebook
from sphinx.application import Sphinx

Notebook = dict[str, Any]

HEADINGS = ["h1", "h2", "h3", "h4"]
HEADING = re.compile(r"^#{1,4} (.+)$", re.MULTILINE)
# Code is matched first, so that nothing in it is taken for a link.
LINK = re.compile(r"(?s:```.*?```)|`.*?`|\[((?:[^\[\]\n]|\[[^\[\]\n]*\])+)\]\(([^()\s]+)\)")
CHECK_IMPORTS = re.compile(r"(?<=^from lesson import )CHECKING, agree(, )?", re.MULTILINE)
KERNEL = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}


class Converter(MarkdownConverter):
    def convert_tex(self, tag: Tag, text: str, parent_tags: set[str]) -> str:
        return tag.get_text()


def offline_pages(app: Sphinx, files: Collection[str]) -> dict[str, Notebook]:
    """By page name. `files` are the other things that a link may lead to."""
    pages, places = {}, {}
    for page in sorted(app.env.found_docs):
        html = Path(app.outdir, f"{page}.html").read_text(encoding="utf-8")
        article = BeautifulSoup(html, "html.parser").select("article")[0]
        if is_notebook(app.env, page):
            pages[page] = without_checks(json.loads(fresh_copy(app, page).read_bytes()))
        else:
            pages[page] = from_site(app, article)
        places[page] = found = headings_by_anchor(article, pages[page])
        # A chapter links to a heading by MyST's name for it, which can differ from its id.
        slugs = app.env.metadata[page].get("myst_slugs", {})
        found |= {slug: found[anchor] for slug, (_, anchor, _) in slugs.items()}
    for page, notebook in pages.items():
        for cell in prose(notebook):
            cell["source"] = relinked(cell["source"], page, places, files, app.config.html_baseurl)
    return pages


def prose(notebook: Notebook) -> Iterator[dict[str, Any]]:
    return (cell for cell in notebook["cells"] if cell["cell_type"] == "markdown")


def without_checks(notebook: Notebook) -> Notebook:
    cells = [c for c in notebook["cells"] if "remove-cell" not in c["metadata"].get("tags", [])]
    for cell in cells:
        source = CHECK_IMPORTS.sub("", "".join(cell["source"]))
        cell["source"] = re.sub(r"(?m)^from lesson import $", "import lesson", source)
    return notebook | {"cells": cells}


def from_site(app: Sphinx, article: Tag) -> Notebook:
    make = BeautifulSoup("", "html.parser").new_tag
    for live in article.select(".live"):
        live.replace_with(make("p", string="The calculator itself runs only in the online book."))
    for tag in article.select(
        ".headerlink, .toctree-wrapper, .citation > .label, script, noscript"
    ):
        tag.decompose()
    for formula in article.select(".math"):
        mark = "$" if formula.name == "span" else "$$"
        tex = re.sub(r"(?<!\\)\\[()\[\]]|\\allowbreak", "", " ".join(formula.get_text().split()))
        formula.replace_with(make("tex", string=f"{mark}{tex.strip()}{mark}"))
    for signature in article.select("dt.sig[id]"):
        name = str(signature["id"])
        signature.insert_before(make("h3", id=name, string=name))
        signature.replace_with(make("pre", string=signature.get_text().strip()))
    # Markdown has no lists of definitions.
    for term in article.select("dt"):
        term.name = "strong"
        term.wrap(make("p"))
    for tag in article.select("dl, dd"):
        tag.name = "div"
    for citation in app.env.get_domain("cite").data["citations"]:
        if entry := article.select_one(f".citation#{citation.citation_id}"):
            entry.insert_before(make("h4", id=citation.key, string=citation.key))
    for link in article.select("a[title]"):
        del link["title"]
    text = Converter(heading_style="atx", bullets="-", autolinks=False).convert_soup(article)
    cells: list[Notebook] = [
        {"cell_type": "markdown", "id": f"part-{number}", "metadata": {}, "source": part.strip()}
        for number, part in enumerate(re.split(r"\n(?=#{2,4} )", text))
    ]
    return {"cells": cells, "metadata": KERNEL, "nbformat": 4, "nbformat_minor": 5}


def headings_by_anchor(article: Tag, notebook: Notebook) -> dict[str, str]:
    """JupyterLab names a heading by its text as typed, with hyphens for spaces."""
    text = re.sub(r"(?s)```.*?```", "", "\n".join(cell["source"] for cell in prose(notebook)))
    typed = [re.sub(r"[`*\\]", "", title).replace(" ", "-") for title in HEADING.findall(text)]
    names = dict(zip(map(id, article.find_all(HEADINGS)), typed, strict=True))
    places = {"": ""}
    for tag in article.select("[id]"):
        following = tag.find_next(HEADINGS) if tag.name == "section" else tag.find_next_sibling()
        nearest = (tag, following if tag.name in ("section", "span") else None)
        heading = next((t for t in nearest if id(t) in names), tag.find_previous(HEADINGS))
        places[str(tag["id"])] = f"#{quote(names[id(heading)])}" if id(heading) in names else ""
    return places


def relinked(
    text: str, page: str, places: dict[str, dict[str, str]], files: Collection[str], site: str
) -> str:
    def replace(link: re.Match[str]) -> str:
        if not link[2] or (url := urlsplit(link[2])).scheme:
            return link[0]
        folder = posixpath.dirname(page)
        path = posixpath.normpath(posixpath.join(folder, url.path)) if url.path else f"{page}.html"
        target = posixpath.splitext(path)[0]
        if (heading := places.get(target, {}).get(url.fragment)) is not None:
            file = (
                "" if target == page and heading else f"{posixpath.relpath(target, folder)}.ipynb"
            )
            return f"[{link[1]}]({file}{heading})"
        if path in files:
            return link[0]
        # The calculator's examples, and the download itself, are online only.
        online = f"{site}{target}.html#{url.fragment}" if target in places else site + path
        return f"[{link[1]}]({online})" if site else link[1]

    return LINK.sub(replace, text)
