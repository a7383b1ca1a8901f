"""Lead a search for a common term to the place that answers it, and show readable snippets.

Sphinx ranks a main index entry above every other match. Notebooks hold no directives, so the
entries are listed here. A query finds an entry if it is at least half of it, so a plural covers
its singular.
"""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

# For each page, the terms that lead to each of its sections. The anchor "" is the page's top.
ENTRIES = {
    "notebooks/01-quick-start": {
        "": "confidence intervals, confidence limits, upper limits, intervals, getting started",
    },
    "book/explorer": {
        "": "calculators, explorer, Poisson confidence intervals, "
        "Poisson confidence interval calculator, SMR calculator, MTBF calculator",
    },
    "book/choosing": {
        "": "which method",
        "the-methods": "Garwood, Giunti, Sterne, Blaker, Kraft-Burrows-Nousek",
        "coming-from-another-tool": "poisson.test, scipy, statsmodels, astropy, epitools",
    },
    "notebooks/02-why-counts-are-hard": {"an-exact-p-value": "p-values, p values, pvalues"},
    "notebooks/03-inferential-models": {
        "": "belief functions, plausibility functions, predictive random sets",
        "validity": "validity",
    },
    "notebooks/04-one-sided": {"": "one-sided limits, one sided, lower limits"},
    "notebooks/06-recursive-ordering": {"the-algorithm": "Algorithm 1"},
    "notebooks/08-background": {
        "the-constraint-meets-the-random-set": "conflict mass, conflict cases",
        "the-elastic-rule": "elastic, elastic rule, elastic belief, EB-SB, EB–SB",
        "dempster-s-rule": "Dempster, Dempster's rule",
        "the-trouble-with-a-collapse": "collapse",
        "feldmancousins-by-hand": "Feldman-Cousins, Feldman Cousins, Feldman–Cousins, "
        "Feldman and Cousins",
    },
    "notebooks/11-binomial": {"": "proportions, Clopper-Pearson, Clopper Pearson"},
    "notebooks/14-measured-background": {"": "on/off, on-off, Li and Ma, Li-Ma, sidebands"},
    "notebooks/15-questions": {
        "is-my-excess-significant": "significance",
        "what-could-i-have-detected": "detection limits, limit of detection",
        "an-upper-limit-that-never-collapses": "CLs, CLs limits",
        "nothing-went-wrong-in-n-trials": "rule of three, zero events",
        "failure-rates-and-the-mtbf": "MTBF, MTTF, failure rates, mean time between failures, "
        "reliability",
        "how-do-two-rates-compare": "rate ratios, incidence rate ratios, IRR, two rates",
        "observed-over-expected-an-smr-or-sir": "SMR, SIR, observed over expected, "
        "standardised mortality ratios, standardized mortality ratios, "
        "standardised incidence ratios, standardized incidence ratios, "
        "standardised infection ratios, standardized infection ratios",
        "mid-p": "mid-p, mid p, midp",
        "overdispersion": "overdispersion, overdispersed",
    },
    "notebooks/16-build-your-own": {
        "overdispersed-counts": "negative binomial",
        "the-confidence-belt": "confidence belts, Neyman construction",
    },
    "notebooks/17-your-own-ranking": {
        "write-a-statistic": "own ranking, test statistics",
        "say-which-signals-matter": "optimal_for",
        "no-collapse-theorem": "no-collapse theorem",
    },
    "book/api": {"imlib.interval": "imlib.interval"},
    "book/rerunning": {"": "installation, pip install"},
    "book/citing": {"": "citation, cite, bibtex"},
}

# Each of the paper's sections leads to the chapter that teaches it.
SECTIONS = {
    "notebooks/02-why-counts-are-hard": "1",
    "notebooks/03-inferential-models": "2 2.1 2.2",
    "notebooks/04-one-sided": "3 3.1 3.2",
    "notebooks/05-rankings": "4 4.1 4.2",
    "notebooks/06-recursive-ordering": "4.3",
    "notebooks/07-mean-only": "4.4",
    "notebooks/08-background": "4.5",
    "notebooks/09-discussion": "5",
}


def add_entries(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    anchors = {name for node in doctree.findall(nodes.Element) for name in node["ids"]}
    sections = [("", f"§{n}, § {n}, section {n}") for n in SECTIONS.get(page, "").split()]
    for anchor, terms in [*ENTRIES.get(page, {}).items(), *sections]:
        if anchor and anchor not in anchors:
            logging.getLogger(__name__).warning(
                "search_terms.py leads to #%s, which this page lacks", anchor, location=page
            )
        entries = [("single", term, anchor, "main", None) for term in terms.split(", ")]
        doctree += addnodes.index(entries=entries)


def add_snippets(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        app.add_js_file("search-snippets.js", loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", add_entries)
    app.connect("html-page-context", add_snippets)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
