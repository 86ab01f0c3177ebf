"""One function for each command that takes a table. Slow imports wait until a command needs them."""

import json
import shlex
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import mms
from mms.cli.output import complain, say, say_table
from mms.cli.reading_flags import read_options
from mms.cli.rule_flags import with_rules, with_rules_in_plan
from mms.cli.solving import get_ready, say_rows, show
from mms.model.errors import InputError
from mms.model.keeping import checked_date
from mms.model.numbers import counted, exact_text, listed
from mms.model.reshape import in_zone
from mms.model.result import Result
from mms.output.scenario import Scenario, is_scenario, load_scenario, scenario_bytes
from mms.output.writer import csv_bytes
from mms.plans.compiling import compiled
from mms.plans.edits.rules import set_rules
from mms.plans.file.reading import is_plan
from mms.plans.file.writing import plan_bytes
from mms.plans.proposal import plan_of, with_guessed_leave
from mms.reading.grid import load_bytes
from mms.reading.reader import read_plan_file, read_table
from mms.reading.showing import sentence
from mms.reading.table import find_table

OUTPUTS = (".csv", ".xlsx", ".html", ".json", ".toml", ".lp", ".ics", ".zip")
CALENDARS = (".ics", ".zip")


def _load(arguments: Namespace) -> tuple[Scenario, dict[str, str]]:
    scenario, roles = _read(arguments)
    complain(f"read: {sentence(scenario.instance)}")
    return scenario, roles


def _read(arguments: Namespace) -> tuple[Scenario, dict[str, str]]:
    """The file with the flags' rules applied, and each column's role."""
    data = load_bytes(arguments.file)
    roles: dict[str, str] = {}
    if is_plan(data, arguments.file):
        instance, notices, _ = read_plan_file(data, arguments.file, read_options(arguments))
        _note(notices)
        return Scenario(plan_of(instance).name, with_rules_in_plan(instance, arguments)), roles
    if is_scenario(data):
        scenario = load_scenario(data)
        if arguments.zone is not None:
            scenario = scenario._replace(instance=in_zone(scenario.instance, arguments.zone))
    else:
        options = read_options(arguments)
        table = find_table(data, options)
        instance, notices, _ = read_table(table, options, rest_is_set=arguments.rest is not None)
        _note(notices)
        scenario, roles = (
            Scenario(Path(arguments.file).stem, instance),
            dict(zip(table.labels, table.roles, strict=True)),
        )
    return scenario._replace(instance=with_guessed_leave(with_rules(scenario.instance, arguments))), roles


def _note(notices: list[str]) -> None:
    for notice in notices:
        complain(f"note: {notice}")


def _time_limit(arguments: Namespace) -> float:
    from mms.api import seconds

    return seconds(arguments.time_limit)


def _search(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("solver", "time_limit", "seed", "backend")}


def _method(arguments: Namespace, scenario: Scenario) -> dict[str, Any]:
    """The objective and the tie rule: from the flags, else from the scenario, else the library's."""
    stored = scenario.result if scenario.result and not scenario.result.is_settlement else None
    return {
        "objective": arguments.objective or (stored.objective if stored else "multiplicative"),
        "ties": arguments.ties or (stored.ties if stored else "total"),
    }


def _changing(arguments: Namespace, scenario: Scenario) -> dict[str, Any]:
    """The roster in use, and how close to stay to it."""
    if arguments.previous is None and arguments.keep_before is None and not arguments.fewest_moves:
        return {}
    previous = scenario.result if arguments.previous is None else _previous(arguments.previous, scenario.instance)
    if previous is None:
        raise InputError("There is no roster to stay close to. Name one with --previous, as --output wrote it.")
    return {"previous": previous, "keep_before": arguments.keep_before, "fewest_moves": arguments.fewest_moves}


def _kept_as_in_the_dashboard(instance: mms.Instance, options: dict[str, Any]) -> mms.Instance:
    """A plan knows which limits spread a kind, so those can give way to what is kept."""
    from mms.explaining.infeasibility.giving_way import with_spreads_eased
    from mms.plans.in_use import keep_before

    day = checked_date(options.pop("keep_before"))
    return with_spreads_eased(
        compiled(keep_before(plan_of(instance), options["previous"], day, options["fewest_moves"]))
    )


def _previous(file: str, instance: mms.Instance) -> Result | None:
    from mms.reading.allocation import read_allocation

    data = load_bytes(file)
    try:
        if is_scenario(data):
            return load_scenario(data).result
        return Result(instance, "given", "given", "feasible", owners=read_allocation(instance, data))
    except InputError as error:
        raise InputError(f"--previous {file}: {error}") from None


def _point_to_even_ties(result: Result) -> None:
    from mms.comparing.evenness import more_even

    if result.ties == "total" and more_even(result) is not None:
        say("\nA more even allocation is just as fair. To get the most even, add --ties even.")


def _point_to_settling(result: Result, arguments: Namespace) -> None:
    """Beside JSON there is no verdict, so the hint goes to standard error."""
    from mms.words.indivisible import left_behind_sentence

    hint, is_money = left_behind_sentence(result), result.instance.money
    command = f"mms settle {shlex.quote(arguments.file)}"
    advice = f"{'Since' if is_money else 'If'} the numbers are money, you can settle with: {command}"
    if arguments.json and hint:
        complain(f"note: {hint} {advice}")
    elif (hint or is_money) and not arguments.json:
        say(f"\n{advice}")


def _export(path: Path, result: Result, name: str, time_limit: float) -> None:
    from mms.output import calendars, report
    from mms.output.tables import allocation_rows
    from mms.output.workbook import workbook
    from mms.solvers.runs.export import lp_file

    if result.owners is None and path.suffix.lower() in (".csv", ".lp", *CALENDARS):
        complain(f"note: there is no allocation, so {path} was not written.")
        return
    writers = {
        ".csv": lambda: csv_bytes(allocation_rows(result)),
        ".xlsx": lambda: workbook(result),
        ".html": lambda: report.html_report(result, name),
        ".json": lambda: scenario_bytes(Scenario(name, result.instance, result, time_limit)),
        ".toml": lambda: plan_bytes(replace(plan_of(result.instance), name=name)),
        ".ics": lambda: calendars.team_calendar(result, name),
        ".zip": lambda: calendars.personal_calendars(result, name),
        ".lp": lambda: lp_file(result, "layered" if result.solver == "layered" else "deadline").encode(),
    }
    try:
        path.write_bytes(content := writers[path.suffix.lower()]())
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror}.") from None
    if path.suffix.lower() in CALENDARS and (warning := calendars.size_warning(content)):
        complain(f"note: {path}: {warning}")


def _outputs(arguments: Namespace, instance: mms.Instance) -> list[Path]:
    """Refuses, before any solving, what could not be written."""
    outputs = list(map(Path, arguments.output))
    for path in outputs:
        if path.suffix.lower() not in OUTPUTS:
            raise InputError(
                f"Cannot tell what to write to '{path}'. It must end in one of {listed(list(OUTPUTS), 9)}."
            )
        if path.resolve() == Path(arguments.file).resolve():
            raise InputError(f"'{path}' is the input. Choose another name for the output.")
        if path.suffix.lower() in CALENDARS:
            from mms.output.calendars import has_calendar

            if not has_calendar(instance):
                raise InputError(f"'{path}' would be a calendar, but no job to be done has a date.")
    return outputs


def solve(arguments: Namespace) -> int:
    if arguments.no_tie_breaks and arguments.ties:
        raise InputError("--ties chooses a tie-break, so it cannot be combined with --no-tie-breaks.")
    scenario, _ = _load(arguments)
    outputs, time_limit = _outputs(arguments, scenario.instance), _time_limit(arguments)
    options = _method(arguments, scenario) | _search(arguments) | _changing(arguments, scenario)
    get_ready(scenario.instance, arguments.solver)
    efficient = not arguments.no_tie_breaks
    instance = scenario.instance
    if options.get("keep_before") and instance.plan:
        instance = _kept_as_in_the_dashboard(instance, options)
    result = mms.solve(instance, efficient=efficient, **options)
    status = show(result, arguments.json, time_limit)
    if efficient and not (arguments.json or arguments.ties or arguments.fewest_moves):
        _point_to_even_ties(result)
    _point_to_settling(result, arguments)
    for path in outputs:
        _export(path, result, scenario.name, time_limit)
    return status


def settle(arguments: Namespace) -> int:
    scenario, _ = _load(arguments)
    instance, time_limit = scenario.instance, _time_limit(arguments)
    outputs = _outputs(arguments, instance)
    if programs := [path for path in outputs if path.suffix.lower() == ".lp"]:
        raise InputError(f"'{programs[0]}' would be one of the paper's programs, which only 'mms solve' writes.")
    terms = {
        "money": True,
        "pot": instance.pot if arguments.pot is None else arguments.pot,
        "sales": {sale.thing: sale.price for sale in instance.sales} | dict(arguments.sales),
    }
    instance = compiled(set_rules(plan_of(instance), **terms)) if instance.plan else instance.replace(**terms)
    get_ready(instance)
    result = mms.settle(instance, time_limit=time_limit, seed=arguments.seed).result
    status = show(result, arguments.json, time_limit)
    for path in outputs:
        _export(path, result, scenario.name, time_limit)
    return status


def targets(arguments: Namespace) -> int:
    instance = _load(arguments)[0].instance
    get_ready(instance, arguments.solver)
    result = mms.meet_targets(instance, dict(arguments.targets), **_search(arguments))
    return show(result, arguments.json, _time_limit(arguments))


def least_penalty(arguments: Namespace) -> int:
    instance = _load(arguments)[0].instance
    get_ready(instance, arguments.solver)
    result = mms.least_penalty(instance, arguments.alpha, arguments.delta, **_search(arguments))
    return show(result, arguments.json, _time_limit(arguments))


def inspect(arguments: Namespace) -> int:
    from mms.model.rules import rule_sentences
    from mms.paper.regimes import MEANINGS, MIP_CAVEAT

    scenario, roles = _load(arguments)
    found = mms.regimes(scenario.instance)
    if arguments.json:
        print(json.dumps({"columns": roles, **found.to_dict()}))
        return 0
    for role in dict.fromkeys(roles.values()):
        say(f"{role}: {listed([label for label in roles if roles[label] == role], 12)}")
    for rule in rule_sentences(scenario.instance):
        say(f"rule: {rule}")
    say()
    say_table([[name, f"{value:,}", MEANINGS[name]] for name, value in found.parameters.items()])
    say(f"{counted(found.kinds['jobs'], 'job type')}, {counted(found.kinds['groups'], 'group type')}")
    for regime in found.regimes:
        say(f"\n{regime.name} ({', '.join(regime.parameters)}; solver {' or '.join(regime.solvers)}): {regime.verdict}")
        time = regime.running_time.replace("\\cdot", "·").replace("\\", "")
        for line in filter(None, (regime.reason, regime.remedy, f"Size here: {regime.size}", f"In the paper: {time}")):
            say(f"  {line}")
    say("\n" + "\n".join([found.recommendation, MIP_CAVEAT, *found.guarantees]))
    return 0


def sweep(arguments: Namespace) -> int:
    from mms.comparing import sweeps
    from mms.output.tables import sweep_rows

    scenario, _ = _load(arguments)
    time_limit = _time_limit(arguments)
    with sweeps.open_executor(arguments.scheduler) as executor:
        get_ready(scenario.instance)
        base = mms.solve(scenario.instance, time_limit=time_limit, seed=arguments.seed, **_method(arguments, scenario))
        points = sweeps.sweep(
            base, arguments.over, arguments.values, arguments.trials, time_limit, arguments.seed, executor
        )
    if arguments.json:
        numbers = ("setting", "value", "bound", "total", "kept_ratio", "worst_ratio")
        listing = [point._asdict() for point in points]
        print(
            json.dumps(
                [row | {key: exact_text(row[key]) for key in numbers if row[key] is not None} for row in listing]
            )
        )
    else:
        say_rows(sweep_rows(points, arguments.over, base))
    return int(all(point.value is None for point in points))
