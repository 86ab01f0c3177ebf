"""When each of `auto`'s steps is due, and what it may spend. Rounds count from 0, and budgets double with each."""

from typing import NamedTuple


class Budget(NamedTuple):
    """The work for round 0."""

    flat: int = 0
    a_job: int = 0
    an_agent: int = 0


class FirstScheduleTuning(NamedTuple):
    """Until there is a schedule, and for the quick try at the verdict."""

    counting: Budget = Budget(100_000)  # where it suits, it mostly settles the whole search
    repair: Budget = Budget(10_000, a_job=100)  # to mend what the greedy start breaks
    untangling: Budget = Budget(50_000, a_job=1_500)  # for belief propagation, where that repair has failed
    brief_untangling: Budget = Budget(20_000, a_job=200)  # where other rules may be the reason, which it does not see
    mending_divisor: int = 10  # annealing then gets this much less
    descent: Budget = Budget(5_000, a_job=100)  # short, since the first answer waits for it
    subsets: Budget = Budget(5_000)  # enough to refute a small table
    first_sat_round: int = 2  # importing CP-SAT takes longer than the rounds before


class AllocationTuning(NamedTuple):
    tiny_jobs: int = 24  # up to here the subset search alone is quicker than annealing
    trivial_assignments: int = 20_000  # so few are quicker to search than to price
    slow_to_price: int = 400_000  # with more choices the relaxation takes seconds, so a finder goes first
    improving: Budget = Budget(20_000, a_job=50)  # for the finders, and the measure of what a relaxation may cost
    steps_a_priced_choice: int = 12  # the relaxation is solved again only in a round that has so much work
    slow_relaxation: int = 10_000_000  # one that costs more, and any roster's, may wait
    relaxation_part: float = 0.5  # it waits for a round whose work is this part of its cost
    bundle_rounds: range = range(4, 100, 2)  # most small tables are settled before, and a share may move later
    bundles: Budget = Budget(100_000)  # generous, since it keeps nothing from one round to the next
    first_timetable_round: int = 1  # annealing first gives the timetable search a value to beat
    timetables: Budget = Budget(50_000)  # generous, since it can settle the search
    subsets: Budget = Budget(50_000)  # on a tiny table, where it is the main method
    brief_subsets: Budget = Budget(12_500)  # under rules CP-SAT is the better prover once the first tries have failed
    first_brief_subset_round: int = 2  # when those tries count as failed
    most_open_jobs: int = 48  # on a larger table the prices must leave no more jobs than this with a choice
    priced_subsets: Budget = Budget(25_000)  # for those jobs


class FinderChoiceTuning(NamedTuple):
    """Which finders work on an allocation."""

    many_jobs_a_bundle: int = 15  # from here on, annealing near the relaxation is likelier to win than annealing widely
    other_way_every: int = 3  # the less likely of those two still gets one turn in so many
    first_chain_round: int = 2  # ejection chains find the last few units, so annealing goes first
    chain_factor: int = 2  # on their budget as the main finder, since they then stand in for polishing too
    first_recombining_round: int = 2  # listing every group's schedules is too dear for earlier rounds
    recombining_factor: int = 4  # its moves are cheaper than annealing's
    belief_factor: int = 2  # on the budget, to take about as long as what runs beside it
    stretch_factor: int = 4  # the same, and a pass is too dear for early rounds without it


class SatTuning(NamedTuple):
    """CP-SAT, as `auto` uses it."""

    steps: int = 50_000  # in round 0
    few_jobs: int = 30  # with so few a proof is usually near, and annealing has little left to find
    few_jobs_factor: int = 4  # so it gets this many times the work
    first_round: int = 3  # for an allocation; until then both cores look for assignments
    last_hopeful_round: int = 5  # without rows, it settles a large model by then or not in any time that one would wait
    provable_alternatives: int = 400  # after that round, the prices must leave no more choices than this to rule out
    probes: int = 3  # levels near the bound that are tried first, since they leave few choices
    first_choices: int = 100  # the largest model worth building in round 0
    most_choices: int = 40_000  # and ever: building a larger one would use up the time
    most_entries: int = 3_000_000  # the same, for the rules' rows
    cut_units: int = 1_000  # a knapsack cut is rounded to so many, to keep its numbers small enough to believe


FIRST_SCHEDULE = FirstScheduleTuning()
ALLOCATION = AllocationTuning()
FINDER_CHOICE = FinderChoiceTuning()
SAT = SatTuning()
