"""The calculator, driven as a reader would drive it. Numbers and facts are checked, not wording."""

import re
import unicodedata
import warnings
from contextlib import suppress
from functools import partial
from io import BytesIO
from urllib.parse import parse_qsl, urldefrag, urlencode

import numpy as np
import pytest
from browsing import (
    DESKTOP,
    PHONE,
    ROOT,
    assert_curve_follows,
    bars,
    drag,
    expect,
    point_in,
    require,
    scroll_from,
    tap,
    ticks,
)
from scipy import stats

import imlib

pytestmark = pytest.mark.filterwarnings("ignore::imlib.ConflictWarning")
slow = pytest.mark.slow
Image = require("PIL.Image")

NUMBER = r"(?<![\w.^-])\d+(?:\.\d+)?(?:e-?\d+)?"
LAPTOP, SMALL_PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 667}
SOURCES = {
    "score-balanced": ("Martin", "2012"),
    "equal-tail": ("Garwood", "1936"),
    "mid-p": ("Lancaster", "1961"),
    "feldman-cousins": ("Feldman", "1998"),
    "cls": ("Read", "2002"),
}
# What the words must get right, however they are put.
TERMS = {
    "sides": {"one": "one.sided", "two": "two.side"},
    "limit": {"upper": "upper", "lower": "lower"},
    "average": {"mean": r"\bmean\b", "median": "median"},
    "method": {
        "score-balanced": "score.balanced",
        "equal-tail": "exact",
        "mid-p": "mid-p",
        "feldman-cousins": "Feldman",
        "cls": "CLs",
    },
}
FOLLOW = """hash => {
  history.pushState(null, "", hash);
  dispatchEvent(new PopStateEvent("popstate"));
  scrollTo({ top: 0, behavior: "instant" });
}"""
# Type in each field that differs, and leave it.
ENTER = """texts => Object.entries(texts).forEach(([name, text]) => {
  const field = document.getElementById(name);
  if (field.value === text) return;
  field.value = text;
  for (const type of ["input", "blur"]) field.dispatchEvent(new Event(type));
})"""
# After a change of size the theme's sidebar slides, and the chart follows a frame later.
REDRAWN = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  await frame();
  await Promise.allSettled(document.getAnimations().map((slide) => slide.finished));
  for (let i = 0; i < 3; i++) await frame();
}"""
# All that the reader sees, in one call.
SEEN = """root => {
  const shown = (selector) => [...root.querySelectorAll(selector)]
    .filter((node) => node.checkVisibility({ visibilityProperty: true }));
  const by = (selector, key, value = (node) => node.innerText) =>
    Object.fromEntries(shown(selector).map((node) => [key(node), value(node)]));
  return {
    ...by("[data-part]", (node) => node.dataset.part),
    code: root.querySelector("[data-part=code]").textContent,
    question: root.querySelector("[name=question]:checked").value,
    fields: by(".calc-fields [id]", (node) => node.id, (node) => node.value),
    rows: by("[data-row]", (node) => node.dataset.row),
    names: by("[data-row]", (node) => node.dataset.row, (node) => node.previousSibling.innerText),
    chosen: by("select", (node) => node.id, (node) => node.selectedOptions[0]?.text),
    legend: by(".calc-bars dd[id]", (node) => node.id, (node) => node.previousSibling.innerText),
    compared: by(".calc-bars dd[id]", (node) => node.id),
    invalid: shown("[aria-invalid=true]").map((node) => node.id),
    width: document.documentElement.scrollWidth,
    mass: shown("#conflict")[0]?.textContent,
    warnings: by(".calc-warning", (node) => node.id),
    faults: by(".calc-faults p:not(:empty)", (node) => node.id.replace("-message", "")),
  };
}"""


@pytest.fixture(scope="module")
def follow(lasting_visit):
    """Follow a link, in one page that the tests share."""
    page = lasting_visit("book/explorer", PHONE)

    def follow(fragment="", size=PHONE, **values):
        if page.viewport_size != size:
            page.set_viewport_size(size)
            page.evaluate(REDRAWN)
        page.evaluate(FOLLOW, fragment or f"#{urlencode(values)}")
        return page

    return follow


@pytest.fixture
def calculator(visit):
    return lambda fragment="", size=DESKTOP, **options: visit(
        "book/explorer", size, fragment, **options
    )


def part(page, name):
    return page.locator(f"#live-explorer [data-part={name}]")


def seen(page):
    return page.locator("#live-explorer").evaluate(SEEN)


def type_in(page, **values):
    for name, value in values.items():
        field = page.locator(f"#{name}")
        (field.select_option if name in ("per", "side", "method") else field.fill)(str(value))


def ask(page, question):
    page.locator(f"[name=question][value={question}]").check()


def numbers(text):
    plain = unicodedata.normalize("NFKC", text.replace(" × 10", "e")).replace("−", "-")
    return re.findall(NUMBER, plain.replace("±1σ", ""))


def is_rounding(text, value, least=3):
    digits = len(text.partition("e")[0].replace(".", "").lstrip("0"))
    is_precise = digits >= least or float(text) == value
    return is_precise and float(text) == float(f"{value:.{max(digits, 1)}g}")


def assert_rounds_to(text, *values, least=3):
    """The text's numbers are these, to three significant digits or more."""
    for number, value in zip(numbers(text), values, strict=True):
        assert is_rounding(number, value, least), (text, values)


def assert_quotes(text, *values, least=3):
    for value in values:
        assert any(is_rounding(number, value, least) for number in numbers(text)), (text, value)


def assert_names(text, **facts):
    """Of each kind of term, the text uses this one alone, or none if that is None."""
    for kind, fact in facts.items():
        used = {term for term, pattern in TERMS[kind].items() if re.search(pattern, text, re.I)}
        assert used == {fact} - {None}, text


def assert_states(report, *values, least=3, **facts):
    """One sentence of the report holds both these numbers and these terms."""
    for sentence in re.split(r"(?<=\.) (?=[A-Z])", report):
        with suppress(AssertionError):
            assert_quotes(sentence, *values, least=least)
            return assert_names(sentence, **facts)
    pytest.fail(f"no sentence gives {values} as {facts}: {report}")


def assert_p_value(text, p, **facts):
    bound = 0.99 if p > 0.99 else 1e-300 if p < 1e-300 else None
    assert_states(text, bound or p, least=2, **facts)


def assert_compares(page, count, background, level, exposure):
    now = seen(page)
    assert {"score-balanced", "equal-tail"} <= now["compared"].keys()
    assert ("cls" in now["compared"]) == (background > 0)
    region = partial(imlib.region, count, level, background=background, exposure=exposure)
    for method, text in now["compared"].items():
        assert_names(now["legend"][method], method=method.removesuffix("-raw"))
        ends = np.ravel(region(method=method))
        # The interval comes first, then its gaps.
        assert_rounds_to(text, *([ends[0], ends[-1], *ends[1:-1]] if ends[-1] else [0]))
    if "feldman-cousins" in now["compared"] and "feldman-cousins-raw" not in now["compared"]:
        raw, published = (np.ravel(region(method=f"feldman-cousins{s}")) for s in ("-raw", ""))
        assert raw == pytest.approx(published, rel=1e-5)
    conflict = imlib.conflict(count, background)
    assert bool(now["mass"]) == (conflict > 0)
    if conflict:
        assert_rounds_to(now["mass"], min(conflict, 0.999))


def run_code(code):
    """What the page's Python prints, by label, and the kinds of warning that it gives."""
    printed = {}
    with warnings.catch_warnings(record=True, action="always") as caught:
        exec(code, {"print": lambda label, *values: printed.update({label: np.ravel(values)})})
    return printed, {warning.category for warning in caught}


def assert_answers(page, count, level, method, background=0, exposure=1, per=1, side="both"):
    """The answer, the text to report and the Python give imlib's numbers, and its warnings."""
    now = seen(page)
    rows, sentence = now["rows"], now["sentence"]
    scale = (1 if per == "expected" else per) / exposure
    known = {"level": level, "background": background}
    with warnings.catch_warnings(record=True, action="always") as caught:
        lower, upper = imlib.interval(count, **known, method=method, side=side)
    deserved = {warning.category for warning in caught}
    ends = {"both": [lower, upper], "lower": [lower], "upper": [upper]}
    ends = scale * np.array(ends["upper" if method == "cls" or upper == 0 else side])
    assert_rounds_to(now["interval"], *ends)
    assert_rounds_to(now["estimate"], scale * max(count - background, 0))
    assert bool(now["warnings"]) == (imlib.ConflictWarning in deserved)
    assert ("too-low" in now["warnings"]) == (stats.poisson.cdf(count, background) < 1e-4)
    is_collapsed = "collapse" in now["warnings"]
    assert_quotes(sentence, count)

    # With one side, or with no background, the exact limit goes by its ordinary name.
    is_exact = not background if method == "cls" else side != "both" and method != "mid-p"
    name = "equal-tail" if is_exact else method
    limit = "upper" if method == "cls" else None if side == "both" else side
    sides = "one" if limit else "two"
    assert_names(now["label"], limit=limit, method=name)
    claimed = [float(f"{100 * level:.14g}"), *([] if is_collapsed else ends)]
    assert_states(sentence, *claimed, sides=sides, limit=limit, method=name)
    assert re.search(r"\({}[^)]* {}".format(*SOURCES[name]), sentence)
    if now["fields"]["method"] == method:
        assert_names(now["chosen"]["method"], method=method)
    if now["fields"].get("side") == side:
        assert_names(now["chosen"]["side"], limit=None if side == "both" else side)
    expected = {"interval": scale * np.array([lower, upper])}

    is_rate = now["question"] == "rate" and (exposure, per) != (1, 1)
    inverse = {"at least": upper, "at most": lower} if is_rate else {}
    inverse = {name: exposure / end for name, end in inverse.items() if 0 < end < np.inf}
    assert ("per-event" in rows) == bool(inverse)
    if inverse:
        for_count = [exposure / count] if count else []
        assert_rounds_to(rows["per-event"], *inverse.values(), *for_count)
        if per == 1:
            assert_quotes(sentence, *inverse.values())
        assert all(name in rows["per-event"] for name in inverse) or len(inverse) == 2
        expected |= {f"exposure per event, {name}": end for name, end in inverse.items()}

    assert ("p-value" in rows) == (per == "expected")
    if per == "expected":
        curve = method.replace("cousins", "cousins-raw")
        p = expected["p-value"] = imlib.plausibility(
            count, 1, exposure=exposure, method=curve, side=side
        )
        for text in (f"{now['names']['p-value']} {rows['p-value']}", sentence):
            assert_p_value(text, p, sides=sides, method=name)

    assert ("significance" in rows) == (background > 0)
    if background:
        expected |= assert_search(now, count, known, method, side, scale)

    printed, warned = run_code(now["code"])
    assert warned == deserved
    assert printed.keys() == expected.keys()
    for label, value in expected.items():
        assert printed[label] == pytest.approx(value, rel=1e-12, abs=0)

    assert background or "CLs" not in sentence + now["answer"] + now["chart"]
    assert not re.search(r"NaN|Infinity|undefined|null|false|[−-][\d.]+σ", sentence + now["answer"])


def assert_search(now, count, known, method, side, scale):
    """The lines that a background adds. Returns what the Python should print for them."""
    rows, sentence, background = now["rows"], now["sentence"], known["background"]
    sigmas = imlib.significance(count, background=background)
    expected = {"p-value": stats.poisson.sf(count - 1, background)}
    assert_p_value(rows["significance"], expected["p-value"])
    assert_names(now["names"]["significance"], sides="one")
    assert ("σ" in rows["significance"]) == (sigmas > 0)
    if sigmas > 0:
        expected["significance"] = sigmas
        assert f"{sigmas:.2f}σ" in rows["significance"]
        assert (f"{sigmas:.2f}σ" in sentence) == (count > background)
        if count > background:
            assert_p_value(sentence, expected["p-value"], sides="one")
    if "too-low" in now["warnings"]:
        assert_p_value(sentence, stats.poisson.cdf(count, background))
    is_collapsed = "collapse" in now["warnings"]
    if method != "cls" and side != "lower":
        limit = expected["CLs limit"] = scale * imlib.interval(count, **known, method="cls").upper
        mean = scale * imlib.expected_interval(0, **known, method="cls").upper
        expected["CLs sensitivity"] = mean
        in_row = numbers(rows["cls"])
        assert_rounds_to(f"{in_row[0]} {in_row[-1]}", limit, mean)
        assert_names(now["names"]["cls"], sides="one", limit="upper", method="cls")
    if is_collapsed:
        assert "collapse" in sentence
        assert now["interval"] not in sentence or now["interval"] == "0"
        assert_states(sentence, limit, sides="one", limit="upper", method="cls")
        assert_states(sentence, mean, average="mean", method="cls")
    assert ("sensitivity" in rows) == ("expected" in rows) == (side == "both" and not is_collapsed)
    if "sensitivity" in rows:
        counts = stats.poisson.ppf([0.158655, 0.5, 0.841345], background)
        low, median, high = scale * imlib.interval(counts, **known, method=method).upper
        mean = scale * imlib.expected_interval(0, **known, method=method).upper
        assert_rounds_to(rows["expected"], median, low, high)
        assert_names(now["names"]["expected"], average="median", method=method)
        assert is_rounding(numbers(rows["sensitivity"])[0], mean)
        assert_names(now["names"]["sensitivity"], average="mean", method=method)
        assert_states(sentence, mean, average="mean", limit="upper", method=method)
        if method == "cls":
            assert_states(sentence, low, median, high, average="median")
        expected |= {"expected limit": [low, median, high], "sensitivity": mean}
    conflict = imlib.conflict(count, background)
    if (method, side) == ("score-balanced", "both") and conflict:
        expected["conflict mass"] = conflict
    return expected


# Three visitors


def test_a_reliability_engineer_finds_an_mtbf(follow):
    page = follow("#question=rate")
    assert_answers(page, 12, 0.95, "equal-tail")
    type_in(page, count=3, exposure="12500 hours", level=90, side="upper")
    assert_answers(page, 3, 0.9, "equal-tail", exposure=12500, side="upper")
    assert_quotes(seen(page)["rows"]["per-event"], 2 * 12500 / stats.chi2.ppf(0.9, 2 * 3 + 2))
    assert page.locator("#method [value=feldman-cousins]").evaluate("option => option.disabled")
    type_in(page, side="lower")
    assert_answers(page, 3, 0.9, "equal-tail", exposure=12500, side="lower")


def test_an_epidemiologist_cannot_type_an_expected_count_as_a_background(follow):
    page = follow("#count=32&background=13.1")
    ask(page, "ratio")
    assert seen(page)["fields"].keys() == {"count", "exposure", "level", "method"}
    type_in(page, count=3, exposure=2.15)
    assert_answers(page, 3, 0.95, "equal-tail", exposure=2.15, per="expected")
    type_in(page, method="mid-p")
    assert_answers(page, 3, 0.95, "mid-p", exposure=2.15, per="expected")
    for text in ["", "80%", "2 years"]:
        type_in(page, exposure=text)
        page.keyboard.press("Enter")
        assert "expected" in seen(page)["faults"]["exposure"]
    ask(page, "signal")
    assert_answers(page, 32, 0.9, "score-balanced", background=13.1)


def test_a_physicist_sets_a_limit(follow):
    page = follow("#question=signal")
    assert seen(page)["fields"].keys() == {"count", "background", "exposure", "level", "method"}
    assert_answers(page, 4, 0.9, "feldman-cousins", background=0.34)
    type_in(page, count=2, background=30, method="cls")
    assert_answers(page, 2, 0.9, "cls", background=30)
    type_in(page, background="")
    assert_answers(page, 2, 0.9, "cls")
    assert seen(follow(page.evaluate("location.hash")))["question"] == "signal"


@slow
@pytest.mark.parametrize("method", ["feldman-cousins", "equal-tail", "score-balanced"])
def test_a_deficit_leads_to_the_cls_limit_and_its_own_sensitivity(follow, method):
    page = follow(count=9, background=4.3, method=method)
    button = page.locator("button[name=cls]")
    expect(button).to_be_hidden()
    type_in(page, count=1)
    assert_rounds_to(seen(page)["rows"]["cls"], 2.72, 5.13)
    button.press("Enter")
    expect(part(page, "answer")).to_be_focused()
    assert_answers(page, 1, 0.9, "cls", background=4.3)
    assert_quotes(seen(follow(page.evaluate("location.hash")))["sentence"], 2.72, 5.13)


@slow
@pytest.mark.parametrize(
    ("per", "unit", "has_mtbf"),
    [
        (1, "km", True),
        (1_000_000, "hours", True),
        (100_000, "", False),
        (1000, "", False),
        (1, "person-years", False),
    ],
)
def test_only_what_may_be_a_failure_rate_is_reported_with_an_mtbf(follow, per, unit, has_mtbf):
    now = seen(follow(f"#count=47&exposure=312450&per={per}&unit={unit}"))
    assert ("MTBF" in now["answer"]) == has_mtbf
    assert (numbers(now["rows"]["per-event"])[0] in numbers(now["sentence"])) == has_mtbf


@slow
def test_the_python_says_where_imlib_comes_from(follow, address):
    page = follow(count=3)
    assert "PyPI" in seen(page)["code"]
    assert f"{address}book/rerunning.html" in seen(page)["code"]


# Every answer


@slow
@pytest.mark.filterwarnings("ignore::imlib.InputWarning")
@pytest.mark.parametrize(
    ("method", "side"),
    [
        *[(method, "both") for method in SOURCES],
        *[(m, side) for m in ("equal-tail", "mid-p") for side in ("upper", "lower")],
        ("score-balanced", "upper"),
    ],
)
def test_the_answer_the_text_and_the_python_follow_the_method(follow, method, side):
    for count, background, level, exposure, per in [
        (12, 0, 0.95, 2500, 1000),
        (0, 0, 0.9, 5000, 1_000_000),
        (100_000, 0, 1 - 1e-12, 1e100, 1),
        (1, 0, 0.95, 1e-100, 1_000_000),
        (0, 0, 0.3, 1, 1),
        (32, 0, 0.95, 13.1, "expected"),
        (0, 0, 0.95, 0.3, "expected"),
        (100_000, 0, 0.95, 1e100, "expected"),
        (1, 0, 0.95, 1e-100, "expected"),
        (4, 0.34, 0.9, 1, 1),
        (3, 2.9, 0.9, 1, 1),
        (0, 2.45, 0.9, 1, 1),
        (0, 3, 0.9, 1, 1),
        (2, 30, 0.9, 1, 1),
        (19, 4.3, 0.6827, 1, 1),
        (5, 4.3, 0.05, 1, 1),
        (15, 15.8, 0.6827, 3e6, 100_000),
        (100_000, 2000, 0.99, 1e20, 1),
        (1, 1e-300, 1 - 1e-12, 1e-100, 100_000),
    ]:
        given = {"count": count, "background": background, "level": level, "exposure": exposure}
        given |= {"per": per, "method": method, "side": side}
        assert_answers(follow(**given), **given)


def test_each_source_is_in_the_book():
    entries = (ROOT / "book/references.bib").read_text("utf-8").split("\n@")
    for author, year in SOURCES.values():
        assert any(author in entry and year in entry for entry in entries)


@slow
def test_a_limit_has_the_digits_that_part_it_from_the_estimate(follow):
    limit = seen(follow("#count=100000&exposure=1e5&side=upper"))["interval"]
    assert_rounds_to(limit, stats.gamma.ppf(0.9, 100_001) / 1e5, least=5)


# The chart


@slow
@pytest.mark.parametrize(
    "problem",
    [
        (4, 0.34, 0.9, 1),
        (0, 3, 0.9, 1),
        (0, 2.5, 0.9, 1),
        (10, 0, 0.9276, 1),
        (11, 10, 0.6827, 2.5),
        (1, 0, 0.9999994267, 1e20),
        (100_000, 12.5, 0.99, 1e-7),
        (100_000, 100_000, 0.95, 1),
        (3, 1_000_000, 0.9, 1),
    ],
    ids=str,
)
def test_compares_and_draws_what_imlib_returns(follow, problem):
    count, background, level, exposure = problem
    known = {"background": background, "exposure": exposure}
    page = follow(count=count, level=level, **known, method="mid-p")
    assert_compares(page, *problem)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    chart, compared = part(page, "chart"), seen(page)["compared"]
    assert {"feldman-cousins", "mid-p"} <= compared.keys()
    view = bars(chart, "[data-part=curves] .guide.cut")[0]
    for method in compared:
        region = imlib.region(count, level, **known, method=method)
        assert bars(chart, f".interval.{method}") == pytest.approx(
            np.maximum(region, view[0]), abs=1e-6 * np.ptp(view)
        )
        drawn = re.sub("cousins$", "cousins-raw", method)
        curve = partial(imlib.plausibility, count, **known, method=drawn)
        if chart.locator(f".curve.{drawn}").count():
            assert_curve_follows(chart, f".curve.{drawn}", curve)
        else:
            assert curve(np.linspace(*view, 50)[1:]).max() < 0.01


@slow
@pytest.mark.parametrize("side", ["upper", "lower"])
def test_draws_one_side(follow, side):
    chart = part(follow(count=3, exposure=50, side=side), "chart")
    curve = partial(imlib.plausibility, 3, exposure=50, side=side)
    (signals,) = assert_curve_follows(chart, ".curve", curve)
    ends = np.minimum(imlib.interval(3, exposure=50, side=side), signals.max())
    assert bars(chart, ".interval")[0] == pytest.approx(ends, abs=1e-5)


LEGEND = """rows => rows.map((row) => getComputedStyle(row, "::before"))
  .map((sample, i) => sample.visibility === "visible" && rows[i].parentElement.className)"""


@slow
@pytest.mark.parametrize(
    "fragment",
    ["#count=4&background=0.34", "#count=2&background=30", "#question=ratio", "#count=900"],
)
def test_each_curve_in_the_legend_can_be_seen(follow, fragment):
    page = follow(fragment)
    chart = part(page, "curves")

    def picture():
        return np.asarray(Image.open(BytesIO(chart.screenshot())).convert("RGB")).astype(int)

    whole = picture()
    named = list(filter(None, page.locator(".calc-bars dt:visible").evaluate_all(LEGEND)))
    assert len(named) == chart.locator(".curve").count() >= 2
    for method in named:
        lines = chart.locator(f"path:not(.area)[class*={method}]")
        lines.evaluate_all("all => all.forEach(line => line.style.display = 'none')")
        assert (abs(picture() - whole).max(axis=2) > 30).sum() > 100, method
        lines.evaluate_all("all => all.forEach(line => line.style.display = '')")


@slow
@pytest.mark.parametrize("size", [LAPTOP, SMALL_PHONE], ids=["laptop", "phone"])
def test_each_question_is_answered_on_the_first_screen_with_its_chart_next(follow, size):
    for question in ["rate", "ratio", "signal"]:
        page = follow(size=size, question=question)
        expect(part(page, "interval")).to_be_in_viewport(ratio=1)
        expect(page.locator(".calc-questions").get_by_text("SMR")).to_be_visible()
        answer, chart = (part(page, name).bounding_box() for name in ("answer", "curves"))
        assert 0 <= chart["y"] - answer["y"] - answer["height"] < 20
        assert size != LAPTOP or chart["y"] + chart["height"] < size["height"]
    expect(part(page, "code")).to_be_hidden()
    type_in(page, count=0, background=2.45, method="score-balanced")
    expect(page.locator("#collapse strong")).to_be_in_viewport(ratio=1)
    expect(part(page, "spoken")).to_contain_text(page.locator("#collapse strong").inner_text())
    assert page.evaluate("scrollY") == 0


@slow
def test_the_slider_and_the_axes_hold_still_during_a_drag(follow):
    page = follow("#count=0&background=3", DESKTOP)
    chart, slider = part(page, "chart"), page.get_by_label("Count slider")
    before = ticks(chart, "x")
    x, y = point_in(slider, 0.02)
    place = slider.bounding_box()
    page.mouse.move(x, y)
    page.mouse.down()
    for share in (0.3, 0.6, 0.99):
        page.mouse.move(x + share * place["width"], y)
        assert ticks(chart, "x") == before
        assert slider.bounding_box() == pytest.approx(place, abs=1.5)
        assert_compares(page, int(slider.input_value()), 3, 0.9, 1)
    page.mouse.up()
    expect(page).to_have_url(re.compile("#count=20&"))
    expected = np.array([imlib.interval(20, background=3)])
    assert bars(chart, ".interval.score-balanced") == pytest.approx(expected)


@slow
def test_the_axis_has_a_scale_on_the_narrowest_phone(follow):
    page = follow("#count=100000", {"width": 320, "height": 600})
    assert len(ticks(part(page, "chart"), "x")) >= 2
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


# What the reader types

NO_EXPOSURE = ["0", "-2", "1e-400", "h", "5k", "2x3", "1 h 30", "1e", "10^"]
MULTIPLIED = ["2.5 million", "2 mil", "2 Million people", "3 mio", "1.2 bn", "4 thou"]
# The field, the text, and anything that the message must offer.
BAD_INPUT = [
    *[("count", text, "") for text in ["", "-1", "four", "0x10", "NaN", "1e999", "4 5", "1 00"]],
    *[("count", text, "") for text in ["1,000 000", "2.5", "<b>4</b>", "4 events"]],
    ("count", "1.234", "1234"),
    ("count", "100001", "imlib"),
    *[("background", text, "") for text in ["-0.1", "Infinity", "5%"]],
    ("background", "2e6", "imlib"),
    ("background", "1,500", "1.500"),
    ("level", "3", "0.9973"),
    ("level", "1e-9", "1e-6"),
    *[("level", text, "") for text in ["0", "1", "100", "100%", "%"]],
    *[("exposure", text, "") for text in [*NO_EXPOSURE, "9" * 500]],
    ("exposure", "12,500 h", "12500"),
    *[("exposure", text, "million") for text in MULTIPLIED],
]


@slow
def test_bad_input_gets_a_message_in_place_of_the_answer(follow):
    page = follow("#count=12&background=1")
    good = seen(page)["fields"]
    for name, text, offer in BAD_INPUT:
        page.evaluate(ENTER, good | {name: text})
        now = seen(page)
        assert now["faults"].keys() == {name}, text
        assert all(fact in now["faults"][name] for fact in (name, text[:20], offer))
        assert not {"interval", "sentence", "chart"} & now.keys()
        assert now["invalid"] == [name]
        assert now["width"] <= PHONE["width"]
    page.evaluate(ENTER, good)
    assert_answers(page, 12, 0.9, "score-balanced", background=1)


@slow
def test_pasted_cells_are_never_joined_into_one_number(calculator):
    page = calculator(permissions=["clipboard-read", "clipboard-write"])

    def paste(name, text):
        page.evaluate("text => navigator.clipboard.writeText(text)", text)
        for key in ("ControlOrMeta+a", "ControlOrMeta+v", "Enter"):
            page.locator(f"#{name}").press(key)

    for name in ("count", "exposure"):
        for cells in ("47\t312,450", "47\t312\r\n", "47\n312", "47\r\n312\r\n"):
            paste(name, cells)
            assert "cell" in seen(page)["faults"][name]
        paste(name, "47 312\r\n")
    assert_answers(page, 47_312, 0.95, "equal-tail", exposure=47_312)


@slow
def test_a_number_half_typed_is_no_fault_and_moves_nothing(calculator):
    page = calculator()
    # A fake clock cannot cancel the real timer of the first announcement.
    expect(part(page, "spoken")).not_to_be_empty()
    page.clock.install(time=0)
    page.clock.pause_at(3600)
    level, message = page.locator("#level"), page.locator("#level-message")
    place = part(page, "comparison").bounding_box()
    for text in ["", "0", "0.", "0.9", "0.95"]:
        level.fill(text)
        page.clock.run_for(5000)
        assert message.inner_text() == ""
        assert part(page, "comparison").bounding_box() == place
    level.fill("9")
    assert message.inner_text() == ""
    assert page.locator(".calc-report").evaluate("report => report.inert")
    page.clock.run_for(5000)
    expect(message).to_contain_text("“9”")


@slow
@pytest.mark.filterwarnings("ignore::imlib.InputWarning")
@pytest.mark.parametrize(
    ("texts", "values", "offer"),
    [
        (["1e+2", " 80,5", "68.27%", ".5"], (100, 80.5, 0.6827, 0.5), ""),
        (["100 000", "1\u202f000.5", "95", "80%"], (100_000, 1000.5, 0.95, 0.8), ""),
        (["1,234", "1.234,5", "68,268", "2,500,000"], (1234, 1234.5, 0.68268, 2.5e6), ""),
        (["10^2", "", "0.9", "2.5x10^6"], (100, 0, 0.9, 2.5e6), ""),
        (["3", "5 × 10⁻¹", "0.9", "2,5*10**-3 kg yr"], (3, 0.5, 0.9, 2.5e-3), ""),
        (["3", "1", "0.9", "139 fb^-1"], (3, 1, 0.9, 139), ""),
        (["3", "1", "0.9", "5000h"], (3, 1, 0.9, 5000), ""),
        (["3", "1", "0.9", "2 miles"], (3, 1, 0.9, 2), ""),
        (["3", "1", "0.9", "1.2 m² s"], (3, 1, 0.9, 1.2), ""),
        (["3", "1", "0.9", "1.2m"], (3, 1, 0.9, 1.2), "1200000"),
        (["10.000"], (10, 0, 0.9, 1), "10000"),
        (["10", "0", "0.9", "2.500"], (10, 0, 0.9, 2.5), "2500"),
        (["10", "0", "0.05"], (10, 0, 0.05, 1), " 95%"),
        (["10", "0", "0.95%"], (10, 0, 0.0095, 1), " 95%"),
    ],
)
def test_ways_to_write_a_number(follow, texts, values, offer):
    page = follow("#count=1&question=signal")
    type_in(page, **dict(zip(["count", "background", "level", "exposure"], texts)))
    assert_compares(page, *values)
    said = part(page, "doubts").inner_text()
    assert offer in said if offer else said == ""


@slow
@pytest.mark.parametrize(
    ("level", "meant", "is_reported"),
    [("0.05", 95, True), ("0.95%", 95, True), ("0.1", 90, True), ("0.11", 89, False)],
)
def test_the_text_to_report_doubts_a_level_that_imlib_does(follow, level, meant, is_reported):
    now = seen(follow(count=3, level=level))
    assert f" {meant}%" in now["doubts"]
    assert (f" {meant}%" in now["sentence"]) == is_reported


@slow
def test_the_unit_is_named_once_and_never_misspelt(follow):
    for unit, per, ending in [
        ("person-years", 1, " person-year"),
        ("person-years", 100_000, " 100,000 person-years"),
        ("miles", 1, " mile"),
        ("ms", 1, " ms"),
        ("<i>h</i>", 1, " <i>h</i>"),
        *[(unit, 1, " exposure") for unit in ("batches", "people", "hours of use")],
    ]:
        now = seen(follow(f"#count=3&exposure=50&per={per}&unit={unit}"))
        assert now["unit"].endswith(ending)
        assert f"50 {unit}" in now["sentence"]
    fault = seen(follow("#count=3&exposure=50 days&unit=years"))["faults"]["unit"]
    assert "days" in fault
    assert "years" in fault


@slow
def test_an_exposure_is_called_optional_only_while_it_is(follow):
    for given in [{}, {"unit": "years"}, {"per": 100_000}]:
        page = follow("#question=rate")
        type_in(page, **given)
        assert seen(page)["faults"].keys() == ({"exposure"} if given else set())
        assert bool(page.locator("#exposure").get_attribute("placeholder")) == (not given)


@slow
def test_an_example_is_marked_until_each_of_its_numbers_is_replaced(calculator):
    page = calculator("#count=7&background=2&per=expected")
    assert not seen(page)["example"]
    ask(page, "ratio")
    assert "observed" in seen(page)["example"]
    page.reload()
    assert "observed" in seen(page)["example"]
    type_in(page, count=7)
    assert re.findall("observed|expected", seen(page)["example"]) == ["expected"]
    type_in(page, exposure=2)
    assert not seen(page)["example"]


# Links


@pytest.mark.parametrize(
    ("fragment", "question", "problem"),
    [
        ("#count=6", "rate", {"count": 6}),
        ("#count=1&background=3&level=0.9&exposure=1", "signal", {"count": 1, "background": 3}),
        (
            "#count=10.000&background=2.880&level=0.45&exposure=1.500",
            "signal",
            {"count": 10, "background": 2.88, "level": 0.45, "exposure": 1.5},
        ),
        (
            "#exposure=.5&count=1e%2B2&background=80%2C5&level=68.27%20%25&per=1000",
            "signal",
            {"count": 100, "background": 80.5, "level": 0.6827, "exposure": 0.5, "per": 1000},
        ),
        (
            "#count=5&background=0&level=90%25&exposure=20&method=cls",
            "rate",
            {"count": 5, "exposure": 20, "method": "cls"},
        ),
        (
            "#count=32&background=0&exposure=13.1&method=feldman-cousins&per=expected",
            "ratio",
            {"count": 32, "exposure": 13.1, "method": "feldman-cousins", "per": "expected"},
        ),
        ("#count=32&background=13.1&per=expected", "signal", {"count": 32, "background": 13.1}),
        ("#count=32&background=13.1&question=ratio", "signal", {"count": 32, "background": 13.1}),
    ],
)
def test_a_link_opens_the_question_that_its_values_imply(follow, fragment, question, problem):
    page = follow(fragment)
    assert_answers(page, **{"level": 0.9, "method": "score-balanced"} | problem)
    now = seen(page)
    assert now["question"] == question
    assert ("ratio" in now["label"] + now["sentence"]) == (question == "ratio")
    # Whatever acts on the answer is in view.
    assert problem.keys() - {"per"} <= now["fields"].keys()
    assert (now["fields"].get("per") == "1000") == (problem.get("per") == 1000)


@slow
@pytest.mark.parametrize(
    ("question", "texts"),
    [
        ("rate", {"exposure": "1e+3", "unit": "m² & é", "per": "1000000", "side": "lower"}),
        ("ratio", {"count": "7", "exposure": "", "method": "mid-p"}),
        ("signal", {"count": "7", "background": "0", "level": "95%", "method": "cls"}),
        ("signal", {"count": "<i>a&b=c</i>", "background": "50 %", "level": "#", "exposure": "é+"}),
    ],
)
def test_address_round_trips(follow, question, texts):
    page = follow(question=question)
    type_in(page, **texts)
    page.locator("#count").press("Enter")
    before, fragment = seen(page), page.evaluate("location.hash")
    follow("#count=1")
    after = seen(follow(fragment))
    assert texts.items() <= after["fields"].items()
    for name in ("question", "fields", "faults", "interval", "sentence"):
        assert after.get(name) == before.get(name)
    assert page.locator("#live-explorer i").count() == 0


@slow
def test_the_things_to_try_are_as_the_page_says(follow):
    page = follow("#count=6", DESKTOP)
    type_in(page, exposure=2)
    fates = {}
    for link in page.locator("#things-to-try a[href^='#count=']").all():
        given = dict(parse_qsl(link.get_attribute("href")[1:], keep_blank_values=True))
        link.click()
        expect(part(page, "interval")).to_be_in_viewport()
        now = seen(page)
        assert given.items() - {("per", "expected")} <= now["fields"].items()
        fates[given.get("background")] = (now["interval"].startswith("0 to"), *now["warnings"])
    assert fates["1"] == (True,)
    assert fates["2.45"] == (True, "collapse")
    assert fates["2.88"] == (False, "collapse")
    assert len(imlib.region(int(given["count"]), float(given["level"]))) == 2
    assert "gaps" in now
    page.evaluate("steps => history.go(-steps)", page.locator("a[href^='#count=']").count())
    expect(page.locator("#count")).to_have_value("6")
    assert_compares(page, 6, 0, 0.9, 2)


@slow
def test_the_numbers_outlast_an_anchor_and_a_reload(calculator):
    page = calculator("#explorer")
    assert_answers(page, 12, 0.95, "equal-tail")
    ask(page, "signal")
    type_in(page, count=6, method="cls")
    for anchor in ("#things-to-try", "#things-to-try", "#"):
        page.evaluate("href => Object.assign(document.createElement('a'), {href}).click()", anchor)
        expect(page).to_have_url(re.compile("#count=6&"))
        page.reload()
        assert_answers(page, 6, 0.9, "cls", background=0.34)
    page.locator(".bd-sidebar-secondary a[href='#other-questions']").click()
    expect(page.locator("#other-questions h2")).to_be_in_viewport()
    expect(page).to_have_url(re.compile("#count=6&"))
    assert_answers(calculator(f"#{urldefrag(page.url).fragment}"), 6, 0.9, "cls", background=0.34)


@slow
@pytest.mark.parametrize(
    ("fragment", "field", "quoted"),
    [
        ("#count=4&backgroud=3", None, "backgroud"),
        ("#count=4&question=constructor", None, "constructor"),
        ("#count=4&background=1&per=expected", None, "per=expected"),
        ("#background=3", "count", "count"),
        ("#count=4&count=5", "count", "4 or 5"),
        ("#count=4%0A500", "count", "4; 500"),
        ("#count=%E0%A4%A", "count", "count"),
        ("#count=4&method=blaker", "method", "blaker"),
        ("#count=4&per=10", "per", "10"),
        ("#count=4&side=left", "side", "left"),
        ("#count=4&side=lower&method=cls", "side", "cls"),
        ("#count=4&background=1&side=upper&method=feldman-cousins", "side", "feldman-cousins"),
    ],
)
def test_a_faulty_address_is_pointed_out(follow, fragment, field, quoted):
    now = seen(follow(fragment))
    assert quoted in (now["faults"][field] if field else now["doubts"])
    assert field in (None, *now["fields"])


@slow
def test_by_keyboard_and_touch_from_a_file(calculator):
    page = calculator(size=PHONE, has_touch=True, from_file=True)
    page.locator("[name=question]:checked").focus()
    for key in ["ArrowRight", "ArrowRight", "Tab", "1", "Tab", "3", "Tab", "Tab", "Tab", "ArrowUp"]:
        page.keyboard.press(key)
    assert_answers(page, 1, 0.9, "equal-tail", background=3)
    expect(part(page, "spoken")).to_contain_text(seen(page)["interval"])
    page.get_by_label("Count slider").focus()
    for key in ["ArrowRight", "Tab", "ArrowLeft", "Tab", "End"]:
        page.keyboard.press(key)
    assert_compares(page, 2, 2.95, 0.995, 1)
    slider = page.get_by_label("Background slider")
    drag(page, point_in(slider, 0.3), point_in(slider, 1), "touch")
    expect(page).to_have_url(re.compile("#count=2&background=10&"))
    assert_compares(page, 2, 10, 0.995, 1)


@slow
def test_a_scroll_that_starts_on_a_slider_changes_nothing(calculator):
    page = calculator("#count=19&background=4.3", PHONE, has_touch=True, is_mobile=True)
    before = seen(page)["sentence"], page.url
    sliders = page.get_by_role("slider").all()
    assert len(sliders) == 3
    for slider in sliders:
        scroll_from(page, slider)
        assert (seen(page)["sentence"], page.url) == before
    tap(page, sliders[0], 0.5)
    expect(page).to_have_url(re.compile("#count=10&"))


@slow
def test_copies(calculator, follow):
    page = calculator(permissions=["clipboard-read", "clipboard-write"])
    page.locator(".calc-python summary").click()
    copied = {}
    for name in ("sentence", "code", "link"):
        page.locator(f"button[name={name}]").click()
        expect(part(page, "copied")).not_to_be_empty()
        copied[name] = page.evaluate("navigator.clipboard.readText()")
    now = seen(page)
    assert (copied["sentence"], copied["code"]) == (now["sentence"], now["code"])
    assert seen(follow(copied["link"]))["sentence"] == now["sentence"]
