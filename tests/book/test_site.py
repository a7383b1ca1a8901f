"""What a build publishes: fresh figures, downloads, and links only to a known repository."""

import base64
import re
import shutil
import zipfile

import nbformat
import pytest
import yaml
from miniature import build, edit, figure, python, refreshed, succeeds
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import imlib

URL = "https://github.com/example/counts"
HUB = "https://hub.example.org"
SVG = """from IPython.display import SVG
SVG('<svg xmlns="http://www.w3.org/2000/svg"><circle r="5"/></svg>')"""
PLOT = "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"
slow = pytest.mark.slow


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    book = refreshed(tmp_path_factory.mktemp("book"))
    # Each run of the chapter leaves a mark.
    count = "print(file=(runs := open('../runs', 'a'))); runs.close(); "
    edit(book / "notebooks/one.ipynb", "plt.plot(", f"{count}plt.plot(")
    succeeds(build(book))
    return book


@pytest.fixture
def book(original, tmp_path):
    return shutil.copytree(original, tmp_path / "book")


@pytest.fixture(scope="module")
def customised(original, tmp_path_factory):
    """Two more builds, each with many changes, since a build is slow."""
    folder = tmp_path_factory.mktemp("customised")
    label, style = (shutil.copytree(original, folder / name) for name in ("label", "style"))

    edit(style / "notebooks/matplotlibrc", "font.size: ", "font.size: 14 #")
    succeeds(build(style, GITHUB_REPOSITORY="example/counts", GITHUB_REF_NAME="trunk"))

    edit(label / "imlib/__init__.py", '__version__ = "', '__version__ = "99.0.0"\n_was = "')
    edit(label / "notebooks/one.ipynb", imlib.__version__, "99.0.0")
    edit(label / "notebooks/one.ipynb", "'mean'", "'signal'")
    settings = yaml.safe_load((label / "_config.yml").read_text(encoding="utf-8"))
    settings["repository"] = {"url": f"{URL}.git", "branch": "trunk"}
    settings["parse"]["myst_substitutions"] = {"mine": "Substituted words"}
    settings["launch_buttons"]["jupyterhub_url"] = HUB
    settings["sphinx"]["extra_extensions"].append("sphinx.ext.githubpages")
    (label / "_config.yml").write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")
    edit(label / "_toc.yml", "file: notebooks/one", 'file: "notebooks/one"\n  - glob: notebooks/p*')
    cells = [new_markdown_cell("# Plain\n\n{{ mine }}, {{ versions }}"), new_code_cell(SVG)]
    cells += [new_code_cell(PLOT), new_markdown_cell("**Figure.** A line.")]
    nbformat.write(new_notebook(cells=cells), label / "notebooks/plain.ipynb")
    succeeds(python(label, "-m", "tools.rerun", "--store", "plain"))
    succeeds(build(label, GITHUB_REPOSITORY="example/fork"))
    return {"label": label, "style": style}


def page(book, name="notebooks/one", site="_build/html"):
    return (book / site / f"{name}.html").read_text(encoding="utf-8")


def published_figure(book):
    (name,) = set(re.findall(r"_images/(\w+\.png)", page(book)))
    return (book / "_build/html/_images" / name).read_bytes()


def picture(notebook):
    return base64.b64decode(figure(notebook)["image/png"])


def test_a_notebook_runs_once(original):
    assert (original / "runs").read_text() == "\n"


@slow
def test_a_changed_library_or_sentence_stops_the_build_without_a_traceback(book):
    """Another imlib is installed, which would give the stored output."""
    before = page(book)
    edit(book / "imlib/__init__.py", '__version__ = "', '__version__ = "9')
    edit(book / "notebooks/one.ipynb", "A chapter", "It is 0.945 here")
    process = build(book)
    assert process.returncode == 1
    assert re.search(
        rf"one.ipynb, cell 6.*9{imlib.__version__}.*make refresh", process.stdout, re.S
    )
    assert "quotes 0.945" in process.stdout
    assert "Traceback" not in process.stdout
    assert page(book) == before


@slow
@pytest.mark.parametrize("name", ["label", "style"])
def test_a_new_label_or_style_is_published_without_a_refresh(original, customised, name):
    book = customised[name]
    stored = picture(original / "notebooks/one.ipynb")
    assert published_figure(original) == stored
    assert picture(book / "notebooks/one.ipynb") == stored
    assert published_figure(book) != stored
    assert picture(book / "_build/html/_sources/notebooks/one.ipynb") == published_figure(book)


@slow
def test_stock_settings_take_effect(customised):
    plain = page(customised["label"], "notebooks/plain")
    assert "Substituted words" in plain
    assert f'href="{HUB}/hub/user-redirect/git-pull' in plain
    assert (customised["label"] / "_build/html/.nojekyll").exists()


@slow
def test_a_plain_chapter_builds_with_an_svg_and_a_caption(customised):
    plain = page(customised["label"], "notebooks/plain")
    assert re.search(r"<img[^>]*_images/\w+\.svg", plain)
    assert re.search(r"<figcaption>.*A line", plain, re.DOTALL)


@slow
def test_the_site_describes_the_library_that_it_ships(customised):
    assert "imlib 99." in page(customised["label"], "notebooks/plain")


@slow
def test_one_chapter_is_refreshed_and_shown_apart_from_the_site(book):
    edit(book / "notebooks/one.ipynb", "1 / 8", "1 / 7")
    process = succeeds(python(book, "-m", "tools.chapter", "one"))
    assert process.stdout.strip().endswith("_build/preview/html/notebooks/one.html")
    assert "0.143" in (book / "notebooks/one.ipynb").read_text(encoding="utf-8")
    assert "0.143" in page(book, site="_build/preview/html")
    assert "0.143" not in page(book)


def test_the_download_is_offered_and_complete(original):
    for name in ["book/rerunning", "notebooks/one"]:
        assert 'href="../poisson-im-notebooks.zip"' in page(original, name)
    wheel = f"poisson_im-{imlib.__version__}-py3-none-any.whl"
    assert wheel in page(original, "book/rerunning")
    needed = [wheel, "requirements.txt", "constraints.txt", "notebooks/one.ipynb"]
    needed += ["notebooks/matplotlibrc", "notebooks/lesson/__init__.py"]
    with zipfile.ZipFile(original / "_build/html/poisson-im-notebooks.zip") as archive:
        assert {f"poisson-im/{name}" for name in needed} <= set(archive.namelist())
        assert b"pip install -r requirements.txt" in archive.read("poisson-im/README.md")


def test_a_single_notebook_says_what_it_needs(original):
    notebook = nbformat.read(original / "_build/html/_sources/notebooks/one.ipynb", 4)
    nbformat.validate(notebook)
    for need in ["`imlib`", "`lesson`", "poisson-im-notebooks.zip"]:
        assert need in notebook.cells[0].source


@slow
def test_a_known_address_goes_into_the_citation(original, customised):
    known, unknown = (
        yaml.safe_load((book / "_build/html/CITATION.cff").read_bytes())
        for book in (customised["style"], original)
    )
    assert known.pop("url") == "https://example.github.io/counts/"
    assert known == unknown


def test_no_repository_no_buttons(original):
    for name in ["book/rerunning", "notebooks/one"]:
        assert not re.findall(r'href="http[^"]*(?:github|binder|colab)', page(original, name))


@slow
@pytest.mark.parametrize("name", ["style", "label"], ids=["from the workflow", "from a setting"])
def test_a_known_repository_gets_its_buttons(customised, name):
    book = customised[name]
    for link in [
        f'{URL}"',
        f"{URL}/blob/trunk/notebooks/one.ipynb",
        f"{URL}/issues/new",
        "https://mybinder.org/v2/gh/example/counts/trunk?urlpath=lab/tree/notebooks/one.ipynb",
        "https://colab.research.google.com/github/example/counts/blob/trunk/notebooks/one.ipynb",
    ]:
        assert f'href="{link}' in page(book)
    single = nbformat.read(book / "_build/html/_sources/notebooks/one.ipynb", 4).cells[0].source
    for text in [page(book), page(book, "book/rerunning"), single]:
        assert f"--branch trunk {URL}" in text


@slow
def test_a_malformed_repository_is_refused(book):
    process = build(book, GITHUB_REPOSITORY="counts")
    assert process.returncode == 1
    assert "'https://github.com/counts' is not the address of a repository" in process.stdout
    assert "Traceback" not in process.stdout
