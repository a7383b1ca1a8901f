"""The six figures: their numbers, their settings, their files, and the page that offers them."""

import csv
import inspect
import json
import re
import sys

import literal
import matplotlib.pyplot as plt
import numpy as np
import pytest
from miniature import ROOT, python, succeeds
from numpy.testing import assert_allclose
from scipy import stats

import imlib

sys.path.append(str(ROOT / "notebooks"))
figures = pytest.importorskip("paper_figures")

PAGE = (ROOT / "book/figures.md").read_text("utf-8")
SITE = ROOT / "_build/html"
GENTLE = imlib.optimal_for(lambda signal: 1 / (1 + signal))
slow = pytest.mark.slow


@pytest.fixture(autouse=True)
def _close():
    yield
    plt.close("all")


def sterne(count, mean, background):
    return -stats.poisson.logpmf(count, mean)


def columns(drawn, *names, **chosen):
    rows = [row for row in drawn.rows if chosen.items() <= row.items()]
    assert rows
    return [np.array([row[name] for row in rows]) for name in names]


@slow
def test_figure_1_is_algorithm_1_or_the_readers_ranking():
    order, _ = literal.poisson_order(10, 100)
    count, slope = columns(figures.figure_1(), "count", "T", null=10)
    assert count.tolist() == order[: count.size]
    assert_allclose(slope, np.cumsum((count - 10) * stats.poisson.pmf(count, 10)))
    assert columns(figures.figure_1([2.5], sterne), "count")[0][:4].tolist() == [2, 3, 1, 4]


@slow
def test_figure_2_on_a_background():
    drawn = figures.figure_2(2.3, [6], [sterne], background=1)
    alpha, chance = columns(drawn, "alpha", "chance_of_rejecting")
    p = literal.plausibilities("sterne", 2.3, 1)
    assert_allclose(
        chance, (p <= alpha[:, None] * (1 + 1e-10)) @ stats.poisson.pmf(range(p.size), 7)
    )


@slow
def test_figures_3_4_and_6_against_garwoods_formula():
    def garwood(count):
        ends = np.nan_to_num([stats.gamma.ppf(0.025, count), stats.gamma.isf(0.025, count + 1)])
        return np.maximum(ends, 6)

    known = {"level": 0.95, "background": 6, "methods": [GENTLE, "equal-tail"]}
    for draw, shift in [(figures.figure_3, 6), (figures.figure_4, 0)]:
        count, *ends = columns(draw(**known), "count", "lower", "upper", method="equal-tail")
        assert_allclose(np.add(ends, shift), garwood(count))
    count, width = columns(figures.figure_6(**known), "count", "width", method="equal-tail")
    assert_allclose(width, np.diff(garwood(count), axis=0)[0], atol=1e-12)


@slow
def test_figure_5_against_a_plain_sum():
    drawn = figures.figure_5(0.68, 6, {"mine": GENTLE, "rival": "equal-tail"}, largest_signal=9)
    signals, coverage = columns(drawn, "signal", "coverage", method="rival")
    assert signals.max() == 9
    for signal, found in zip(signals[::7], coverage[::7]):
        accepted = np.flatnonzero(literal.plausibilities("equal-tail", signal, 6) > 0.32)
        assert found == pytest.approx(stats.poisson.pmf(accepted, signal + 6).sum())


@slow
@pytest.mark.parametrize("background", [0, 200])
@pytest.mark.parametrize("number", [2, 3, 4, 5, 6])
def test_the_edges(number, background):
    methods = [GENTLE, lambda k, mean, b: abs(k - mean), "cls", "cls"]
    drawn = getattr(figures, f"figure_{number}")(background=background, methods=methods)
    assert len({row["method"] for row in drawn.rows}) == 4
    assert all(value == value for row in drawn.rows for value in row.values())


@slow
@pytest.mark.parametrize("draw", [figures.figure_5, figures.figure_6])
def test_the_default_methods_reach_the_background_that_the_page_gives(draw):
    largest = float(re.search(r"background above (\d+)", PAGE)[1])
    assert "Roe–Woodroofe" in {row["method"] for row in draw(background=largest).rows}


@pytest.mark.parametrize("methods", ["sterne", GENTLE, ["sterne"]])
def test_a_comparison_needs_a_list_of_two(methods):
    with pytest.raises(ValueError, match="methods must be"):
        figures.figure_5(methods=methods)


def test_the_page_lists_each_function_with_its_arguments():
    listed = dict(re.findall(r"`(figure_\d)` takes (.*) \|", PAGE))
    assert list(listed) == figures.__all__
    for name, arguments in listed.items():
        expected = inspect.signature(getattr(figures, name)).parameters
        assert re.findall(r"`(\w+)`", arguments) == list(expected)


@slow
def test_the_pages_snippets_save_the_figure_and_its_numbers(tmp_path):
    script = "".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL))
    settings = {"PYTHONPATH": str(ROOT / "notebooks"), "MPLBACKEND": "agg"}
    succeeds(python(tmp_path, "-W", "error::UserWarning", "-c", script, **settings))
    assert (tmp_path / "widths.pdf").read_bytes().startswith(b"%PDF")
    with open(tmp_path / "widths.csv", encoding="utf-8") as file:
        widths = {
            row["method"]: row["width"] for row in csv.DictReader(file) if row["count"] == "0"
        }
    assert_allclose(np.array([*widths.values()], float), [1.701185079, 0, np.log(10)], atol=1e-8)


@slow
@pytest.mark.parametrize("number", range(1, 7))
def test_the_sites_files_are_of_the_figure_above_them(number):
    """The files come from the defaults, so the chapter's parameters must be the paper's."""
    if not SITE.exists():
        pytest.skip("build the book first")
    page = re.search(rf"\[Figure {number}\]\(\.\./(.*?)\.ipynb", PAGE)[1]
    (cell,) = [
        cell
        for cell in json.loads((ROOT / f"{page}.ipynb").read_bytes())["cells"]
        if f'"fig-paper-{number}"' in json.dumps(cell["metadata"])
    ]
    script = f"import lesson, paper_figures; print(repr(paper_figures.figure_{number}().figure))"
    drawn = succeeds(python(ROOT / "notebooks", "-c", script, MPLBACKEND="agg")).stdout
    digests = drawn, "".join(cell["outputs"][0]["data"]["text/plain"])
    assert_allclose(*(np.array(re.findall(r"-?\d+\.\d+", d), float) for d in digests), atol=1e-6)
    for kind in ("pdf", "svg", "csv"):
        name = f"figures/figure-{number}.{kind}"
        assert f'href="../{name}"' in (SITE / f"{page}.html").read_text("utf-8")
        assert (SITE / name).stat().st_size > 1000
    assert "<image" not in (SITE / f"figures/figure-{number}.svg").read_text("utf-8")
