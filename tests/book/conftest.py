"""The browser fixtures, which import nothing until they are used."""

import pytest


# Playwright holds the thread's event loop while it runs, so it must not outlive its module.
@pytest.fixture(scope="module")
def browser():
    from browsing import chromium

    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def address():
    from browsing import served_book

    with served_book() as url:
        yield url


def visiting(browser, address):
    """Open a page. Afterwards, fail on any console error, missing file or outside request."""
    from browsing import Visitor

    visitor = Visitor(browser, address)
    yield visitor.open
    visitor.close()
    assert visitor.problems == []


visit = pytest.fixture(visiting, name="visit")
# For pages that a module's tests share, since a new window costs more than most tests do.
lasting_visit = pytest.fixture(visiting, name="lasting_visit", scope="module")
