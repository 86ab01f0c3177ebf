"""What changes for each person, as plain text to paste into a message."""

from mms.model.result import Result
from mms.rosters.holdings import Changes, Holding


def message(heading: str, changes: Changes, result: Result) -> str:
    """Someone who has left the team is told too."""
    changed = {each.person for each in (*changes.lost, *changes.gained)} - {None}
    people = [
        name
        for name in dict.fromkeys([*result.instance.agents, *(each.person for each in changes.lost)])
        if name in changed
    ]

    def line(word: str, holding: Holding) -> str:
        return f"- {word}: {holding.text}" + (" (as it was worked)" if holding.job in result.instance.worked else "")

    blocks = []
    for name in people:
        lines = [line("No longer", each) for each in changes.lost if each.person == name]
        lines += [line("New", each) for each in changes.gained if each.person == name]
        blocks.append("\n".join([str(name), *lines]))
    if not blocks:
        blocks.append("Nothing changes for anyone.")
    elif not changed.issuperset(result.instance.agents):
        blocks.append("Nothing changes for anyone else.")
    return "\n\n".join([heading, *blocks])
