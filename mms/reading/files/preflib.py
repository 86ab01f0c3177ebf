"""PrefLib's categorical preferences (.cat), as the rows that a conference tool would export."""

import re
from collections.abc import Iterator

from mms.model.errors import Fault, InputError
from mms.model.size_limits import check_size
from mms.reading.files.rows import Grid, filled_rows

_TYPE = re.compile(r"^# ?DATA TYPE: ?(\w+)", re.MULTILINE)
_FACT = re.compile(r"^# ?([A-Z ]+?)(?: (\d{1,9}))?: ?(.*?)\s*$", re.MULTILINE)
_VOTE = re.compile(r"(\d{1,9}) *:([\d\s,{}]*)")
_CATEGORY = re.compile(r"\{[^{}]*\}|\d+")


def is_preflib(text: str) -> bool:
    return text.startswith("#") and bool(_TYPE.search(text[:5000]))


def open_preflib(text: str, notices: list[str]) -> Grid:
    facts = {(name, int(number or 0)): value for name, number, value in _FACT.findall(text)}
    if (kind := facts.get(("DATA TYPE", 0))) != "cat":
        raise InputError(f"This PrefLib file has the type '{kind}'. Only categories (.cat) can be read.")
    papers = {number: name for (fact, number), name in facts.items() if fact == "ALTERNATIVE NAME"}
    categories = [name for (fact, _), name in sorted(facts.items()) if fact == "CATEGORY NAME"]
    votes = list(_votes(text, papers, categories))
    check_size(max(1, sum(count for count, _ in votes)), max(1, len(papers)))
    voters = [bids for count, bids in votes for _ in range(count)]
    rows = (
        [f"Voter {voter}", name, bids.get(paper, "conflict")]
        for voter, bids in enumerate(voters, 1)
        for paper, name in papers.items()
    )
    notices.append("What a voter leaves out of every category was read as a conflict.")
    return Grid(filled_rows([["Bidder", "Submission", "Bid"], *rows]))


def _votes(text: str, papers: dict[int, str], categories: list[str]) -> Iterator[tuple[int, dict[int, str]]]:
    """How many voters agree, and their category for each paper."""
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        vote = _VOTE.fullmatch(line.strip())
        groups = _CATEGORY.findall(vote[2]) if vote else []
        if vote is None or len(groups) != len(categories):
            raise InputError([Fault(f"a count, a colon and {len(categories)} categories must stand here", number)])
        named = zip(categories, groups, strict=True)
        bids = {int(paper): category for category, group in named for paper in re.findall(r"\d{1,9}", group)}
        if unknown := bids.keys() - papers.keys():
            raise InputError([Fault(f"alternative {min(unknown)} has no name in the file's header", number)])
        yield int(vote[1]), bids
