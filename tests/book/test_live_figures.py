"""The live figures, driven on the chapters' own pages."""

import re
from functools import cache, partial

import numpy as np
import pytest
from browsing import (
    DESKTOP,
    PHONE,
    ROOT,
    SITE,
    assert_curve_follows,
    bars,
    drag,
    expect,
    point_in,
    scroll_from,
    tap,
    ticks,
    value_at,
)
from scipy import stats

import imlib
from imlib.random_sets import NestedSet

pytestmark = pytest.mark.filterwarnings("ignore::imlib.ConflictWarning")

CHAPTERS = {
    "front": "book/index",
    "random-set": "notebooks/03-inferential-models",
    "see-saw": "notebooks/06-recursive-ordering",
    "curve": "notebooks/06-recursive-ordering",
    "conflict": "notebooks/08-background",
}


class Figure:
    """A figure as it first appears: its markup is put back, and its script is run again."""

    def __init__(self, page, name):
        self.page = page
        markup = (ROOT / f"book/_ext/interactive_markup/{name}.html").read_text("utf-8")
        page.locator(f"#live-{name}").evaluate("(root, html) => root.outerHTML = html", markup)
        page.add_script_tag(path=SITE / f"_static/interactive/{name}.js")
        self.root = self.page.locator(f"#live-{name}")
        self.readout = self.root.locator(".live-readout")

    def part(self, name):
        return self.root.locator(f"[data-part={name}]")

    def control(self, name):
        return self.root.locator(f"[name={name}]")

    def slide(self, **values):
        for name, value in values.items():
            self.control(name).fill(f"{value:g}")

    def value(self, name):
        return float(self.control(name).input_value())

    def says(self, *phrases):
        for phrase in phrases:
            expect(self.readout).to_contain_text(phrase)


@pytest.fixture(scope="module")
def chapter(lasting_visit):
    """Each chapter is loaded once: over HTTP on a desktop, and from a file on a phone."""
    desktop = cache(partial(lasting_visit, size=DESKTOP))
    phone = cache(partial(lasting_visit, size=PHONE, has_touch=True, from_file=True))
    return lambda name, size=DESKTOP: (phone if size == PHONE else desktop)(CHAPTERS[name])


@pytest.fixture
def figure(chapter):
    def fresh(name, size=DESKTOP, motion="reduce", theme="light"):
        page = chapter(name, size)
        page.emulate_media(media="screen", reduced_motion=motion, color_scheme=theme)
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        return Figure(page, name)

    return fresh


def test_the_front_page_moves_a_count_and_shows_the_ways_in_on_its_first_screen(visit):
    page = visit("book/index", {"width": 1366, "height": 800})
    root = page.locator("#live-front")
    ways = page.locator("#three-ways-in li").all()
    assert len(ways) == 3
    for element in [root, *ways]:
        expect(element).to_be_in_viewport(ratio=1)
    chart, slider = root.locator("svg"), root.get_by_role("slider")
    for count in (4, 0, int(slider.get_attribute("max"))):
        slider.fill(str(count))
        ends = imlib.interval(count, 0.9)
        assert_curve_follows(chart, ".curve", partial(imlib.plausibility, count))
        assert bars(chart, ".interval")[0] == pytest.approx(ends, abs=1e-9)
        label = re.findall(r"[\d.]+", chart.locator(".ends").text_content())
        assert list(map(float, label)) == np.round(ends, 2).tolist()
        assert root.evaluate(LABELS_FIT)


@pytest.mark.slow
def test_random_set_picks_out_the_candidates(figure):
    live = figure("random-set")
    live.says("belief is 0.7142 and plausibility is 1.0000")
    assert (live.value("length"), live.value("bound")) == (0.5, 2)
    for length, bound, verdict in [(0.5, 2, "All"), (0.9, 2, "Only some"), (0, 6.5, "None")]:
        live.slide(length=length, bound=bound)
        means = stats.gamma.ppf([0.5 - length / 2, 0.5 + length / 2], [4, 5])
        belief, plausibility = NestedSet(0.5).evidence(4, above=bound)
        live.says(
            f"from {means[0]:.2f} to {means[1]:.2f}. {verdict} ",
            f"belief is {belief:.4f} and plausibility is {plausibility:.4f}",
        )
        assert bars(live.part("chart"), ".bar.means", "y")[0] == pytest.approx(means)
        dot = float(live.part("chart").locator(".crossing").get_attribute("cx"))
        edge = value_at(live.part("chart"), "x", dot)
        assert edge == pytest.approx(stats.poisson.sf(3, bound))
        assert (0.5 - length / 2 > edge) == ("proves" in live.readout.inner_text())
    live.slide(length=1)
    live.says("from 0.00 to infinity")


@pytest.mark.slow
def test_drawn_sets_fill_up_belief_and_plausibility(figure):
    live = figure("random-set")
    live.control("one").click()
    live.says("Draws: 1,")
    live.control("many").click(click_count=11)
    live.says("Draws: 2000,", "Clear them")
    for bound in (2, 3, 6):
        live.slide(bound=bound)
        tally = re.search(r"(\d+) proving .* (\d+) refuting", live.readout.inner_text()).groups()
        shares = np.array([int(tally[0]), 2000 - int(tally[1])]) / 2000
        exact = np.array(NestedSet(0.5).evidence(4, above=bound))
        assert (abs(shares - exact) <= 3 * np.sqrt(exact * (1 - exact) / 2000)).all()
        track, *filled = (
            float(live.part("meters").locator(selector).first.get_attribute("width"))
            for selector in (".track", ".fill.inside", ".fill.across")
        )
        assert np.divide(filled, track) == pytest.approx(shares)
    live.control("clear").click()
    expect(live.readout).not_to_contain_text("Draws")


@pytest.mark.parametrize("by", ["mouse", "touch"])
@pytest.mark.slow
def test_the_assertion_can_be_dragged(figure, by):
    live = figure("random-set", PHONE)
    x, y = point_in(live.part("grip"), 0.5)
    pixels = dict(ticks(live.part("chart"), "y"))
    drag(live.page, (x, y), (x, y + pixels[6] - pixels[2]), by)
    live.says(f"plausibility is {NestedSet(0.5).evidence(4, above=6).plausibility:.4f}")


@pytest.mark.parametrize("mean", [5, 2, 4.5, 8])
@pytest.mark.slow
def test_see_saw_steps_through_algorithm_1(figure, mean):
    live = figure("see-saw")
    assert (live.value("null"), live.value("ranked")) == (5, 2)
    live.says("With 4 the offset would be −0.0588, and with 7 it would be +0.8333")
    live.slide(null=mean, ranked=0)
    order = imlib.recursive_ordering(mean).counts.tolist()

    def tau(counts):
        return np.average(counts, weights=stats.poisson.pmf(counts, mean)) - mean

    for rank in range(1, 12):
        ranked = order[: rank - 1]
        live.says(f"so {order[rank - 1]} takes rank {rank}.")
        below = min(ranked, default=np.ceil(mean)) - 1
        above = max(ranked, default=np.ceil(mean) - 1) + 1
        for side, count in (("below", below), ("above", above)):
            words = live.part(side).text_content().replace("−", "-")
            assert ("wins" in words) == (count == order[rank - 1])
            if count >= 0:
                assert live.part(side).locator(".loser").count() == (count != order[rank - 1])
                shown = float(words.partition("τ = ")[2])
                assert shown == pytest.approx(tau([*ranked, count]), abs=5e-5)
        live.control("next").press("Enter")
        live.says(f"Ranked so far: {', '.join(map(str, order[:rank]))}.")
        turn = live.part("plank").locator(".turned").get_attribute("transform")
        degrees = float(re.match(r"rotate\((\S+)", turn)[1])
        assert degrees * tau(order[:rank]) > 0 or abs(tau(order[:rank])) < 1e-3
        assert live.part("plank").locator(".loaded").count() == rank
    expect(live.control("next")).to_be_disabled()
    live.control("back").click()
    live.says(f"so {order[10]} takes rank 11.")


@pytest.mark.slow
def test_curve_sums_the_shaded_counts(figure):
    live = figure("curve")
    assert live.value("mean") == 2
    for mean in (2, 1, 2.37, 2.38, 3.5, 4.49, 4.5, 7.3, 10):
        live.slide(mean=mean)
        order = imlib.recursive_ordering(mean).counts.tolist()
        ahead = order[: order.index(4)]
        live.says(f"has rank {len(ahead) + 1}.")
        if ahead:
            live.says(f"plausibility of {imlib.plausibility(4, mean):.4f}")
        weights = live.part("counts").locator(".weight")
        shaded = weights.evaluate_all("all => all.map(bar => bar.matches('.summed'))")
        assert shaded == [count not in ahead for count in range(20)]
        words = live.readout.inner_text()
        at, way = re.search(r"At mean (\S+), count \d+ [a-z ]+ 4 and .* (up|down)", words).groups()
        before, after = imlib.plausibility(4, float(at) + np.array([-1e-3, 1e-3]))
        assert float(at) > mean
        assert (after - before) * (1 if way == "up" else -1) > 0.005


@pytest.mark.slow
def test_curve_is_drawn_whole_with_its_jumps_and_interval(figure):
    chart = figure("curve").part("chart")
    pieces = assert_curve_follows(chart, ".curve", partial(imlib.plausibility, 4))
    assert np.hstack(pieces)[[0, -1]] == pytest.approx([0, 10], abs=1e-3)
    # Count 4 climbs one rank at each jump until it leads, then falls one at each.
    last_rank = imlib.recursive_ordering(10).counts.tolist().index(4)
    first_rank = imlib.recursive_ordering(0.01).counts.tolist().index(4)
    assert len(pieces) == first_rank + 1 + last_rank
    assert bars(chart, ".interval")[0] == pytest.approx(imlib.interval(4))


@pytest.mark.slow
def test_a_sweep_plays_and_stops(figure):
    live = figure("curve", motion="no-preference")
    live.control("sweep").click()
    expect(live.control("mean")).to_have_value(re.compile(r"^[2-9]\."))
    live.root.get_by_role("button", name="Stop").click()
    stopped = live.value("mean")
    live.page.evaluate("new Promise(done => setTimeout(done, 100))")
    assert live.value("mean") == stopped < 10
    expect(live.control("sweep")).to_have_text("Sweep")


@pytest.mark.slow
def test_conflict_grows_until_the_interval_collapses(figure):
    live = figure("conflict")
    live.says("A count of 1 on a background of 3.00 has a conflict mass of 0.7169")
    chart = live.part("chart")
    for count, background in [(1, 0), (1, 1.49), (1, 1.5), (1, 4.43), (1, 4.44), (0, 8), (3, 0.5)]:
        live.slide(count=count, background=background)
        mass, ends = imlib.conflict(count, background), imlib.interval(count, background=background)
        live.says(f"conflict mass of {mass:.4f}" if mass else "no conflict")
        live.says(f"to {ends.upper:.4f}." if ends.upper else "collapse")
        assert (ends.upper == 0) == (mass >= 0.9)
        assert bars(chart, ".interval")[0] == pytest.approx(np.add(ends, background))
        if mass:
            assert bars(chart, ".bar.conflict", "y")[0] == pytest.approx([1 - mass, 1])
    assert_curve_follows(chart, ".curve.score-balanced", partial(imlib.plausibility, 3))


@pytest.mark.parametrize("by", ["mouse", "touch"])
@pytest.mark.parametrize(
    ("name", "slider"),
    [("random-set", "length"), ("curve", "mean"), ("conflict", "background"), ("front", "count")],
)
@pytest.mark.slow
def test_dragging_on_a_chart_moves_it_and_not_its_axes(figure, name, slider, by):
    live = figure(name, PHONE)
    chart = live.part("chart")
    axes = [ticks(chart, axis) for axis in "xy"]
    drag(live.page, point_in(chart, 0.3), point_in(chart, 0.55), by)
    expected = value_at(chart, "x", 0.55 * chart.bounding_box()["width"])
    if name == "random-set":
        expected = 2 * expected - 1
    if name == "front":
        expected = round(expected)
    assert live.value(slider) == pytest.approx(expected, abs=0.04)
    assert [ticks(chart, axis) for axis in "xy"] == axes


@pytest.mark.slow
def test_see_saw_by_touch(figure):
    live = figure("see-saw", PHONE)
    live.control("next").tap()
    live.says("Ranked so far: 5, 6, 4.")
    drag(live.page, point_in(live.part("plank"), 0.35), point_in(live.part("plank"), 0.9), "touch")
    live.says("Ranked so far: 8, 9, 7.")


@pytest.mark.parametrize("name", CHAPTERS)
@pytest.mark.slow
def test_a_finger_that_scrolls_changes_nothing_and_a_tap_does(figure, name):
    live = figure(name, PHONE)
    sliders = live.root.get_by_role("slider").all()

    def state():
        return live.readout.text_content(), [slider.input_value() for slider in sliders]

    for element in [*sliders, live.root.locator("svg.draggable")]:
        before = state()
        scroll_from(live.page, element)
        assert state() == before
        tap(live.page, element, 0.9 if element in sliders else 0.45)
        expect(live.readout).not_to_have_text(before[0])


# Moves the sliders over a grid, and lists each label that meets another, a bar, a dot or a curve.
COLLISIONS = r"""root => {
  const [first, second = first] = root.querySelectorAll("input");
  const slide = (input, share) => {
    input.value = +input.min + share * (input.max - input.min);
    input.dispatchEvent(new Event("input"));
  };
  // A label's box has room above and below its letters, and a bar's box leaves out its stroke.
  const box = (node) => {
    const { left, right, top, bottom } = node.getBoundingClientRect();
    const [x, y] = { text: [0, -3], line: [3, 3] }[node.tagName] ?? [0, 0];
    return { node, left: left - x, right: right + x, top: top - y, bottom: bottom + y };
  };
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const found = new Set();
  for (let step = 0; step < 21 * 4; step++) {
    slide(second, (step % 4) / 3);
    slide(first, Math.floor(step / 4) / 20);
    const boxes = [...root.querySelectorAll("text:not(:empty), .bar, .handle, .point")].map(box);
    for (const path of root.querySelectorAll(".curve:not(.faded)")) {
      const frame = path.ownerSVGElement.getBoundingClientRect();
      for (const [, x, y] of path.getAttribute("d").matchAll(/([\d.]+),([\d.]+)/g)) {
        const [left, top] = [frame.left + Number(x), frame.top + Number(y)];
        boxes.push({ node: path, left, right: left, top, bottom: top });
      }
    }
    for (const a of boxes.filter(({ node }) => node.textContent)) {
      if (boxes.some((b) => a !== b && meet(a, b))) found.add(a.node.textContent);
    }
  }
  return [...found];
}"""


@pytest.mark.parametrize("name", CHAPTERS)
@pytest.mark.parametrize("width", [320, 390])
@pytest.mark.slow
def test_no_label_is_written_over_on_a_phone(visit, name, width):
    page = visit(CHAPTERS[name], {"width": width, "height": 700})
    assert page.locator(f"#live-{name}").evaluate(COLLISIONS) == []


CONTRASTS = """root => {
  const luminance = colour => colour.match(/[\\d.]+/g).slice(0, 3).map(c => c / 255)
    .map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)
    .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
  const paper = luminance(getComputedStyle(root).backgroundColor);
  const inks = [...root.querySelectorAll('text')].map(t => luminance(getComputedStyle(t).fill));
  return [paper, Math.min(...inks.map(ink => Math.max(ink / paper, paper / ink)))];
}"""
LABELS_FIT = """root => [...root.querySelectorAll('text')].every(label => {
  const [inner, outer] = [label, root].map(node => node.getBoundingClientRect());
  return inner.left >= outer.left && inner.right <= outer.right;
})"""


@pytest.mark.parametrize("name", CHAPTERS)
@pytest.mark.slow
def test_by_keyboard_from_a_file_on_a_phone_in_both_themes(figure, name):
    live = figure(name, PHONE, theme="dark")
    for slider in live.root.get_by_role("slider").all():
        for key in ("Home", "End", "ArrowLeft"):
            slider.press(key)
            assert live.root.evaluate(LABELS_FIT)
        words = live.readout.inner_text()
        slider.press("ArrowLeft")
        assert live.readout.inner_text() != words
    paper, contrast = live.root.evaluate(CONTRASTS)
    assert paper < 0.1
    assert contrast >= 4.5
    live.page.evaluate("document.documentElement.dataset.theme = 'light'")
    paper, contrast = live.root.evaluate(CONTRASTS)
    assert paper > 0.9
    assert contrast >= 4.5


@pytest.mark.parametrize("name", CHAPTERS)
@pytest.mark.slow
def test_a_live_figure_takes_the_place_caption_and_anchor_of_its_still(chapter, visit, name):
    for scripts, media in [(True, "print"), (True, "screen"), (False, "screen")]:
        page = (
            chapter(name) if scripts else visit(CHAPTERS[name], DESKTOP, java_script_enabled=False)
        )
        page.emulate_media(media=media)
        shared = page.locator(f"figure[id^=fig-]:has(#live-{name})")
        is_live = scripts and media == "screen"
        expect(shared.locator(".live")).to_be_visible(visible=is_live)
        expect(shared.locator("img:visible")).to_have_count(0 if is_live else 1)
        expect(shared.locator("figcaption")).to_be_visible()


def test_only_pages_with_a_figure_load_the_scripts(address):
    loading = {
        page.relative_to(SITE).with_suffix("").as_posix()
        for page in SITE.glob("*/*.html")
        if "interactive/mathematics.js" in page.read_text(encoding="utf-8")
    }
    assert loading == {*CHAPTERS.values(), "book/explorer"}
