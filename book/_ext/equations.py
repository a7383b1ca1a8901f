r"""Where a line may break at a formula.

A display wraps at its top-level `\allowbreak` marks, and only when it does not fit. Neither
MathJax 3 nor TeX breaks a display, so the pieces are set as a line of inline formulas.
"""

import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

TAG = re.compile(r"\\tag\{(.+?)\}")
WRAPPER = re.compile(r"\\(?:begin|end)\{equation\*\}")
TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|[{}]")
DEPTH = {"{": 1, "}": -1, r"\left": 1, r"\right": -1, r"\begin": 1, r"\end": -1}
# In ems. A space beside a mark vanishes when the line breaks there.
SPACES = {r"\quad": 1, r"\qquad": 2}
PADDED = re.compile(r"\s*(\\q?quad\b)?\s*(.*?)\s*(\\q?quad)?\s*", re.DOTALL)

OPENING, CLOSING = re.compile(r"[(\[“‘]+\Z"), re.compile(r"\A[-)\]”’.,;:!?]\S*")


def split_at_marks(tex: str) -> list[str]:
    parts, start, depth = [], 0, 0
    for token in TOKEN.finditer(tex):
        depth += DEPTH.get(token[0], 0)
        if token[0] == r"\allowbreak" and not depth:
            parts.append(tex[start : token.start()])
            start = token.end()
    return [*parts, tex[start:]]


def pieces(tex: str) -> list[tuple[int, str]]:
    """Each piece that cannot be broken, after the width of the space that precedes it."""
    found: list[tuple[int, str]] = []
    space = 0
    for part in split_at_marks(tex):
        padded = PADDED.fullmatch(part)
        assert padded
        before, formula, after = padded.groups()
        space += SPACES.get(before, 0)
        if found and not space:
            # An operator at either edge keeps its spacing only if it has a neighbour.
            found[-1] = (found[-1][0], found[-1][1] + "{}")
            formula = "{}" + formula
        found.append((space, formula))
        space = SPACES.get(after, 0)
    return found


def as_html(line: list[tuple[int, str]], tag: str) -> str:
    def inline(role: str, tex: str) -> str:
        return rf'<span class="{role}">\(\displaystyle {escape(tex)}\)</span>'

    formulas = "".join(
        (f'<span style="word-spacing: {space}em"> </span>' if space else "<wbr>")
        + inline("piece", formula)
        for space, formula in line
    )
    number = inline("tag", rf"\text{{({tag})}}") if tag else ""
    classes = "math wrapping notranslate nohighlight"
    return f'<div class="{classes}"><span class="pieces">{formulas}</span>{number}</div>'


def as_latex(line: list[tuple[int, str]], tag: str) -> str:
    formulas = "".join(
        rf"\hspace{{{space}em}}\mbox{{$\displaystyle {formula}$}}" for space, formula in line
    )
    box = r"\begin{varwidth}[b]{0.9\linewidth}\centering\lineskip=1ex\lineskiplimit=1ex"
    number = rf"\tag{{{tag}}}" if tag else ""
    return rf"\begin{{equation*}}{box}{formulas}\end{{varwidth}}{number}\end{{equation*}}"


class WrapDisplays(SphinxPostTransform):
    default_priority = 500
    formats = ("html", "latex")

    def run(self, **_: Any) -> None:
        for display in list(self.document.findall(nodes.math_block)):
            tex = WRAPPER.sub("", display.astext())
            tag = found[1] if (found := TAG.search(tex)) else ""
            line = pieces(TAG.sub("", tex))
            if self.app.builder.format == "latex":
                if len(line) > 1:
                    whole = as_latex(line, tag)
                    display.replace_self(nodes.math_block(whole, whole, nowrap=True, number=None))
            # On a phone, even an unbroken formula may need its tag to drop below it.
            elif len(line) > 1 or tag:
                display.replace_self(nodes.raw("", as_html(line, tag), format="html"))


class KeepPunctuation(SphinxPostTransform):
    """A browser takes an inline formula for a picture, and would break the line on either side."""

    default_priority = 500
    formats = ("html",)

    def run(self, **_: Any) -> None:
        for formula in list(self.document.findall(nodes.math)):
            parent = formula.parent
            at = parent.index(formula)
            before, after = cut(OPENING, parent, at - 1), cut(CLOSING, parent, at + 1)
            if before or after:
                parent[at] = nodes.inline(
                    "", before, formula, nodes.Text(after), classes=["unbroken"]
                )


def cut(marks: re.Pattern[str], parent: nodes.Element, at: int) -> str:
    """Take these marks out of the child at this index, if it is text, and return them."""
    child = parent[at] if 0 <= at < len(parent) else None
    if not (isinstance(child, nodes.Text) and (found := marks.search(child))):
        return ""
    parent[at] = nodes.Text(marks.sub("", child))
    return found[0]


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_post_transform(KeepPunctuation)
    app.add_post_transform(WrapDisplays)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
