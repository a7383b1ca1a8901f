"""A browser test must not pass on a build that is older than what it tests."""

import pytest
from browsing import newer_than_build

FILES = {
    "book/_static/interactive/words.js": "upper",
    "_build/html/_static/interactive/words.js": "upper",
    "book/_static/book.css": "blue",
    "_build/html/_static/book.css": "blue",
    "book/_ext/interactive_markup/front.html": "<svg/>",
    "_build/html/book/index.html": "<main><svg/></main>",
}


@pytest.mark.parametrize("edited", [*list(FILES)[::2], "book/_static/new.js"])
def test_an_edit_since_the_build_is_named(tmp_path, edited):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert newer_than_build(tmp_path) == []
    (tmp_path / edited).write_text("lower")
    assert newer_than_build(tmp_path) == [(tmp_path / edited).name]
