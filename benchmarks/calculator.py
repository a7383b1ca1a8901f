"""Time the calculator in Chromium, from a keystroke to the finished layout.

After `make book`: .venv/bin/python benchmarks/calculator.py
"""

import itertools
import sys
from pathlib import Path

sys.path.extend(str(Path(__file__).parents[1] / folder) for folder in (".", "tests/book"))

from browsing import SITE, chromium, require_current_build

# The counts and backgrounds of each group, and its target in seconds.
GROUPS = {
    "ordinary counts": ([0, 1, 4, 20, 100, 1000], [0, 3, 100, 1000], 0.1),
    "the limits": ([0, 10_000, 100_000], [0, 99_000, 100_000, 1_000_000], 1),
}
# The level changes from each case to the next, so that no sensitivity is remembered.
LEVELS = [1e-6, 0.9, 1 - 1e-12]
METHODS = ["score-balanced", "equal-tail", "feldman-cousins", "cls", "mid-p"]
# The least of several times leaves out the machine's other work.
ROUNDS = 3

# A link sets all but the count, which is then typed, so that there is one answer to compute.
TYPE_IN = """([count, background, method, level]) => {
  history.replaceState(null, "", `#${new URLSearchParams({ background, level, method })}`);
  dispatchEvent(new PopStateEvent("popstate"));
  document.body.getBoundingClientRect();
  const field = document.getElementById("count");
  const began = performance.now();
  field.value = count;
  field.dispatchEvent(new Event("input"));
  document.body.getBoundingClientRect();
  if (!document.querySelector("[data-state=answered]")) throw new Error("no answer");
  return (performance.now() - began) / 1000;
}"""


def main() -> None:
    require_current_build()
    with chromium() as browser:
        page = browser.new_page()
        page.goto((SITE / "book" / "explorer.html").as_uri())
        for name, (counts, backgrounds, target) in GROUPS.items():
            cases = list(itertools.product(counts, backgrounds, METHODS, LEVELS))
            rounds = [[page.evaluate(TYPE_IN, list(case)) for case in cases] for _ in range(ROUNDS)]
            seconds, case = max(zip(map(min, zip(*rounds)), cases))
            verdict = "met" if seconds <= target else "MISSED"
            print(f"{name}: at most {seconds:.3f} s, for {case}. Target {target} s: {verdict}")


if __name__ == "__main__":
    main()
