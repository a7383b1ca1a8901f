"""Where the site's search leads, and what its snippets show."""

import re

import pytest
from browsing import DESKTOP, expect

pytestmark = pytest.mark.slow

QUESTIONS = "notebooks/15-questions.html"
BACKGROUND = "notebooks/08-background.html"
FIRST_RESULTS = {
    "upper limit": "notebooks/01-quick-start.html",
    "Upper limits": "notebooks/01-quick-start.html",
    "confidence interval": "notebooks/01-quick-start.html",
    "Poisson confidence interval": "book/explorer.html",
    "calculator": "book/explorer.html",
    "Feldman-Cousins": f"{BACKGROUND}#feldmancousins-by-hand",
    "Feldman Cousins": f"{BACKGROUND}#feldmancousins-by-hand",
    "elastic": f"{BACKGROUND}#the-elastic-rule",
    "conflict mass": f"{BACKGROUND}#the-constraint-meets-the-random-set",
    "§4.3": "notebooks/06-recursive-ordering.html",
    "§4": "notebooks/05-rankings.html",
    "section 3.2": "notebooks/04-one-sided.html",
    "Garwood": "book/choosing.html#the-methods",
    "p-value": "notebooks/02-why-counts-are-hard.html#an-exact-p-value",
    "collapse": f"{BACKGROUND}#the-trouble-with-a-collapse",
    "Clopper-Pearson": "notebooks/11-binomial.html",
    "Li and Ma": "notebooks/14-measured-background.html",
    "SMR": f"{QUESTIONS}#observed-over-expected-an-smr-or-sir",
    "standardized mortality ratio": f"{QUESTIONS}#observed-over-expected-an-smr-or-sir",
    "MTBF": f"{QUESTIONS}#failure-rates-and-the-mtbf",
    "failure rate": f"{QUESTIONS}#failure-rates-and-the-mtbf",
    "rate ratio": f"{QUESTIONS}#how-do-two-rates-compare",
    "CLs": f"{QUESTIONS}#an-upper-limit-that-never-collapses",
    "mid-p": f"{QUESTIONS}#mid-p",
    "overdispersion": f"{QUESTIONS}#overdispersion",
    "imlib.interval": "book/api.html#imlib.interval",
}
RANKED = "query => Search._performSearch(...Search._parseQuery(query)).reverse()"


@pytest.fixture(scope="module")
def search(lasting_visit):
    page = lasting_visit("search", DESKTOP, "?q=SMR")
    page.locator(".search-summary", has_text="finished").wait_for()
    return page


def test_the_page_lists_the_results_in_their_ranking(search):
    ranked = [(f"{page}.html{at}", title) for page, title, at, *_ in search.evaluate(RANKED, "SMR")]
    links = search.locator("ul.search > li > a")
    shown = links.evaluate_all("all => all.map(a => [a.getAttribute('href'), a.textContent])")
    assert list(map(tuple, shown)) == ranked


@pytest.mark.parametrize("query", FIRST_RESULTS)
def test_a_common_term_leads_first_to_its_answer_and_no_title_is_listed_twice(search, query):
    pages, titles, anchors, *_ = zip(*search.evaluate(RANKED, query))
    assert f"{pages[0]}.html{anchors[0]}" == FIRST_RESULTS[query]
    assert len(set(titles)) == len(set(zip(pages, anchors))) == len(titles)
    assert "book/ledger-tests" not in pages


@pytest.mark.parametrize("query", ["summary", "theta"])
def test_snippets_hold_neither_tex_nor_contents(visit, query):
    found = visit("search", DESKTOP, f"?q={query}").locator("ul.search > li")
    found.page.locator(".search-summary", has_text="finished").wait_for()
    found.page.wait_for_load_state("networkidle")
    snippets = found.locator(".context").all_inner_texts()
    assert len(snippets) > 3
    for snippet in snippets:
        assert len(snippet) > 20
        assert not re.search(r"\\[(\[a-z]|Contents|Summary Exercises|Show the code", snippet)


def test_search_finds_a_chapter_by_a_word_in_its_text(visit):
    page = visit("book/index", DESKTOP)
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("Rutherford")
    page.keyboard.press("Enter")
    page.locator("ul.search").get_by_role("link", name="Real data").first.click()
    expect(page.locator("article h1")).to_contain_text("Real data")
