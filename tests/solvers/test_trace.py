"""What `auto` did: in the log, under --verbose, and on the result."""

import logging
import pickle
import re
import time
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import mms
from mms.cli import main
from mms.model.objectives import OBJECTIVES
from mms.model.result import ALLOCATION, SHARE, TIE_BREAK, Reading
from mms.resources import SAMPLES
from mms.solvers.core import recording
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import MostValue
from mms.solvers.core.problem import build_problem
from mms.solvers.core.search import Search
from tests.instances import plain, sample, table

LINE = re.compile(r"\[ *\d+\.\d{3} s\] (.+) \| (.+) \| (work up to [\d,]+|no budget) \| \d+\.\d{3} s \| (.+)")
FESTIVAL = str(SAMPLES["Festival crew"].path)


def last_reading(result, stage):
    return [record for record in result.trace.records if record.topic.stage == stage][-1].after


def logged(caplog):
    """Each line as its search, step, work and gain."""
    return [LINE.fullmatch(message).groups() for message in caplog.messages]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", ["A week of rides", "Objectives that disagree"])
def test_the_trace_ends_at_the_result_in_the_user_s_units(name, objective):
    instance = sample(name)
    result = mms.solve(instance.replace(entitlements={instance.agents[0]: "0.5"}), objective, time_limit=60)
    assert last_reading(result, ALLOCATION) == Reading(result.value, result.bound)
    assert last_reading(result, TIE_BREAK) == Reading(result.total, result.total_bound)
    (agent,) = {record.topic.agent for record in result.trace.records} - {None}
    assert last_reading(result, SHARE) == Reading(*result.shares[instance.agents.index(agent)].range)
    assert all(0 <= record.began <= record.began + record.seconds <= result.seconds for record in result.trace.records)


def test_the_log_has_a_line_for_each_step_with_its_work_and_gain(caplog):
    with caplog.at_level(logging.INFO, "mms"):
        result = mms.solve(sample("A week of rides"), time_limit=60)
    lines = [line for line in logged(caplog) if line[1] != recording.BETWEEN_STEPS]
    assert len(lines) == sum(total.runs for total in result.trace.totals)
    assert ("share of Ben", "search subsets", "work up to 5,000", "value 100, bound 100.25 -> 100") in lines
    assert {line[0] for line in lines} >= {"allocation, worst ratio", "tie-break, total value"}
    assert [line[3] for line in lines if line[0].startswith("allocation")][-1].endswith("-> 120.7500%")
    finds = sum(total.finds for total in result.trace.totals if total.stage == SHARE)
    assert finds == sum(line[0].startswith("share") and "->" in line[3].split(", bound")[0] for line in lines) > 0


def test_even_ties_are_logged_by_standing(caplog):
    with caplog.at_level(logging.INFO, "mms"):
        result = mms.solve(sample("A week of rides"), ties="even", time_limit=60)
    lowest = [line for line in logged(caplog) if line[0] == "tie-break, standing 1 from the lowest"]
    assert "anneal all standings" in [line[1] for line in lowest]
    assert lowest[-1][3].endswith(f"{float(min(result.standings)):.4%}")


def test_the_least_penalty_is_logged_as_a_penalty(caplog):
    caplog.set_level(logging.INFO, "mms")
    result = mms.least_penalty(table("job,duration,deadline,penalty,A\nx,2,2,7.5,1\ny,2,2,2.5,9\nz,2,2,5,1"))
    penalties = [line[3] for line in logged(caplog) if line[0] == "allocation, penalty"]
    assert result.value == Fraction(15, 2)
    assert penalties[-1].endswith("7.5")


def test_a_proof_of_infeasibility_is_logged(caplog):
    with caplog.at_level(logging.INFO, "mms"):
        mms.solve(table("job,duration,deadline,A,B\nx,2,3,1,1\ny,2,3,1,1\nz,2,3,1,1"))
    assert logged(caplog)[-1][3] == "infeasible"


def test_the_trace_travels_with_the_result_but_is_no_part_of_the_answer(caplog):
    quiet = mms.solve(sample("An estate"))
    assert caplog.messages == []
    assert quiet.trace.totals and pickle.loads(pickle.dumps(quiet)).trace == quiet.trace
    assert (quiet.to_dict(), repr(quiet)) == (replace(quiet, trace=None).to_dict(), repr(replace(quiet, trace=None)))
    with caplog.at_level(logging.INFO, "mms"):
        assert mms.solve(sample("An estate")).to_dict() == quiet.to_dict()


def test_a_named_solver_has_a_trace_only_of_the_even_ties_that_it_hands_on():
    assert mms.solve(sample("An estate"), solver="dp").trace is None
    even = mms.solve(sample("An estate"), solver="dp", ties="even")
    assert {total.stage for total in even.trace.totals} == {TIE_BREAK}


def test_a_long_search_is_thinned_out_but_keeps_its_ends_and_its_totals():
    jobs, recorder, clock = 3 * recording.MOST_RECORDS, recording.Recorder(), Clock(60)
    search = Search(MostValue(build_problem(plain([0] * jobs, [1] * jobs))))
    for taken in range(1, jobs + 1):
        start = recording.Start.of(search, clock)
        search.offer((np.arange(jobs) < taken).astype(np.int64))
        recorder.record(start, "take one more", 1)
    records, (total,), _ = recorder.trace(False)
    assert recording.MOST_RECORDS / 2 <= len(records) <= recording.MOST_RECORDS
    assert (records[0].after.value, records[-1].after.value, total.runs, total.finds) == (1, jobs, jobs, jobs)


def test_a_part_of_the_time_counts_from_the_start_of_the_run():
    with Clock(60) as clock:
        time.sleep(0.01)
        before = clock.elapsed
        with clock.part(0.5) as part:
            assert part.elapsed + before <= part.run_time


@pytest.mark.parametrize(
    "command",
    [["solve"], ["targets", "--target", "Mo=5"], ["least-penalty"], ["sweep", "--over", "budget", "--values", "0"]],
)
def test_verbose_adds_the_steps_to_standard_error_and_nothing_else(command, capsys):
    name, *flags = command
    assert main([name, FESTIVAL, *flags, "--json", "--verbose"]) == 0
    verbose = capsys.readouterr()
    assert main([name, FESTIVAL, *flags, "--json"]) == 0
    quiet = capsys.readouterr()
    steps = [line for line in verbose.err.splitlines() if LINE.fullmatch(line)]
    assert steps and [line for line in verbose.err.splitlines() if line not in steps] == quiet.err.splitlines()
    assert verbose.out == quiet.out


def test_verbose_disarms_a_name_s_escape_codes(tmp_path, capsys):
    (tmp_path / "table.csv").write_text("job,A\x1b[2J,B\nx,5,1\ny,4,2\nz,3,2\nw,3,4\nv,3,1")
    assert main(["least-penalty", str(tmp_path / "table.csv"), "--verbose"]) == 0
    written = capsys.readouterr().err
    assert "share of A\\x1b[2J" in written and "\x1b" not in written


def test_verbose_says_why_a_named_solver_shows_nothing(capsys):
    assert main(["solve", FESTIVAL, "--solver", "dp", "--verbose"]) == 0
    assert "only 'auto' works in steps" in capsys.readouterr().err
