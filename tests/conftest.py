import gc
import os
from collections import defaultdict
from functools import cache

import pytest

# Before the libraries load: idle BLAS threads would spin, and their imports make little garbage to look for.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)

FEWEST_SEEDS = 4


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run every case, and not only a third of the seeds")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--thorough"):
        return
    seeds = defaultdict(set)
    seeded = [item for item in items if "seed" in getattr(getattr(item, "callspec", None), "params", ())]
    for item in seeded:
        seeds[item.function].add(item.callspec.params["seed"])
    kept = {test: sorted(own)[: max(len(own) // 3, FEWEST_SEEDS)] for test, own in seeds.items()}
    later = {item for item in seeded if item.callspec.params["seed"] not in kept[item.function]}
    later |= {item for item in items if item.get_closest_marker("thorough")}
    config.hook.pytest_deselected(items=list(later))
    items[:] = [item for item in items if item not in later]


def pytest_configure(config):
    config.addinivalue_line("markers", "thorough: runs only with --thorough")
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


@pytest.fixture(scope="session", autouse=True)
def solver_processes_stay_for_the_next_test():
    """Starting one takes as long as a dozen small tests."""
    from mms.ui.session import tasks

    tasks.MOST_IDLE = tasks.MOST_WORKERS
