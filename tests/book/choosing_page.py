"""Reading code and figures from the page "Choosing a method", whatever the words around them."""

import re
from pathlib import Path

import numpy as np
import scipy.stats

import imlib

PAGE = (Path(__file__).parents[2] / "book" / "choosing.md").read_text(encoding="utf-8")
NAMES = vars(imlib) | {"np": np, "scipy": scipy}
CODE = re.compile(r"`([^`]+)`")


def section(anchor):
    """From the heading with this anchor, which is released and so stays, to the next heading."""
    for text in re.split(r"^#+ ", PAGE, flags=re.MULTILINE):
        if re.sub(r"[^\w-]", "", text.split("\n")[0].lower().replace(" ", "-")) == anchor:
            return text
    raise LookupError(anchor)


def calls_in(text):
    """Each call in a table, by the name in the comment after it. One with no name is its own."""
    rows = "\n".join(line for line in text.splitlines() if line.startswith("|"))
    found = re.findall(CODE.pattern + r"(?:<!-- (.+?) -->)?", rows)
    return [(name or code, code) for code, name in found if "(" in code and "..." not in code]


CALLS = dict(reversed(calls_in(section("advice"))))


def quotes(figure):
    return re.search(rf"(?<![\d.]){re.escape(figure)}(?!\.?\d)", PAGE)
