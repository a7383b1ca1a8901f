"""The source distribution is complete. `test_download.py` has the site's zip."""

import shutil
import tarfile

from miniature import ROOT, python, succeeds


def test_the_sdist_holds_all_that_its_tests_need(tmp_path):
    made = shutil.ignore_patterns(".*", "_build", "build", "node_modules", "*.egg-info", "*venv*")
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=made)
    succeeds(python(source, "-c", "from setuptools import build_meta as b; b.build_sdist('..')"))
    (sdist,) = tmp_path.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        shipped = {name.partition("/")[2] for name in archive.getnames()}
    needed = {"Makefile", "_config.yml", "_toc.yml", "constraints.txt", "CITATION.cff"}
    for folder in ["tests", "tools", "book", "notebooks", "imlib"]:
        files = [path for path in (source / folder).rglob("*") if path.suffix not in ("", ".pyc")]
        needed |= {path.relative_to(source).as_posix() for path in files}
    assert {"tests/literal.py", "tests/conftest.py", "notebooks/matplotlibrc"} <= shipped
    assert needed <= shipped
