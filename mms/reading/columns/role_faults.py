"""Whether the columns' roles, guessed or given, make a table."""

from collections.abc import Iterator

from mms.model.errors import Fault, InputError, Remedy
from mms.reading.options import ReadOptions
from mms.reading.records import Table

_NAMES = "(names=, --names)"


def check_roles(table: Table, options: ReadOptions) -> None:
    if faults := [*_repeats(table), *_missing(table), *_agent_faults(table, options)]:
        raise InputError(faults)


def has_agents(table: Table) -> bool:
    return "agent" in table.roles or "person" in table.roles


def _repeats(table: Table) -> Iterator[Fault]:
    seen = set()
    for header, label, role in zip(table.headers, table.labels, table.roles, strict=True):
        if role == "agent" and not header:
            cause = (
                "these numbers have no name above them. If a row has too many cells, a decimal comma may "
                "have split a number"
            )
            yield Fault(cause, column=label, remedies=(Remedy(f"Ignore {label}", {"roles": {label: "ignore"}}),))
        elif role == "agent" and (role, label) in seen:
            yield Fault("two agents have this name", column=label)
        elif role not in ("ignore", "name") and (role, "") in seen:
            yield Fault(f"two columns have the role '{role}'", column=label)
        seen.add((role, label if role == "agent" else ""))


def _missing(table: Table) -> Iterator[Fault]:
    for role in ("job", "person", "value") if table.shape == "long" else ("job",):
        if role not in table.roles:
            yield Fault(f"There is no '{role}' column. Add one, or give a column that role.")
    if "end" in table.roles and "start" not in table.roles:
        label = table.labels[table.roles.index("end")]
        remedies = tuple(
            Remedy(f"Read {label} as: {role}", {"roles": {label: role}}) for role in ("deadline", "agent", "ignore")
        )
        yield Fault("an end time needs a 'start' column", column=label, remedies=remedies)


def _agent_faults(table: Table, options: ReadOptions) -> Iterator[Fault]:
    if table.shape == "long":
        return
    columns = table.roles.count("agent")
    if options.agents and columns > 1:
        yield Fault(f"A number of agents is for a single value column, but there are {columns} agents' columns.")
    if columns or options.agents or options.availability is not None:
        return
    if "value" in table.roles:
        remedies = tuple(Remedy(f"Divide among {count} agents", {"agents": count}) for count in (2, 3, 4))
        label = table.labels[table.roles.index("value")]
        yield Fault(
            f"there is one value for everyone, so say who shares the jobs {_NAMES}, or how many agents there are",
            None,
            label,
            remedies,
        )
    else:
        yield Fault(
            f"No agent was found. Say who shares the jobs {_NAMES}, point at the people "
            "(people_at=, --people-at), or add a second sheet that says who is available."
        )
