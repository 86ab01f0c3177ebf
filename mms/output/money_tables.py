"""A settlement as rows of cells. The payments are to the cent."""

from fractions import Fraction

from mms.model.money.terms import entitled_amounts
from mms.model.numbers import Cell, Rows, listed, money_text
from mms.model.result import Result
from mms.settling.offers import Offers
from mms.words.money import part_name, pot_name

MOST_NAMED = 12


def as_money(rows: Rows) -> list[list[str]]:
    """For people to read."""
    return [
        [cell if isinstance(cell, str) else "" if cell is None else money_text(cell) for cell in row] for row in rows
    ]


def things_text(result: Result, person: int) -> str:
    return listed(result.agents[person].jobs, MOST_NAMED) or "nothing"


def payment_rows(result: Result) -> Rows:
    instance, offers = result.instance, Offers(result)
    header = ["Person", "Gets", "Worth to them", "Pays", "Receives", "Ends up with", part_name(instance).capitalize()]
    rows: list[list[Cell]] = [[*header]]
    for person, (agent, part) in enumerate(zip(result.agents, entitled_amounts(instance), strict=True)):
        paid = offers.payments[person]
        money = -paid if paid < 0 else None, paid if paid > 0 else None
        rows.append([agent.name, things_text(result, person), agent.value, *money, offers.outcome(person), part])
    return rows


def transfer_rows(result: Result) -> Rows:
    assert result.payments is not None

    def name(party: int | None) -> str:
        return f"({pot_name(result.instance)})" if party is None else result.instance.agents[party]

    rows: Rows = [[name(payer), name(receiver), amount] for payer, receiver, amount in result.payments.transfers]
    return [["From", "To", "Amount"], *rows]


def swap_rows(result: Result) -> Rows:
    """What each person's things and payment come to, for each person who looks at them."""
    offers, names = Offers(result), result.instance.agents
    people = range(len(names))
    rows: Rows = [[names[viewer], *(offers.total(viewer, holder) for holder in people)] for viewer in people]
    return [["As seen by", *(f"What {name} has" for name in names)], *rows]


def check_rows(result: Result, offers: Offers, viewer: int) -> Rows:
    """One person's sums, written out: their own things and payment, then the others', the best first."""
    instance = result.instance
    rows: list[list[Cell]] = [["Whose", "Things", "Together", "Payment", "In all"]]
    for holder in (viewer, *offers.best_others(viewer, MOST_NAMED)):
        jobs = result.agents[holder].jobs
        terms = [f"{job} {money_text(instance.value(viewer, instance.job_index(job)))}" for job in jobs[:MOST_NAMED]]
        terms += [f"{len(jobs) - MOST_NAMED:,} more"] * (len(jobs) > MOST_NAMED)
        sums = offers.things(viewer, holder), offers.payments[holder], offers.total(viewer, holder)
        whose = instance.agents[holder] + " (own)" * (holder == viewer)
        rows.append([whose, " + ".join(terms) or "nothing", *sums])
    return rows


def outcomes_without_money(division: Result) -> list[Fraction]:
    """Nothing is sold, and the pot is split by entitlement, so that they compare with a settlement's."""
    instance = division.instance
    pot = instance.pot or 0
    return [agent.value + part * pot for agent, part in zip(division.agents, instance.parts, strict=True)]


def both_ways_rows(settlement: Result, division: Result) -> Rows:
    offers = Offers(settlement)
    rows: list[list[Cell]] = [["Person", "With money", "Payment", "In all", "Without money", "In all then", "Gain"]]
    for person, without in enumerate(outcomes_without_money(division)):
        name, outcome = settlement.instance.agents[person], offers.outcome(person)
        settled = things_text(settlement, person), offers.payments[person], outcome
        rows.append([name, *settled, things_text(division, person), without, outcome - without])
    return rows
