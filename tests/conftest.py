import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from crabwise.gui.system_libraries import diagnose_display

# Tests run side by side, and their threads would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if missing := diagnose_display():
    raise pytest.UsageError(missing)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
pytest.register_assert_rewrite("support")


@pytest.fixture(scope="session")
def public_data():
    """Published data sets, which are not the project's to ship."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CRABWISE_TEST_DATA", beside))
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no public data sets in {folder}")
    return folder


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("CRABWISE_HOME", str(tmp_path / "home"))


@pytest.fixture
def cli(capsys, tmp_path):
    from support.command_line import CommandLine

    return CommandLine(capsys, tmp_path)


@pytest.fixture
def trial_methods():
    from support.methods import registered

    with registered():
        yield
