"""A link to a row of the ledger lands on it."""

import pytest
from browsing import DESKTOP, PHONE

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("size", [PHONE, DESKTOP], ids=["phone", "desktop"])
@pytest.mark.parametrize("name", ["large-samples", "fig2-validity", "p-values"])
def test_the_row_is_in_view_and_not_under_the_header(visit, name, size):
    page = visit("book/ledger", size, f"#{name}")
    page.wait_for_function(
        """name => {
          const { x, y } = document.getElementById(name).getBoundingClientRect();
          return document.elementFromPoint(x + 5, y + 5)?.closest(".claim")?.id === name;
        }""",
        arg=name,
    )
    assert page.locator("tr:has(:target) .claim").inner_text() == name
