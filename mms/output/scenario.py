"""A scenario file: the table, the settings and the result in one JSON document. docs/saving.md describes it."""

import hashlib
import json
import re
from dataclasses import asdict, replace
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import numpy as np

from mms.model.errors import InputError, VerificationError
from mms.model.instance import BY_PERSON, SETTINGS, Instance, Ints, Kept, Needs
from mms.model.jobs import Job
from mms.model.money.payments import Payments, Transfer
from mms.model.numbers import Exact, Level, exact, exact_text, simplest
from mms.model.objectives import OBJECTIVES, TIES
from mms.model.result import MONEY, Result, Share
from mms.model.rules import RULE_SETTINGS
from mms.model.rules import stored as stored_rules
from mms.model.rules.owners import LEAST
from mms.model.size_limits import MAX_BYTES, MAX_JOBS, MAX_VALUES, check_size
from mms.model.times import DAY, Offsets, TimeStyle
from mms.model.verify import verify
from mms.model.zones import checked_zone
from mms.output.scenario_plan import loaded_plan, stored_plan
from mms.plans.compiling import with_plan
from mms.plans.plan import Plan
from mms.plans.proposal import propose
from mms.reading.grid import Source, load_bytes

FORMAT = 4
KIND = "fair-share-scenario"
_JOB_NUMBERS = ("duration", "deadline", "start", "penalty")
_DATES = range(-37_000_000, 122_000_000)  # the years 1900 to 2200, in minutes


class Scenario(NamedTuple):
    """A loaded result has passed the verifier, but its bounds are unproved until `explaining.recheck` has run."""

    name: str
    instance: Instance
    result: Result | None = None
    time_limit: float = 10.0


def checksum(document: dict[str, Any]) -> str:
    """Tells an edited file from a saved one. It is no signature, so the result is verified all the same."""
    content = {key: value for key, value in document.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _text(number: Exact | None) -> str | None:
    return None if number is None else exact_text(number)


def _job_entry(job: Job) -> dict[str, Any]:
    entry = {"name": job.name, "group": job.group, "pinned": job.pinned, "excluded": sorted(job.excluded)}
    roster_rules = {
        "unavailable": sorted(job.unavailable),
        "kinds": sorted(job.kinds),
        "rest": _text(job.rest),
        "done_by": job.done_by,
        "place_of": job.place_of,
        "together": job.together,
        "day": job.day,
        "offsets": job.offsets and [_text(job.offsets.start), _text(job.offsets.end), job.offsets.written],
    }
    numbers = {field: _text(getattr(job, field)) for field in _JOB_NUMBERS}
    return entry | numbers | {key: value for key, value in roster_rules.items() if value not in (None, [])}


def scenario_bytes(scenario: Scenario) -> bytes:
    instance = scenario.instance
    document = {
        "format": FORMAT,
        "kind": KIND,
        "name": scenario.name,
        "table": {
            "agents": list(instance.agents),
            "jobs": list(map(_job_entry, instance.jobs)),
            "scale": instance.scale,
            "values": instance.values.tolist(),
            "starts": instance.times.starts,
            "day_start": _text(instance.times.day_start),
            "zone": instance.times.zone,
            "offset": _text(instance.times.offset),
        },
        "settings": {
            **stored_rules(instance.rule_settings),
            **{name: list(map(_text, getattr(instance, name).values())) for name in BY_PERSON},
            "time_limit": repr(float(scenario.time_limit)),
        },
        "kept": instance.kept and asdict(instance.kept),
        "plan": stored_plan(instance.plan, instance, _job_entry) if isinstance(instance.plan, Plan) else None,
        "result": scenario.result.to_dict() if scenario.result else None,
    }
    content = json.dumps(
        document | {"checksum": checksum(document)}, ensure_ascii=False, separators=(",", ":")
    ).encode()
    if len(content) > MAX_BYTES:
        raise InputError(
            f"The scenario would be larger than the limit of {MAX_BYTES // 2**20} MB. Shorter job names would help."
        )
    return content


def is_scenario(data: bytes) -> bool:
    """Whether a file is JSON rather than a table."""
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*(\{\s*("|$)|\[\s*[\[{])', data[:1000]))


def _from_format_1(document: dict[str, Any]) -> dict[str, Any]:
    """No rest is not a rest of 0, which would forbid overlaps across groups."""
    added = {"rest": None, "limits": [], "presence": ["1"] * len(document["table"]["agents"])}
    return document | {"settings": document["settings"] | added}


def _from_format_2(document: dict[str, Any]) -> dict[str, Any]:
    return document | {"table": document["table"] | {"zone": None, "offset": "0"}, "kept": None}


def _from_format_3(document: dict[str, Any]) -> dict[str, Any]:
    """It has no plan. One is proposed, unless that would forget the one thing that it said beyond its table."""
    settings = dict(document["settings"])
    follows_leave, plan = settings.pop("less_for_leave", False), None
    if follows_leave is True:
        instance = _instance(document["table"], settings, _kept(document["kept"]))
        plan = stored_plan(replace(propose(instance), less_for_leave=True), instance, _job_entry)
    return document | {"settings": settings, "plan": plan}


# By format, the step to the next one.
_MIGRATIONS = {1: _from_format_1, 2: _from_format_2, 3: _from_format_3}


def load_scenario(source: Source) -> Scenario:
    document = _parse(load_bytes(source))
    try:
        for version in range(document["format"], FORMAT):
            document = _MIGRATIONS[version](document)
        instance = _instance(document["table"], document["settings"], _kept(document["kept"]))
        if document["plan"] is not None:
            instance = with_plan(instance, loaded_plan(document["plan"], instance, _job))
        result = document["result"] and verify(_result(instance, document["result"]))
        if result and _claims(result.to_dict()) != _claims(document["result"]):
            raise VerificationError("Its figures do not follow from its allocation.")
        time_limit = float(document["settings"]["time_limit"])
        if not time_limit >= 0:
            raise ValueError("the time limit")
        return Scenario(_typed(document["name"], str), instance, result or None, time_limit)
    except VerificationError as error:
        raise InputError(f"The saved result does not hold. {error}") from None
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, AttributeError, ArithmeticError) as error:
        raise InputError(
            f"The scenario file is damaged: something is missing or of the wrong kind ({str(error)[:80]})."
        ) from None


def _parse(data: bytes) -> dict[str, Any]:
    # Counted before parsing, which would otherwise build millions of objects. Names may hold brackets too.
    if data.count(b",") > 5 * MAX_VALUES or data.count(b"[") + data.count(b"{") > 4 * MAX_JOBS + MAX_VALUES:
        raise InputError("The scenario file holds more than any table within the limits needs.")
    try:
        document = json.loads(data)
        if not isinstance(document, dict) or document.get("kind") != KIND:
            raise InputError("This is not a Fair Share scenario file.")
        version = document.get("format")
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"The scenario has the newer format {version}; this version reads up to {FORMAT}. Upgrade Fair Share."
            )
        known = type(version) is int and version >= 1
        if not known or document.get("checksum") != checksum(document):
            raise InputError("The scenario file was edited after it was saved: its checksum does not match.")
    except RecursionError:
        raise InputError("The file is nested too deeply to be a scenario.") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"The file is cut short or is not JSON: {error}.") from None
    return document


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{kind.__name__} expected")
    return value


def _optional(value: Any, kind: type) -> Any:
    return None if value is None else _typed(value, kind)


def _names(names: list[str]) -> frozenset[str]:
    return frozenset(_typed(name, str) for name in _typed(names, list))


def _number(text: str | None) -> Any:
    return None if text is None else simplest(exact(_typed(text, str), "A number in the scenario"))


def _offset(text: str) -> Exact:
    if abs(offset := _number(text)) >= DAY:
        raise ValueError("an offset")
    return offset


def _offsets(entry: list[Any] | None) -> Offsets | None:
    if entry is None:
        return None
    start, end, written = entry
    return Offsets(_offset(start), _offset(end), _typed(written, bool))


def _job(entry: dict[str, Any]) -> Job:
    return Job(
        name=_typed(entry["name"], str),
        group=_typed(entry["group"], str),
        **{field: _number(entry[field]) for field in _JOB_NUMBERS},
        pinned=_optional(entry["pinned"], str),
        excluded=_names(entry["excluded"]),
        unavailable=_names(entry.get("unavailable", [])),
        kinds=_names(entry.get("kinds", [])),
        rest=_number(entry.get("rest")),
        done_by=_optional(entry.get("done_by"), str),
        place_of=_optional(entry.get("place_of"), str),
        day=_optional(entry.get("day"), int),
        offsets=_offsets(entry.get("offsets")),
        together=_optional(entry.get("together"), str),
    )


def _kept(entry: dict[str, Any] | None) -> Kept | None:
    if entry is None:
        return None
    before, slack = _typed(entry["before"], int), _typed(entry["slack"], int)
    if before * DAY not in _DATES or slack < 0:
        raise ValueError("what is kept")
    owners = {job: _optional(name, str) for job, name in entry["owners"].items()}
    return Kept(before, owners, _typed(entry["counts_stand"], bool), slack)


def _instance(table: dict[str, Any], settings: dict[str, Any], kept: Kept | None) -> Instance:
    agents = tuple(_typed(name, str) for name in table["agents"])
    check_size(len(agents), len(table["jobs"]))
    jobs = tuple(map(_job, table["jobs"]))
    values, zone = np.array(table["values"]), table["zone"] and checked_zone(table["zone"])
    times = TimeStyle(table["starts"], _number(table["day_start"]), zone or None, _offset(table["offset"]))
    if values.dtype.kind != "i" or _typed(table["scale"], int) < 1 or times.starts not in ("number", "clock", "date"):
        raise ValueError("the values or times")
    if times.starts == "date" and any(job.start is not None and int(job.start) not in _DATES for job in jobs):
        raise ValueError("a start date")
    if any(job.day is not None and job.day * DAY not in _DATES for job in jobs):
        raise ValueError("a job's date")
    if unknown := [name for name in settings if name not in (*SETTINGS, "time_limit")]:
        raise InputError(
            f"The scenario has the rule '{unknown[0][:40]}', which this version lacks. Upgrade Fair Share."
        )
    rules: dict[str, Any] = {name: settings.get(name) for name in RULE_SETTINGS}
    rules |= {name: dict(zip(agents, settings[name], strict=True)) for name in BY_PERSON}
    return Instance(agents, jobs, values.astype(object), table["scale"], times=times, kept=kept, **rules)


def _owners(instance: Instance, bundles: list[list[str]]) -> Ints:
    owners = np.full(len(instance.jobs), len(instance.agents))
    for agent, names in zip(range(len(instance.agents)), bundles, strict=True):
        owners[[instance.job_index(name) for name in names]] = agent
    return owners


def _level(text: str | None) -> Level | None:
    return {"inf": inf, "-inf": -inf}.get(text or "") or _number(text)


def _needs(instance: Instance, stored: dict[str, Any]) -> Needs:
    penalty, jobs = _number(stored["penalty"]), _optional(stored["reserve_jobs"], int)
    if (penalty is None) == (instance.budget == LEAST) or (jobs is None) == bool(instance.reserves):
        raise ValueError("what the team needs")
    proved = [_typed(stored[key], bool) for key in ("penalty_proved", "reserve_jobs_proved")]
    return Needs(None if penalty is None else Fraction(penalty), proved[0], jobs, proved[1])


def _result(instance: Instance, stored: dict[str, Any]) -> Result:
    ties = stored.get("ties", "total")
    if stored["objective"] not in (*OBJECTIVES, MONEY) or ties not in TIES:
        raise ValueError("the objective or the ties")
    if stored.get("needs") is not None:
        instance = instance.with_needs(_needs(instance, stored["needs"]))
    shares = []
    for name, agent in zip(instance.agents, stored["agents"], strict=True):
        value, bound = (
            None if agent[key] is None else Fraction(_number(agent[key])) for key in ("share", "share_bound")
        )
        partition = agent["share_partition"]
        shares.append(Share(name, value, bound, instance, None if partition is None else _owners(instance, partition)))
    allocated = stored["status"] in ("optimal", "feasible")
    return Result(
        instance,
        stored["objective"],
        _typed(stored["solver"], str),
        stored["status"],
        _level(stored["value"]),
        _level(stored["bound"]),
        _owners(instance, [agent["jobs"] for agent in stored["agents"]]) if allocated else None,
        () if stored["objective"] == MONEY else tuple(shares),
        stored["pareto_optimal"] is True or None,
        ties=ties,
        evenest=stored.get("evenest") is True or None,
        tie_solver=_optional(stored.get("tie_solver"), str),
        fewest_breaches=stored.get("fewest_breaches") is True or None,
        payments=_payments(instance, stored["settlement"]) if allocated and stored["objective"] == MONEY else None,
    )


def _payments(instance: Instance, stored: dict[str, Any]) -> Payments:
    """They are read and verified, not worked out again, so that what was agreed stays as it was."""

    def by_person(key: str) -> tuple[Fraction, ...]:
        return tuple(Fraction(_number(stored[key][name])) for name in instance.agents)

    def party(name: str | None) -> int | None:
        return None if name is None else instance.agents.index(name)

    transfers = tuple(
        Transfer(party(each["from"]), party(each["to"]), Fraction(_number(each["amount"])))
        for each in stored["transfers"]
    )
    cycle, is_fewest = tuple(map(instance.agents.index, stored["envy_cycle"])), stored["fewest_transfers"] is True
    return Payments(stored["rule"], by_person("payments"), by_person("rounded"), transfers, is_fewest, cycle)


def _claims(result: dict[str, Any]) -> list[Any]:
    """The stored figures that are derived rather than read, by name, so that later formats may add others."""
    agents = [[agent[key] for key in ("name", "jobs", "value", "share_partition")] for agent in result["agents"]]
    terms = [result["settlement"][key] for key in ("pot", "sold")] if "settlement" in result else None
    return [agents, terms, *(result[key] for key in ("everyone_gets_share", "penalty", "rejected"))]
