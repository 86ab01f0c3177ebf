from tests.cli.conftest import run  # noqa: F401
from tests.links.conftest import estate, links  # noqa: F401
from tests.ui.conftest import data_folder, visitor  # noqa: F401
