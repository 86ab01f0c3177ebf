import pytest

from mms.store.database import FOLDER_VARIABLE, OFF_VARIABLE
from mms.web.settings import ADDRESS_VARIABLE, PASSWORD_VARIABLE
from tests.ui.visitor import Visitor


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "data"))
    for variable in (OFF_VARIABLE, PASSWORD_VARIABLE, ADDRESS_VARIABLE):
        monkeypatch.delenv(variable, raising=False)
    return tmp_path / "data"


@pytest.fixture
def visitor():
    return Visitor()
