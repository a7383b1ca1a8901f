"""What an online reader can take away: a zip that reruns the book, and single notebooks."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from nbval_gate import is_notebook
from offline_pages import Notebook, offline_pages
from repository import colab_advice
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError

import imlib

ARCHIVE = "poisson-im-notebooks.zip"
FOLDER = "poisson-im"
WHEEL = f"poisson_im-{imlib.__version__}-py3-none-any.whl"
SUPPORT = [
    "constraints.txt",
    "notebooks/matplotlibrc",
    "notebooks/lesson/*.py",
    "notebooks/paper_figures/*.py",
    "book/references.bib",
]
# Of the built site, what the pages link to.
LINKED = ["CITATION.cff", "LICENSE", "figures/*"]
README = """\
# {title}

The book's notebooks, and the library `imlib` that they call. The `imlib` on PyPI is an
unrelated package. With Python 3.11 or later, run this in the folder that holds this file:

{commands}"""
NOTICE = f"""\
**To run this notebook** you need the library `imlib` and, beside the notebook, the book's folders \
`lesson` and `paper_figures` and its style file `matplotlibrc`. All are in `{ARCHIVE}`, with the \
commands to start. Get it from the page "Rerunning the book", or from the menu where you found \
this file. Do not run `pip install imlib`: the package of that name on PyPI is unrelated."""


def name_the_wheel(app: Sphinx, config: Config) -> None:
    command = f"```sh\npython -m pip install {WHEEL}\n```"
    config.myst_substitutions = config.myst_substitutions | {"install_wheel": command}


def build_wheel(root: Path) -> bytes:
    """From a copy, so that nothing is left in the source and nothing stale is picked up."""
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(root / "imlib", Path(scratch, "imlib"))
        for name in ["pyproject.toml", "README.md", "LICENSE"]:
            shutil.copy(root / name, scratch)
        script = "from setuptools import build_meta; build_meta.build_wheel('dist')"
        built = subprocess.run([sys.executable, "-c", script], cwd=scratch, capture_output=True)
        if built.returncode:
            raise ExtensionError(f"no wheel was built:\n{built.stderr.decode(errors='replace')}")
        return Path(scratch, "dist", WHEEL).read_bytes()


def readme(app: Sphinx) -> str:
    """With the commands of the page that offers the download."""
    page = Path(app.srcdir, "book", "rerunning.md").read_text(encoding="utf-8")
    commands = re.search(r"^```sh\n.*?(?=^A notebook that|^## )", page, re.DOTALL | re.MULTILINE)
    if not commands:
        raise ExtensionError("book/rerunning.md has no `sh` block for the download's README")
    return README.format(title=app.config.html_title, commands=commands[0].rstrip() + "\n")


def contents(folder: Path, patterns: list[str]) -> dict[str, str | bytes]:
    paths = sorted(path for pattern in patterns for path in folder.glob(pattern))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def as_text(notebook: Notebook) -> str:
    return json.dumps(notebook, indent=1, ensure_ascii=False)


def write_single(app: Sphinx, page: str, notebook: Notebook) -> None:
    """In place of Sphinx's copy of the source, whose figures may be older than the page's."""
    text = f"{NOTICE}\n\n{colab_advice(app.config)}".strip()
    notice = {"cell_type": "markdown", "metadata": {}, "source": text}
    if notebook["nbformat_minor"] >= 5:
        notice["id"] = "what-this-needs"
    single = notebook | {"cells": [notice, *notebook["cells"]]}
    Path(app.outdir, "_sources", f"{page}.ipynb").write_text(as_text(single), encoding="utf-8")


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html" or app.config.preview:
        return
    root, site = Path(app.srcdir), Path(app.outdir)
    shutil.copy(root / "LICENSE", site)
    files = contents(root, SUPPORT) | contents(site, LINKED)
    files |= {"README.md": readme(app), WHEEL: build_wheel(root)}
    files["requirements.txt"] = f"-c constraints.txt\n./{WHEEL}[lab]\n"
    for page, notebook in offline_pages(app, files).items():
        files[f"{page}.ipynb"] = as_text(notebook)
        if is_notebook(app.env, page):
            write_single(app, page, notebook)
    with zipfile.ZipFile(site / ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{FOLDER}/{name}", content)


def add_to_menu(app: Sphinx, page: str, template: str, context: dict[str, Any], *_: object) -> None:
    for group in context.get("header_buttons", []):
        if group.get("label") == "download-buttons":
            button = {"type": "link", "url": context["pathto"](ARCHIVE, 1), "text": ".zip"}
            button |= {"icon": "fas fa-file-zipper", "label": "download-archive-button"}
            group["buttons"].append(button | {"tooltip": "Download all notebooks, with imlib"})


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", name_the_wheel, priority=600)
    app.connect("html-page-context", add_to_menu, priority=600)
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
