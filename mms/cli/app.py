"""`mms app`: its flags and its work."""

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import chdir

from mms.resources import DASHBOARD
from mms.web.settings import ADDRESS_VARIABLE, PASSWORD_VARIABLE, public_address

_UNIX_SOCKET = "unix://"


def add_app_flags(command: ArgumentParser) -> None:
    command.add_argument("--port", type=int, default=8501)
    command.add_argument(
        "--host", default="localhost", help=f"the address to listen on; {PASSWORD_VARIABLE} sets a password"
    )
    command.add_argument("--public-url", metavar="URL", help="where others reach this server, for the links")
    keeping = command.add_mutually_exclusive_group()
    keeping.add_argument("--data-dir", metavar="FOLDER", help="where work is kept; default: your own data folder")
    keeping.add_argument("--no-store", action="store_true", help="keep nothing on disk: a reload starts afresh")
    command.set_defaults(run=app)


def app(arguments: Namespace) -> int:
    from streamlit.web import cli

    from mms.store.database import FOLDER_VARIABLE, OFF_VARIABLE
    from mms.ui.session.tasks import POOL

    if arguments.data_dir:
        os.environ[FOLDER_VARIABLE] = arguments.data_dir
    if arguments.no_store:
        os.environ[OFF_VARIABLE] = "1"
    if arguments.public_url:
        os.environ[ADDRESS_VARIABLE] = arguments.public_url
    public_address()  # refuses a wrong one now, and not at the first link
    POOL.keep_spare()  # a solver gets ready while the server and the browser start
    if arguments.host.startswith(_UNIX_SOCKET):
        return _on_a_socket(arguments.host.removeprefix(_UNIX_SOCKET))
    sys.argv = [
        "streamlit",
        "run",
        str(DASHBOARD / "app.py"),
        f"--server.port={arguments.port}",
        f"--server.address={arguments.host}",
    ]
    return int(cli.main() or 0)


def _on_a_socket(path: str) -> int:
    """`streamlit run` refuses one for an `st.App`."""
    import uvicorn
    from streamlit import config

    with chdir(DASHBOARD):  # where Streamlit finds its settings, when it first needs one
        config.set_option("server.headless", True)
    uvicorn.run("app:app", uds=os.path.expanduser(path), app_dir=str(DASHBOARD), access_log=False)
    return 0
