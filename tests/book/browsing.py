"""What the browser tests share. Importing this skips a test module where they cannot run."""

import functools
import http.server
import importlib
import os
import shutil
import threading
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
PHONE, DESKTOP = {"width": 375, "height": 800}, {"width": 1400, "height": 900}
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


def give_up(reason):
    if os.environ.get("REQUIRE_BROWSER"):
        pytest.fail(f"browser tests cannot run: {reason}", pytrace=False)
    pytest.skip(f"browser tests not run: {reason}", allow_module_level=True)


def require(module):
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError:
        give_up(f"{module} is not installed")


PAGES = require("tools.contents").pages()
playwright = require("playwright.sync_api")
expect = playwright.expect


@contextmanager
def chromium():
    found = list(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])))
    if not found:
        give_up("no Chromium or Chrome on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found[0], args=QUIET)


class SilentHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


def newer_than_build(root=ROOT):
    """The scripts, styles and markup whose content is not that of the built site."""
    site, static = root / SITE.relative_to(ROOT), root / "book" / "_static"
    pages = [page.read_text("utf-8") for page in site.glob("*/*.html")]
    changed = [
        source
        for source in (root / "book" / "_ext" / "interactive_markup").glob("*.html")
        if not any(source.read_text("utf-8") in page for page in pages)
    ]
    for source in [*static.rglob("*.js"), *static.rglob("*.css")]:
        built = site / "_static" / source.relative_to(static)
        if not built.exists() or built.read_bytes() != source.read_bytes():
            changed.append(source)
    return sorted(source.name for source in changed)


def require_current_build():
    if not SITE.exists():
        give_up("build the book first")
    if changed := newer_than_build():
        pytest.fail(f"run `make book`: the build is older than {', '.join(changed)}", pytrace=False)


@contextmanager
def served_book():
    require_current_build()
    handler = functools.partial(SilentHandler, directory=SITE)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class Visitor:
    """Opens the book's pages with every outside request blocked, and notes what goes wrong."""

    def __init__(self, browser, address):
        self.browser, self.address = browser, address
        self.pages, self.problems = [], []

    def open(self, name, size, fragment="", from_file=False, typeset=False, **options):
        """MathJax takes seconds on a chapter, so it runs only if asked for."""
        page = self.browser.new_page(viewport=size, **{"reduced_motion": "reduce", **options})
        self.pages.append(page)
        base = f"{SITE.as_uri()}/" if from_file else self.address
        note = self.problems.append

        def block(route):
            note(route.request.url)
            route.abort()

        page.route(lambda url: not url.startswith(base), block)
        if not typeset:
            page.route("**/mathjax/*.js*", lambda route: route.fulfill(body=""))
        page.on("response", lambda reply: reply.status >= 400 and note(reply.url))
        page.on("pageerror", lambda error: note(error.message))
        page.on("console", lambda message: message.type == "error" and note(message.text))
        page.goto(f"{base}{name}.html{fragment}")
        return page

    def close(self):
        for page in self.pages:
            page.close()


def point_in(element, across, down=0.5):
    """The viewport's coordinates of a point at these shares of an element's width and height."""
    element.evaluate("node => node.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = element.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(page, start, end, by):
    """Drag between two points, by "mouse" or by "touch"."""
    if by == "mouse":
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=6)
        page.mouse.up()
        return
    session = page.context.new_cdp_session(page)
    for step in range(7):
        x, y = (a + (b - a) * step / 6 for a, b in zip(start, end))
        kind = "touchMove" if step else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def tap(page, element, across):
    point = point_in(element, across)
    # A tap on a page that has only just moved is taken to be a brake.
    page.wait_for_timeout(400)
    page.touchscreen.tap(*point)


def scroll_from(page, element):
    """Scroll the page with a finger that lands on this element, and wavers as it sets off."""
    x, y = point_in(element, 0.3)
    before = page.evaluate("scrollY")
    session = page.context.new_cdp_session(page)
    path = [(0, 0), (4, 1), (5, 20), (8, 60), (70, 65), (72, 120), (72, 120)]
    for step, (across, up) in enumerate(path):
        kind, finger = "touchMove" if step else "touchStart", {"x": x + across, "y": y - up}
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    # A finger that rests before it lifts leaves the page still.
    page.wait_for_timeout(150)
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function("before => scrollY > before", arg=before)


def ticks(chart, axis):
    """The values and the pixels of the labels along the "x" or the "y" axis of a chart."""
    labels = chart.locator(f".tick.{axis}").evaluate_all(
        "(all, axis) => all.map(label => [+label.textContent, +label.getAttribute(axis)])", axis
    )
    # A label on the y axis sits a little below its grid line.
    return [(value, pixel - 4 * (axis == "y")) for value, pixel in labels]


def value_at(chart, axis, pixel):
    """Read pixels off a chart as a reader would: from the labels on its axis."""
    (first, start), *_, (last, end) = ticks(chart, axis)
    return first + (pixel - start) * (last - first) / (end - start)


def bars(chart, selector, axis="x"):
    """The two ends of each of these straight lines, read off the chart."""
    ends = chart.locator(selector).evaluate_all(
        "(all, axis) => all.map(bar => [1, 2].map(end => +bar.getAttribute(axis + end)))", axis
    )
    return [[value_at(chart, axis, pixel) for pixel in pair] for pair in ends]


def assert_curve_follows(chart, selector, function):
    """Check each point of a drawn curve, and return the x values of each of its pieces."""
    runs = chart.locator(selector).get_attribute("d").split("M")[1:]
    pixels = [np.array([point.split(",") for point in run.split("L")], float).T for run in runs]
    across, down = np.hstack(pixels)
    # A point is drawn to a hundredth of a pixel, so it may sit on either side of a jump.
    nearby = value_at(chart, "x", across + np.linspace(-0.02, 0.02, 9)[:, None])
    heights, drawn = function(np.maximum(nearby, 0)), value_at(chart, "y", down)
    assert (heights.min(axis=0) - 1e-3 <= drawn).all()
    assert (drawn <= heights.max(axis=0) + 1e-3).all()
    return np.split(value_at(chart, "x", across), np.cumsum([run.shape[1] for run in pixels])[:-1])
