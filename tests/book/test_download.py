"""The site's zip, as a reader unpacks it: its pages read as a book, and its notebooks run."""

import os
import re
import subprocess
import sys
import zipfile
from itertools import pairwise
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from markdown_it import MarkdownIt
from miniature import ROOT
from parameters import as_suggested

from tools.contents import pages

DOWNLOAD = ROOT / "_build/html/poisson-im-notebooks.zip"
MARKDOWN = MarkdownIt().enable("table")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if not DOWNLOAD.exists() and not os.environ.get("REQUIRE_BROWSER"):
        pytest.skip("build the book first")
    with zipfile.ZipFile(DOWNLOAD) as archive:
        archive.extractall(place := tmp_path_factory.mktemp("download"))
    return place / "poisson-im"


def prose(path):
    return "\n\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown")


def links_and_headings(path):
    """JupyterLab names a heading by its text, with hyphens for spaces."""
    tokens = MARKDOWN.parse(prose(path))
    links = [t.attrs["href"] for k in tokens for t in k.children or [] if t.type == "link_open"]
    titles = [text for mark, text in pairwise(tokens) if mark.type == "heading_open"]
    return links, {"".join(t.content for t in text.children).replace(" ", "-") for text in titles}


def test_every_link_leads_to_a_file_and_a_heading(folder):
    found = {path.resolve(): links_and_headings(path) for path in folder.glob("*/*.ipynb")}
    assert set(found) == {(folder / f"{page}.ipynb").resolve() for page in pages()}
    for path, (links, _) in found.items():
        for url in (url for url in map(urlsplit, links) if not url.scheme):
            target = (path.parent / url.path).resolve() if url.path else path
            assert target.is_file(), (path.name, url)
            assert not url.fragment or unquote(url.fragment) in found[target][1], (path.name, url)
        source = ROOT / path.relative_to(folder.resolve())
        if source.exists():
            assert len(links) == len(links_and_headings(source)[0]), f"{path.name} lost a link"


def test_nothing_is_left_of_the_checks_or_the_directives(folder):
    for path in folder.glob("*/*.ipynb"):
        nbformat.validate(notebook := nbformat.read(path, 4))
        assert not re.search(r"\{\{ |^:::|^```\{|\{(func|cite|mod)\S*\}`", prose(path), re.M), path
        code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        compile("\n".join(code), path.name, "exec")
        assert not re.search(r"CHECKING|\bagree\b", "".join(code)), path


def test_the_pages_that_the_build_fills_in_are_filled_in(folder):
    entries = re.findall(
        r"^@\w+\{(\w+),", (folder / "book/references.bib").read_text("utf-8"), re.M
    )
    assert set(entries) <= links_and_headings(folder / "book/references.ipynb")[1]
    assert {"imlib.interval", "imlib.optimal_for"} <= links_and_headings(folder / "book/api.ipynb")[
        1
    ]
    assert "@misc{poisson-im" in prose(folder / "book/citing.ipynb")
    assert (folder / "CITATION.cff").is_file()


def texts(path):
    """Each cell's outputs as text, with a mark for a picture."""
    return [
        "".join(
            "picture" if "image/png" in data else data.get("text/plain", output.get("text"))
            for output in cell.get("outputs", [])
            for data in [output.get("data", {})]
        )
        for cell in nbformat.read(path, 4).cells
    ]


@pytest.mark.slow
def test_every_notebook_runs_in_a_new_environment(folder):
    scripts = folder / ".venv" / ("Scripts" if os.name == "nt" else "bin")
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    settings["PATH"] = f"{scripts}{os.pathsep}{settings['PATH']}"

    def run(*command):
        options = {"cwd": folder, "env": settings, "capture_output": True, "errors": "replace"}
        process = subprocess.run(command, **options)
        assert process.returncode == 0, process.stdout + process.stderr
        return process.stdout

    run(sys.executable, "-m", "venv", ".venv")
    run(scripts / "python", "-m", "pip", "install", "-r", "requirements.txt")
    run(scripts / "jupyter", "lab", "--version")
    assert ".venv" in run(scripts / "python", "-c", "import imlib; print(imlib.__file__)")

    chapters = [*sorted(folder.glob("notebooks/*.ipynb")), folder / "book/index.ipynb"]
    stored = {path: texts(path) for path in chapters}
    for path in chapters:
        cleared = nbformat.read(path, 4)
        for cell in cleared.cells:
            cell.get("outputs", []).clear()
        nbformat.write(cleared, path)
        run(scripts / "jupyter", "execute", "--inplace", path)
        assert texts(path) == stored[path], path.name
        assert "picture" in stored[path]

    # It also follows a reader's numbers.
    nbformat.write(as_suggested(chapters[0], 0), chapters[0])
    run(scripts / "jupyter", "execute", "--inplace", chapters[0])
    assert texts(chapters[0]) != stored[chapters[0]]
