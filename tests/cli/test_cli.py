"""The command line."""

import json
import shlex
import zipfile

from mms.resources import SAMPLES

ESTATE, FESTIVAL = (str(SAMPLES[name].path) for name in ("An estate", "Festival crew"))


def test_solve_prints_the_verdict_or_json(run):
    status, out, err = run("solve", ESTATE)
    assert (status, err) == (0, "read: 3 people (Marta, Noor, Oskar), 10 jobs\n")
    assert out.startswith("Everyone gets at least their fair share")
    answer = json.loads(
        run("solve", SAMPLES["No fair allocation exists"].path, "--json", "--solver", "dp", "--objective", "additive")[
            1
        ]
    )
    assert (answer["solver"], answer["value"]) == ("dp", "1")


def test_even_ties_are_offered_only_where_they_help_and_a_scenario_keeps_them(run, tmp_path):
    (path := tmp_path / "heirs.csv").write_text("job,A,B,C\nhouse,9,8,8\ncar,3,2,2")
    assert "add --ties even.\n" in run("solve", path)[1]
    saved = tmp_path / "heirs.json"
    assert "--ties" not in run("solve", path, "--ties", "even", "--output", saved)[1]
    assert "--ties" not in run("solve", SAMPLES["Envy cannot be avoided"].path)[1]
    for flags, sizes in (([], [0, 1, 1]), (["--ties", "total"], [0, 0, 2])):
        answer = json.loads(run("solve", saved, "--json", *flags)[1])
        assert sorted(len(agent["jobs"]) for agent in answer["agents"]) == sizes
    assert run("solve", path, "--ties", "even", "--no-tie-breaks")[0] == 2


def test_equal_amounts(run, tmp_path):
    (path := tmp_path / "marking.csv").write_text("job,count,Fast,Slow\nessay,6,10,20")
    assert run("solve", path, "--costs", "--objective", "egalitarian")[1].startswith("Everyone carries the same: 40.")


def test_a_dated_table_is_printed_as_a_roster_and_gives_calendars(run, tmp_path):
    (path := tmp_path / "desk.csv").write_text(
        "job,start,end,A,B\nMon desk,2027-03-01 08:00,16:00,-1,-2\nTue desk,2027-03-02 08:00,16:00,-2,-1"
    )
    header, first, _ = next(block for block in run("solve", path)[1].split("\n\n") if "Mar" in block).splitlines()
    assert first.lower().index("desk") < header.index("Tue")
    assert run("solve", path, "--output", tmp_path / "team.ics", "--output", tmp_path / "each.zip")[0] == 0
    assert (tmp_path / "team.ics").read_text().count("BEGIN:VEVENT") == 2
    assert len(zipfile.ZipFile(tmp_path / "each.zip").namelist()) >= 2
    assert run("solve", ESTATE, "--output", tmp_path / "none.ics")[:2] == (2, "")


def test_rules_reach_the_instance(run):
    answer = json.loads(
        run("solve", FESTIVAL, "--json", "--budget", 45, "--max-jobs", 3, "--entitlement", "Mo=0.5", "--equal-points")[
            1
        ]
    )
    assert [len(agent["jobs"]) <= 3 for agent in answer["agents"]] == [True] * 3
    assert answer["rejected"]


def test_exit_status(run, tmp_path):
    (late := tmp_path / "late.csv").write_text("job,duration,deadline,A\nx,2,1,1")
    assert run("solve", late)[0] == 1
    assert "This is proved.\n'x' takes 2 but is due after 1." in run("solve", late)[1]
    for arguments in (
        ["missing.csv"],
        [ESTATE, "--solver", "magic"],
        [ESTATE, "--time-limit", "soon"],
        [ESTATE, "--weight", "Nobody=2"],
        [SAMPLES["A week of rides"].path, "--solver", "matching"],
    ):
        status, out, err = run("solve", *arguments)
        assert (status, out, err.splitlines()[-1][:7]) == (2, "", "error: ")


def test_without_a_schedule_the_causes_and_tried_fixes_are_given(run, tmp_path):
    (path := tmp_path / "leave.csv").write_text(
        "job,start,end,excluded,Ana,Bo,Cy\n"
        "Mon desk,2027-03-01 08:00,16:00,,-1,-1,-1\n"
        "Tue desk,2027-03-02 08:00,16:00,Bo|Cy,-1,-1,-1\n"
        "Tue ward,2027-03-02 09:00,17:00,Bo|Cy,-1,-1,-1\n"
    )
    for command in ("solve", "targets", "least-penalty"):
        status, out, _ = run(command, path)
        assert status == 1 and "Mon desk" not in out
        assert all(words in out for words in ("Tue desk", "Tue ward", "- Lift all pins and exclusions"))
    _, out, err = run("solve", path, "--json")
    assert json.loads(out)["status"] == "infeasible" and "Tue ward" in err


def test_a_target_out_of_reach_is_not_blamed_on_the_table(run):
    assert run("targets", ESTATE, "--target", "Marta=1001")[1] == "No schedule meets these targets. This is proved.\n"


def test_the_flag_that_an_error_suggests_works(run, tmp_path):
    (path := tmp_path / "blank.csv").write_text("job,A,B\nx,,2\ny,3,1")
    status, _, err = run("solve", path)
    assert status == 2 and "row 2, column 'A'" in err
    assert run("solve", path, *shlex.split(err.splitlines()[-1].split(": ")[1]))[0] == 0


def test_the_other_questions(run):
    assert run("targets", ESTATE, "--target", "Marta=1000")[0] == 0
    assert run("targets", ESTATE, "--target", "Marta=1000", "--target", "Noor=1")[0] == 1
    assert json.loads(run("least-penalty", FESTIVAL, "--max-jobs", 3, "--json")[1])["value"] == "20"
    assert json.loads(run("inspect", ESTATE, "--json")[1])["parameters"]["n"] == 10
    assert "Few jobs" in run("inspect", ESTATE)[1]
    assert [
        point["setting"]
        for point in json.loads(run("sweep", ESTATE, "--over", "agents", "--values", 2, 3, "--json")[1])
    ] == ["2", "3"]


def test_outputs_and_verify(run, tmp_path):
    paths = [tmp_path / f"out.{ending}" for ending in ("json", "csv", "xlsx", "html", "lp")]
    assert run("solve", FESTIVAL, "--budget", 60, *(word for path in paths for word in ("--output", path)))[0] == 0
    assert all(path.stat().st_size > 100 for path in paths)
    status, out, _ = run("verify", paths[0])
    assert (status, out[:8]) == (0, "Verified")
    assert run("solve", paths[0], "--json")[1] == run("solve", FESTIVAL, "--budget", 60, "--json")[1]
    paths[0].write_text(paths[0].read_text().replace("Lena", "Lina"))
    assert run("verify", paths[0])[0] == 2


def test_escape_codes_in_names_do_not_reach_the_terminal(run, tmp_path):
    (path := tmp_path / "codes.csv").write_text("job,A\n\x1b[31mred,1\n")
    assert "\\x1b[31mred" in run("solve", path)[1]
