"""The front page's picture, and what a shared link shows."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

pytest.importorskip("sphinx")
ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "book" / "_ext"))
link_preview = pytest.importorskip("link_preview")
front_picture = pytest.importorskip("tools.front_picture")


def contents(html):
    return dict(re.findall(r'<meta (?:name|property)="([^"]+)" content="([^"]*)"', html))


def test_the_readme_shows_the_figure_of_the_front_page():
    (shown,) = re.findall(r'<img src="([^"]+)"', (ROOT / "README.md").read_text("utf-8"))
    assert shown == f"book/{link_preview.PICTURE}"
    is_current = (ROOT / shown).read_bytes() == front_picture.front_figure()
    assert is_current, "run `python -m tools.front_picture`"


@pytest.mark.parametrize("site", ["https://example.org/book/", None])
def test_the_picture_has_a_full_address_or_none(site):
    found = contents(link_preview.tags(SimpleNamespace(html_baseurl=site), 'A "title"', "About it"))
    assert found.get("og:image") == (site and f"{site}_static/front.png")
    assert found["og:title"] == "A &quot;title&quot;"


@pytest.mark.parametrize("name", ["index", "book/index", "book/explorer"])
def test_a_built_page_describes_itself(name):
    page = ROOT / "_build" / "html" / f"{name}.html"
    if not page.exists():
        pytest.skip("build the book first")
    html = page.read_text("utf-8")
    found = contents(html)
    assert "Poisson" in found["description"] == found["og:description"]
    assert re.search(rf"<title>{found['og:title']}", html)
    assert name != "index" or "url=book/index.html" in html
