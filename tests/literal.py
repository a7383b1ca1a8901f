"""Slow constructions that follow each definition word for word. They share no code with imlib."""

from functools import cache

import mpmath
import numpy as np
from scipy import optimize, special, stats

RANKINGS = ["score-balanced", "sterne", "blaker", "feldman-cousins-raw", "giunti"]
WITH_PLAUSIBILITY = [*RANKINGS, "equal-tail", "mid-p", "normal", "cls"]
BELTS = ["mandelkern-schultz", "roe-woodroofe-1999"]
VALID = [*RANKINGS, "equal-tail", "cls", "feldman-cousins", *BELTS]
ALL_METHODS = [*VALID, "mid-p", "normal", "roe-woodroofe-2000", "kraft-burrows-nousek"]
BINOMIAL_METHODS = ["score-balanced", "equal-tail", "sterne", "blaker"]


def counts_for(mean):
    return np.arange(int(mean + 14 * np.sqrt(mean) + 45))


def algorithm_1(f, mean, variance):
    """The counts in rank order, by running sums. Give it numbers with enough digits."""
    above = [k for k in range(len(f)) if k >= mean]
    below = [k for k in range(len(f)) if k < mean]
    order, sums = [], (0, 0, 0)

    def extended(k):
        terms = f[k], (k - mean) * f[k], ((k - mean) ** 2 - variance) * f[k]
        return [total + term for total, term in zip(sums, terms)]

    while above and below:
        (mass_1, t_1, nu_1), (mass_2, t_2, nu_2) = extended(above[0]), extended(below[-1])
        # The margin only settles the exact tie at half-integers the way the paper does.
        if abs(t_1 / mass_1) <= abs(t_2 / mass_2) * (1 + mpmath.mpf(10) ** -30) and nu_1 <= 0:
            order.append(above.pop(0))
        elif nu_2 <= 0 or len(order) == len(f) - 1:
            order.append(below.pop())
        else:
            raise AssertionError(f"Algorithm 1 stops at mean {mean}")
        sums = extended(order[-1])
    return order + above + below[::-1]


@cache
def poisson_order(mean, size, digits=80):
    """Algorithm 1's order of the first `size` counts, and their probabilities."""
    with mpmath.workdps(digits):
        theta = mpmath.mpf(mean)
        f = [mpmath.exp(-theta)]
        for k in range(1, size):
            f.append(f[-1] * theta / k)
        return algorithm_1(f, theta, theta), f


def mass_behind(score, f):
    """For each count, the mass of those that score no higher."""
    return (score[None, :] <= score[:, None]) @ f


def plausibilities(method, signal, background=0.0, size=None):
    """The plausibility of a positive signal, for every count that matters."""
    mean = signal + background
    k = counts_for(mean) if size is None else np.arange(size)
    law = stats.poisson(mean)
    smaller_tail = np.minimum(law.cdf(k), law.sf(k - 1))
    if method == "normal":
        return 2 * stats.norm.sf(abs(k - mean) / np.sqrt(mean))
    if method == "equal-tail":
        return np.minimum(2 * smaller_tail, 1)
    if method == "mid-p":
        return 2 * smaller_tail - law.pmf(k)
    if method == "cls":
        return law.cdf(k) / stats.poisson.cdf(k, background)
    if method == "score-balanced":
        score = -np.argsort(poisson_order(mean, k.size)[0])
    elif method == "sterne":
        score = law.logpmf(k)
    elif method == "blaker":
        score = smaller_tail
    else:
        fit = np.maximum(k, background) if method != "giunti" else posterior_mean(k, background)
        score = law.logpmf(k) - stats.poisson.logpmf(k, fit)
    return mass_behind(score, law.pmf(k))


def ranked_by(score, mean, largest_count):
    """The plausibility of this mean for each count, where a larger `score(counts)` is worse."""
    k = counts_for(max(mean, largest_count)).astype(float)
    with np.errstate(all="ignore"):
        scores = score(k)
    order = np.argsort(-scores)
    behind = np.cumsum(stats.poisson.pmf(k[order], mean))
    return behind[np.searchsorted(-scores[order], -scores, side="right") - 1]


def log_costs(weight, background, size, corners=()):
    """ln ∫ f(k; background + s) w(s) ds, in u = √s, by Gauss's rule on thousands of panels."""
    top = np.sqrt(size + 14 * np.sqrt(size) + 45)
    edges = np.unique([*np.linspace(0, top, 600), *np.geomspace(1e-30, 1, 150), *np.sqrt(corners)])
    nodes, shares = special.roots_sh_legendre(10)
    u = (edges[:-1, None] + np.diff(edges)[:, None] * nodes).ravel()
    with np.errstate(divide="ignore"):
        logs = np.log(np.outer(np.diff(edges), shares).ravel() * 2 * u * weight(u * u))
    means = background + u * u
    logs, log_means = logs - means, np.log(means)
    sums = [special.logsumexp(logs + k * log_means) for k in range(size)]
    return sums - special.gammaln(np.arange(size) + 1)


def posterior_mean(k, background):
    logs = special.xlogy(k, background) - special.gammaln(k + 1)
    weights = special.softmax(np.where(k[None, :] <= k[:, None], logs, -np.inf), axis=1)
    return background + k + 1 - weights @ k


def accepted(method, signal, background, level, size):
    """Which of the first `size` counts accept this signal."""
    if method in WITH_PLAUSIBILITY:
        enough = max(size + 20, counts_for(signal + background).size)
        return plausibilities(method, signal, background, enough)[:size] > 1 - level
    belt = mandelkern_schultz if method == "mandelkern-schultz" else roe_woodroofe
    left, right = belt(signal, background, level)
    return (left <= np.arange(size)) & (np.arange(size) <= right)


def mandelkern_schultz(signal, background, level):
    cdf = stats.poisson.cdf(counts_for(signal + background), signal + background)
    right = np.argmax(cdf >= (1 + level) / 2)
    if right < background:
        right = int(background) + 1
    left = np.flatnonzero(cdf[right] - np.append(0, cdf[:-1]) >= level).max()
    return (left, right) if left > int(background) else (0, np.argmax(cdf >= level))


def _conditional_pmf(k, signal, observed, background):
    j = np.arange(observed + 1)
    weights = stats.poisson.pmf(j, background) / stats.poisson.cdf(observed, background)
    return stats.poisson.pmf(k[:, None] - j, np.reshape(signal, (-1, 1))) @ weights


@cache
def _best_conditional_pmf(observed, background, size=120):
    """The largest q(k) over all signals, by golden-section search."""
    k = np.arange(size)
    low, high = np.zeros(size), k + 1.0
    for _ in range(60):
        left, right = high - 0.618 * (high - low), low + 0.618 * (high - low)
        heights = [_conditional_pmf(k, s, observed, background) for s in (left, right)]
        rises = heights[0] < heights[1]
        low, high = np.where(rises, left, low), np.where(rises, high, right)
    return _conditional_pmf(k, low, observed, background)


def roe_woodroofe(signal, background, level):
    for left in range(120):
        best = _best_conditional_pmf(left, background)
        q = _conditional_pmf(np.arange(best.size), signal, left, background)
        # Counts up to the observed one can tie exactly, and a tie is not ahead.
        if q[q / best > q[left] / best[left] * (1 + 1e-11)].sum() < level:
            cdf = stats.poisson.cdf(np.arange(-1, 200), signal + background)
            return left, np.argmax(cdf[1:] - cdf[left] >= level)
    raise AssertionError("no count is accepted")


def shortest_credible_interval(count, background, level):
    """Minimise the width over the posterior mass left below the interval."""
    total = special.gammaincc(count + 1, background)

    def ends(below):
        return special.gammainccinv(count + 1, total * (1 - below - np.array([0, level])))

    def density_gap(below):
        return np.diff(stats.poisson.pmf(count, ends(below)))[0]

    if density_gap(0) <= 0:
        return ends(0) - background
    return ends(optimize.brentq(density_gap, 0, (1 - level) * (1 - 1e-9), xtol=1e-16)) - background


def binomial_plausibilities(method, trials, p):
    k, law = np.arange(trials + 1), stats.binom(trials, p)
    smaller_tail = np.minimum(law.cdf(k), law.sf(k - 1))
    if method == "equal-tail":
        return np.minimum(2 * smaller_tail, 1)
    if method == "mid-p":
        return 2 * smaller_tail - law.pmf(k)
    if method == "score-balanced":
        with mpmath.workdps(150):
            q = mpmath.mpf(p)
            f = [mpmath.binomial(trials, j) * q**j * (1 - q) ** (trials - j) for j in k.tolist()]
            score = -np.argsort(algorithm_1(f, trials * q, trials * q * (1 - q)))
    else:
        score = law.logpmf(k) if method == "sterne" else smaller_tail
    return mass_behind(score, law.pmf(k))


@cache
def poisson_tail(count, mean, upward):
    """P(X ≥ count) or P(X ≤ count), by integrating the gamma density in 30-digit arithmetic."""
    with mpmath.workdps(30):
        shape, mean = mpmath.mpf(int(count) + (not upward)), mpmath.mpf(float(mean))
        if shape == 0:
            return 1.0
        if shape < 3000:
            limits = (0, mean) if upward else (mean, mpmath.inf)
            return float(mpmath.gammainc(shape, *limits, regularized=True))
        step = mpmath.sqrt(shape) / (1 + abs(mean - shape) / mpmath.sqrt(shape))
        near = (mean < shape) == upward
        direction = -1 if mean < shape else 1
        points = [mean + direction * step * i for i in (0, 1, 2, 4, 8, 16, 32, 48)]

        def log_density(t):
            return (shape - 1) * mpmath.log(t) - t - mpmath.loggamma(shape)

        top = log_density(mean)
        area = abs(mpmath.quad(lambda t: mpmath.exp(log_density(t) - top), points)) * mpmath.exp(
            top
        )
        return float(area if near else 1 - area)


def _log_integral(log_density, start, step):
    """ln of the integral of a density that falls from `start`, by a factor e in about `step`."""
    top, panels = log_density(start), [0, 1, 3, 8, 20, 50, 150]
    area = mpmath.quad(
        lambda t: mpmath.exp(log_density(start + step * t) - top),
        panels,
        method="gauss-legendre",
        maxdegree=4,
    )
    return top + mpmath.log(area * abs(step))


def log_gamma_tail(shape, point):
    """ln of the gamma tail on the far side of `point` from `shape`. Call it at 40 digits."""
    shape, log_point = mpmath.mpf(int(shape)), mpmath.log(point)
    side = 1 if point >= shape else -1
    step = side / (abs(point - shape) + mpmath.sqrt(point))
    area = _log_integral(lambda u: shape * u - mpmath.exp(u), log_point, step)
    return area - mpmath.loggamma(shape)


def log_beta_tail(a, b, odds):
    """ln I_p(a, b), for odds below about a / b. Call it at 40 digits."""
    a, b, p = mpmath.mpf(int(a)), mpmath.mpf(int(b)), odds / (1 + mpmath.mpf(odds))
    step = -1 / (abs(a - (a + b) * p) + mpmath.sqrt((a + b) * p * (1 - p)))

    def log_density(u):
        return a * u - (a + b) * mpmath.log1p(mpmath.exp(u))

    area = _log_integral(log_density, mpmath.log(odds), step)
    return area + mpmath.loggamma(a + b) - mpmath.loggamma(a) - mpmath.loggamma(b)


def sigmas(log_tail):
    """The z with ln Φ(−z) = log_tail."""
    guess = mpmath.sqrt(-2 * log_tail) - 1
    return float(mpmath.findroot(lambda z: mpmath.log(mpmath.ncdf(-z)) / log_tail - 1, guess))
