"""The record of what has been released, in `releases/`: signatures, pickles and addresses.

At a release, after `make book`, run this file. It adds to the record and never takes away.
"""

import inspect
import pickle
import re
import sys
from operator import attrgetter
from pathlib import Path

import numpy as np

import imlib

RECORD = Path(__file__).with_name("releases")
SITE = Path(__file__).parent.parent / "_build" / "html"
MODULES = ["binomial", "onoff", "plot", "random_sets", "rate_ratio", "yardsticks"]
METHODS = [
    *("score-balanced", "equal-tail", "normal", "sterne", "blaker", "giunti", "cls", "mid-p"),
    *("feldman-cousins", "feldman-cousins-raw", "mandelkern-schultz", "garwood"),
    *("roe-woodroofe-1999", "roe-woodroofe-2000", "kraft-burrows-nousek"),
]
# A release's pickle holds those that were listed at the time. Add to them, and change none.
RESULTS = {
    **{m: lambda m=m: imlib.interval(4, background=0.34, method=m) for m in METHODS},
    "arrays": lambda: imlib.interval([[0], [7]], [0.9, 0.95], exposure=2),
    "masked": lambda: imlib.interval(np.ma.array([3, 4], mask=[0, 1])),
    "region": lambda: imlib.region(10, 0.9276),
    "evidence": lambda: imlib.evidence(4, above=0, background=0.34),
    "ordering": lambda: imlib.recursive_ordering(5),
    "binomial": lambda: imlib.binomial.interval(8, 170),
    "summary": lambda: imlib.yardsticks.coverage_summary(10, background=3, method="normal"),
    "detection": lambda: imlib.detection_limit(3),
    "masked detection": lambda: imlib.detection_limit(np.ma.array([3, 4], mask=[0, 1])),
    "masked evidence": lambda: imlib.evidence(np.ma.array([3, 4], mask=[0, 1]), above=1),
    "rate ratio": lambda: imlib.rate_ratio.interval([7, 3], [1, 0], 0.95),
    "one-sided binomial": lambda: imlib.binomial.interval(8, 170, side="upper"),
    "on/off": lambda: imlib.onoff.interval(20, 35, ratio=5),
    "on/off detection": lambda: imlib.onoff.detection_limit(4, 0.95),
}


def lines(name):
    return (RECORD / name).read_text("utf-8").splitlines()


def addresses():
    """The anchors of each page."""
    return {page: anchors for page, *anchors in map(str.split, lines("addresses.txt"))}


def parameters(name):
    """Those of a public function or class as it is today, without their annotations."""
    found = inspect.signature(attrgetter(name)(imlib)).parameters.values()
    return [parameter.replace(annotation=parameter.empty) for parameter in found]


def public_callables():
    names = [*imlib.__all__, *(f"{m}.{n}" for m in MODULES for n in getattr(imlib, m).__all__)]
    names += [f"random_sets.NestedSet.{name}" for name in ("sample", "combine", "evidence")]
    return [n for n in names if callable(attrgetter(n)(imlib)) and not n.endswith("Warning")]


def record_signatures():
    today = {f"{name}{inspect.Signature(parameters(name))}" for name in public_callables()}
    known = sorted(today.union(lines("signatures.txt")))
    (RECORD / "signatures.txt").write_text("\n".join(known) + "\n", "utf-8")


def record_addresses():
    known = addresses()
    for path in sorted([*SITE.glob("book/*.html"), *SITE.glob("notebooks/*.html")]):
        page, html = path.relative_to(SITE).as_posix(), path.read_text("utf-8")
        article = html[html.index("<article") : html.index("</article>")]
        anchors = re.findall(r'<(?:section|span|figure|div|dt)\b[^>]* id="([^"]+)"', article)
        # Sphinx numbers the rest afresh in each build, and no page shows a link to them.
        cited = [a for a in anchors if not re.fullmatch(r"id\d+|index-\d+|calculator-.*", a)]
        known[page] = list(dict.fromkeys(known.get(page, []) + cited))
    text = "".join(" ".join([page, *anchors]) + "\n" for page, anchors in known.items())
    (RECORD / "addresses.txt").write_text(text, "utf-8")


def record_results():
    contents = {name: call() for name, call in RESULTS.items()} | {
        "version": imlib.__version__,
        "set": imlib.random_sets.NestedSet(0.25),
        "method": imlib.optimal_for(np.sqrt),
        "warning": imlib.ConflictWarning("collapsed"),
        "input warning": imlib.InputWarning("read by position"),
        "functions": [attrgetter(name)(imlib) for name in public_callables()],
    }
    (RECORD / f"{imlib.__version__}.pickle").write_bytes(pickle.dumps(contents, 4))


if __name__ == "__main__":
    if (RECORD / f"{imlib.__version__}.pickle").exists():
        sys.exit(f"Version {imlib.__version__} is on record. Raise it in imlib/__init__.py first.")
    if not SITE.exists():
        sys.exit("The addresses come from the built site. Run `make book` first.")
    record_signatures()
    record_addresses()
    record_results()
