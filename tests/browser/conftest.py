import pytest

from .harness import Visit, running_browser, running_demo
from .stage import Stage


def pytest_ignore_collect(config):
    # That plugin forbids sockets and takes the event loop, so these tests get a run of their own.
    return True if config.pluginmanager.has_plugin("homeassistant") else None


@pytest.fixture(scope="session")
def long_visit():
    """One page for all the tests, since loading the frontend is what takes time."""
    with running_demo() as address, running_browser() as browser:
        yield Visit(browser, address, has_touch=True)


@pytest.fixture
def visit(long_visit):
    """The demo's dashboard. A console error or a request off loopback fails the test."""
    long_visit.open_dashboard()
    yield long_visit
    problems, long_visit.problems = long_visit.problems, []
    assert problems == []


@pytest.fixture
def stage(visit):
    stage = Stage(visit.page)
    yield stage
    stage.clear()
