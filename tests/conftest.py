import gc
import os

import pytest
import structlog
from hypothesis import HealthCheck, settings

# Hundreds of tests start the command, and each would compile the whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# A fault of our own must fail its test, and not pass for something that is unchecked.
os.environ["NEWSOLVER_TRACEBACK"] = "1"
# As in the command: with Python's own threshold, collecting is a third of a long search.
gc.set_threshold(200_000, 50, 100)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def unconfigured_structlog():
    """`capture_logs` leaves structlog configured, which would make later solvers log."""
    yield
    structlog.reset_defaults()


@pytest.fixture(autouse=True, scope="session")
def cache_folder(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True)
def without_the_users_rules(monkeypatch):
    monkeypatch.delenv("NEWSOLVER_RULES", raising=False)
