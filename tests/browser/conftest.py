import pytest

from benchmarks.browser import CHROMIUM, chromium, new_page, serving, settle, upload_city, without_maps
from tests.files import write_city


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        pytest.skip("needs Chromium on the PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server_log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log.txt"


@pytest.fixture(scope="session")
def server(browser, server_log):
    with serving(server_log) as server:
        yield server


@pytest.fixture
def open_page(browser, server, server_log):
    """Opens a path in a new session. The test fails if the server logs a traceback meanwhile."""
    pages, logged = [], len(server_log.read_text())

    def open_page(path="/", maps=False, width=1280):
        pages.append(new_page(browser))
        pages[-1].set_viewport_size({"width": width, "height": 900})
        if not maps:
            without_maps(pages[-1])
        pages[-1].goto(server.url + path)
        settle(pages[-1])
        return pages[-1]

    yield open_page
    for page in pages:
        page.close()
    assert "Traceback" not in server_log.read_text()[logged:]


@pytest.fixture
def uploaded(open_page, tmp_path):
    """A session that has read the small city of tests/files.py."""
    page = open_page("/Data")
    upload_city(page, *write_city(tmp_path))
    return page
