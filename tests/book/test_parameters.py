"""Each chapter runs to its end with the parameters that it suggests, and follows them.

The second suggestions have their whole numbers typed as floats.
"""

import re
import shutil

import nbformat
import pytest
from miniature import ROOT
from parameters import as_suggested

from tools.rerun import report
from tools.rerun.workers import run, workers

CHAPTERS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))


@pytest.fixture(scope="module")
def runs(request, tmp_path_factory):
    """Start every selected case at once, beside only what the download holds."""
    folder = tmp_path_factory.mktemp("notebooks")
    for helper in ("lesson", "paper_figures"):
        shutil.copytree(ROOT / "notebooks" / helper, folder / helper)
    shutil.copy(ROOT / "notebooks/matplotlibrc", folder)
    cases = [item.callspec.params for item in request.session.items if item.path == request.path]
    started = {}
    with workers(checking=False) as pool:
        for case in cases:
            notebook = as_suggested(**case)
            copy = folder / f"{case['path'].stem}-{case['choice']}.ipynb"
            nbformat.write(notebook, copy)
            started[case["path"], case["choice"]] = notebook, pool.submit(run, copy)
        yield started
        pool.shutdown(cancel_futures=True)


@pytest.mark.parametrize("choice", [0, 1], ids=["first", "second"])
@pytest.mark.parametrize(
    "path",
    [CHAPTERS[0], *(pytest.param(path, marks=pytest.mark.slow) for path in CHAPTERS[1:])],
    ids=lambda path: path.stem,
)
def test_a_chapter_follows_its_suggested_parameters(runs, path, choice):
    notebook, running = runs[path, choice]
    results = running.result()
    assert not results[-1].error, report.failures(path, notebook, results, changes=False)
    for output in (output for result in results for output in result.outputs):
        text = output.get("text") or output.data.get("text/plain", "")
        assert not re.search(r"\bnan\b", text)
        assert output.get("name") != "stderr", text
    assert sum(result.changed for result in results) >= 2
