"""How a run divides its work among the shares, the allocation and the tie-breaks."""

from fractions import Fraction
from typing import NamedTuple


class TurnTuning(NamedTuple):
    """Under `auto`, shares get a turn each for every turn of the allocation, and no more work than it took."""

    head_start: int = 3  # turns for each share, because the allocation's search must begin again whenever one moves
    head_start_steps: int = 3_000_000  # but within this work, so that many shares do not hold up the allocation
    head_start_steps_by_tallies: int = 12_000_000  # they end in those turns, and the proof of ties must wait for that
    least_share_steps: int = 200_000  # so that a cheap turn of the allocation does not starve them
    incidental_shares_part: float = 0.25  # of their work, what they get when the allocation cannot depend on them
    shares_at_once: int = 8  # between two looks at the work spent
    large_shares_at_once: int = 2  # one a core is as much as a turn should risk on a large table
    many_jobs: int = 500  # what makes a table large
    most_jobs_without_threads: int = 10  # a share's turn then takes less time than starting a thread
    tie_breaks_wait_every: int = 3  # while the objective is open they sit out one turn in so many, and grow more slowly
    most_leeway: Fraction = Fraction(1, 50)  # of the bound: how far an unproved objective may give way to fewer moves


class TimeTuning(NamedTuple):
    """Parts of the time that is left, where the work is not counted in rounds."""

    shares: float = 0.6  # a named solver has many shares to prove, and one allocation
    before_tie_break: float = 0.75  # a goal matters more than the tie-breaks after it
    shares_for_a_target: float = 0.5  # the least penalty's targets come from the shares
    shares_for_no_target: float = 0.1  # without a target, they are only reported
    penalty_bound: float = 0.3  # for the easiest targets that open shares allow, which give only the bound


class EvenTiesTuning(NamedTuple):
    threads: int = 2  # fixed, so that the answer does not depend on the machine
    most_jobs_without_annealing: int = 10  # exact methods settle so few before annealing has begun
    annealing_steps: int = 20_000  # with the next: in round 0, as much as the allocation's finders get
    annealing_steps_a_job: int = 50
    fruitless_rounds: int = 3  # while annealing finds nothing, its work doubles only once in so many
    descent_divisor: int = 4  # a descent only tidies up, so it gets this much less work than annealing
    rank_steps: int = 1_000_000  # what raising and proving may spend in round 0, going on from rank to rank
    few_cases: int = 6  # with more, CP-SAT takes all cases at once
    most_cases: int = 2_000  # where its proofs do not count, they are tried one by one up to here
    first_sat_choices: int = 500  # the largest model for its first try; each try doubles it
    sat_steps: int = 200_000  # more than for an allocation, since one solve stands for many cases
    solves_a_round: int = 8  # among the fewest moves: each betters the allocation, or settles a tier


class MendingTuning(NamedTuple):
    """Mending a tight ward near a change. The prices say how many moves each concession is worth."""

    move: int = 10
    breach: int = 1
    shortfall: int = 60  # for each job's worth by which someone falls below their share, or further below it
    reserve_job: int = 100
    open_place: int = 200
    reaches: tuple[int, ...] = (1, 3, 7, 14, 400)  # days on either side of the change
    time: float = 0.7  # of the whole; the rest is for the shares, or for a whole solve if no roster was found
    time_for_a_reach: float = 0.6  # of what is left
    sat_steps: int = 50_000_000


MENDING = MendingTuning()
TURNS = TurnTuning()
TIME = TimeTuning()
EVEN_TIES = EvenTiesTuning()
