import gc
import os
from functools import cache

import pytest

# Before the libraries load: idle BLAS threads would spin, and their imports make little garbage to look for.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "ignore::mms.InputWarning")


@pytest.hookimpl(wrapper=True)
def pytest_sessionstart(session):
    """The kernels get ready once, while the parallel workers collect and before any test runs."""
    yield
    if not hasattr(session.config, "workerinput"):
        from mms.solvers.runs.warmup import warm_up

        warm_up()


def pytest_collection_finish():
    gc.freeze()  # modules and tests stay to the end, so no collection need look through them


@pytest.fixture(scope="session", autouse=True)
def plotly_parses_each_property_name_once():
    """It would parse the same few names over and over, for a third of the time that a chart takes."""
    from plotly import basedatatypes

    if parse := getattr(basedatatypes, "_str_to_dict_path_full", None):
        basedatatypes._str_to_dict_path_full = cache(parse)


@pytest.fixture(autouse=True)
def no_cluster_from_the_environment(monkeypatch):
    monkeypatch.delenv("MMS_DASK_SCHEDULER", raising=False)
