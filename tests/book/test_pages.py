"""The book's sources: notebooks are executed, well formed, and fit for a reader to change."""

import ast
import contextlib
import dis
import io
import itertools
import json
import re
from pathlib import Path

import pytest
from IPython.core.inputtransformer2 import TransformerManager
from parameters import SUGGESTION

from tools.contents import notebooks

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted(ROOT.glob("notebooks/*.ipynb"))
THE_PAPER = CHAPTERS[1:9]
NOTEBOOKS = [*CHAPTERS, ROOT / "book" / "index.ipynb"]
KEPT_ANCHOR = re.compile(r'<span id="[^"]+"></span>\s*')
FILTERS = ("simplefilter", "filterwarnings", "seterr")
OUT_OF_VIEW = {"hide-input", "remove-input", "remove-cell"}


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def cells(path, kind=None):
    found = json.loads(read(path))["cells"]
    for number, cell in enumerate(found, start=1):
        cell["source"] = KEPT_ANCHOR.sub("", "".join(cell["source"]))
        cell["place"] = f"{path.name}, cell {number}"
    return [cell for cell in found if kind in (None, cell["cell_type"])]


def text_of(path):
    return "\n".join(cell["source"] for cell in cells(path, "markdown"))


def syntax(cell):
    """Magics such as %time become plain calls."""
    return ast.parse(TransformerManager().transform_cell(cell["source"]))


def tags(cell):
    return set(cell["metadata"].get("tags", []))


def assigned(cell):
    """The notebook's names that a cell sets. A function's or a comprehension's are its own."""
    steps = dis.get_instructions(compile(syntax(cell), "cell", "exec"))
    return {step.argval for step in steps if step.opname in ("STORE_NAME", "DELETE_NAME")}


def lasting_filters(node):
    """The calls that filter warnings, outside any `with catch_warnings()`."""
    if isinstance(node, ast.With) and "catch_warnings" in "".join(map(ast.unparse, node.items)):
        return []
    if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(FILTERS):
        return [ast.unparse(node)]
    return [call for child in ast.iter_child_nodes(node) for call in lasting_filters(child)]


def require(condition, where, remedy):
    """Fail with the cell or the notebook, and what to do there."""
    if not condition:
        place = where["place"] if isinstance(where, dict) else where.name
        pytest.fail(f"{place}: {remedy}.", pytrace=False)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
class TestNotebook:
    def test_every_cell_was_run_without_error(self, path):
        for cell in cells(path, "code"):
            require(cell["execution_count"], cell, "store its output, with `make refresh`")
            marked = "nbval" in (cell["source"] + str(cell["metadata"])).lower()
            require(not marked, cell, "remove the nbval marker, since every output is compared")
            for output in cell["outputs"]:
                is_clean = output["output_type"] != "error" and output.get("name") != "stderr"
                require(is_clean, cell, "mend its error or warning, and run `make refresh`")

    def test_code_in_view_is_short_and_prose_is_free_of_directives(self, path):
        for cell in cells(path, "code"):
            is_short = tags(cell) & OUT_OF_VIEW or len(cell["source"].splitlines()) <= 20
            require(is_short, cell, "cut it to 20 lines, or tag it `hide-input`")
        for cell in cells(path, "markdown"):
            require("```{" not in cell["source"], cell, "use plain Markdown, not a directive")

    def test_figures_have_a_digest_a_caption_and_alt_text(self, path):
        for cell, following in itertools.pairwise([*cells(path), {"source": ""}]):
            outputs = [output.get("data", {}) for output in cell.get("outputs", [])]
            figures = [data for data in outputs if "image/png" in data]
            captions = following["source"].startswith("**Figure.** ")
            remedy = "show one figure, and start the next cell with `**Figure.** `"
            require(len(figures) == captions, cell, remedy)
            for figure in figures:
                has_digest = re.match(r"<Figure: -?\d", "".join(figure["text/plain"]))
                require(has_digest, cell, "import `lesson` before drawing, so that it is checked")
                options = cell["metadata"].get("mystnb", {})
                for group, key in [("figure", "name"), ("image", "alt")]:
                    remedy = f"set `mystnb.{group}.{key}` in its metadata"
                    require(options.get(group, {}).get(key), cell, remedy)

    def test_checks_run_only_in_the_build(self, path):
        for cell in cells(path, "code"):
            body = syntax(cell).body
            body = [node for node in body if not isinstance(node, ast.Import | ast.ImportFrom)]
            code = "\n".join(map(ast.unparse, body))
            unseen = "remove-cell" in tags(cell)
            if re.search(r"\b(agree\(|CHECKING)", code) or (unseen and "assert" in code):
                require(unseen, cell, "tag it `remove-cell`, since it holds checks")
                is_guarded = code.startswith("if CHECKING:\n") and not body[0].orelse
                require(is_guarded and len(body) == 1, cell, "put all of it under `if CHECKING:`")

    def test_no_warning_is_hidden_for_good(self, path):
        for cell in cells(path, "code"):
            remedy = "filter warnings only inside `with warnings.catch_warnings(...)`"
            require(not lasting_filters(syntax(cell)), cell, remedy)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_parameters_are_named_once_and_open_in_jupyter_with_values_to_try(path):
    code = cells(path, "code")
    tagged = [cell for cell in code if "parameters" in tags(cell)]
    require(len(tagged) == 1, path, "tag exactly one cell `parameters`")
    (cell,) = tagged
    is_folded = cell["metadata"].get("jupyter", {}).get("source_hidden")
    require(not is_folded and not tags(cell) & {*OUT_OF_VIEW, "hide-cell"}, cell, "unfold it")
    names = assigned(cell)
    suggested = {name for name, *_ in SUGGESTION.findall(cell["source"])}
    require(names and names == suggested, cell, "write each line as `name = 7  # try 1 or 30`")
    others = [other for other in code if other is not cell]
    for other in others:
        # A whole number may have been typed as a float.
        other["source"] = re.sub(r"(?m)^(\w+) = int\(\1\)$", "", other["source"])
        require(
            not names & assigned(other), other, f"do not assign {names & assigned(other)} again"
        )
    trees = [syntax(other) for other in others if "remove-cell" not in tags(other)]
    used = {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}
    require(names <= used, cell, f"use or remove {names - used}")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_chapters_open_on_a_question_and_close_with_exercises(path):
    prose = cells(path, "markdown")
    require("?" in prose[0]["source"], prose[0], "open the chapter on a question")
    closing = re.search(r"## Summary.*## Exercises", text_of(path), re.DOTALL)
    require(closing, prose[-1], "close with `## Summary` and `## Exercises`")
    require(path in notebooks(), path, "list it in _toc.yml")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_every_exercise_has_a_solution_in_prose(path):
    closing = text_of(path).partition("## Exercises")[2]
    exercises = re.split(r"^\*\*\d+\.\*\* ", closing, flags=re.MULTILINE)[1:]
    kinds = [exercise.partition(" ")[0] for exercise in exercises]
    last = cells(path, "markdown")[-1]
    remedy = "under `## Exercises`, set two or more, as `**1.** (Pencil) ` or `**2.** (Code) `"
    require(len(kinds) >= 2 and set(kinds) <= {"(Pencil)", "(Code)"}, last, remedy)
    require(len(set(kinds)) == 2 or path not in THE_PAPER, last, "set both kinds of exercise")
    for number, exercise in enumerate(exercises, start=1):
        solved = re.search(r"<summary>Solution</summary>\n\n.{20,}\n\n</details>", exercise, re.S)
        require(solved, path, f"give exercise {number} a folded solution, as in CONTRIBUTING.md")
    solutions = sum("hide-cell" in tags(cell) for cell in cells(path, "code"))
    require(solutions >= kinds.count("(Code)"), last, "solve each (Code) in a `hide-cell` cell")


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_cited_equations_are_displayed(path):
    prose = text_of(path)
    displayed = set(re.findall(r"tag\{(.+?)\}", "".join(map(read, CHAPTERS))))
    missing = set(re.findall(r"[\s\[]\(([2-4]\.\d)\)", prose)) - displayed
    require(not missing, path, f"display and \\tag the equations {missing}")


def test_readme_example():
    (example,) = re.findall(r"```python\n(.*?)```", read("README.md"), re.DOTALL)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(example, {})
    assert printed.getvalue().splitlines() == re.findall("# (.*)", example)


def test_every_ledger_row_has_a_test():
    linked = re.findall(r"ledger-tests\.md#(\w+)", read("book/ledger.md"))
    assert linked == re.findall(
        r"^def (test_\w+)", read("tests/paper/test_claims.py"), re.MULTILINE
    )
