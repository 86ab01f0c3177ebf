"""Plans as files that a person writes."""

import io
from datetime import date
from fractions import Fraction

import pytest

import mms
from mms.model.rules import rule_sentences
from mms.model.times import as_date
from mms.plans import changes
from mms.plans.compiling import compiled
from mms.plans.edits.rules import set_rest
from mms.plans.periods import next_period
from mms.plans.rule_file import plan_with_rule_file, rule_file
from tests.teams import by_habit, march

TOP = 'name = "Ward 3"\nfirst = 2027-03-22\nlast = 2027-03-28\nzone = "Europe/Oslo"\n'
PEOPLE = """
[[people]]
name = "Ann"
part = 0.5
skills = ["senior"]
away = ["2027-03-23..2027-03-24"]

[[people]]
name = "Bo"
rather_not = ["Sat..Sun"]
would_like = [2027-03-28]

[[people]]
name = "Cy"
skills = "Senior"
away = ["Wed", "Fri", "not 2027-03-26"]

[[people]]
name = "Di"
"""
NIGHT = '[[shifts]]\nname = "Night"\nstart = "22:00"\nlength = "8h"\n'


def plan(shifts=NIGHT, top="", people=PEOPLE):
    return mms.read(f"{TOP}{top}\n{people}\n{shifts}".encode())


def closed_to(instance):
    return ["".join(sorted(name[0] for name in job.unavailable)) for job in instance.jobs]


def test_a_week_of_nights():
    instance = plan(NIGHT + "weight = 1.5")
    assert instance.job_names[0] == "Night 2027-03-22" and instance.kinds == ("night", "weekend")
    assert [job.duration for job in instance.jobs] == [480] * 5 + [420, 480]  # the clocks go forward
    assert closed_to(instance) == ["A", "AC", "AC", "", "", "", ""]
    assert [instance.value(1, job) for job in (4, 5, 6)] == [-1.5, -2.25, Fraction("-1.35")]
    assert instance.entitlements == {"Ann": Fraction("0.355"), "Bo": 1, "Cy": Fraction("0.86"), "Di": 1}
    assert instance.rest == 0 and {limit.kind for limit in instance.limits} == {"night", "weekend"}


def test_the_defaults_can_be_switched_off():
    instance = plan(top='spread = false\nless_for_leave = false\nrest = "none"')
    assert (instance.limits, instance.rest, instance.entitlements["Ann"]) == ((), None, 0.5)


def test_a_place_with_a_skill_is_closed_to_those_without():
    instance = plan(NIGHT + 'on = "Thu"\nneeds = { senior = 1, anyone = 2 }')
    assert instance.job_names == tuple(f"Night 2027-03-25 #{place}" for place in (1, 2, 3))
    assert closed_to(instance) == ["", "", "BD"]


def test_rules_take_units_and_the_calendars_kinds():
    limits = '[{ per = "week", at_most = "40h" }, { kind = "weekend", at_most = 1 }]'
    instance = plan(top=f'rest = "11h"\nspread = false\nrhythm = "none"\nlimits = {limits}')
    assert rule_sentences(instance) == [
        "At least 11 hours between shifts",
        "Everyone works at most 40 hours a week",
        "Everyone does at most 1 weekend shift",
    ]


def test_a_plan_has_a_rhythm_unless_it_says_otherwise_and_may_name_reserves():
    assert (plan().rhythm, plan(top='rhythm = "none"').rhythm) == ("auto", None)
    instance = plan(people=f"{PEOPLE}reserve = true")
    assert instance.reserves == ("Di",) and not any(limit.binds("Di") for limit in instance.limits)
    with pytest.raises(mms.InputError, match="'never'"):
        plan(top='patterns = [{ nevr = ["work"] }]')


def test_a_limit_on_nights_binds_where_every_shift_is_one():
    instance = plan(NIGHT.replace("Night", "On call"), top='limits = [{ kind = "night", at_most = 1 }]')
    assert instance.of_kind("night").all() and mms.solve(instance).status == "infeasible"


def test_duties_that_are_dates_whole_days_or_a_week():
    shifts = '[[shifts]]\nname = "Keys"\non = "Tue"\n[[shifts]]\nname = "Pager"\nlength = "7d"\non = "Mon"'
    pager, keys = (instance := plan(shifts)).jobs
    assert (keys.start, as_date(keys.day)) == (None, march(23))
    assert (instance.times.start_text(pager.start), pager.duration) == ("2027-03-22 00:00", 7 * 1440 - 60)
    assert closed_to(instance) == ["AC", "A"]
    assert sorted(map(as_date, instance.leave["Ann"])) == [march(23), march(24)]


def test_holidays_and_exceptions():
    desk = '[[shifts]]\nname = "Desk"\nstart = "09:00"\nend = "17:00"\non = "Mon..Fri"\n'
    days = [name[-2:] for name in plan(desk, 'holidays = { country = "Norway", like = "Sun" }').job_names]
    assert days == ["22", "23", "24"]
    exceptions = (
        'exceptions = [{ on = "holidays", weight = 2 }, { on = 2027-03-22, needs = 0 }, { on = 2027-03-27, needs = 1 }]'
    )
    instance = plan(desk + exceptions, 'holidays = "DE-BY"')
    assert [(name[-2:], instance.value(3, job)) for job, name in enumerate(instance.job_names)] == [
        ("23", -1), ("24", -1), ("25", -1), ("26", -2), ("27", -1)
    ]  # fmt: skip
    assert instance.of_kind("holiday").tolist() == [False, False, False, True, False]
    assert "Everyone does at most 1 holiday shift" in rule_sentences(instance)


def test_past_work_holds_across_the_turn_and_changes_reach_a_shifts_places():
    more = 'needs = 2\n[[past]]\nshift = "Night"\non = 2027-03-21\nby = ["Bo", "Di"]\n'
    more += '[[changes]]\njob = "Night 2027-03-26"\npinned = "Di"\nexcluded = "Bo"'
    instance = plan(NIGHT + more, top='rest = "20h"')
    assert [(job.done_by, instance.times.start_text(job.start)) for job in instance.jobs[-2:]] == [
        ("Bo", "2027-03-21 22:00"),
        ("Di", "2027-03-21 22:00"),
    ]
    assert [(job.pinned, set(job.excluded)) for job in instance.jobs[8:10]] == [("Di", {"Bo"}), (None, {"Bo"})]


def test_a_division():
    text = 'chores = true\npeople = [{ name = "A" }, { name = "B" }]\n'
    text += 'jobs = [{ name = "Bins", value = 2, values = { B = 0.5 } }]'
    assert mms.read(text.encode()) == mms.read({"A": {"Bins": -2}, "B": {"Bins": "-0.5"}})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plan_is_known_by_its_content_or_its_name(encoding, tmp_path):
    text = f"{TOP}{PEOPLE}\n{NIGHT}".replace("Bo", "Zoë").replace("\n", "\r\n")
    (path := tmp_path / "ward.toml").write_bytes(text.encode(encoding))
    for source in (path, str(path), path.read_bytes(), io.StringIO(text)):
        assert mms.read(source).agents == ("Ann", "Zoë", "Cy", "Di")
    path.write_text("first = 2027-03-01")
    with pytest.raises(mms.InputError, match="there are no people"):
        mms.read(path)


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        ({"top": "rets = 1"}, "In the plan: there is no key 'rets'. The nearest is 'rest'"),
        ({"top": "rest = "}, r"not valid TOML.*line 5"),
        ({"top": "format = 2"}, "newer format 2"),
        ({"top": 'rest = "long"'}, "key 'rest': The rest must be a number"),
        ({"top": 'holidays = "XX"'}, "holidays, key 'country': No holidays are known for 'XX'"),
        ({"top": 'holidays = "DE-XX"'}, "key 'holidays': DE has no region 'XX'. Its regions are BB"),
        ({"top": 'limits = [{ kind = "late", at_most = 1 }]'}, "key 'limits': Limit 1: no job is of the kind 'late'"),
        ({"top": "limits = [{ at_mots = 1 }]"}, "limits 1: there is no key 'at_mots'. The nearest is 'at_most'"),
        ({"top": 'spread = "yes"\nless_for_leave = "no"'}, "key 'less_for_leave': write true or false"),
        ({"people": PEOPLE + 'awya = "Mon"'}, r"people 4 \('Di'\): there is no key 'awya'. The nearest is 'away'"),
        ({"people": PEOPLE + 'away = "2027-02-30"'}, r"people 4 \('Di'\), key 'away': '2027-02-30' is not a date"),
        ({"people": PEOPLE + 'away = "Wodan"'}, "key 'away': 'Wodan' is not a weekday"),
        ({"people": PEOPLE + 'away = "2027-03-09..2027-03-01"'}, "ends before it begins"),
        ({"people": PEOPLE + "part = 0"}, r"people 4 \('Di'\): The entitlement of 'Di' must be above zero"),
        ({"people": PEOPLE + "part = nan"}, "key 'part': it must be a number"),
        ({"people": PEOPLE + '[[people]]\nname = "Di"'}, "Two agents are called 'Di'"),
        ({"people": PEOPLE + "[[people]]\npart = 1"}, "people 5: the key 'name' is missing"),
        ({"people": '[people]\nname = "Ann"'}, r"key 'people': write each entry under a line \[\[people\]\]"),
        ({"shifts": ""}, "there is nothing to do"),
        ({"shifts": NIGHT + 'rest = "11h"'}, r"shifts 1 \('Night'\): there is no key 'rest'.*move it above"),
        ({"shifts": NIGHT + "needs = { senoir = 1 }"}, "'senoir', which nobody has. The nearest is 'senior'"),
        ({"shifts": NIGHT + "needs = 5"}, "needs 5 people, but the team has 4"),
        ({"shifts": NIGHT + "needs = 1.5"}, "key 'needs': a number of people must be a whole number"),
        ({"shifts": NIGHT + "weight = -1"}, "The weight of 'Night' must be above zero"),
        ({"shifts": NIGHT + "on = []"}, "Choose the days"),
        ({"shifts": NIGHT.replace('"8h"', "8")}, "key 'length': '8' is not a length"),
        ({"shifts": NIGHT.replace("22:00", "25:00")}, "key 'start': '25:00' is not a time of day"),
        ({"shifts": NIGHT.replace('length = "8h"', "")}, "needs both a start and a length"),
        ({"shifts": NIGHT + '[[past]]\nshift = "Nihgt"\non = 2027-03-01\nby = "Bo"'}, "The nearest is 'Night'"),
        ({"shifts": NIGHT + '[[changes]]\njob = "x"\npinned = "Anne"'}, "key 'pinned': nobody is called 'Anne'"),
        ({"shifts": '[[jobs]]\nname = "Bins"\nvalues = { Ann = 1 }'}, "there is no value for Bo, Cy and Di"),
    ],
)
def test_a_fault_names_its_line_or_key(changed, fault):
    with pytest.raises(mms.InputError, match=fault):
        plan(**changed)


@pytest.mark.parametrize(
    ("changed", "doubt"),
    [
        ({"top": "rest = 11"}, "is in minutes"),
        ({"top": 'spread = ["nihgt"]'}, "No job is of the kind 'nihgt'"),
        ({"shifts": NIGHT.replace("8h", "7d")}, "another starts every day"),
        ({"shifts": NIGHT + '[[changes]]\njob = "Nite 2027-03-22"\npinned = "Di"'}, "There is 'Night 2027-03-22'"),
    ],
)
def test_a_likely_slip_gets_a_warning(changed, doubt):
    with pytest.warns(mms.InputWarning, match=doubt):
        plan(**changed)


def test_options_for_tables_are_refused_rather_than_ignored():
    content = f"{TOP}{PEOPLE}\n{NIGHT}".encode()
    assert mms.read(content, zone="Asia/Tokyo").times.zone == "Asia/Tokyo"
    with pytest.raises(mms.InputError, match="'costs' is for tables"):
        mms.read(content, costs=True)


def test_the_next_period_keeps_skills_weekly_days_and_leave_that_lies_ahead():
    people = PEOPLE + 'away = "2027-04-01"'
    first = changes.pin(
        plan(NIGHT + "needs = { senior = 1 }\non = ['Thu', 'Sat']", "spread = false", people), "Night 2027-03-25", "Cy"
    )
    after = next_period(by_habit(first), date(2027, 4, 11))
    assert after.job_names[:4] == tuple(f"Night 2027-04-{day:02}" for day in (1, 3, 8, 10))
    assert closed_to(after)[:4] == ["BCD", "BD", "BCD", "BD"] and not after.has_pins
    assert [after.value(1, job) for job in range(4)] == [-1, -1.5, -1, -1.5]
    assert {name: list(map(as_date, days)) for name, days in after.leave.items() if days} == {"Di": [date(2027, 4, 1)]}
    assert [job.done_by for job in after.jobs[4:6]] == ["Cy", "Ann"]


def test_leave_is_not_mistaken_for_a_missing_skill_nor_the_reverse():
    instance = plan(NIGHT + "needs = { senior = 1 }")
    assert "Bo" not in instance.leave and instance.presence["Bo"] == 1
    assert closed_to(changes.cancel_leave(instance, "Ann", march(23), march(24)))[:3] == ["BD", "BCD", "BCD"]
    assert changes.add_agent(instance, "Eva", "Ann").available[4].all()


def test_a_rule_file_changes_only_what_it_names():
    instance = plan(top="limits = [{ per = 2, at_most = 1 }]")
    again = plan_with_rule_file(plan().plan, rule_file(instance))
    assert compiled(again) == instance and again.spread == {"night", "weekend"} and again.people == instance.plan.people
    assert plan_with_rule_file(instance.plan, b'{"rest": 30}') == set_rest(instance.plan, 30)
