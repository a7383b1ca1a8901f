"""Mend faults in the markup of the theme and its extensions, which offer no setting for them."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging


class Repair(NamedTuple):
    fault: str
    remedy: str
    # A page that has the fault. A build that writes this page fails if the fault is not there.
    witness: str = "search"


REPAIRS = [
    # The icons come from a font too, which is a tenth of this script's size.
    Repair(r'<script src="[^"]*fontawesome[^"]*"></script>', ""),
    # The front page's title is the book's, and would be given twice.
    Repair(r"<title>(.+) &#8212; \1</title>", r"<title>\1</title>", "book/index"),
    # As a glyph of the font, this icon is larger than its neighbours.
    Repair(r'(class="theme-switch fa-solid [\w-]+) fa-lg"', r'\1"'),
    # Thebe's settings are written twice, and a constant cannot be declared again.
    Repair(r"const (?=THEBE_JS_URL|thebe_selector)", "var "),
    # Each hint to preload a font is a console error on a page opened from a file.
    Repair(r'<link rel="preload" as="font"[^>]*>', ""),
    # The search page has two fields with this id, and nothing refers to it.
    Repair(r' id="search-input"', ""),
    # A screen reader should announce a code toggle by the words that it shows.
    Repair(
        r'<summary aria-label="Toggle hidden content">', "<summary>", "notebooks/01-quick-start"
    ),
    # The wide search button shows its shortcut, which this label leaves out.
    Repair(
        r'(search-button-field search-button__button" title="Search") aria-label="Search"', r"\1"
    ),
    # A keyboard can scroll a wide table only if it can reach it.
    Repair(r'(<div class="pst-scrollable-table-container")>', r'\1 tabindex="0">', "book/ledger"),
    # The bibliography is marked as a list, but its entries are not marked as items.
    Repair(r'role="doc-biblioentry"', 'role="listitem"', "book/references"),
]
DONE = "<!-- repaired -->\n"


def repaired(page: str, html: str) -> str:
    for fault, remedy, witness in REPAIRS:
        html, matches = re.subn(fault, remedy, html)
        if page == witness and not matches:
            logging.getLogger(__name__).warning(
                "%s.html has no match for %r. Update or drop that repair in theme_repairs.py",
                page,
                fault,
            )
    return html


def repair_pages(app: Sphinx, error: Exception | None) -> None:
    """Those that this build wrote. An earlier build has left no fault to find in the others."""
    for path in [] if error or app.builder.format != "html" else Path(app.outdir).rglob("*.html"):
        html = path.read_text(encoding="utf-8")
        if not html.endswith(DONE):
            page = path.relative_to(app.outdir).with_suffix("").as_posix()
            path.write_text(repaired(page, html) + DONE, encoding="utf-8")


def drop_unused_mathjax(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Sphinx also loads it on a page whose subpages have formulas, as the front page's do."""
    if doctree and not any(doctree.next_node(kind) for kind in (nodes.math, nodes.math_block)):
        scripts = context["script_files"]
        scripts[:] = [script for script in scripts if "mathjax/" not in str(script.filename)]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", drop_unused_mathjax, priority=600)
    app.connect("build-finished", repair_pages)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
