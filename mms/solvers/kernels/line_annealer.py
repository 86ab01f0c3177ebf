"""Simulated annealing under conditions. A move hands over stretches of days, so that runs of work can stay whole.

The cost is that of the bins' values, plus weighted violations, plus the soft conditions' breaches. Weights rise on what
stays violated. Floats only steer here: the caller checks whatever comes back. Matrices of jobs are [job, bin].
"""

import math
from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, inner, kernel, part

# Positions in `State.tally`, and in the arrays on sums.
RANDOM, MOVES, TOUCHED, VIOLATED, TROUBLES, RECORDS, TALLIES = range(7)
GAIN, RELIEF = range(2)  # the summed gain, and minus the summed shortfalls

# These tuning numbers are compiled in. They stand here because Numba's cache would not notice a change in another file.
GROWTH, DECAY, HEAVIEST = 1.08, 0.99, 1e4  # of a weight, at each look, as a multiple of its least
# A violation can wander from bin to bin faster than any one weight grows. So that a run ends where everything holds,
# past this part of it no weight decays, and while anything is violated all rise: by this factor in all.
LAST_STRETCH, LAST_RISE = 0.75, 30.0
LONGEST_STRETCH = 8  # days
# Of 100 moves: where they are about open places, and otherwise each shape up to the next number.
OPEN_PLACES = 45
ONE_JOB, TWO_JOBS, TWO_STRETCHES, THREE_AGENTS, TO_THE_END = 4, 12, 32, 40, 44
FOCUS = 40  # of 100 moves, those that start from something broken
FLOOR_STEP = 0.5  # missing a floor at all costs this part of missing it by a typical job


class Arrays(NamedTuple):
    valuation: np.ndarray  # by bin: its column in the next two
    values: np.ndarray
    gain: np.ndarray
    allowed: np.ndarray
    rejects: bool
    # Rows: job j's runs are from `run_start[j]` in `runs`, as (first, last, size).
    run_start: np.ndarray
    runs: np.ndarray
    low: np.ndarray
    high: np.ndarray
    # Conditions: each job's marks as (mark, size), and for each bin and mark its terms as (condition, factor).
    mark_start: np.ndarray
    marks: np.ndarray
    is_any: np.ndarray
    term_start: np.ndarray
    terms: np.ndarray
    ceiling: np.ndarray
    rank: np.ndarray
    counts_once: np.ndarray
    blame: np.ndarray
    span: np.ndarray  # by condition: its first and last day
    # The jobs that can move, by day and shift. Days are numbered from 0, and a job that cannot move has day -1.
    in_order: np.ndarray
    day_start: np.ndarray
    day: np.ndarray
    twins: np.ndarray  # by job: from where and up to where `in_order` has that day's places of its shift
    tomorrow: np.ndarray  # a job of the same shift on the next day, or -1
    partner: np.ndarray  # the next in a ring of jobs that go together


class Settings(NamedTuple):
    typical: np.ndarray  # by bin: the size of a job
    peer: np.ndarray  # equal for bins that may exchange their floors
    aim: np.ndarray  # a value below it costs `aim_weight` times the square of the distance
    aim_weight: np.ndarray
    owed: np.ndarray
    rate: np.ndarray
    need: np.ndarray  # by sum: the least that it must be, the size of a step, and the reward for each
    unit: np.ndarray
    reward: np.ndarray
    row_weight: np.ndarray  # the least weights: of each row, and of all else that must hold
    hard_weight: float
    rank_weight: np.ndarray
    spreads: np.ndarray  # by rank: the most for one bin counts before the sum
    spread_weight: float  # on top, for each breach past the average
    enough: float  # a cost at which to stop, if there are no breaches
    start_temperature: float
    end_temperature: float


class State(NamedTuple):
    owner: np.ndarray
    best: np.ndarray
    key: np.ndarray  # [0] of the record and [1] of now: by rank the most and the sum of breaches, then the cost
    head: np.ndarray  # [bin, day]: the first of its jobs, in a list that `after` goes on with
    after: np.ndarray
    value: np.ndarray
    floor: np.ndarray
    sums: np.ndarray
    load: np.ndarray
    held: np.ndarray  # by bin and mark
    level: np.ndarray
    over: np.ndarray  # by condition: its sum less its ceiling
    breaches: np.ndarray  # [rank, bin]
    average: np.ndarray  # by rank, rounded up
    floor_weight: np.ndarray
    sum_weight: np.ndarray
    row_weight: np.ndarray
    weight: np.ndarray
    burden: np.ndarray  # by bin: what its rows and conditions cost
    trouble: np.ndarray  # [k]: a bin, and the first and last day on which something of it was broken
    moved: np.ndarray  # [k]: job, from, to
    queued: np.ndarray
    touched: np.ndarray
    tally: np.ndarray


@inner
def _draw(tally: np.ndarray, count: int) -> int:
    """Uniform below `count`."""
    seed = np.uint64(np.uint64(tally[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407))
    tally[RANDOM] = np.int64(seed)
    return np.int64(((seed >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@part
def _queue(arrays: Arrays, state: State, job: int, to: int) -> bool:
    """With all that goes together with it. Say whether that is allowed."""
    other = job
    while True:
        if not arrays.allowed[other, to]:
            return False
        if not state.queued[other] and state.owner[other] != to:
            move = state.tally[MOVES]
            state.moved[move, 0], state.moved[move, 1], state.moved[move, 2] = other, state.owner[other], to
            state.queued[other], state.tally[MOVES] = True, move + 1
        other = arrays.partner[other]
        if other == job:
            return True


@inner
def _hand_over(arrays: Arrays, state: State, bin: int, day: int, to: int) -> bool:
    job = state.head[bin, day]
    while job >= 0:
        if not _queue(arrays, state, job, to):
            return False
        job = state.after[job]
    return True


@inner
def _same_shift(twins: np.ndarray, after: np.ndarray, one: int, other: int) -> bool:
    alone = one >= 0 and other >= 0 and after[one] < 0 and after[other] < 0
    return alone and twins[one, 0] == twins[other, 0]


@part
def _rotate(arrays: Arrays, state: State, one: int, two: int, three: int, first: int, days: int) -> bool:
    """Each hands these days to the next. With `three` the same as `one`, two people swap them."""
    for day in range(max(first, 0), min(first + days, state.head.shape[1])):
        if (
            three == one
            and days > 1
            and _same_shift(arrays.twins, state.after, state.head[one, day], state.head[two, day])
        ):
            continue
        if not (_hand_over(arrays, state, one, day, two) and _hand_over(arrays, state, two, day, three)):
            return False
        if three != one and not _hand_over(arrays, state, three, day, one):
            return False
    return True


@inner
def _job_on(arrays: Arrays, state: State, day: int) -> int:
    start = arrays.day_start[day]
    return arrays.in_order[start + _draw(state.tally, arrays.day_start[day + 1] - start)]


@inner
def _leave_open(arrays: Arrays, state: State, job: int) -> bool:
    """Whoever has a place of the same shift that is cheaper to leave open moves up."""
    nobody = len(state.load)
    penalties = arrays.valuation[nobody]
    for index in range(arrays.twins[job, 1] - 1, arrays.twins[job, 0], -1):
        twin = arrays.in_order[index]
        holder = state.owner[twin]
        if arrays.values[twin, penalties] <= arrays.values[job, penalties]:
            break
        if holder != nobody and holder != state.owner[job] and not state.queued[twin]:
            return _queue(arrays, state, job, holder) and _queue(arrays, state, twin, nobody)
    return _queue(arrays, state, job, nobody)


@inner
def _place_to_take(arrays: Arrays, state: State, agent: int, model: int) -> int:
    """Of the model's shift: the agent's own, or the open one that is dearest to leave so, or else the model."""
    found = model
    for index in range(arrays.twins[model, 1] - 1, arrays.twins[model, 0] - 1, -1):
        twin = arrays.in_order[index]
        if state.owner[twin] == agent:
            return twin
        if state.owner[twin] == len(state.load) and arrays.allowed[twin, agent]:
            found = twin
    return found


@part
def _refill(arrays: Arrays, state: State, agent: int, first: int, days: int, works: bool) -> bool:
    """The agent has these days off or, if it `works`, has one shift on all of them."""
    model = taken = -1
    for day in range(max(first, 0), min(first + days, state.head.shape[1])):
        if works:
            model = _job_on(arrays, state, day) if model < 0 else model
            taken = _place_to_take(arrays, state, agent, model)
            model = arrays.tomorrow[model]
            if not _queue(arrays, state, taken, agent):
                return False
        job = state.head[agent, day]
        while job >= 0:
            if job != taken and not _leave_open(arrays, state, job):
                return False
            job = state.after[job]
    return True


@inner
def _other_than(tally: np.ndarray, bin: int, bins: int) -> int:
    other = _draw(tally, bins - 1)
    return other + (other >= bin)


@inner
def _stretch(tally: np.ndarray) -> int:
    return 1 + min(_draw(tally, LONGEST_STRETCH), _draw(tally, LONGEST_STRETCH))


@inner
def _propose_jobs(arrays: Arrays, state: State, job: int, swaps: bool) -> bool:
    """One job moves, and perhaps one of any day moves back."""
    origin = state.owner[job]
    to = _other_than(state.tally, origin, max(len(state.load) + arrays.rejects, 2))
    back = -1
    for _ in range(LONGEST_STRETCH if swaps else 0):
        back = state.head[to, _draw(state.tally, state.head.shape[1])] if back < 0 else back
    return _queue(arrays, state, job, to) and (back < 0 or _queue(arrays, state, back, origin))


@inner
def _propose_refills(arrays: Arrays, state: State, agent: int, first: int, days: int) -> bool:
    """Half the time a second stretch makes up for the first, nearby or anywhere."""
    works, shape = _draw(state.tally, 2) == 0, _draw(state.tally, 4)
    if not _refill(arrays, state, agent, first, days, works):
        return False
    if shape < 2:
        return True
    near = first + (1 + _draw(state.tally, LONGEST_STRETCH)) * (2 * _draw(state.tally, 2) - 1)
    return _refill(
        arrays, state, agent, near if shape == 2 else _draw(state.tally, state.head.shape[1]), days, not works
    )


@inner
def _propose(arrays: Arrays, state: State) -> bool:
    agents, all_days = len(state.load), state.head.shape[1]
    agent, day = _draw(state.tally, agents), _draw(state.tally, all_days)
    if state.tally[TROUBLES] and _draw(state.tally, 100) < FOCUS:
        trouble = _draw(state.tally, state.tally[TROUBLES])
        agent = agent if state.trouble[trouble, 0] == agents else state.trouble[trouble, 0]
        day = state.trouble[trouble, 1] + _draw(state.tally, state.trouble[trouble, 2] - state.trouble[trouble, 1] + 1)
    days, shape = _stretch(state.tally), _draw(state.tally, 100)
    first = day - _draw(state.tally, days)
    if arrays.rejects and _draw(state.tally, 100) < OPEN_PLACES:
        return _propose_refills(arrays, state, agent, first, days)
    if shape < TWO_JOBS or agents == 1:
        job = state.head[agent, day] if _draw(state.tally, 2) else -1
        return _propose_jobs(arrays, state, _job_on(arrays, state, day) if job < 0 else job, shape >= ONE_JOB)
    other, third = _other_than(state.tally, agent, agents), agent
    if TWO_STRETCHES <= shape < THREE_AGENTS:
        third = _other_than(state.tally, other, agents)
    elif THREE_AGENTS <= shape < TO_THE_END:
        first, days = day - all_days * _draw(state.tally, 2), all_days
    if not _rotate(arrays, state, agent, other, third, first, days):
        return False
    return shape >= TWO_STRETCHES or _rotate(
        arrays, state, agent, other, agent, _draw(state.tally, all_days), _stretch(state.tally)
    )


@inner
def _add_value(arrays: Arrays, settings: Settings, state: State, job: int, bin: int, sign: int) -> None:
    before = state.value[bin]
    state.value[bin] += sign * arrays.values[job, arrays.valuation[bin]]
    state.sums[GAIN] += sign * arrays.gain[job, arrays.valuation[bin]]
    if bin < len(settings.owed):
        owed, rate = settings.owed[bin], settings.rate[bin]
        state.sums[RELIEF] += max(owed - rate * before, 0) - max(owed - rate * state.value[bin], 0)


@inner
def _aim_cost(settings: Settings, value: np.ndarray, bin: int) -> float:
    distance = max(settings.aim[bin] - value[bin], 0.0)
    return float(settings.aim_weight[bin] * distance * distance)


@inner
def _value_cost(settings: Settings, state: State) -> float:
    """Of the touched bins, and of the sums."""
    cost = 0.0
    for index in range(state.tally[TOUCHED]):
        bin = state.touched[index]
        cost += _aim_cost(settings, state.value, bin)
        if state.value[bin] < state.floor[bin]:
            missed = (state.floor[bin] - state.value[bin]) / settings.typical[bin]
            cost += state.floor_weight[bin] * (FLOOR_STEP + (1 - FLOOR_STEP) * missed)
    for which in range(2):
        cost -= settings.reward[which] * state.sums[which] / settings.unit[which]
        if state.sums[which] < settings.need[which]:
            missed = (settings.need[which] - state.sums[which]) / settings.unit[which]
            cost += state.sum_weight[which] * (FLOOR_STEP + (1 - FLOOR_STEP) * missed)
    return cost


@inner
def _outside(load: int, low: int, high: int) -> int:
    return max(load - high, low - load, 0)


@inner
def _load(arrays: Arrays, state: State, job: int, bin: int, sign: int) -> float:
    """Put the job on the agent's rows or take it off; return the change in cost."""
    change = 0.0
    for run in range(arrays.run_start[job], arrays.run_start[job + 1] if bin < len(state.load) else 0):
        size = sign * arrays.runs[run, 2]
        for row in range(arrays.runs[run, 0], arrays.runs[run, 1]):
            load, low, high = state.load[bin, row], arrays.low[bin, row], arrays.high[bin, row]
            state.load[bin, row] = load + size
            more = _outside(load + size, low, high) - _outside(load, low, high)
            change += more * state.row_weight[bin, row]
            state.tally[VIOLATED] += more
    state.burden[bin] += change
    return change


@inner
def _excess(over: int, counts_once: bool) -> int:
    return 0 if over <= 0 else 1 if counts_once else over


@inner
def _breach_cost(settings: Settings, average: np.ndarray, rank: int, breaches: int) -> float:
    past_average = max(breaches - average[rank], 0) * settings.spreads[rank]
    return float(settings.rank_weight[rank] * (breaches + settings.spread_weight * past_average))


@inner
def _breach(arrays: Arrays, settings: Settings, state: State, condition: int, more: int) -> float:
    rank, bin = arrays.rank[condition], arrays.blame[condition]
    before = state.breaches[rank, bin]
    state.breaches[rank, bin] = before + more
    if rank == 0:
        state.tally[VIOLATED] += more
        change = more * state.weight[condition]
    else:
        change = _breach_cost(settings, state.average, rank, before + more) - _breach_cost(
            settings, state.average, rank, before
        )
    state.burden[bin] += change
    return float(change)


@inner
def _count(arrays: Arrays, state: State, job: int, bin: int, sign: int) -> None:
    for index in range(arrays.mark_start[job], arrays.mark_start[job + 1]):
        state.held[bin * len(arrays.is_any) + arrays.marks[index, 0]] += sign * arrays.marks[index, 1]


@inner
def _follow_counts(arrays: Arrays, settings: Settings, state: State, job: int, bin: int) -> float:
    """Bring the levels of the job's marks up to date, and their conditions; return the change in cost."""
    change = 0.0
    for index in range(arrays.mark_start[job], arrays.mark_start[job + 1]):
        mark = arrays.marks[index, 0]
        place = bin * len(arrays.is_any) + mark
        level = min(state.held[place], 1) if arrays.is_any[mark] else state.held[place]
        rise = level - state.level[place]
        if rise == 0:
            continue
        state.level[place] = level
        for term in range(arrays.term_start[place], arrays.term_start[place + 1]):
            condition = arrays.terms[term, 0]
            before = state.over[condition]
            after = before + rise * arrays.terms[term, 1]
            state.over[condition] = after
            if max(before, after) > 0:
                more = _excess(after, arrays.counts_once[condition]) - _excess(before, arrays.counts_once[condition])
                change += _breach(arrays, settings, state, condition, more)
    return change


@inner
def _shift_values(arrays: Arrays, settings: Settings, state: State, sign: int) -> None:
    """Like the next two, this makes the queued move or, with a sign of -1, takes it back."""
    for move in range(state.tally[MOVES]):
        for end in range(1, 3):
            _add_value(arrays, settings, state, state.moved[move, 0], state.moved[move, end], sign * (2 * end - 3))


@part
def _shift_loads(arrays: Arrays, state: State, sign: int) -> float:
    change = 0.0
    for move in range(state.tally[MOVES]):
        for end in range(1, 3):
            change += _load(arrays, state, state.moved[move, 0], state.moved[move, end], sign * (2 * end - 3))
    return change


@part
def _shift_marks(arrays: Arrays, settings: Settings, state: State, sign: int) -> float:
    """All counts change first, since in a swap most levels end where they began."""
    change = 0.0
    for move in range(state.tally[MOVES]):
        for end in range(1, 3):
            _count(arrays, state, state.moved[move, 0], state.moved[move, end], sign * (2 * end - 3))
    for move in range(state.tally[MOVES]):
        for end in range(1, 3):
            change += _follow_counts(arrays, settings, state, state.moved[move, 0], state.moved[move, end])
    return change


@inner
def _give(arrays: Arrays, state: State, job: int, bin: int) -> None:
    state.owner[job] = bin
    if arrays.day[job] >= 0:
        state.after[job] = state.head[bin, arrays.day[job]]
        state.head[bin, arrays.day[job]] = job


@inner
def _take(arrays: Arrays, state: State, job: int) -> None:
    bin, day = state.owner[job], arrays.day[job]
    other = state.head[bin, day]
    if other == job:
        state.head[bin, day] = state.after[job]
        return
    while state.after[other] != job:
        other = state.after[other]
    state.after[other] = state.after[job]


@inner
def _touch(state: State) -> float:
    """List the bins of the queued move; return the most that their rows and conditions could save."""
    relief, state.tally[TOUCHED] = 0.0, 0
    for move in range(state.tally[MOVES]):
        for end in range(1, 3):
            bin, seen = state.moved[move, end], False
            for index in range(state.tally[TOUCHED]):
                seen |= state.touched[index] == bin
            if not seen:
                state.touched[state.tally[TOUCHED]] = bin
                state.tally[TOUCHED] += 1
                relief += state.burden[bin]
    return relief


@inner
def _attempt(arrays: Arrays, settings: Settings, state: State, tolerance: float) -> bool:
    """Make the queued move if it costs less than the tolerance. Most moves fail before any condition is touched."""
    relief = _touch(state)
    change = -_value_cost(settings, state)
    _shift_values(arrays, settings, state, 1)
    one, two = state.touched[0], state.touched[1]
    floors = state.floor[one], state.floor[two]
    if settings.peer[one] == settings.peer[two] and (floors[0] < floors[1]) == (state.value[one] > state.value[two]):
        state.floor[two], state.floor[one] = floors
    change += _value_cost(settings, state)
    if change - relief <= tolerance:
        change += _shift_loads(arrays, state, 1)
        if change - relief <= tolerance:
            if change + _shift_marks(arrays, settings, state, 1) <= tolerance:
                for move in range(state.tally[MOVES]):
                    _take(arrays, state, state.moved[move, 0])
                    _give(arrays, state, state.moved[move, 0], state.moved[move, 2])
                return True
            _shift_marks(arrays, settings, state, -1)
        _shift_loads(arrays, state, -1)
    _shift_values(arrays, settings, state, -1)
    state.floor[one], state.floor[two] = floors
    return False


@inner
def _record(settings: Settings, state: State) -> bool:
    """Where all holds: keep the assignment if it is a record, and say whether it is enough."""
    cost, breaches = 0.0, 0
    for which in range(2):
        cost -= settings.reward[which] * state.sums[which] / settings.unit[which]
    for bin in range(len(state.value)):
        cost += _aim_cost(settings, state.value, bin)
    for rank in range(1, len(state.breaches)):
        most = total = 0
        for bin in range(len(state.value) if settings.rank_weight[rank] else 0):
            most, total = max(most, state.breaches[rank, bin]), total + state.breaches[rank, bin]
        state.key[1, 2 * rank - 2], state.key[1, 2 * rank - 1] = float(most * settings.spreads[rank]), float(total)
        breaches += total
    last, place = state.key.shape[1] - 1, 0
    state.key[1, last] = cost
    while place < last and state.key[1, place] == state.key[0, place]:
        place += 1
    if state.tally[RECORDS] and state.key[1, place] >= state.key[0, place]:
        return False
    for place in range(last + 1):
        state.key[0, place] = state.key[1, place]
    for job in range(len(state.owner)):
        state.best[job] = state.owner[job]
    state.tally[RECORDS] += 1
    return breaches == 0 and cost <= settings.enough


@inner
def _reweighed(weight: float, least: float, broken: bool, drift: float) -> float:
    return min(max(weight * (GROWTH * max(drift, 1.0) if broken else drift), least), HEAVIEST * least)


@inner
def _all_holds(settings: Settings, state: State) -> bool:
    holds = state.tally[VIOLATED] == 0
    for which in range(2):
        holds &= state.sums[which] >= settings.need[which]
    for bin in range(len(state.value)):
        holds &= state.value[bin] >= state.floor[bin]
    return bool(holds)


@inner
def _note_trouble(trouble: np.ndarray, tally: np.ndarray, bin: int, first: int, last: int) -> None:
    place = tally[TROUBLES]
    if place < len(trouble):
        trouble[place, 0], trouble[place, 1], trouble[place, 2] = bin, first, last
        tally[TROUBLES] += 1


@inner
def _reweigh(arrays: Arrays, settings: Settings, state: State, drift: float) -> None:
    """Also works out each bin's burden anew, and lists what is broken."""
    bins, last_day, least = len(state.value), state.head.shape[1] - 1, settings.hard_weight
    state.tally[TROUBLES] = 0
    for which in range(2):
        broken = state.sums[which] < settings.need[which]
        state.sum_weight[which] = _reweighed(state.sum_weight[which], least, broken, drift)
    for rank in range(len(state.breaches)):
        total = 0
        for bin in range(bins):
            total += state.breaches[rank, bin]
        state.average[rank] = -(-total // (bins - 1))
    for bin in range(bins):
        broken, state.burden[bin] = state.value[bin] < state.floor[bin], 0.0
        state.floor_weight[bin] = _reweighed(state.floor_weight[bin], least, broken, drift)
        for row in range(state.load.shape[1] if bin < bins - 1 else 0):
            over = _outside(state.load[bin, row], arrays.low[bin, row], arrays.high[bin, row])
            weight = _reweighed(state.row_weight[bin, row], settings.row_weight[bin, row], over > 0, drift)
            state.row_weight[bin, row] = weight
            state.burden[bin] += over * weight
            broken |= over > 0
        for rank in range(1, len(state.breaches)):
            state.burden[bin] += _breach_cost(settings, state.average, rank, state.breaches[rank, bin])
        if broken:
            _note_trouble(state.trouble, state.tally, bin, 0, last_day)
    for condition in range(len(state.over)):
        broken = state.over[condition] > 0
        if arrays.rank[condition] == 0:
            state.weight[condition] = _reweighed(state.weight[condition], least, broken, drift)
            excess = _excess(state.over[condition], arrays.counts_once[condition])
            state.burden[arrays.blame[condition]] += excess * state.weight[condition]
        if broken and (drift <= 1 or arrays.rank[condition] == 0):
            _note_trouble(
                state.trouble,
                state.tally,
                arrays.blame[condition],
                arrays.span[condition, 0],
                arrays.span[condition, 1],
            )


@inner
def _begin(arrays: Arrays, settings: Settings, state: State) -> None:
    """From empty bundles, which may themselves break something."""
    for agent in range(len(state.load)):
        state.sums[RELIEF] -= max(settings.owed[agent], 0) if len(settings.owed) else 0
        for row in range(state.load.shape[1]):
            state.tally[VIOLATED] += arrays.low[agent, row]
    for condition in range(len(state.over)):
        state.over[condition] = -arrays.ceiling[condition]
        _breach(arrays, settings, state, condition, _excess(state.over[condition], arrays.counts_once[condition]))
    for job in range(len(state.owner)):
        bin = state.owner[job]
        _give(arrays, state, job, bin)
        _add_value(arrays, settings, state, job, bin, 1)
        _load(arrays, state, job, bin, 1)
        _count(arrays, state, job, bin, 1)
        _follow_counts(arrays, settings, state, job, bin)


@kernel(**BARE)
def anneal_lines(arrays: Arrays, settings: Settings, state: State, steps: int, stop: np.ndarray) -> None:
    """Start from `state.owner`. If `state.tally[RECORDS]` ends above zero, `state.best` holds the last record."""
    _begin(arrays, settings, state)
    period = 128 + (len(state.over) + len(state.load) * state.load.shape[1]) // 8
    temperature, cooling = settings.start_temperature, settings.end_temperature / settings.start_temperature
    changed, rise = True, LAST_RISE ** min(period / ((1 - LAST_STRETCH) * steps + 1), 1.0)
    for step in range(steps + 1):
        if changed and state.tally[VIOLATED] == 0 and _all_holds(settings, state) and _record(settings, state):
            return
        if step == steps or len(arrays.in_order) == 0 or (step & 63 == 0 and stop[0] != 0):
            return
        if step % period == 0:
            drift = DECAY if step < LAST_STRETCH * steps else 1.0 if _all_holds(settings, state) else rise
            _reweigh(arrays, settings, state, drift)
            temperature = settings.start_temperature * cooling ** (step / steps)
        tolerance = -temperature * math.log((_draw(state.tally, 1 << 20) + 1) / (1 << 20))
        changed = _propose(arrays, state) and state.tally[MOVES] > 0 and _attempt(arrays, settings, state, tolerance)
        for move in range(state.tally[MOVES]):
            state.queued[state.moved[move, 0]] = False
        state.tally[MOVES] = 0
