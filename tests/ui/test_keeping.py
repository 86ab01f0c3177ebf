"""Work outlives a tab. A new visitor with the same key stands for a reload, or for a second tab."""

import sqlite3

import pytest

from benchmarks.families import generate
from mms.plans.edits.rules import set_cap
from mms.store import database
from mms.store.database import Store
from mms.store.work import Packer, unpack
from mms.ui.session.case import Case, Settings
from mms.ui.session.keeper import Keeper
from mms.ui.shell import PAGES
from tests.instances import sample
from tests.output.scenarios import RELEASED
from tests.ui.test_tasks import PATIENCE, until
from tests.ui.visitor import Visitor


def capped(visitor, most):
    visitor.work.change(f"At most {most}", set_cap(visitor.work.plan, most))
    return visitor.settle()


def test_looking_at_the_first_sample_stores_nothing(visitor, data_folder):
    assert visitor.visit("save").key is None
    assert not data_folder.exists()


def test_the_table_rules_result_and_scenarios_come_back(visitor):
    visitor.open_sample("An estate").visit("what_if", "Scenarios").press("Keep this scenario")
    assert list(Visitor(visitor.key).work.scenarios) == ["An estate"]
    visitor.work.configure(objective="welfare", time_limit=7.0)
    key, before = visitor.key, capped(visitor, 4).work
    again = Visitor(key)
    after = again.work
    assert (after.instance, after.settings, after.case.change) == (before.instance, before.settings, "At most 4")
    assert after.result.to_dict() == before.result.to_dict()
    assert after.scenarios["An estate"].to_dict() == before.scenarios["An estate"].to_dict()
    assert all(again.visit(page).key == key for page in PAGES)
    assert "Another tab" not in visitor.settle().text
    assert Visitor().work.case.name != "An estate"


def test_a_solve_that_was_cut_off_goes_on(visitor, data_folder):
    store = Store(data_folder)
    ticket, files = store.load(visitor.open_sample("An estate").key)
    work = unpack(files)
    work.notes.update(unfinished="fewest_moves", seconds=-1)
    store.update(ticket, Packer().pack(work))
    result = Visitor(ticket.key).work.result
    assert result.seconds > 0 and result.owners.tolist() == visitor.work.result.owners.tolist()
    assert unpack(store.load(ticket.key)[1]).notes["unfinished"] is None


def test_a_key_cannot_be_chosen():
    visitor = Visitor("1234").settle()
    assert "No work is kept under this address" in visitor.text and visitor.key is None
    assert len(visitor.open_sample("An estate").key) == 32


def test_two_tabs_keep_both_versions(visitor):
    key = visitor.open_sample("An estate").key
    second, third = Visitor(key), Visitor(key)
    capped(visitor, 4)
    assert "Another tab has changed" in third.settle().text
    assert third.press("Show the latest").work.instance.max_jobs == 4
    assert "your version now has a new address" in capped(second, 5).text
    assert [Visitor(tab.key).work.instance.max_jobs for tab in (visitor, second, third)] == [4, 5, 4]
    assert visitor.key == third.key == key != second.key


def test_delete(visitor, data_folder):
    key = visitor.open_sample("An estate").key
    other = Visitor(key)
    assert "The work was deleted" in visitor.visit("save").press("Delete for good").text
    assert visitor.key is None and visitor.work.case.name != "An estate" and not visitor.work.history
    other.press("Solve again")
    assert sqlite3.connect(Store(data_folder).path).execute("SELECT count(*) FROM files").fetchone() == (0,)
    assert "No work is kept" in Visitor(key).text


def test_the_flag_stores_nothing(data_folder, monkeypatch):
    monkeypatch.setenv("MMS_NO_STORE", "1")
    visitor = Visitor().open_sample("An estate").visit("save")
    assert "stores nothing" in visitor.text and visitor.key is None
    assert not data_folder.exists()


def test_with_a_damaged_store_work_goes_on_in_memory(visitor, data_folder):
    key, path = visitor.open_sample("An estate").key, Store(data_folder).path
    sound = path.read_bytes()
    path.write_bytes(b"damaged" * 1000)
    assert "not being saved.** The store is damaged" in capped(visitor, 4).text
    assert visitor.work.result.status == "optimal"
    reloaded = Visitor(key)
    assert "could not be opened. The store is damaged" in reloaded.text and reloaded.key == key
    path.write_bytes(sound)
    assert "not being saved" not in visitor.press("Try again").text
    assert Visitor(key).work.instance.max_jobs == 4


@pytest.mark.parametrize("content", [b"", b"\x1f\x8b\x08 cut short"])
def test_damaged_work_is_not_saved_over(visitor, data_folder, content):
    store = Store(data_folder)
    ticket, files = store.load(visitor.open_sample("An estate").key)
    ticket = store.update(ticket, files | {"current.json.gz": content})
    reloaded = Visitor(ticket.key)
    assert "could not be opened" in reloaded.text
    assert reloaded.open_sample("Household chores").key != ticket.key
    assert store.revision(ticket.key) == ticket.revision


def test_a_scenario_with_a_false_bound_opens_and_is_kept_without_it(visitor):
    visitor.visit("save").app.file_uploader[0].upload("saved.json", (RELEASED / "false_total.json").read_bytes())
    assert "Withdrawn: the saved claim that nobody can gain" in visitor.settle().text
    for result in (visitor.work.result, Visitor(visitor.key).work.result):
        assert (result.agents[0].jobs, int(result.total), result.pareto_optimal) == (["j13"], 124_715, None)


def test_a_busy_store_costs_nobody_their_address(visitor, data_folder, monkeypatch):
    monkeypatch.setattr(database, "LOCK_PATIENCE", 0.01)
    key = visitor.open_sample("An estate").key
    lock = sqlite3.connect(Store(data_folder).path, isolation_level=None)
    lock.execute("BEGIN EXCLUSIVE")
    waiting, impatient = Visitor(key), Visitor(key)
    assert "The store is busy" in waiting.visit("data").press("Try again").text and waiting.key == key
    assert [button.label for button in waiting.app.button] == ["Try again", "Start afresh"]
    assert "This is a sample" in impatient.press("Start afresh").text and impatient.key is None
    lock.close()
    assert waiting.settle().work.case.name == "An estate"
    assert capped(waiting, 4).key == key and Visitor(key).work.instance.max_jobs == 4


@pytest.fixture
def solving(data_folder):
    """A tab whose solve will not end by itself."""
    tab = Keeper(Store(data_folder), None, lambda: True)
    tab.work.settings = Settings(time_limit=600.0)
    tab.work.open(Case("Hard", generate("goods_12x60", 0)))
    task = tab.work.task
    tab.sync()
    yield tab
    task.stop()


def test_a_second_tab_follows_the_running_solve(solving):
    second = Keeper(solving.store, solving.key, lambda: True)
    assert second.work.task is solving.work.task
    until(lambda: second.work.result)
    second.sync()
    second.work.task.stop()
    assert solving.work.task.finished.wait(PATIENCE)
    for tab in (solving, second, solving, second):
        tab.sync()
        assert tab.stored and tab.key == solving.key
    reloaded = Keeper(solving.store, solving.key, lambda: True).work
    assert not reloaded.task.running and reloaded.result.to_dict() == solving.work.result.to_dict()


def test_a_change_in_one_tab_leaves_the_others_solve_running(solving):
    second = Keeper(solving.store, solving.key, lambda: True)
    second.work.open(Case("Estate", sample("An estate")))
    second.sync()
    solving.sync()
    assert solving.behind and not solving.work.task.stopped
    solving.work.close()
    assert solving.work.task.stopped


def test_a_solve_that_its_tabs_gave_up_is_taken_up_again(solving):
    solving.work.close()
    later = Keeper(solving.store, solving.key, lambda: True).work
    assert later.task.running and not later.task.stopped
    later.close()
