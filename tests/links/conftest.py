import socket
import threading

import pytest
import uvicorn
from starlette.applications import Starlette

import mms
from mms.web.routes import link_routes
from tests.by_hand.desk import ON_CALL, plan_table
from tests.links.people import ESTATE, Organiser
from tests.ui.conftest import data_folder  # noqa: F401


@pytest.fixture(scope="session")
def links():
    """The address of the links' routes alone, on a loopback port of this process."""
    server = uvicorn.Server(uvicorn.Config(Starlette(routes=link_routes()), log_config=None, lifespan="off"))
    with socket.create_server(("127.0.0.1", 0)) as listening:
        (thread := threading.Thread(target=server.run, args=([listening],), daemon=True)).start()
        yield f"http://127.0.0.1:{listening.getsockname()[1]}"
        server.should_exit = True
        thread.join()


@pytest.fixture
def ward(data_folder, links):  # noqa: F811
    return Organiser(data_folder, links, plan_table(ON_CALL)).ask()


@pytest.fixture
def estate(data_folder, links):  # noqa: F811
    return Organiser(data_folder, links, mms.read(ESTATE), name="The estate")
