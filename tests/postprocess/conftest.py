import pytest

pytest.register_assert_rewrite("support")

import support  # noqa: E402


def pytest_configure(config):
    # A missing glyph or a collapsed layout is only a warning to Matplotlib.
    config.addinivalue_line("filterwarnings", "error::UserWarning")


def pytest_sessionfinish(session, exitstatus):
    # CTest reports exit code 77 as a skip.
    if exitstatus == 0 and session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped"):
        session.exitstatus = 77


@pytest.fixture(scope="session")
def world(tmp_path_factory):
    return support.write_awkward_world(tmp_path_factory.mktemp("world") / "data")


@pytest.fixture(scope="session")
def solve(world, tmp_path_factory):
    """Solves the awkward world with these settings, and returns the folder of results."""
    def run(*settings):
        out = tmp_path_factory.mktemp("solve")
        support.dyntrade("solve", "--data", world, "--out", out, *(f"--set={setting}" for setting in settings))
        return out
    return run
