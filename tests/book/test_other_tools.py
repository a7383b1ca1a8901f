"""The section "Coming from another tool": our call, run as printed, gives what theirs printed."""

import pytest
from astropy.stats import poisson_conf_interval
from choosing_page import CODE, NAMES, quotes, section

import imlib
from imlib import rate_ratio

pytestmark = pytest.mark.filterwarnings("ignore::imlib.ConflictWarning")

GIVEN = {"n": 5, "b": 1.23, "m": 12, "r": 7, "t": 3, "u": 2, "trials": 8, "expected": 2.15}
GARWOOD = (1.970149568, 10.513034909)
RATIO = (0.07666376658, 0.84704929103)

# For each call in another tool: what it printed, with any change to GIVEN and its own tolerance.
# From R 4.2.2, ROOT 6.40.00, statsmodels 0.15.0, exactci 1.4-5, BlakerCI 1.0-6, epitools 0.5-10.1.
PRINTED = {
    # After SetMuMax(100). Its step is 0.005.
    "TFeldmanCousins(0.9).CalculateUpperLimit(n, b)": [
        ((21.04, 39.03), {"n": 29, "b": 0}, {"abs": 0.005})
    ],
    "qgamma(log(0.1) + ppois(n, b, log.p = TRUE), n + 1, lower.tail = FALSE, log.p = TRUE) - b": [
        ((0, 8.047840133), {}, {}),
        ((0, 2.3141308011), {"b": 1000}, {}),
    ],
    "ROOT::Math::gamma_quantile_c(0.1 * ROOT::Math::poisson_cdf(n, b), n + 1, 1) - b": [
        ((0, 8.047840133), {}, {})
    ],
    "poisson.test(n, conf.level = 0.9)": [(GARWOOD, {"b": 0}, {})],
    'confint_poisson(n, 1, method="exact-c", alpha=0.1)': [(GARWOOD, {"b": 0}, {})],
    'confint_poisson(n, 1, method="score", alpha=0.1)': [
        ((2.433880479, 10.271662975), {"b": 0}, {})
    ],
    'exactci::poisson.exact(n, tsmethod = "minlike", conf.level = 0.9)': [
        ((4.954164, 15.986984), {"n": 9, "b": 0}, {"abs": 1e-5})
    ],
    "BlakerCI::poisson.blaker.limits(n, level = 0.9)": [
        ((3.5891103, 12.7663280), {"n": 7, "b": 0}, {"abs": 1e-6})
    ],
    "poisson.test(n, expected, conf.level = 0.95)": [
        ((0.75510994889, 5.42713119968), {}, {}),
        ((0.9019369, 6.482407), {"expected": 1.8}, {"rel": 1e-6}),
    ],
    'poisson.test(n, alternative = "less", conf.level = 0.9)': [((0, 9.274673893), {}, {})],
    "-qnorm(ppois(n - 1, b, lower.tail = FALSE, log.p = TRUE), log.p = TRUE)": [
        (2.384373327, {}, {})
    ],
    "RooStats::PValueToSignificance(ROOT::Math::poisson_cdf_c(n - 1, b))": [(2.384373327, {}, {})],
    '-qnorm(poisson.test(c(n, m), c(1, r), alternative = "greater")$p.value)': [
        (1.627184068, {}, {})
    ],
    "RooStats::NumberCountingUtils::BinomialWithTauObsZ(n, m, r)": [(1.627184068, {}, {})],
    "qgamma(0.5, k) - b": [((4, 2.442060749), {}, {})],
    "ROOT::Math::gamma_quantile(0.5, k, 1) - b": [((4, 2.442060749), {}, {})],
    "poisson.test(c(n, m), c(t, u), conf.level = 0.95)": [(RATIO, {}, {})],
    "p = TEfficiency::ClopperPearson(n + m, n, 0.95, true)": [
        ((RATIO[0], 0.5595827188 / (1 - 0.5595827188) * 2 / 3), {}, {})
    ],
    # Its root finder stops early.
    "epitools::rateratio.midp(c(m, n, u, t), conf.level = 0.95)": [
        ((0.088017486, 0.772636751), {}, {"abs": 2e-6})
    ],
    "control = exactci:::binomControl(tol = 1e-10)": [
        ((6.949138929, 798.8246784), {"n": 40, "m": 1, "t": 1, "u": 1}, {"rel": 1e-6})
    ],
    'binom.test(n, trials, alternative = "greater", conf.level = 0.95)': [
        ((0.2892408165, 1), {}, {})
    ],
    "TEfficiency::ClopperPearson(trials, n, 0.9, false)": [((0.2892408165, 1), {}, {})],
}


def entries():
    """Our call, with the tool and the snippets of each line under it."""
    intervals = section("intervals")
    template = CODE.search(intervals)[1]
    for line in (intervals + section("other-questions")).splitlines():
        if term := CODE.fullmatch(line):
            ours = term[1] if "(" in term[1] else template.replace("...", repr(term[1]))
        elif line.startswith((": R:", ": ROOT:", ": statsmodels:", ": astropy:")):
            yield ours, line.split(":")[1].strip(), CODE.findall(line)


ENTRIES = list(entries())


@pytest.mark.parametrize(("ours", "tool", "snippets"), ENTRIES, ids=[e[2][0] for e in ENTRIES])
def test_our_call_gives_their_numbers(ours, tool, snippets):
    if tool == "astropy":
        given = GIVEN if "background" in snippets[0] else GIVEN | {"b": 0}
        theirs = eval(snippets[0], given | {"poisson_conf_interval": poisson_conf_interval})
        assert eval(ours, NAMES | given) == pytest.approx(theirs.ravel(), rel=1e-4, abs=1e-4)
        return
    recorded = set(snippets) & set(PRINTED)
    assert recorded, f"Run `{snippets[0]}` in {tool}, and add what it prints to PRINTED."
    (theirs,) = recorded
    for printed, changed, tolerance in PRINTED[theirs]:
        found = eval(ours, NAMES | GIVEN | changed)
        assert found == pytest.approx(printed, **tolerance or {"rel": 2e-9})


def test_every_recorded_call_is_on_the_page():
    assert set(PRINTED) <= {snippet for *_, snippets in ENTRIES for snippet in snippets}


def test_our_limits_that_are_quoted_beside_theirs():
    raw = imlib.interval(0, background=2.5, method="feldman-cousins-raw")
    adjusted = imlib.interval(11, background=3, method="roe-woodroofe-1999")
    assert quotes(f"{raw.upper:.2f}")
    assert quotes(f"{adjusted.upper:.2f}")
    assert quotes(f"{imlib.interval(6, method='sterne').lower:.3f}")
    assert quotes(f"{rate_ratio.interval(7, 1, 0.95, method='mid-p').upper:.1f}")
    assert quotes(f"{rate_ratio.interval(40, 1, 0.95, method='blaker').upper:.0f}")


def test_the_p_values_of_r_and_the_minlike_ratio_of_exactci_are_sternes():
    ratio = rate_ratio.plausibility(5, 12, 1, exposure=3, reference_exposure=2, method="sterne")
    assert ratio == pytest.approx(0.01268182389, rel=2e-9)
    ends = rate_ratio.interval(40, 1, 0.95, method="sterne")
    assert ends == pytest.approx((6.703749954, 798.8246784), rel=1e-6)
    theirs, ours = (
        imlib.plausibility(5, 1, exposure=1.8, method=method) for method in ("sterne", "equal-tail")
    )
    assert theirs == pytest.approx(0.03640666, rel=1e-6)
    assert quotes(f"{theirs:.3f}")
    assert quotes(f"{ours:.3f}")
