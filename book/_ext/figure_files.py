"""Draw the paper's six figures as vector files and as CSV, and offer those under each figure."""

import importlib
import re
import sys
from pathlib import Path

import matplotlib.pyplot as plt
from docutils import nodes
from sphinx.application import Sphinx

FOLDER = "figures"
KINDS = ["pdf", "svg", "csv"]
PAGE = "book/figures"


def offer(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for figure in doctree.findall(nodes.figure):
        number = re.search(r"\bfig-paper-(\d)\b", " ".join(figure["ids"]))
        if number and app.builder.format == "html":
            stem = f"../{FOLDER}/figure-{number[1]}"
            files = ", ".join(f'<a href="{stem}.{k}" download>{k.upper()}</a>' for k in KINDS)
            line = f'<p>Download: {files}. <a href="../{PAGE}.html">Redraw or reuse it</a>.</p>'
            figure += nodes.legend("", nodes.raw("", line, format="html"))


def draw(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html" or PAGE not in app.env.found_docs or app.config.preview:
        return
    notebooks, folder = Path(app.srcdir, "notebooks"), Path(app.outdir, FOLDER)
    sys.path.append(str(notebooks))
    figures = importlib.import_module("paper_figures")
    folder.mkdir(exist_ok=True)
    plt.switch_backend("agg")
    with plt.style.context(["default", notebooks / "matplotlibrc"]):
        for name in figures.__all__:
            drawn = getattr(figures, name)()
            for kind in KINDS:
                drawn.save(folder / f"{name.replace('_', '-')}.{kind}")
            plt.close(drawn.figure)


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", offer)
    # Before the download is packed.
    app.connect("build-finished", draw, priority=400)
