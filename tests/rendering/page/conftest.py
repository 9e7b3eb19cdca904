import pytest

from tests.browser import Tab, chromium


@pytest.fixture(scope="session")
def only_tab(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as browser:
        yield Tab(browser)


@pytest.fixture
def tab(only_tab):
    """Whatever a test does, the page must log nothing and ask for nothing but itself."""
    yield only_tab
    assert only_tab.complaints() == []
    assert len([url for url in only_tab.requests() if url != "data:,"]) == 1
    only_tab.call("Page.navigate", url="about:blank")
