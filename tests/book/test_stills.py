"""Still figures: sharp, true to their colours, and at home in both themes."""

import re
import runpy
import sys
from base64 import b64decode
from io import BytesIO
from itertools import combinations

import numpy as np
import pytest
from browsing import DESKTOP, ROOT, require

from imlib.plot import COLOURS

sys.path.append(str(ROOT / "book" / "_ext"))
Image, colors = require("PIL.Image"), require("matplotlib.colors")
dark_figures = require("dark_figures")
METHOD_COLOURS = sorted(set(COLOURS.values()))


def pixels(png):
    return np.asarray(Image.open(BytesIO(png)).convert("RGB")).astype(int)


def on_dark(*names):
    return dark_figures.on_dark(colors.to_rgba_array(names)[:, :3])


def luminance(rgb):
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722] + 0.05


def test_the_stored_picture_is_dense_and_keeps_its_colours():
    png = runpy.run_path(ROOT / "notebooks/lesson/_png.py")["png"]
    figure = require("matplotlib.figure").Figure(figsize=(6, 3), dpi=100)
    bars, colour_map = figure.subplots(1, 2)
    bars.bar(range(len(METHOD_COLOURS)), 1, color=METHOD_COLOURS)
    colour_map.imshow([np.linspace(0, 1, 200)], cmap="PuOr", aspect="auto")
    encoded, shown = png(figure)
    figure.savefig(full := BytesIO(), dpi=200, bbox_inches="tight")
    stored, drawn = pixels(b64decode(encoded)), pixels(full.getvalue())
    assert shown == {"width": drawn.shape[1] // 2}
    assert abs(stored - drawn).mean() < 0.5
    for colour in ["white", *METHOD_COLOURS]:
        where = (drawn == np.rint(255 * np.array(colors.to_rgb(colour)))).all(axis=2)
        assert where.any()
        assert (stored[where] == drawn[where]).all()


def test_methods_keep_their_hues_and_stay_visible_and_apart_in_the_dark():
    twins = on_dark(*METHOD_COLOURS)
    before = colors.rgb_to_hsv(colors.to_rgba_array(METHOD_COLOURS)[:, :3])
    turn = (colors.rgb_to_hsv(twins) - before)[before[:, 1] > 0, 0]
    assert (abs((turn + 0.5) % 1 - 0.5) < 20 / 360).all()
    assert (luminance(twins) / luminance(on_dark("white")) >= 3).all()
    assert min(np.linalg.norm(a - b) for a, b in combinations(twins, 2)) > 0.15


@pytest.mark.parametrize("colour", [*METHOD_COLOURS, "black", "red"])
def test_a_fainter_tint_is_fainter_in_the_dark(colour):
    tints = 1 - np.linspace(0, 1, 11)[:, None] * (1 - np.array(colors.to_rgb(colour)))
    assert (np.diff(luminance(dark_figures.on_dark(tints))) > 0).all()


@pytest.mark.parametrize("grey", ["0.92", "0.87", "0.75"])
def test_a_pale_shading_stands_out_in_the_dark_no_less_than_on_white(grey):
    shade, ground = luminance(on_dark(grey, "white"))
    assert shade / ground >= 1.05 / luminance(np.full(3, float(grey)))


@pytest.mark.parametrize(
    "name", ["blue", "faint-blue", "orange", "red", "green", "purple", "magenta", "teal"]
)
def test_live_figures_use_the_same_twins(name):
    sheet = (ROOT / "book/_static/interactive/interactive.css").read_text(encoding="utf-8")
    light, dark = re.findall(rf"--{name}: (#\w+);", sheet)
    assert colors.to_hex(on_dark(light)[0]) == dark


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.slow
def test_each_still_is_shown_once_sharp_and_on_the_ground_of_the_page(visit, theme):
    page = visit("notebooks/07-mean-only", DESKTOP, color_scheme=theme)
    ground = page.evaluate("getComputedStyle(document.body).backgroundColor")
    stills = page.locator("figure img:visible")
    assert stills.count() == page.locator("figure:visible").count() > 0
    for still in stills.all():
        assert 580 < still.bounding_box()["width"] <= still.evaluate("i => i.naturalWidth") / 2
    shot = pixels(stills.first.screenshot())
    assert "rgb({}, {}, {})".format(*shot[3, 3]) == ground
    blue = COLOURS["score-balanced"]
    blue = on_dark(blue)[0] if theme == "dark" else np.array(colors.to_rgb(blue))
    assert (abs(shot - 255 * blue).max(axis=2) < 12).any()
