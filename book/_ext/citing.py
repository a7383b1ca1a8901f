"""How to cite this build: from CITATION.cff, with the book's address if that is known."""

import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml
from sphinx.application import Sphinx
from sphinx.config import Config

import imlib

FILE = "CITATION.cff"
PACKAGES = ["numpy", "scipy", "matplotlib", "jupyter-book", "nbval"]


def site_address(details: dict[str, Any], config: Config) -> str:
    """From CITATION.cff, or Jupyter Book's html.baseurl, or the repository's GitHub Pages."""
    if address := details.get("url") or config.html_baseurl:
        return f"{address.rstrip('/')}/"
    repository = config.html_theme_options.get("repository_url", "")
    if not (found := re.fullmatch(r"https://github\.com/(.+)/(.+)", repository)):
        return ""
    host = f"{found[1]}.github.io".lower()
    return f"https://{host}/" if found[2].lower() == host else f"https://{host}/{found[2]}/"


def bibtex(details: dict[str, Any], address: str) -> str:
    fields = {
        "author": f"{{{details['authors'][0]['name']}}}",
        "title": details["title"].replace("Poisson", "{Poisson}"),
        "year": details["date-released"].year,
        "note": f"Version {details['version']}",
        "url": address,
        "doi": details.get("doi"),
    }
    lines = "".join(f"  {name:6} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"```bibtex\n@misc{{poisson-im,\n{lines}}}\n```"


def fill_in(app: Sphinx, config: Config) -> None:
    details = yaml.safe_load(Path(app.srcdir, FILE).read_bytes())
    config.html_baseurl = site_address(details, config)
    versions = {"imlib": imlib.__version__, "Python": platform.python_version()}
    versions |= {package: version(package) for package in PACKAGES}
    config.myst_substitutions = config.myst_substitutions | {
        "bibtex": bibtex(details, config.html_baseurl),
        "book_version": details["version"],
        "address": config.html_baseurl,
        "versions": ", ".join(f"{name} {number}" for name, number in versions.items()),
    }


def publish(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        text = Path(app.srcdir, FILE).read_text(encoding="utf-8")
        if app.config.html_baseurl and "url" not in yaml.safe_load(text):
            text += f"url: {app.config.html_baseurl}\n"
        Path(app.outdir, FILE).write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> None:
    # After the repository is located, and before the download is packed.
    app.connect("config-inited", fill_in, priority=700)
    app.connect("build-finished", publish, priority=400)
