"""The calculator and each live figure, worked once in Firefox and compared with imlib."""

import pytest
from browsing import ROOT
from firefox import firefox

import imlib
from imlib.random_sets import NestedSet

pytestmark = pytest.mark.slow

# WebDriver's code for the key that takes a slider to its greatest value.
END = "\ue010"
# The page and the slider, and what the figure must then say.
FIGURES = {
    "front": ("book/index", "count", lambda: "{:.2f} to {:.2f}".format(*imlib.interval(12))),
    "random-set": (
        "notebooks/03-inferential-models",
        "bound",
        lambda: f"{NestedSet(0.5).evidence(4, above=10).plausibility:.4f}",
    ),
    "see-saw": (
        "notebooks/06-recursive-ordering",
        "ranked",
        lambda: ", ".join(map(str, imlib.recursive_ordering(5).counts[:11])),
    ),
    "curve": (
        "notebooks/06-recursive-ordering",
        "mean",
        lambda: f"{imlib.plausibility(4, 10):.4f}",
    ),
    "conflict": ("notebooks/08-background", "background", lambda: f"{imlib.conflict(1, 8):.4f}"),
}


@pytest.fixture(scope="module")
def window(address, tmp_path_factory):
    with firefox(tmp_path_factory.mktemp("profile")) as session:
        yield session


def test_the_calculator(window, address):
    window.send("Navigate", url=f"{address}book/explorer.html#background=4.3")
    window.type("#count", "7")
    expected = imlib.interval(7, background=4.3)
    assert window.text("[data-part=interval]") == f"0 to {expected.upper:.2f}"
    assert window.find(".curve.score-balanced")


@pytest.mark.parametrize(
    "name",
    sorted({path.stem for path in ROOT.glob("book/_ext/interactive_markup/*")} - {"calculator"}),
)
def test_a_live_figure(window, address, name):
    page, slider, expected = FIGURES[name]
    window.send("Navigate", url=f"{address}{page}.html")
    window.type(f"#live-{name} [name={slider}]", END)
    assert expected() in window.text(f"#live-{name} .live-readout")
    assert window.send("IsElementDisplayed", id=window.find(f"#live-{name} svg text"))
