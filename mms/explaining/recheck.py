"""Checks a stored result from scratch. Its allocation and partitions are witnesses; its bounds are only claims."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

from mms.api import prepare
from mms.model.instance import Instance, Needs
from mms.model.money.payments import CENT
from mms.model.money.terms import sold_jobs, unsold
from mms.model.numbers import Level, amount_text, listed
from mms.model.objectives import MAXIMISED
from mms.model.result import Result
from mms.model.verify import guaranteed_level, verify
from mms.settling.settle import settled
from mms.settling.transfers import fewest_transfers
from mms.solvers.auto.solver import Auto
from mms.solvers.core.clock import Clock
from mms.solvers.runs.allocate import Allocator
from mms.solvers.runs.needs import with_needs
from mms.solvers.runs.shares import ShareSearches
from mms.words.figures import Figures

# A search that retraced the first one's steps would repeat its mistakes too. Nobody is likely to have used this seed.
OTHER_SEED = 48_271
# Once a claim has fallen, the search only goes on to put a better figure in its place.
TIME_FOR_TRUE_FIGURES = 1.0


class Recheck(NamedTuple):
    result: Result  # the stored allocation, with only what could be proved again
    unconfirmed: list[str]  # claims that were neither proved nor refuted in the time
    withdrawn: list[str]  # claims that are false, each with its refutation

    @property
    def findings(self) -> list[str]:
        """In sentences; none if every claim holds."""
        lines = [f"Withdrawn: the saved claim {claim}." for claim in self.withdrawn]
        if self.unconfirmed:
            lines.append(f"Not proved again in the time: {listed(self.unconfirmed)}.")
        if lines and self.result.agents:
            lines.append("The data is as saved, and the allocation keeps every rule.")
        return lines


class _Claim(NamedTuple):
    name: str
    confirmed: bool
    refutation: str | None


def recheck(
    stored: Result,
    time_limit: float = 10,
    stop: threading.Event | None = None,
    progress: Callable[[Recheck], object] | None = None,
) -> Recheck:
    """Solves again until every claim is proved or one is refuted. `progress` too gets the stored allocation."""
    _, clock = prepare(stored.instance, "auto", time_limit, stop)

    solver = Auto(OTHER_SEED, second_opinion=True)
    if stored.is_settlement:
        with clock:
            return _settlement_checked(stored, solver, clock)
    refutations: dict[str, str] = {}  # kept, for the search may move on from the allocation that refuted a claim

    def judged(fresh: Result) -> Recheck:
        claims = [*needs_claims, *_share_claims(stored, fresh), *_allocation_claims(stored, fresh)]
        refutations.update({claim.name: claim.refutation for claim in claims if claim.refutation})
        unconfirmed = [claim.name for claim in claims if not claim.confirmed and claim.name not in refutations]
        return Recheck(_stored_allocation(stored, fresh), unconfirmed, list(refutations.values()))

    def follow(fresh: Result) -> None:
        checked = judged(fresh)
        shares_settled = all(claim.confirmed or claim.refutation for claim in _share_claims(stored, fresh))
        if not checked.findings or (refutations and shares_settled and clock.elapsed > TIME_FOR_TRUE_FIGURES):
            clock.flag[0] = 1
        if progress:
            progress(checked)

    with clock:
        instance, needs_claims = _needs_checked(stored, solver, clock)
        efficient = bool(stored.pareto_optimal or stored.evenest or (stored.fewest_breaches and stored.breaches))
        allocator = Allocator(ShareSearches(instance), stored.objective, solver, efficient, ties=stored.ties)
        allocator.shares.reuse(stored.shares, bounds=False)
        allocator.start_from(stored, fewest_moves=False)
        return judged(allocator.run(clock, follow))


def _settlement_checked(stored: Result, solver: Auto, clock: Clock) -> Recheck:
    """The verifier has had the last word on the payments. The rest are claims."""
    claims: list[_Claim] = []
    if (table := unsold(stored.instance)) is not None:
        owners = None if stored.owners is None else stored.owners[~sold_jobs(stored.instance)]
        table, claims = _needs_checked(replace(stored, instance=table, owners=owners), solver, clock)
        stored = replace(stored, instance=stored.instance.with_needs(table.needs))
    fresh = settled(stored.instance, solver, clock, stored)
    if stored.status == "infeasible":
        name = "that no schedule exists"
        claims.append(_Claim(name, fresh.status == "infeasible", f"{name}. One does" if fresh.agents else None))
    if stored.payments and stored.bound is not None:
        assert fresh.value is not None and fresh.bound is not None  # it began from the stored allocation
        name = f"that no allocation is worth more than {amount_text(stored.bound)}"
        beaten = f"{name}. One is worth {amount_text(fresh.value)}" if fresh.value > stored.bound else None
        claims.append(_Claim(name, fresh.bound <= stored.bound, beaten))
        fewest, is_proved = fewest_transfers([int(amount / CENT) for amount in stored.payments.rounded])
        name, is_matched = "that no fewer transfers will do", len(fewest) >= len(stored.payments.transfers)
        if stored.payments.fewest_transfers:
            claims.append(_Claim(name, is_proved and is_matched, None if is_matched else f"{name}. {len(fewest)} will"))
        payments = stored.payments._replace(fewest_transfers=is_proved and is_matched)
        status = "optimal" if stored.value == fresh.bound else "feasible"
        fresh = verify(replace(stored, status=status, bound=fresh.bound, payments=payments))
    unconfirmed = [claim.name for claim in claims if not (claim.confirmed or claim.refutation)]
    return Recheck(fresh, unconfirmed, [claim.refutation for claim in claims if claim.refutation])


def _needs_checked(stored: Result, solver: Auto, clock: Clock) -> tuple[Instance, list[_Claim]]:
    """The stored amounts stay, since the shares rest on them. That they are the least is only a claim."""
    if (needs := stored.instance.needs) is None:
        return stored.instance, []
    claims, fresh = [], with_needs(stored.instance.replace(), solver, clock, stored.owners)[0].needs or Needs()
    same_penalty, same_jobs = fresh.penalty == needs.penalty, fresh.reserve_jobs == needs.reserve_jobs
    penalty_proved = same_penalty and fresh.penalty_proved
    jobs_proved = same_penalty and same_jobs and fresh.reserve_jobs_proved
    if needs.penalty is not None and needs.penalty_proved:
        name = "that no roster leaves less open"
        beaten = fresh.penalty is not None and fresh.penalty < needs.penalty
        claims.append(_Claim(name, penalty_proved, f"{name}. One does" if beaten else None))
    if needs.reserve_jobs and needs.reserve_jobs_proved:
        name = "that no roster gives the reserves less"
        beaten = same_penalty and fresh.reserve_jobs is not None and fresh.reserve_jobs < needs.reserve_jobs
        claims.append(_Claim(name, jobs_proved, f"{name}. One does" if beaten else None))
    checked = needs._replace(penalty_proved=penalty_proved, reserve_jobs_proved=jobs_proved or not needs.reserve_jobs)
    return stored.instance.with_needs(checked), claims


def _share_claims(stored: Result, fresh: Result) -> Iterator[_Claim]:
    """A share without a bound says that no partition exists, which is one claim for all."""
    if any(claim.bound is None for claim in stored.regular_shares):
        refutation = "that no schedule exists. One does" if fresh.has_shares else None
        yield _Claim("that no schedule exists", all(share.bound is None for share in fresh.shares), refutation)
    measure = Figures(stored.instance).share
    for claim, share in zip(stored.shares, fresh.shares, strict=True):
        if claim.bound is not None:
            beaten = share.value is not None and share.value > claim.bound
            refutation = (
                f"that the {measure.noun} of {share.agent} is {measure.text(claim.bound)} at best. "
                f"A split reaches {measure.text(share.value)}"
            )
            confirmed = share.bound is None or share.bound <= claim.bound
            yield _Claim(f"the bound on the share of {share.agent}", confirmed, refutation if beaten else None)


def _allocation_claims(stored: Result, fresh: Result) -> Iterator[_Claim]:
    if stored.status == "infeasible" and all(share.bound is not None for share in stored.regular_shares):
        refutation = "that no schedule keeps the pins and exclusions. One does" if fresh.agents else None
        yield _Claim("that no schedule exists", fresh.status == "infeasible", refutation)
    if stored.bound is not None:
        yield _objective_claim(stored, fresh)
    if stored.agents and stored.evenest:
        yield _evenness_claim(stored, fresh)
    if stored.agents and stored.pareto_optimal:
        yield _efficiency_claim(stored, fresh)
    if stored.fewest_breaches and stored.breaches:
        yield _breaches_claim(stored, fresh)


def _objective_claim(stored: Result, fresh: Result) -> _Claim:
    assert stored.bound is not None
    sign, refutation = _sign(stored.objective), None
    if fresh.value is not None and sign * fresh.value > sign * stored.bound:
        text = Figures(stored.instance).of(stored.objective).text
        refutation = f"that {text(stored.bound)} is the best possible. A fairer allocation reaches {text(fresh.value)}"
    confirmed = fresh.bound is not None and sign * fresh.bound <= sign * stored.bound
    return _Claim("the bound on the objective", confirmed, refutation)


def _evenness_claim(stored: Result, fresh: Result) -> _Claim:
    rival = _equally_fair(stored, fresh)
    beaten = rival is not None and _ties(rival, total=False) > _ties(stored, total=False)
    return _Claim(
        "that no allocation is more even",
        bool(fresh.evenest) and _as_good(stored, fresh, total=False),
        "that no equally fair allocation is more even. One is" if beaten else None,
    )


def _efficiency_claim(stored: Result, fresh: Result) -> _Claim:
    """The claim is that the tie-breaks were solved to the end, from which Pareto optimality follows.

    With even ties it follows from the standings alone, and the last tie-break may have been the fewest moves.
    """
    rival, refutation, by_total = _equally_fair(stored, fresh), None, stored.ties != "even"
    if rival is not None and _ties(rival, by_total) > _ties(stored, by_total):
        if rival.penalty != stored.penalty:
            better = f"pays a penalty of {amount_text(rival.penalty)}, not {amount_text(stored.penalty)}"
        elif not by_total:
            better = "is more even"
        else:
            total = Figures(stored.instance).total
            better = f"has a {total.noun} of {total.text(rival.total)}, not {total.text(stored.total)}"
        refutation = (
            f"that nobody can gain without someone losing. Its proof is wrong: an equally fair allocation {better}"
        )
    return _Claim("Pareto optimality", bool(fresh.pareto_optimal) and _as_good(stored, fresh, by_total), refutation)


def _breaches_claim(stored: Result, fresh: Result) -> _Claim:
    """The search began from the stored allocation, so among ties it has moved only to fewer breaches."""
    name, ties = "that no equally fair allocation has fewer breaches", _as_good(stored, fresh, stored.ties != "even")
    beaten = ties and _breach_counts(fresh) < _breach_counts(stored)
    confirmed = ties and bool(fresh.fewest_breaches) and _breach_counts(fresh) == _breach_counts(stored)
    return _Claim(name, confirmed, f"{name}. One has" if beaten else None)


def _breach_counts(result: Result) -> tuple[int, int]:
    return max(result.breach_counts), len(result.breaches)


def _sign(objective: str) -> int:
    return 1 if objective in MAXIMISED else -1


def _fairness(result: Result, objective: str) -> tuple[Level, Level]:
    """Larger is fairer. Without a multiplicative guarantee, the largest shortfall decides."""
    level = _sign(objective) * guaranteed_level(result, objective)
    return level, -guaranteed_level(result, "additive") if level == -inf else 0


def _ties(result: Result, total: bool) -> tuple[Fraction, list[Fraction], Fraction]:
    """The tie-breaks in their order. Larger is better."""
    assert result.penalty is not None and result.total is not None
    standings = [standing for standing in result.standings if standing is not None] if result.ties == "even" else []
    return -result.penalty, sorted(standings), result.total if total else Fraction(0)


def _equally_fair(stored: Result, fresh: Result) -> Result | None:
    """The fresh allocation, measured by the stored shares, if it is at least as fair by them."""
    rival = replace(stored, owners=fresh.owners)
    objective = "additive" if stored.value == -inf else stored.objective
    return rival if rival.agents and _fairness(rival, objective) >= _fairness(stored, objective) else None


def _as_good(stored: Result, fresh: Result, total: bool) -> bool:
    """Whether the stored allocation ties with the fresh one, so that what is proved of one holds of the other."""

    def rank(result: Result) -> object:
        return _fairness(result, result.objective), _ties(result, total)

    return bool(fresh.agents) and rank(replace(fresh, owners=stored.owners)) == rank(fresh)


def _stored_allocation(stored: Result, fresh: Result) -> Result:
    """The search may have found something better, but the user saved this one."""
    fresh = replace(fresh, solver=stored.solver, tie_solver=stored.tie_solver)
    if stored.owners is None:
        return fresh
    kept = replace(fresh, owners=stored.owners)
    value, as_good = guaranteed_level(kept, stored.objective), _as_good(stored, fresh, total=stored.ties != "even")
    fewest = not stored.breaches or _breaches_claim(stored, fresh).confirmed
    return verify(
        replace(
            kept,
            value=value,
            status="optimal" if value == fresh.bound else "feasible",
            pareto_optimal=fresh.pareto_optimal if as_good else None,
            total_bound=fresh.total_bound if as_good else None,
            evenest=fresh.evenest if as_good else None,
            fewest_breaches=(fewest and fresh.instance.has_soft_rules) or None,
        )
    )
