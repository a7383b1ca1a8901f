"""axe-core on each kind of page, with every fold open. It comes from `npm ci`."""

import pytest
from browsing import DESKTOP, PHONE, ROOT, expect, give_up

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
KINDS = ["book/index", "book/explorer", "book/choosing", "book/ledger", "book/api"]
KINDS += ["book/references", "notebooks/06-recursive-ordering", "search"]
CALCULATOR_STATES = ["#question=ratio", "#count=2&background=30", "#count=x", "#question=rate"]
AUDIT = """async (where) => {
  const rules = {"label-content-name-mismatch": {enabled: true}};
  const {violations} = await axe.run(where ?? document, {rules, resultTypes: ["violations"]});
  return violations.filter(fault => ["serious", "critical"].includes(fault.impact))
    .map(fault => `${fault.id}: ${fault.nodes[0].html} ${fault.nodes[0].failureSummary}`);
}"""

if not AXE.exists():
    give_up("run `npm ci` to install axe-core")


@pytest.fixture(scope="module")
def page(lasting_visit):
    return lasting_visit("genindex", DESKTOP, typeset=True)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.slow
def test_no_serious_fault_on_a_light_desktop_or_a_dark_phone(page, address, name):
    page.goto(f"{address}{name}.html{'?q=limit' if name == 'search' else ''}")
    if name == "search":
        page.locator(".search-summary", has_text="finished").wait_for()
    page.evaluate("window.MathJax?.startup?.promise")
    page.locator("article details > summary").evaluate_all("all => all.forEach(s => s.click())")
    page.add_script_tag(path=AXE)
    for theme, size in [("light", DESKTOP), ("dark", PHONE)]:
        page.emulate_media(color_scheme=theme)
        page.set_viewport_size(size)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        # The theme waits a moment before it lets the keyboard reach whatever scrolls.
        page.wait_for_timeout(500)
        assert page.evaluate(AUDIT) == []
        for fragment in CALCULATOR_STATES if name == "book/explorer" else []:
            page.evaluate("hash => location.hash = hash", fragment)
            assert page.evaluate(AUDIT, "#live-explorer") == []


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.slow
def test_the_links_in_a_row_under_the_pointer_stay_legible(visit, theme):
    page = visit("book/ledger", DESKTOP, color_scheme=theme)
    page.add_script_tag(path=AXE)
    page.locator("tbody tr:has(a)").first.hover()
    assert page.evaluate(AUDIT, "tr:hover") == []
