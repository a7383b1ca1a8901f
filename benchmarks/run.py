"""Time imlib beside its peers, after checking that they agree. Run it with `make bench`.

Each time is the fastest of several calls. imlib keeps no cache, so every call does all the work.
"""

import importlib
import importlib.metadata
import platform
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from astropy.stats import poisson_conf_interval
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.rates import confint_poisson

import imlib

Call = partial[Any]
# The backgrounds of Tables IV and V of Feldman and Cousins (1998).
TABLE_BACKGROUNDS = np.append(np.arange(0, 4, 0.5), np.arange(4, 16))


def fastest(*calls: Callable[[], Any], repeats: int = 5) -> list[float]:
    """Seconds for each call. They take turns, so that a busy moment slows them all."""
    times = np.empty((repeats, len(calls)))
    for row, column in np.ndindex(times.shape):
        start = time.perf_counter()
        calls[column]()
        times[row, column] = time.perf_counter() - start
    return list(times.min(axis=0))


def peak_megabytes(call: Call) -> float:
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def report(work: str, seconds: float, result: str, target: str, met: bool) -> None:
    verdict = "met" if met else "MISSED"
    print(f"{work:38}{seconds * 1e3:10.2f} ms  {result:32}{target:17}{verdict}", flush=True)


def garwood(counts: Any) -> Any:
    return confint_poisson(counts, 1, method="exact-c", alpha=0.1)


def single_intervals() -> None:
    counts = range(1, 41)
    pairs = [fastest(partial(imlib.interval, x), partial(garwood, x), repeats=60) for x in counts]
    ours, peer = np.mean(pairs, axis=0)
    result = f"{ours / peer:.1f} × G (worst {np.divide(*np.transpose(pairs)).max():.1f})"
    report("One interval, counts 1 to 40", ours, result, "≤ 6 × G", ours <= 6 * peer)
    large, small = fastest(*(partial(imlib.interval, x) for x in (10**9, 10)), repeats=200)
    report(
        "One interval, count 1e9",
        large,
        f"{large / small:.1f} × count 10",
        "≤ 3",
        large <= 3 * small,
    )


def distinct_counts(size: int) -> Call:
    return partial(imlib.interval, np.arange(size))


def histogram(size: int) -> Call:
    rng = np.random.default_rng(0)
    return partial(imlib.interval, rng.poisson(20, size), background=rng.uniform(0, 10, size))


def credible_intervals(size: int) -> Call:
    rng = np.random.default_rng(0)
    counts, backgrounds = rng.integers(1, 40, size), rng.uniform(0.1, 15, size)
    return partial(imlib.interval, counts, background=backgrounds, method="kraft-burrows-nousek")


def feldman_cousins_table(size: int) -> Call:
    backgrounds = np.concatenate([TABLE_BACKGROUNDS + i / 100 for i in range(size // 420)])
    counts = np.arange(21)[:, None]
    return partial(imlib.interval, counts, background=backgrounds, method="feldman-cousins")


def arrays() -> None:
    counts = np.arange(1, 10**5)
    assert_allclose(imlib.interval(counts, method="equal-tail"), garwood(counts), rtol=1e-9)
    ours, peer = fastest(distinct_counts(10**5), partial(garwood, np.arange(10**5)), repeats=3)
    report("1e5 distinct counts", ours, f"{ours / peer:.1f} × G", "≤ 15 × G", ours <= 15 * peer)
    call = histogram(10**6)
    ours, peer = fastest(call, partial(garwood, call.args[0]), repeats=3)
    memory = peak_megabytes(call)
    result, met = f"{peer / ours:.0f} × faster than G, {memory:.0f} MB", peer >= 5 * ours
    report("1e6 bins with backgrounds", ours, result, "≥ 5, < 200 MB", met and memory < 200)


def against_root() -> None:
    call = feldman_cousins_table(420)
    try:
        peer = importlib.import_module("ROOT").TFeldmanCousins(0.9)
    except ImportError:
        print(f"Feldman–Cousins table: {fastest(call)[0] * 1e3:.2f} ms; ROOT is not installed")
        return
    theirs = np.empty((2, 21, 20))

    def table() -> None:
        for x, column in np.ndindex(21, 20):
            upper = peer.CalculateUpperLimit(x, TABLE_BACKGROUNDS[column])
            theirs[:, x, column] = peer.GetLowerLimit(), upper

    ours, their_time = fastest(call, table, repeats=3)
    raw = np.array(call(method="feldman-cousins-raw"))
    agree = (np.abs(raw - theirs) <= 0.011).all(axis=0)
    # ROOT steps along a grid and stops at the first gap, so it may end where an earlier piece does.
    for x, column in np.argwhere(~agree):
        pieces = imlib.region(x, background=TABLE_BACKGROUNDS[column], method="feldman-cousins-raw")
        assert (np.abs(np.array(pieces) - theirs[:, x, column]).min(axis=0) <= 0.011).all()
    result = f"{their_time / ours:.0f} × faster than ROOT"
    report("420 Feldman–Cousins cells", ours, result, "≥ 50", their_time >= 50 * ours)
    print(f"  ROOT matches the raw interval in {agree.sum()} cells, and stops at a gap in the rest")


def against_astropy() -> None:
    call = credible_intervals(10**4)
    start = time.perf_counter()
    theirs = poisson_conf_interval(
        call.args[0],
        "kraft-burrows-nousek",
        background=call.keywords["background"],
        confidence_level=0.9,
    )
    peer, (ours,) = time.perf_counter() - start, fastest(call)
    assert_allclose(call(), theirs, rtol=0, atol=1e-6)
    result = f"{peer / ours:.0f} × faster than astropy"
    report("1e4 Kraft–Burrows–Nousek intervals", ours, result, "≥ 30", peer >= 30 * ours)


def against_scipy() -> None:
    def theirs(successes: int, trials: int) -> Any:
        return stats.binomtest(successes, trials).proportion_ci(0.9)

    for case in [(3, 10), (8, 170), (4000, 10**4)]:
        assert_allclose(imlib.binomial.interval(*case, method="equal-tail"), theirs(*case), 1e-9)
        calls = partial(imlib.binomial.interval, *case), partial(theirs, *case)
        ours, peer = fastest(*calls, repeats=100)
        work = "One binomial interval, {} of {}".format(*case)
        report(work, ours, f"{ours / peer:.2f} × SciPy", "≤ 1", ours <= peer)


def rate_ratios() -> None:
    rng = np.random.default_rng(0)
    cases = [(3, 7), (8, 162), (4000, 6000), tuple(rng.integers(0, 1000, (2, 10**4)))]
    for count, reference in cases:
        ratio = partial(
            imlib.rate_ratio.interval, count, reference, exposure=1, reference_exposure=2
        )
        share = partial(imlib.binomial.interval, count, count + reference)
        ends = np.array(ratio())
        assert_allclose(1 / (1 + 2 / np.maximum(ends, 1e-300)), share(), rtol=1e-12, atol=1e-200)
        ours, binomial = fastest(ratio, share, repeats=3 if np.ndim(count) else 100)
        work = "1e4 rate ratios" if np.ndim(count) else f"One rate ratio, {count} to {reference}"
        report(work, ours, f"{ours / binomial:.2f} × binomial", "≤ 1.5", ours <= 1.5 * binomial)


def significances() -> None:
    def theirs(counts: Any, backgrounds: Any) -> Any:
        return stats.norm.isf(stats.poisson.sf(counts - 1, backgrounds))

    rng = np.random.default_rng(0)
    for largest in (10, 10**3, 10**5):
        backgrounds = rng.uniform(0, largest, 10**6)
        counts = rng.poisson(backgrounds + np.sqrt(backgrounds))
        call = partial(imlib.significance, counts, background=backgrounds)
        assert_allclose(call(), theirs(counts, backgrounds), rtol=0, atol=1e-8)
        ours, peer = fastest(call, partial(theirs, counts, backgrounds), repeats=3)
        work = f"1e6 significances, means to {largest:g}"
        report(work, ours, f"{ours / peer:.2f} × SciPy", "≤ 2", ours <= 2 * peer)


def on_off() -> None:
    for largest, limit in [(200, 0.5), (10**4, 5)]:
        pairs = [(largest, largest), (largest, 0), (0, largest), (largest // 10, largest // 4)]
        calls = [partial(imlib.onoff.interval, *p, ratio=r) for p in pairs for r in (0.2, 1, 5)]
        worst = max(fastest(*calls, repeats=2))
        work = f"One on/off interval, counts to {largest}"
        report(work, worst, "slowest of 12 cases", f"< {limit} s", worst < limit)


def hard_rows() -> None:
    rng = np.random.default_rng(0)
    spread = partial(
        imlib.rate_ratio.plausibility, *np.floor(10 ** rng.uniform(0, 4, (2, 1000))), 1
    )
    ours, default = fastest(partial(spread, method="blaker"), spread)
    result = f"{ours / default:.1f} × the default"
    report("1e3 Blaker p-values, counts to 1e4", ours, result, "≤ 3", ours <= 3 * default)

    easy = np.array([rng.integers(0, 300, 2000), rng.uniform(0.8, 0.95, 2000)])
    hard = np.array([[0, 1, 10**9], [1 - 1e-12, 1 - 1e-12, 1e-6]])
    for method in ("score-balanced", "blaker"):
        rows = (np.hstack([easy, hard]), easy, hard)
        both, *apart = fastest(*(partial(imlib.interval, *r, method=method) for r in rows))
        result, met = f"{both / sum(apart):.1f} × the two apart", both <= 1.5 * sum(apart)
        report(f"2e3 easy rows, 3 hard: {method}", both, result, "≤ 1.5", met)


def own_rankings() -> None:
    def root(count: Any, mean: Any, background: Any) -> Any:
        return abs(np.sqrt(count + 3 / 8) - np.sqrt(mean + 3 / 8))

    def by_hand(count: Any, mean: Any, background: Any) -> Any:
        best = np.maximum(count, background)
        return stats.poisson.logpmf(count, best) - stats.poisson.logpmf(count, mean)

    methods = root, by_hand, imlib.optimal_for(lambda signal: 1 / (1 + signal))
    one = partial(imlib.interval, background=3)
    for work, calls, limit in [
        ("one interval", [partial(one, x) for x in (0, 7, 30, 100)], 0.02),
        ("counts 0 to 199", [partial(one, range(200))], 1),
        ("1e3 coverages", [partial(imlib.coverage, np.linspace(0, 30, 1000), background=3)], 2),
    ]:
        worst = max(fastest(*(partial(call, method=m) for call in calls for m in methods)))
        report(
            f"Own ranking: {work}", worst, "slowest of 3 rankings", f"< {limit} s", worst < limit
        )
    pairs = [[partial(one, x, method=m) for x in (200, 20_000)] for m in methods]
    times = np.array([fastest(*pair, repeats=3) for pair in pairs])
    growth, memory = (times[:, 1] / times[:, 0]).max(), max(peak_megabytes(c) for _, c in pairs)
    result, met = f"{growth:.0f} × count 200, {memory:.0f} MB", growth <= 100 and memory < 300
    report("Own ranking: count 2e4", times.max(), result, "≤ 100, < 300 MB", met)


def growth() -> None:
    print("\nAt ten times the size (linear growth is 10):")
    for work, size in [
        (distinct_counts, 10**5),
        (histogram, 10**6),
        (feldman_cousins_table, 420),
        (credible_intervals, 10**4),
    ]:
        calls = work(size), work(10 * size)
        times, memory = fastest(*calls, repeats=3), [peak_megabytes(call) for call in calls]
        ratios = f"time × {times[1] / times[0]:.1f}, memory × {memory[1] / memory[0]:.1f}"
        print(f"  {work.__name__:24}{ratios}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", imlib.ConflictWarning)
    installed = {d.name: d.version for d in importlib.metadata.distributions()}
    names = [n for n in ("numpy", "scipy", "statsmodels", "astropy", "root") if n in installed]
    print(f"Python {platform.python_version()},", ", ".join(f"{n} {installed[n]}" for n in names))
    print("G is statsmodels' closed-form equal-tail interval on the same counts.\n")
    single_intervals()
    arrays()
    against_root()
    against_astropy()
    against_scipy()
    rate_ratios()
    significances()
    on_off()
    hard_rows()
    own_rankings()
    growth()
