"""The built site in headless Chromium, with every outside request blocked."""

import re
from collections import Counter
from functools import cache
from urllib.parse import unquote, urldefrag

import pytest
from browsing import DESKTOP, PAGES, PHONE, SITE, expect

pytestmark = pytest.mark.slow

OVERFLOWS = """() => {
  document.querySelectorAll("article details").forEach(fold => fold.open = true);
  return [...document.querySelectorAll("article div.math")]
    .filter(display => display.scrollWidth > display.clientWidth + 1)
    .map(display => `${display.scrollWidth - display.clientWidth} px: ` +
      MathJax.startup.document.getMathItemsWithin(display).map(item => item.math).join(" | "));
}"""

# Punctuation that starts a line, since the formula before it ended the last one.
STRANDED_MARKS = """() => [...document.querySelectorAll("article span.math")].filter(formula => {
  const next = formula.nextSibling;
  if (!(next instanceof Text && /^[.,;:)?]/.test(next.data) && formula.offsetWidth)) return false;
  const mark = new Range();
  mark.setStart(next, 0);
  mark.setEnd(next, 1);
  return mark.getBoundingClientRect().right < formula.getBoundingClientRect().right;
}).map(formula => formula.nextSibling.data)"""


@pytest.fixture(scope="module")
def load(lasting_visit, address):
    """Go to a page, in one phone that the tests share."""
    page = lasting_visit("genindex", PHONE, typeset=True)
    return lambda name: page.goto(f"{address}{name}.html") and page


@cache
def anchors(target):
    return set(re.findall(r' id="([^"]+)"', (SITE / target).read_text("utf-8")))


def repeated_ids(page):
    ids = Counter(page.evaluate("[...document.querySelectorAll('[id]')].map(node => node.id)"))
    return [name for name, times in ids.items() if times > 1]


@pytest.mark.parametrize("name", PAGES)
def test_page_renders_on_a_phone(load, address, name):
    page = load(name)
    expect(page.locator("article h1").first).to_be_visible()
    page.evaluate("window.MathJax?.startup?.promise")
    not_typeset = page.locator("article .math:not(:has(mjx-container)), mjx-merror")
    assert not_typeset.all_text_contents() == []
    assert repeated_ids(page) == []
    assert page.evaluate(STRANDED_MARKS) == []
    assert page.locator("mjx-container [style*='color: red']").count() == 0
    prose = "\n".join(page.locator("article p").all_inner_texts())
    for code in page.locator("article p code", has_text="$").all_inner_texts():
        prose = prose.replace(code, "")
    assert not any(leftover in prose for leftover in ("$", "{cite", "](", "{{"))
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    too_wide = page.evaluate(OVERFLOWS)
    assert not too_wide, "\n".join([r"These need an \allowbreak:", *too_wide])
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert (
        page.evaluate("(a => a.scrollWidth - a.clientWidth)(document.querySelector('article'))")
        <= 1
    )
    for link in set(page.evaluate("[...document.links].map(link => link.href)")):
        if link.startswith(address):
            target, fragment = urldefrag(unquote(link.removeprefix(address)))
            assert (SITE / target).is_file()
            if not fragment or (target == "book/explorer.html" and fragment.startswith("count=")):
                continue
            assert fragment in anchors(target), link


@pytest.mark.parametrize("name", ["search", "genindex"])
def test_generated_page_is_sound(load, name):
    page = load(name)
    expect(page.locator("h1:visible").first).to_be_visible()
    assert repeated_ids(page) == []


def test_menu_opens_on_a_phone(load):
    page = load("book/index")
    link = page.locator(".bd-sidebar-primary").get_by_role("link", name="Quick start")
    expect(link).not_to_be_in_viewport()
    page.locator(".bd-header-article .primary-toggle").click()
    expect(link).to_be_in_viewport()
    link.click()
    expect(page.locator("article h1")).to_contain_text("Quick start")


def test_the_contents_drawer_closes_after_a_tap(load):
    page = load("book/index")
    link = page.locator(".bd-sidebar-secondary a[href='#what-the-book-finds']")
    page.locator(".bd-header-article .secondary-toggle").click()
    link.click()
    expect(link).not_to_be_in_viewport()
    expect(page.locator("#what-the-book-finds h2")).to_be_in_viewport()


def test_back_finds_each_drawer_closed(load):
    page = load("book/index")
    page.locator(".bd-header-article .primary-toggle").click()
    link = page.locator(".bd-sidebar-primary").get_by_role("link", name="Calculator")
    link.click()
    page.wait_for_url("**/explorer.html")
    page.go_back()
    expect(page.locator("#live-front")).to_be_visible()
    expect(page.locator("input.sidebar-toggle:checked")).to_have_count(0)
    page.evaluate("location.hash = 'three-ways-in'")
    page.locator(".bd-header-article .secondary-toggle").click()
    page.go_back()
    expect(page.locator("input.sidebar-toggle:checked")).to_have_count(0)


def test_the_magnifier_leaves_the_query_clear(load):
    page = load("search")
    page.locator(".bd-header-article .search-button__button").click()
    page.keyboard.type("limit")
    forms = page.locator("form.bd-search:visible").all()
    assert forms
    for form in forms:
        icon, field = (form.locator(part).bounding_box() for part in ("i", "input"))
        assert icon["x"] + icon["width"] <= field["x"]


def test_nothing_floats_over_the_text_after_a_scroll_up(load):
    page = load("book/choosing")
    for top in (3000, 2000):
        page.evaluate("top => scrollTo({top, behavior: 'instant'})", top)
        page.evaluate("new Promise(requestAnimationFrame)")
    expect(page.locator("#pst-back-to-top")).to_be_hidden()


def test_the_dark_theme_prints_as_the_light_one_does(visit):
    inks = "all => all.map(node => getComputedStyle(node).color)"
    light, dark = (visit("book/explorer", DESKTOP) for _ in range(2))
    dark.evaluate("localStorage.setItem('mode', 'dark')")
    dark.reload()
    expect(dark.locator("html")).to_have_attribute("data-theme", "dark")
    dark.evaluate(
        f"""addEventListener("beforeprint", () =>
          window.printed = ({inks})([...document.querySelectorAll("article p")]))"""
    )
    dark.pdf()
    assert dark.evaluate("printed") == light.locator("article p").evaluate_all(inks)
    expect(dark.locator("html")).to_have_attribute("data-theme", "dark")


def test_the_front_page_is_light_and_has_its_icons(load):
    page = load("book/index")
    fonts = page.evaluate(
        "async () => [...await document.fonts.ready].map(f => f.family + f.status)"
    )
    assert any(re.match(".?Font Awesome.*loaded$", font) for font in fonts)
    sizes = page.evaluate("performance.getEntries().map(entry => entry.decodedBodySize ?? 0)")
    assert 100_000 < sum(sizes) < 1_200_000
