"""A repair of the theme that no longer matches must stop the build."""

import runpy

import pytest
from miniature import ROOT, build, edit, refreshed, succeeds

from tools.contents import pages

EXTENSION = "book/_ext/theme_repairs.py"


def test_each_witness_is_a_page_of_the_book():
    witnesses = {repair.witness for repair in runpy.run_path(ROOT / EXTENSION)["REPAIRS"]}
    assert witnesses <= {"search", *pages()}


@pytest.mark.slow
def test_a_repair_that_matches_nothing_fails_even_a_second_build(tmp_path):
    succeeds(build(refreshed(tmp_path)))
    edit(tmp_path / EXTENSION, "search-input", "renamed-input")
    result = build(tmp_path)
    assert result.returncode
    (warning,) = [line for line in result.stdout.splitlines() if "theme_repairs.py" in line]
    assert "renamed-input" in warning
