"""What changes for each person, as plain text to paste into a message."""

from collections.abc import Mapping, Sequence

from mms.model.result import Result
from mms.rosters.holdings import Changes, Holding
from mms.words.money import transfer_changes, transfers_by_person


def message(heading: str, changes: Changes, result: Result, transfers: Mapping[str, Sequence[str]]) -> str:
    """`transfers` are the earlier ones, by person. Someone who has left the team is told too."""
    now = transfers_by_person(result)
    money = {name: transfer_changes(transfers.get(name, ()), now.get(name, ())) for name in {*transfers, *now}}
    changed = {each.person for each in (*changes.lost, *changes.gained)} - {None}
    changed |= {name for name, lines in money.items() if lines}
    people = [
        name
        for name in dict.fromkeys([*result.instance.agents, *(each.person for each in changes.lost), *transfers])
        if name in changed
    ]

    def line(word: str, holding: Holding) -> str:
        return f"- {word}: {holding.text}" + (" (as it was worked)" if holding.job in result.instance.worked else "")

    blocks = []
    for name in people:
        lines = [line("No longer", each) for each in changes.lost if each.person == name]
        lines += [line("New", each) for each in changes.gained if each.person == name]
        lines += [f"- {text}" for text in money.get(str(name), ())]
        blocks.append("\n".join([str(name), *lines]))
    if not blocks:
        blocks.append("Nothing changes for anyone.")
    elif not changed.issuperset(result.instance.agents):
        blocks.append("Nothing changes for anyone else.")
    return "\n\n".join([heading, *blocks])
