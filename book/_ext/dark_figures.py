"""Give each PNG figure a twin for the dark theme, by changing its palette.

A CSS filter could invert the picture, but would turn orange to brown.
"""

from pathlib import Path
from typing import Any

import numpy as np
from docutils import nodes
from numpy.typing import NDArray
from PIL import Image, ImageColor
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

# The dark theme's page and text, which take the places of white and black.
GROUND, INK = "#121212", "#CED6DD"
# The colours of the methods and of the conflict mass. interactive.css has the same twins.
TWINS = {
    "#0072B2": "#3D9FE6",
    "#56B4E9": "#4A7796",
    "#E69F00": "#F0B429",
    "#D55E00": "#F5813A",
    "#009E73": "#2EB872",
    "#44AA99": "#6FD3C7",
    "#882255": "#C8457F",
    "#CC79A7": "#E6A3C8",
    "#332288": "#8C7FE0",
    "#AA3377": "#DD6FB0",
    "#CC6677": "#E08A99",
}
# How far a colour may stray from a tint of one of those, relatively, and still follow its twin.
LIKENESS = 0.05

Colours = NDArray[np.float64]


def rgb(*names: str) -> Colours:
    return np.array([ImageColor.getrgb(name) for name in names], dtype=np.float64) / 255


def on_dark(colours: Colours) -> Colours:
    """Each row keeps its hue. What was faint on white is faint on the dark ground."""
    ground, ink = rgb(GROUND, INK)
    white, black = colours.min(axis=1, keepdims=True), 1 - colours.max(axis=1, keepdims=True)
    # The eye needs a larger step from black than from white, or a pale grey shading would vanish.
    greyness = (white + black) ** 12
    lift = greyness * white * (black**0.6 - black)
    total = colours - white + (white - lift) * ground + (black + lift) * ink
    weights = np.ones_like(white)
    pigment = 1 - colours
    strength = np.linalg.norm(pigment, axis=1, keepdims=True)
    for full, twin in zip(1 - rgb(*TWINS), rgb(*TWINS.values())):
        tint = np.minimum(pigment @ full / (full @ full), 1)[:, None]
        miss = np.linalg.norm(pigment - tint * full, axis=1, keepdims=True)
        # A smooth weight leaves no seam in a colour map.
        weight = (LIKENESS * strength / (miss + 1e-6)) ** 4
        total += weight * (ground + tint * (twin - ground))
        weights += weight
    blend: Colours = total / weights
    return blend


def write_twin(source: Path, twin: Path) -> None:
    with Image.open(source) as picture:
        indexed = picture if picture.mode == "P" else picture.convert("RGB").quantize()
        palette = np.array(indexed.getpalette()).reshape(-1, 3) / 255
        indexed.putpalette(np.rint(255 * on_dark(palette)).astype(np.uint8).tobytes())
        indexed.save(twin)


class DarkTwins(SphinxPostTransform):
    default_priority = 500
    formats = ("html",)

    def run(self, **_: Any) -> None:
        for image in list(self.document.findall(nodes.image)):
            if is_output(image) and image["uri"].endswith(".png"):
                # The width is for Jupyter. Here the stylesheet decides.
                image.attributes.pop("width", None)
                image.parent.insert(image.parent.index(image) + 1, self.twin_of(image))
                image["classes"].append("still-light")

    def twin_of(self, image: nodes.image) -> nodes.image:
        uri = image["uri"].removesuffix(".png") + "-dark.png"
        write_twin(self.env.srcdir / image["uri"], self.env.srcdir / uri)
        self.env.images.add_file(self.env.docname, uri)
        return nodes.image(
            uri=uri, candidates={"*": uri}, alt=image.get("alt", ""), classes=["still-dark"]
        )


def is_output(node: nodes.Element) -> bool:
    parent = node.parent
    return parent is not None and ("cell_output" in parent["classes"] or is_output(parent))


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_post_transform(DarkTwins)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
