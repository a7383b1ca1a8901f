"""Figures from publications, and output of other people's programs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import imlib

# Feldman and Cousins (1998), Tables II to IX: one column for each (level, background), counts 0-20.
FELDMAN_COUSINS = {
    (0.6827, 0): """
        0.00-1.29 0.37-2.75 0.74-4.25 1.10-5.30 2.34-6.78 2.75-7.81 3.82-9.28 4.25-10.30
        5.30-11.32 6.33-12.79 6.78-13.81 7.81-14.82 8.83-16.29 9.28-17.30 10.30-18.32
        11.32-19.32 12.33-20.80 12.79-21.81 13.81-22.82 14.82-23.82 15.83-25.30""",
    (0.6827, 15): """
        0.00-0.15 0.00-0.16 0.00-0.18 0.00-0.19 0.00-0.21 0.00-0.23 0.00-0.26 0.00-0.32
        0.00-0.43 0.00-0.50 0.00-0.84 0.00-1.31 0.00-1.89 0.00-2.57 0.00-3.38 0.00-4.32
        0.00-5.80 0.00-6.81 0.43-7.82 0.84-8.82 1.31-10.30""",
    (0.9, 0): """
        0.00-2.44 0.11-4.36 0.53-5.91 1.10-7.42 1.47-8.60 1.84-9.99 2.21-11.47 3.56-12.53
        3.96-13.99 4.36-15.30 5.50-16.50 5.91-17.81 7.01-19.00 7.42-20.05 8.50-21.50 9.48-22.52
        9.99-23.99 11.04-25.02 11.47-26.16 12.51-27.51 13.55-28.52""",
    (0.9, 3): """
        0.00-1.08 0.00-1.88 0.00-3.04 0.00-4.42 0.00-5.60 0.00-6.99 0.15-8.47 0.89-9.53
        1.51-10.99 1.88-12.30 2.63-13.50 3.04-14.81 4.01-16.00 4.42-17.05 5.50-18.50 6.48-19.52
        6.99-20.99 8.04-22.02 8.47-23.16 9.51-24.51 10.55-25.52""",
    (0.9, 10): """
        0.00-0.93 0.00-1.03 0.00-1.15 0.00-1.29 0.00-1.57 0.00-1.85 0.00-2.40 0.00-3.26
        0.00-4.22 0.00-5.30 0.00-6.50 0.00-7.81 0.00-9.00 0.00-10.05 0.00-11.50 0.30-12.52
        1.13-13.99 1.81-15.02 2.40-16.16 3.05-17.51 3.55-18.52""",
    (0.95, 2.5): """
        0.00-1.78 0.00-2.95 0.00-4.25 0.00-5.75 0.00-7.26 0.00-8.76 0.11-10.25 0.79-11.31
        1.48-12.79 1.96-14.27 2.57-15.32 2.95-16.79 3.85-17.84 4.25-19.30 5.34-20.44 5.75-21.81
        6.84-22.90 7.26-24.31 8.34-25.34 8.76-26.81 9.83-27.83""",
    (0.99, 5): """
        0.00-2.94 0.00-3.59 0.00-4.37 0.00-5.57 0.00-7.30 0.00-8.75 0.00-10.27 0.00-11.77
        0.00-13.27 0.00-14.46 0.00-15.83 0.00-17.31 0.43-18.80 1.10-19.92 1.78-21.33 2.48-22.81
        3.15-23.85 3.73-25.33 4.37-26.81 5.01-27.85 5.57-29.32""",
    (0.99, 15): """
        0.00-2.86 0.00-3.03 0.00-3.23 0.00-3.47 0.00-3.74 0.00-4.01 0.00-4.44 0.00-4.82
        0.00-5.29 0.00-5.95 0.00-7.07 0.00-7.84 0.00-9.09 0.00-9.98 0.00-11.36 0.00-12.81
        0.00-13.85 0.00-15.33 0.00-16.81 0.00-17.85 0.00-19.32""",
}


@pytest.mark.parametrize(("level", "background"), FELDMAN_COUSINS)
@pytest.mark.filterwarnings("ignore::imlib.ConflictWarning")
def test_feldman_cousins_tables(level, background):
    printed = [cell.split("-") for cell in FELDMAN_COUSINS[level, background].split()]
    found = imlib.interval(range(21), level, background=background, method="feldman-cousins")
    assert_allclose(np.transpose(found), np.array(printed, float), rtol=0, atol=0.01)


@pytest.mark.parametrize(
    ("level", "printed"),  # Feldman and Cousins (1998), Table XII.
    [
        (0.6827, [1.29, 1.82, 2.62, 3.63, 5.03]),
        (0.9, [2.44, 3.28, 4.42, 5.90, 7.99]),
        (0.95, [3.09, 4.05, 5.36, 7.14, 9.54]),
        (0.99, [4.74, 5.79, 7.49, 9.82, 12.90]),
    ],
)
def test_feldman_cousins_sensitivity(level, printed):
    found = imlib.expected_interval(0, level, background=[0, 1, 3, 7, 15], method="feldman-cousins")
    assert_allclose(found.upper, printed, rtol=0, atol=0.01)


def test_mandelkern_and_schultz_table_1():
    """Mandelkern and Schultz (2000a), as transcribed with Ermini Leaf's R code."""
    lower = [0, 0, 0, 0, 0, 0, 0.16, 0.90, 1.66, 2.44, 2.98, 3.75, 4.52]
    upper = [2.44, 2.95, 3.75, 4.80, 6.01, 7.28, 8.42, 9.58, 11.02, 12.23, 13.51, 14.77, 16.01]
    found = imlib.interval(range(13), background=3, method="roe-woodroofe-1999")
    differs = np.abs(np.subtract(found, [lower, upper])) > 0.015
    # We do not reproduce the printed 14.77. The literal construction agrees with our 14.80.
    assert np.argwhere(differs).tolist() == [[1, 11]]


@pytest.mark.parametrize(
    ("level", "count", "printed"),  # Gehrels (1986), as quoted in astropy's tests.
    [
        (0.682689, 0, (0, 1.841)),
        (0.682689, 3, (1.367, 5.918)),
        (0.9545, 2, (0.230, 7.348)),
        (0.9973, 2, (0.0529, 10.87)),
        (0.9973, 10, (3.084, 23.64)),
    ],
)
def test_gehrels(level, count, printed):
    for end, figure in zip(imlib.interval(count, level, method="equal-tail"), printed):
        assert round(end, len(str(float(figure)).split(".")[1]) + (figure == 0.23)) == figure


@pytest.mark.parametrize(
    ("count", "mean", "printed"),  # Output of Ryan Martin's impois.R under R 4.2.2.
    [
        (0, 0.75, 0.645725085444239),
        (0, 1, 0.448180838242836),
        (0, 25, 1.66400226930818e-11),
        (1, 11.13, 0.00021760370796986),
        (4, 14.13, 0.00236817390834621),
        (7, 0.1, 1.81801240728419e-11),
        (7, 13.13, 0.0778665203670498),
        (10, 2.5, 0.000277352094620764),
        (11, 13.5, 0.506907695072813),
        (14, 13, 0.890060185751589),
        (15, 14, 0.894010852069484),
        (17, 13.5, 0.413681012632434),
        (19, 12, 0.083238796552043),
        (20, 8.5, 0.000738213965402412),
    ],
)
def test_authors_plausibility(count, mean, printed):
    assert imlib.plausibility(count, mean) == pytest.approx(printed, rel=0, abs=1e-12)


@pytest.mark.parametrize(
    ("count", "mean", "printed"),  # From the routine sb.order in his imbasics.R, under R 4.6.1.
    [
        (0, 2.4, 0.126390464284715),
        (3, 5, 0.398397589367369),
        (5, 1.2, 0.00774578827644135),
        (10, 4.8, 0.0333709168687623),
        (12, 20.2, 0.060061019798392),
        (30, 23.6, 0.214954640490095),
    ],
)
def test_authors_second_routine(count, mean, printed):
    assert imlib.plausibility(count, mean) == pytest.approx(printed, rel=0, abs=1e-14)


@pytest.mark.parametrize(
    ("mean", "order"),  # Output of the same program.
    [
        (0.5, "1 0 2 3 4 5 6 7 8 9 10"),
        (1, "1 2 0 3 4 5 6 7 8 9 10"),
        (4.5, "5 4 6 3 7 2 8 9 1 10 11 0 12 13 14"),
        (7, "7 8 6 9 5 10 4 11 3 12 13 2 14 15 1"),
        (12.5, "13 12 14 11 15 10 16 9 17 8 18 7 19 20 6"),
    ],
)
def test_authors_order(mean, order):
    expected = [int(count) for count in order.split()]
    assert imlib.recursive_ordering(mean).counts[: len(expected)].tolist() == expected


@pytest.mark.parametrize(
    ("method", "belt"),  # Output of Ermini Leaf's R code (deleaf/impois): signal, first, last.
    [
        ("giunti", [(0.003, 0, 5), (1.653, 0, 7), (3.303, 2, 10), (14.853, 12, 25)]),
        ("mandelkern-schultz", [(0.003, 0, 5), (3.303, 0, 10), (4.953, 4, 13), (9.903, 8, 19)]),
    ],
)
def test_authors_belts(method, belt):
    lower, upper = imlib.interval(range(30), background=3, method=method)
    for signal, first, last in belt:
        accepted = np.flatnonzero((lower <= signal) & (signal <= upper))
        assert accepted.tolist() == list(range(first, last + 1))


# For each program: the method, its accuracy, and rows of count, level, background, lower, upper.
PEERS = {
    "ROOT 6.40 TFeldmanCousins": (
        "feldman-cousins-raw",
        0.011,
        [
            (0, 0.9, 2, 0, 1.085),
            (0, 0.9, 5, 0, 0.775),
            (5, 0.9, 2, 0.435, 7.99),
            (7, 0.9, 12.7079, 0, 1.865),
            (19, 0.9973, 0.0577, 8.175, 35.48),
            (35, 0.8925, 1.8567, 24.18, 43.7),
        ],
    ),
    "astropy 8.0.3 kraft-burrows-nousek": (
        "kraft-burrows-nousek",
        1e-7,
        [
            (6, 0.9, 3, 0, 7.599325215),
            (20, 0.9, 12, 1.661327554, 16.049022545),
            (18, 0.9973, 34.7262, 0, 10.462585326),
            (1, 0.7212, 0.2154, 0.031847924, 2.384799991),
        ],
    ),
    "astropy 8.0.3 frequentist-confidence": (
        "equal-tail",
        1e-7,
        [
            (23, 0.95, 0, 14.580027037, 34.511292895),
            (25032, 0.7559, 0, 24847.8312071, 25217.4103133),
        ],
    ),
    "BlakerCI 1.0-6": (
        "blaker",
        1e-6,
        [
            (7, 0.9, 0, 3.5891103, 12.7663280),
            (2, 0.9973, 0, 0.0753477, 10.6794482),
            (220, 0.6841, 0, 205.5076872, 235.5074152),
        ],
    ),
    "exactci 1.4-5 minlike": (
        "sterne",
        1e-5,
        [
            (9, 0.9, 0, 4.954164, 15.986984),
            (1, 0.99, 0, 0.010050, 7.336083),
            (27, 0.9999, 0, 11.720759, 53.429236),
        ],
    ),
}


@pytest.mark.parametrize("peer", PEERS)
def test_peers(peer):
    method, tolerance, rows = PEERS[peer]
    count, level, background, *ends = np.transpose(rows)
    found = imlib.interval(count, level, background=background, method=method)
    assert_allclose(found, ends, rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    ("method", "tolerance", "successes", "trials", "level", "ends"),
    [
        ("blaker", 1e-7, 1, 5, 0.9, (0.020851638, 0.606555058)),  # BlakerCI 1.0-6
        ("blaker", 1e-7, 14, 20, 0.95, (0.473988788, 0.860640472)),
        ("blaker", 1e-7, 548, 1255, 0.99, (0.400649556, 0.473266822)),
        ("blaker", 1e-7, 31, 31, 0.6761, (0.949784841, 1)),
        ("sterne", 2e-4, 0, 10, 0.9, (0, 0.2486)),  # exactci 1.4-5
        ("sterne", 2e-4, 2, 20, 0.95, (0.0181, 0.32)),
        ("sterne", 2e-4, 49, 52, 0.9823, (0.8145, 0.9894)),
    ],
)
def test_binomial_peers(method, tolerance, successes, trials, level, ends):
    found = imlib.binomial.interval(successes, trials, level, method=method)
    assert found == pytest.approx(ends, rel=0, abs=tolerance)


@pytest.mark.parametrize(
    ("level", "count", "background", "printed"),
    [
        (0.9, 0, 0, (0, 2.30)),
        (0.9, 1, 0, (0.08, 3.93)),
        (0.9, 4, 1, (0.52, 7.30)),
        (0.9, 9, 2.5, (2.40, 12.43)),
        (0.9, 10, 9.5, (0, 6.91)),
        (0.95, 7, 0.1, (2.87, 13.53)),
        (0.95, 2, 7.5, (0, 3.71)),
        (0.95, 10, 10, (0, 8.08)),
    ],
)
def test_kraft_burrows_nousek_tables(level, count, background, printed):
    """Their Tables 1 and 2, as transcribed in starry-koi/chandra_merge_obs on GitHub."""
    found = imlib.interval(count, level, background=background, method="kraft-burrows-nousek")
    assert_allclose(found, printed, rtol=0, atol=0.01)


def test_crow_gardner_at_large_counts():
    """The 95% limits that the R package biodosetools recomputes."""
    lower, upper = [12.8174, 37.6667, 80.2466, 266.7137], [30.0172, 64.9474, 120.3573, 334.6159]
    found = imlib.yardsticks.crow_gardner_interval([20, 50, 100, 300], 0.95)
    assert_allclose(found, [lower, upper], rtol=0, atol=5e-5)


def test_crow_gardner():
    """The 95% limits for a Poisson mean tabulated in the R package surveillance (CIdata)."""
    lower = [0, 0.051, 0.355, 0.818, 1.366, 1.970, 2.613, 3.285, 3.285, 4.460, 5.323]
    upper = [3.285, 5.323, 6.686, 8.102, 9.598, 11.177, 12.817, 13.765, 14.921, 16.768, 17.633]
    found = imlib.yardsticks.crow_gardner_interval(range(11), 0.95)
    assert_allclose(found, [lower, upper], rtol=0, atol=0.001)
