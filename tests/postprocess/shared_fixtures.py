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


@pytest.fixture(scope="session")
def car_tariff(tmp_path_factory):
    """A scenario with sectors, tariffs in force and calendar years, as a file beside its data."""
    folder = tmp_path_factory.mktemp("sectors")
    support.write_world_with_sectors(folder / "data")
    (folder / "cars.toml").write_text("""economy = { data = "data", tariffs = "data/tariffs.csv", first_year = 2025 }
        solver.horizon = 80
        output.flow_years = [2025, 2030, 2033]
        shock.cars = { tariff = 0.25, importers = ["GBR"], sectors = ["CAR"], start = 2027 }
        shock.strike = { cost = 0.5, importers = ["DEU"], start = 2033, end = 2033 }
        """)
    return folder / "cars.toml"


@pytest.fixture(scope="session")
def with_sectors(car_tariff):
    support.dyntrade("solve", car_tariff, "--out", car_tariff.with_name("cars"))
    return car_tariff.with_name("cars")
