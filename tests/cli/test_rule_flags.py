"""The flags that set a team's rules."""

import argparse
import json
from datetime import date

import pytest

import mms
from mms.cli.rule_flags import add_rule_flags, with_rules
from mms.model.times import as_day
from mms.output.scenario import load_scenario
from mms.plans import changes
from mms.plans.rule_file import rule_file, with_rule_file
from mms.resources import SAMPLES
from tests.teams import march, ward


def with_flags(*flags):
    parser = argparse.ArgumentParser()
    add_rule_flags(parser)
    return with_rules(ward(rest=None), parser.parse_args(flags, argparse.Namespace(file="data/ward.csv")))


@pytest.mark.parametrize("text", ["450", "7.5h", "7h 30min", "7:30", "450min"])
def test_the_rest_in_any_unit(text):
    assert with_flags("--rest", text).rest == 450


def test_limits_go_on_top_of_a_file(tmp_path):
    path, limits = tmp_path / "rules.json", [{"per": 6, "at_most": 5}]
    for content in ({"rest": 660, "limits": limits}, {"ward.csv": {"rest": 660, "limits": limits}, "other.csv": {}}):
        path.write_text(json.dumps(content))
        flagged = with_flags("--rules", str(path), "--limit", "per=week, at-most=40h,agents=Ann|Bo")
        assert flagged == ward(
            limits=[*limits, {"per": "week", "of": "time", "at_most": 2400, "agents": ["Ann", "Bo"]}]
        )


def test_patterns_pairs_and_too_few_people_as_flags_and_in_a_rule_file():
    flagged = with_flags(
        *("--pattern", "never=work|*|work+not off,from=Sat,agents=Ann,soft=true", "--same-all-week", "soft=yes"),
        *("--pair", "apart=Ann|Bo", "--pair", "agent=Cy,with=Ann|Bo", "--limit", "of=weekends,at_most=1"),
        *("--rhythm", "runs", "--reserve", "Di", "--budget", "least"),
    )
    assert json.loads(rule_file(flagged)) == {
        "limits": [{"at_most": "1", "of": "weekends"}],
        "patterns": [{"never": ["work", [], "work"], "from": "Sat", "agents": ["Ann"], "soft": True}],
        "same_all_week": [{"soft": True}],
        "pairs": [{"apart": ["Ann", "Bo"]}, {"agent": "Cy", "with": ["Ann", "Bo"]}],
        "rhythm": "runs",
        "reserves": ["Di"],
        "budget": "least",
    }
    assert with_rule_file(ward(rest=None), rule_file(flagged)).rule_settings == flagged.rule_settings
    assert {job.penalty for job in flagged.jobs} == {1}


def test_a_rule_file_reads_back():
    away = changes.give_leave(ward(), "Bo", march(1), march(3))
    ruled = changes.scale_to_presence(away.replace(max_jobs=9, weights={"Cy": "1/3"}, limits=[{"at_least": 2}]))
    again = with_rule_file(away, rule_file(ruled))
    assert (again, again.presence) == (ruled, ruled.presence)


@pytest.mark.parametrize(
    ("flag", "text", "message"),
    [
        ("--limit", "kind=late,at_most=2", "--limit kind=late,at_most=2: no job is of the kind 'late'"),
        ("--limit", "agents=Zed,at_most=2", "called 'Zed'"),
        ("--limit", "at_least=3,at_most=2", "at least 3 is more than at most 2"),
        ("--limit", "at_least=3,at_most=40h", "mixes a time with a number"),
        ("--limit", "5", "write each key once"),
        ("--limit", "most=5", "no key 'most'"),
        ("--limit", "at_most=1,soft=maybe", "'soft' must be true or false"),
        ("--pattern", "never=work|late", "--pattern never=work.late: no job is of the kind 'late'"),
        ("--pattern", "never=*|*", "each of its days is any day"),
        ("--pattern", "never=work,from=Caturday", "a day of the week"),
        ("--pair", "apart=Ann", "at least two different people"),
        ("--pair", "agent=Ann,with=Ann", "Ann cannot be among them"),
        ("--reserve", "Zed", "called 'Zed'"),
        ("--rules", '{"rhythm": ["runs"]}', "The rhythm must be"),
        ("--rules", '{"reserves": ["Ann", "Bo", "Cy", "Di"]}', "Not everyone can be a reserve"),
        ("--rest", "soon", "must be a number"),
        ("--rules", '{"rest": }', "line 1, column 10"),
        ("--rules", "[1]", "one object"),
        ("--rules", '{"self": 1}', "no setting 'self'"),
        ("--rules", '{"limits": 5}', "as a list"),
        ("--rules", '{"limits": [{"at_most": 1, "of": [1], "per": {}}]}', "'of' must be"),
        ("--rules", '{"rest": NaN}', "must be a number"),
    ],
)
def test_bad_rules_get_a_clear_error(flag, text, message, tmp_path):
    (path := tmp_path / "rules.json").write_text(text)
    with pytest.raises(mms.InputError, match=message):
        with_flags(flag, str(path) if flag == "--rules" else text)


CLINIC = SAMPLES["A clinic's plan"].path


def test_flags_go_into_a_plan_and_its_spreading_follows(run):
    status, out, _ = run("inspect", CLINIC, "--limit", "kind=night,agents=Fay,at_most=1", "--rest", "12h")
    assert status == 0 and "rule: Fay does exactly 1 night" in out and "rule: At least 12 hours between" in out
    assert run("inspect", CLINIC, "--costs")[0] == 2


def test_a_plan_that_gains_leave_keeps_the_posted_days(run, tmp_path):
    posted, changed, plan = (tmp_path / name for name in ("posted.json", "changed.json", "plan.toml"))
    assert (
        run("solve", CLINIC, "--objective", "additive", "--no-tie-breaks", "--output", posted, "--output", plan)[0] == 0
    )
    assert mms.read(plan).plan == mms.read(CLINIC).plan == load_scenario(posted).instance.plan
    plan.write_text(plan.read_text().replace('name = "Fay"', 'name = "Fay"\naway = "2027-03-23..2027-03-28"'))
    keeping = "--previous", posted, "--keep-before", "2027-03-23", "--objective", "additive", "--no-tie-breaks"
    assert run("solve", plan, *keeping, "--time-limit", "2", "--output", changed)[0] == 0
    before, after = (load_scenario(file).result for file in (posted, changed))
    early = before.instance.columns.day < as_day(date(2027, 3, 22))
    assert (before.owners == after.owners)[early].all() and after.instance.plan.kept is not None
