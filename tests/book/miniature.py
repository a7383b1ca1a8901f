"""The real machinery of the book around a few tiny notebooks, for the tests of the build."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[2]
FOLDERS = ["book/_ext", "book/_static", "imlib", "notebooks/lesson", "tools"]
FILES = ["_config.yml", "pyproject.toml", "constraints.txt", "README.md", "LICENSE"]
FILES += ["CITATION.cff"]
FILES += ["book/rerunning.md", "book/references.bib", "notebooks/matplotlibrc"]
CELLS = [
    "import matplotlib.pyplot as plt\n\nfrom lesson import table",
    "print(f'{1 / 8:.3f}')",
    "table({'count': [1, 2], 'chance': [1 / 4, 1 / 16]})",
    "plt.plot([0, 1, 2], [1, 3, 2])\nplt.xlabel('mean')\nplt.show()",
    "import imlib\n\nprint(imlib.__version__)",
]


def create(root):
    """A book whose one chapter, notebooks/one.ipynb, has not been run."""
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in FILES:
        shutil.copy(ROOT / file, root / file)
    contents = "format: jb-book\nroot: book/rerunning\nchapters:\n  - file: notebooks/one\n"
    (root / "_toc.yml").write_text(contents)
    cells = [new_markdown_cell("# A chapter\n\n## Its section"), *map(new_code_cell, CELLS)]
    nbformat.write(new_notebook(cells=cells), root / "notebooks/one.ipynb")
    return root


def edit(path, old, new, save_as=None):
    text = path.read_text(encoding="utf-8")
    assert old in text
    (save_as or path).write_text(text.replace(old, new), encoding="utf-8")


def python(root, *arguments, **settings):
    """Run a module or a script. What it prints to either stream is in `stdout`."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("GITHUB_")}
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=root,
        env=inherited | {"PYTHONUTF8": "1"} | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=900,
    )


def rerun(root, *arguments, **settings):
    return python(root, "-m", "tools.rerun", *arguments, **settings)


def build(root, **settings):
    """As the `jupyter-book` command, which does not have the current folder on its path."""
    script = "from jupyter_book.cli.main import main; main()"
    return python(root, "-P", "-c", script, "build", ".", "-W", "-n", "--keep-going", **settings)


def succeeds(process):
    assert process.returncode == 0, process.stdout
    return process


def refreshed(root):
    succeeds(rerun(create(root), "--store"))
    return root


def figure(path):
    """The one figure of a notebook, by MIME type."""
    cells = nbformat.read(path, 4).cells
    (cell,) = [cell for cell in cells if "plt.show" in cell.source]
    (output,) = cell.outputs
    return output.data
