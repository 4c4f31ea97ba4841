import os

# Two test workers share the cores, and these matrices are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from click.testing import CliRunner
from hypothesis import settings

from myoloop.cli import main
from myoloop.device.simulators import SIMULATORS
from support import DATA, NO_DATA
from support.boards import Tampered, simulator_for, stored_image

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure():
    if "MYOLOOP_DATA" in os.environ and not DATA.is_dir():
        raise pytest.UsageError(f"MYOLOOP_DATA is {DATA}, which is no folder: correct or unset it")


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    if count := sum(NO_DATA in str(report.longrepr) for report in skipped):
        terminalreporter.write_sep("!", f"{count} tests did not run, since {NO_DATA}", yellow=True)


@pytest.fixture(params=SIMULATORS)
def port(request):
    """A test that takes this is part of the conformance suite: it runs on every simulator."""
    return request.param


@pytest.fixture
def boot():
    """Powers a simulator, perhaps with a model already stored, on a resting synthetic person."""
    opened = []

    def power(port, model=None):
        simulator = simulator_for(port)
        opened.append(simulator)
        if model:
            simulator.power_cycle(stored_image(port, model))
        simulator.wear(Tampered())
        return simulator

    yield power
    for simulator in opened:
        simulator.close()


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in a scratch folder. `fails=True` expects one message and no traceback."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, fails=False):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result

    return run
