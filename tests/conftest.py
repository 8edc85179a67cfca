import gc
import itertools
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from crabwise.gui.system_libraries import diagnose_display

# Where bytecode may not be kept beside its source, every worker and every program that a test
# starts would compile scipy, pandas and Crabwise afresh. So it gets a folder of its own.
if sys.dont_write_bytecode:
    sys.pycache_prefix = sys.pycache_prefix or str(Path(__file__).parents[1] / ".bytecode_cache")
    sys.dont_write_bytecode = False
    os.environ["PYTHONPYCACHEPREFIX"] = sys.pycache_prefix
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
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


def pytest_collection_finish():
    """The libraries and the tests stay to the end, so no search for garbage need go over them."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def public_data():
    """Published data sets, which are not the project's to ship."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CRABWISE_TEST_DATA", beside))
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no public data sets in {folder}")
    return folder


@pytest.fixture(scope="session")
def unused_paths(tmp_path_factory):
    folder = tmp_path_factory.mktemp("homes")
    return (folder / str(number) for number in itertools.count())


@pytest.fixture(autouse=True)
def own_home(request, unused_paths, monkeypatch):
    """Most tests write nothing, and a `tmp_path` for each is slow to make and to remove."""
    has_folder = "tmp_path" in request.fixturenames
    folder = request.getfixturevalue("tmp_path") if has_folder else next(unused_paths)
    monkeypatch.setenv("CRABWISE_HOME", str(folder / "home"))


@pytest.fixture
def cli(capsys, tmp_path):
    from support.command_line import CommandLine

    return CommandLine(capsys, tmp_path)


@pytest.fixture
def trial_methods():
    from support.methods import registered

    with registered():
        yield
