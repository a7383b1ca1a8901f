"""The citation gives this version, and an address or a DOI only where one is known."""

import re
import sys
from types import SimpleNamespace

import pytest
import yaml
from miniature import ROOT

import imlib

bibtex = pytest.importorskip("pybtex.database")
sys.path.append(str(ROOT / "book" / "_ext"))
citing = pytest.importorskip("citing")
DETAILS = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())


@pytest.mark.parametrize(
    ("given", "base", "repository", "site"),
    [
        ({}, "", "https://github.com/Example/counts", "https://example.github.io/counts/"),
        ({}, "", "https://github.com/example/example.github.io", "https://example.github.io/"),
        ({}, "https://example.org/a", "https://github.com/example/b", "https://example.org/a/"),
        ({"url": "https://example.org/c/"}, "https://example.org/a", "", "https://example.org/c/"),
        ({}, "", "https://gitlab.com/example/counts", ""),
        ({}, "", "", ""),
    ],
)
def test_the_address(given, base, repository, site):
    config = SimpleNamespace(html_baseurl=base, html_theme_options={"repository_url": repository})
    assert citing.site_address(given, config) == site


@pytest.mark.parametrize(("address", "doi"), [("", None), ("https://example.org/", "10.0/example")])
def test_the_bibtex_entry(address, doi):
    entry = citing.bibtex(DETAILS | {"doi": doi}, address).strip("`").removeprefix("bibtex")
    fields = bibtex.parse_string(entry, "bibtex").entries["poisson-im"].fields
    assert imlib.__version__ in fields["note"]
    assert (fields.get("url", ""), fields.get("doi")) == (address, doi)


def test_the_examples_of_an_address_are_real():
    site, page = ROOT / "_build/html", (ROOT / "book/citing.md").read_text("utf-8")
    if not site.exists():
        pytest.skip("build the book first")
    examples = re.findall(r"\{\{ address \}\}(\S+)#(\S+)", page)
    assert examples
    for path, anchor in examples:
        assert f'id="{anchor}"' in (site / path).read_text("utf-8")
