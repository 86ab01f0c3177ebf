"""Simulated annealing over assignments.

The cost is each job's price in its bin, plus weighted shortfalls, plus weighted overloads. Weights rise on what
stays violated. Floats only steer here: the caller checks whatever comes back. Matrices of jobs are [job, bin].
"""

import math
from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, inner, kernel

# What a run seeks. The first three set records: in the targets, the gain needed, or (downwards) the shortfall allowed.
# SOFT_MINIMUM lowers a cost that grows as a standing falls.
# LEXIMIN_DESCENT takes only moves that leave the sorted standings no worse.
RAISE_TARGETS, RAISE_GAIN, CUT_SHORTFALL, SOFT_MINIMUM, LEXIMIN_DESCENT = range(5)
# Positions in `State.tally`.
RANDOM, MOVES, TOUCHED, OVERLOAD, BEHIND, GAIN, NEED, ALLOWANCE, RECORDS, TALLIES = range(10)

# These tuning numbers are compiled in. They stand here because Numba's cache would not notice a change in another file.
LONGEST_MOVE = 48  # jobs: enough for two agents to swap long runs of fixed ones
# A bin's weight grows while it is behind and decays while only others are, up to so many times its least.
WEIGHT_GROWTH, WEIGHT_DECAY, HEAVIEST = 1.13, 0.965, 45.0
# A row's weight decays this much more slowly than it grows while all rows hold, and hardly at all while one is broken.
ROW_DECAY_DIVISOR, SLOW_ROW_DECAY = 10, 0.9999
STEEPEST = -3.0  # below this standing, in widths from the pivot, the cost of SOFT_MINIMUM grows no steeper
# A move's shape is drawn below SHAPES. The shapes begin at these numbers, after that of one job alone. A fixed job
# moves alone more often, since it takes its run along.
SWAP, FIXED_SWAP, TWO_FOR_ONE, CHAIN, CYCLE, SHAPES = 3, 9, 12, 15, 17, 20
# Random draws are quicker than a search, so a move makes so many before it does without.
PARTNER_TRIES, ROW_JOB_TRIES, WANTED_JOB_TRIES, TAKER_TRIES = 6, 12, 8, 3


class Arrays(NamedTuple):
    valuation: np.ndarray  # by bin: its column in the next three
    values: np.ndarray
    price: np.ndarray
    gain: np.ndarray
    allowed: np.ndarray
    wanted: np.ndarray  # the choices worth trying; the next two list them by job
    choice_start: np.ndarray
    choices: np.ndarray
    movable: np.ndarray
    # The timetable: each job's one run of rows, which come first and have one capacity for everyone.
    first: np.ndarray
    last: np.ndarray
    size: np.ndarray
    fixed: np.ndarray
    block: np.ndarray
    block_start: np.ndarray
    capacity: np.ndarray
    row_block: np.ndarray
    # The other rules: job j's runs are [`other_runs[j, 0]`, `other_runs[j, 1]`) in `runs`, as (first, last, size).
    other_runs: np.ndarray
    runs: np.ndarray
    low: np.ndarray
    high: np.ndarray
    has_lows: bool
    member_start: np.ndarray  # with the next: the jobs in each row, but for deadlines
    members: np.ndarray


class Settings(NamedTuple):
    mode: int
    base: np.ndarray  # the targets of the first record
    top: np.ndarray  # the targets at which to stop
    origin: np.ndarray  # between them, the thresholds are origin + progress · rise; a standing is a progress
    rise: np.ndarray
    target_level: float  # how far from the next record towards `top` the cost aims
    top_gain: int
    owed: np.ndarray
    rate: np.ndarray
    bin_weight: np.ndarray
    row_weight: np.ndarray
    start_temperature: float
    end_temperature: float
    row_weight_growth: float  # how fast an overloaded row gains weight
    focus: float  # how often a move starts from something violated
    single_moves: float  # how often a fixed job moves alone, not with its whole run
    width: float  # what the cost of SOFT_MINIMUM is at the pivot


class State(NamedTuple):
    owner: np.ndarray
    best: np.ndarray
    items: np.ndarray  # [bin, block_start + k]: the bin's k-th job in the block
    held: np.ndarray
    place: np.ndarray
    value: np.ndarray
    load: np.ndarray
    need: np.ndarray
    aim: np.ndarray
    bin_weight: np.ndarray
    row_weight: np.ndarray
    overload_cost: np.ndarray  # by bin: its weighted overload
    overload: np.ndarray  # by bin
    moved: np.ndarray  # [k]: job, from, to
    touched: np.ndarray  # the agents of the queued move
    standing: np.ndarray  # [0, bin] now and [1, bin] after the queued move; then the same for their cost
    tally: np.ndarray


@inner
def _draw(state: State, count: int) -> int:
    """Uniform below `count`."""
    seed = np.uint64(np.uint64(state.tally[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407))
    state.tally[RANDOM] = np.int64(seed)
    return np.int64(((seed >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@inner
def _outside(arrays: Arrays, bin: int, row: int, load: int) -> int:
    return max(load - arrays.high[bin, row], arrays.low[bin, row] - load, 0)


@inner
def _load(arrays: Arrays, state: State, job: int, bin: int, sign: int) -> float:
    """Put the job on the agent's rows or take it off; return the change in weighted overload."""
    if bin == len(state.load):
        return 0.0
    change, overload, size = 0.0, 0, sign * arrays.size[job]
    for row in range(arrays.first[job], arrays.last[job]):
        over = state.load[bin, row] - arrays.capacity[row]
        state.load[bin, row] += size
        more = max(over + size, 0) - max(over, 0)
        change += more * state.row_weight[bin, row]
        overload += more
    for run in range(arrays.other_runs[job, 0], arrays.other_runs[job, 1]):
        size = sign * arrays.runs[run, 2]
        for row in range(arrays.runs[run, 0], arrays.runs[run, 1]):
            load = state.load[bin, row]
            state.load[bin, row] = load + size
            more = _outside(arrays, bin, row, load + size) - _outside(arrays, bin, row, load)
            change += more * state.row_weight[bin, row]
            overload += more
    state.overload_cost[bin] += change
    state.overload[bin] += overload
    state.tally[OVERLOAD] += overload
    return change


@inner
def _insert(arrays: Arrays, state: State, job: int, bin: int) -> None:
    block = arrays.block[job]
    state.owner[job] = bin
    state.place[job] = arrays.block_start[block] + state.held[bin, block]
    state.items[bin, state.place[job]] = job
    state.held[bin, block] += 1
    state.tally[GAIN] += arrays.gain[job, arrays.valuation[bin]]


@inner
def _remove(arrays: Arrays, state: State, job: int, bin: int) -> None:
    block = arrays.block[job]
    state.held[bin, block] -= 1
    other = state.items[bin, arrays.block_start[block] + state.held[bin, block]]
    state.items[bin, state.place[job]] = other
    state.place[other] = state.place[job]
    state.tally[GAIN] -= arrays.gain[job, arrays.valuation[bin]]


@inner
def _add_value(state: State, bin: int, amount: int) -> float:
    before = state.value[bin]
    after = before + amount
    state.value[bin] = after
    state.tally[BEHIND] += (after < state.need[bin]) - (before < state.need[bin])
    return state.bin_weight[bin] * (max(state.aim[bin] - after, 0) - max(state.aim[bin] - before, 0))


@inner
def _job_of(arrays: Arrays, state: State, bin: int, block: int) -> int:
    held = state.held[bin, block]
    return state.items[bin, arrays.block_start[block] + _draw(state, held)] if held else -1


@inner
def _queue(state: State, job: int, to: int) -> None:
    moves = state.tally[MOVES]
    for move in range(moves):
        if state.moved[move, 0] == job:
            return
    if moves < LONGEST_MOVE:
        state.moved[moves, 0], state.moved[moves, 1], state.moved[moves, 2] = job, state.owner[job], to
        state.tally[MOVES] = moves + 1


@inner
def _queue_run(arrays: Arrays, state: State, job: int, to: int, whole_runs: bool) -> bool:
    """Move the job. With `whole_runs`, the two agents swap their whole runs between moments when both are free."""
    move = state.tally[MOVES]
    _queue(state, job, to)
    if not whole_runs or not arrays.fixed[job] or to == len(state.load):
        return True
    while move < state.tally[MOVES]:
        job, origin, to = state.moved[move, 0], state.moved[move, 1], state.moved[move, 2]
        move += 1
        if to == len(state.load):
            continue
        for row in range(arrays.first[job], arrays.last[job]):
            if state.load[to, row]:
                for index in range(arrays.member_start[row], arrays.member_start[row + 1]):
                    other = arrays.members[index]
                    if state.owner[other] == to:
                        if not arrays.allowed[other, origin]:
                            return False
                        _queue(state, other, origin)
    return True


@inner
def _other_choice(arrays: Arrays, state: State, job: int) -> int:
    start = arrays.choice_start[job]
    count = arrays.choice_start[job + 1] - start
    index = _draw(state, count)
    if arrays.choices[start + index] == state.owner[job]:
        index = (index + 1 + _draw(state, count - 1)) % count
    return arrays.choices[start + index]


@inner
def _partner(arrays: Arrays, state: State, bin: int, block: int, to: int) -> int:
    """A job of the bin that `to` may want, mostly from the same block, where a swap makes room."""
    for _ in range(PARTNER_TRIES):
        chosen = block if _draw(state, 3) else arrays.block[_draw(state, len(state.owner))]
        job = _job_of(arrays, state, bin, chosen)
        if job >= 0 and (to < 0 or arrays.wanted[job, to]):
            return job
    return -1


@inner
def _member(arrays: Arrays, state: State, row: int, bin: int, held: bool) -> int:
    """A job of the row that the bin holds or, if not `held`, could take; -1 if there is none."""
    start, count = arrays.member_start[row], arrays.member_start[row + 1] - arrays.member_start[row]
    index = _draw(state, count)
    for _ in range(count):
        job = arrays.members[start + index]
        if (state.owner[job] == bin) == held and (held or arrays.wanted[job, bin]):
            return job
        index = index + 1 if index + 1 < count else 0
    return -1


@inner
def _mend_row(arrays: Arrays, state: State, bin: int) -> tuple[int, int]:
    """A job that one of the agent's broken rows should lose, with -1, or gain, with the agent."""
    rows = state.load.shape[1]
    row = _draw(state, rows)
    for _ in range(rows):
        row = row + 1 if row + 1 < rows else 0
        if _outside(arrays, bin, row, state.load[bin, row]):
            break
    if state.load[bin, row] < arrays.low[bin, row]:
        return _member(arrays, state, row, bin, False), bin
    if arrays.member_start[row + 1] > arrays.member_start[row] or row >= len(arrays.capacity):
        return _member(arrays, state, row, bin, True), -1
    job = -1
    for _ in range(ROW_JOB_TRIES):
        job = _job_of(arrays, state, bin, arrays.row_block[row])
        if job < 0 or arrays.first[job] <= row < arrays.last[job]:
            break
    return job, -1


@inner
def _job_to_help(arrays: Arrays, state: State, bin: int, job: int) -> tuple[int, int]:
    """A job that the bin might lose, with -1, or gain, with the bin."""
    if _draw(state, 2):
        return _job_of(arrays, state, bin, arrays.block[job]), -1
    for _ in range(WANTED_JOB_TRIES):
        if arrays.wanted[job, bin]:
            return job, bin
        job = arrays.movable[_draw(state, len(arrays.movable))]
    return job, -1


@inner
def _first_move(arrays: Arrays, state: State, focused: bool, by_standing: bool) -> tuple[int, int]:
    """The first job to move and where to, or -1. A focused move starts from a bin in trouble."""
    bins = len(state.value)
    job, to = arrays.movable[_draw(state, len(arrays.movable))], -1
    bin = _draw(state, bins)
    if focused and by_standing and state.tally[OVERLOAD] + state.tally[BEHIND] == 0:
        for _ in range(1 << _draw(state, 4)):
            rival = _draw(state, bins)
            bin = rival if state.standing[0, rival] < state.standing[0, bin] else bin
        job, to = _job_to_help(arrays, state, bin, job)
    elif focused:
        for _ in range(bins):
            if state.overload[bin]:
                job, to = _mend_row(arrays, state, bin)
                break
            if state.value[bin] < state.aim[bin]:
                job, to = _job_to_help(arrays, state, bin, job)
                break
            bin = bin + 1 if bin + 1 < bins else 0
    if job < 0 or to >= 0:
        return job, to
    to = _other_choice(arrays, state, job)
    for _ in range(TAKER_TRIES if focused else 0):
        if state.value[to] <= state.aim[to]:
            to = _other_choice(arrays, state, job)
    return job, to


@inner
def _propose(arrays: Arrays, state: State, focused: bool, by_standing: bool, single_moves: int) -> bool:
    """Queue a move, a swap, two jobs for one, or a chain through a third bin."""
    state.tally[MOVES] = 0
    job, to = _first_move(arrays, state, focused, by_standing)
    if job < 0 or to == state.owner[job]:
        return False
    origin, block = state.owner[job], arrays.block[job]
    shape = _draw(state, SHAPES)
    # Moves that may overlap are the way to an exchange among three agents, or past a pin.
    whole_runs = arrays.fixed[job] and _draw(state, 1024) >= single_moves
    if not _queue_run(arrays, state, job, to, whole_runs):
        return False
    if shape < (FIXED_SWAP if arrays.fixed[job] else SWAP):
        return True
    chain = shape >= CHAIN
    for step in range(2 if shape >= TWO_FOR_ONE else 1):
        second = _partner(arrays, state, to, block, -1 if chain and step == 0 else origin)
        if second < 0:
            break
        onward = _other_choice(arrays, state, second) if chain and step == 0 else origin
        if onward != to and not _queue_run(arrays, state, second, onward, whole_runs):
            return False
        if chain:
            if onward == origin or shape < CYCLE:
                break
            to = onward
    return True


@inner
def _update_standing(settings: Settings, state: State, bin: int) -> float:
    """Note the bin's standing at its present value, and return how much more that costs. No stake, no cost."""
    standing = (state.value[bin] - settings.origin[bin]) / settings.rise[bin] if settings.rise[bin] else 1e30
    state.standing[1, bin] = standing
    if settings.mode == SOFT_MINIMUM:
        state.standing[3, bin] = (
            settings.width * math.exp(-max(standing, STEEPEST)) * (1 + max(STEEPEST - standing, 0.0))
        )
    return state.standing[3, bin] - state.standing[2, bin]


@inner
def _lowers_standings(state: State) -> bool:
    """Whether, among the touched bins, the lowest standing that is not as common before as after is a new one."""
    lowest, worse = 1e31, False
    for side in range(2):
        for index in range(state.tally[TOUCHED]):
            standing, more = state.standing[side, state.touched[index]], 0
            for other in range(state.tally[TOUCHED] if standing < lowest else 0):
                more += abs(state.standing[1, state.touched[other]] - standing) < 1e-11
                more -= abs(state.standing[0, state.touched[other]] - standing) < 1e-11
            if more:
                lowest, worse = standing, more > 0
    return worse


@inner
def _standings_change(settings: Settings, state: State) -> float:
    """What the queued move, whose values are in place, costs in standings."""
    change, state.tally[TOUCHED] = 0.0, 0
    for move in range(state.tally[MOVES]):
        for end in range(1, 3):
            bin, seen = state.moved[move, end], False
            for index in range(state.tally[TOUCHED]):
                seen |= state.touched[index] == bin
            if not seen:
                state.touched[state.tally[TOUCHED]] = bin
                state.tally[TOUCHED] += 1
                change += _update_standing(settings, state, bin)
    return 1e30 if settings.mode == LEXIMIN_DESCENT and _lowers_standings(state) else change


@inner
def _keep_standing(state: State, bin: int) -> None:
    state.standing[0, bin], state.standing[2, bin] = state.standing[1, bin], state.standing[3, bin]


@inner
def _attempt(arrays: Arrays, settings: Settings, state: State, tolerance: float) -> bool:
    """Make the queued move if it costs less than the tolerance."""
    moves = state.tally[MOVES]
    change = relief = 0.0
    for move in range(moves):
        job, origin, to = state.moved[move, 0], state.moved[move, 1], state.moved[move, 2]
        change += (
            arrays.price[job, arrays.valuation[to]]
            - arrays.price[job, arrays.valuation[origin]]
            + _add_value(state, origin, -arrays.values[job, arrays.valuation[origin]])
        )
        change += _add_value(state, to, arrays.values[job, arrays.valuation[to]])
        relief += state.overload_cost[origin] + (state.overload_cost[to] if arrays.has_lows else 0.0)
    if settings.mode >= SOFT_MINIMUM:
        change += _standings_change(settings, state)
    # Most moves fail on value alone, before any row is touched.
    if change - relief <= tolerance:
        for move in range(moves):
            job = state.moved[move, 0]
            change += _load(arrays, state, job, state.moved[move, 1], -1) + _load(
                arrays, state, job, state.moved[move, 2], 1
            )
        if change <= tolerance:
            for move in range(moves):
                _remove(arrays, state, state.moved[move, 0], state.moved[move, 1])
                _insert(arrays, state, state.moved[move, 0], state.moved[move, 2])
            for index in range(state.tally[TOUCHED]):
                _keep_standing(state, state.touched[index])
            return True
        for move in range(moves):
            _load(arrays, state, state.moved[move, 0], state.moved[move, 2], -1)
            _load(arrays, state, state.moved[move, 0], state.moved[move, 1], 1)
    for move in range(moves):
        job, origin, to = state.moved[move, 0], state.moved[move, 1], state.moved[move, 2]
        _add_value(state, origin, arrays.values[job, arrays.valuation[origin]])
        _add_value(state, to, -arrays.values[job, arrays.valuation[to]])
    return False


@inner
def _set_aims(settings: Settings, state: State, progress: float) -> None:
    state.tally[BEHIND] = 0
    progress += settings.target_level * (1 - progress)
    for bin in range(len(state.value)):
        state.aim[bin] = max(
            state.need[bin],
            min(settings.top[bin], math.ceil(settings.origin[bin] + progress * settings.rise[bin] - 1e-7)),
        )
        state.tally[BEHIND] += state.value[bin] < state.need[bin]


@inner
def _record(settings: Settings, state: State) -> bool:
    """With a feasible assignment that meets its targets: keep it if it is a record, and say whether the top is
    reached.
    """
    short = 0
    for agent in range(len(settings.owed)):
        short += max(0, settings.owed[agent] - settings.rate[agent] * state.value[agent])
    if short > state.tally[ALLOWANCE]:
        return False
    for job in range(len(state.owner)):
        state.best[job] = state.owner[job]
    state.tally[RECORDS] += 1
    if settings.mode == RAISE_GAIN:
        state.tally[NEED] = state.tally[GAIN] + 1
        return bool(state.tally[GAIN] >= settings.top_gain)
    if settings.mode == CUT_SHORTFALL:
        state.tally[ALLOWANCE] = short - 1
        return short == 0
    progress, short_of_top = 1.0, False
    for bin in range(len(state.value)):
        if state.value[bin] < settings.top[bin]:
            progress, short_of_top = min(progress, (state.value[bin] - settings.origin[bin]) / settings.rise[bin]), True
    for bin in range(len(state.value)):
        beyond = math.floor(settings.origin[bin] + progress * settings.rise[bin] + 1e-7) + 1
        state.need[bin] = max(state.need[bin], min(settings.top[bin], beyond))
    _set_aims(settings, state, progress)
    return not short_of_top


@inner
def _reweigh(arrays: Arrays, settings: Settings, state: State, rows_held: bool, targets_held: bool) -> None:
    bins = len(state.value)
    for bin in range(bins):
        factor = (
            1 / WEIGHT_GROWTH if targets_held else WEIGHT_GROWTH if state.value[bin] < state.need[bin] else WEIGHT_DECAY
        )
        if settings.mode != CUT_SHORTFALL or bin == bins - 1:
            least = settings.bin_weight[bin]
            state.bin_weight[bin] = min(max(state.bin_weight[bin] * factor, least), HEAVIEST * least)
    for agent in range(bins - 1):
        state.overload_cost[agent] = 0.0
        for row in range(state.load.shape[1]):
            over = _outside(arrays, agent, row, state.load[agent, row])
            factor = (
                1 - settings.row_weight_growth / ROW_DECAY_DIVISOR
                if rows_held
                else 1 + settings.row_weight_growth
                if over > 0
                else SLOW_ROW_DECAY
            )
            least = settings.row_weight[agent, row]
            state.row_weight[agent, row] = min(max(state.row_weight[agent, row] * factor, least), 1e9 * least)
            state.overload_cost[agent] += over * state.row_weight[agent, row]


@inner
def _begin(arrays: Arrays, settings: Settings, state: State) -> None:
    for agent in range(len(state.load) if arrays.has_lows else 0):
        for row in range(state.load.shape[1]):
            state.overload_cost[agent] += arrays.low[agent, row] * state.row_weight[agent, row]
            state.overload[agent] += arrays.low[agent, row]
            state.tally[OVERLOAD] += arrays.low[agent, row]
    for job in range(len(state.owner)):
        bin = state.owner[job]
        _insert(arrays, state, job, bin)
        _load(arrays, state, job, bin, 1)
        state.value[bin] += arrays.values[job, arrays.valuation[bin]]
    _set_aims(settings, state, 0.0)
    for bin in range(len(state.value)):
        _update_standing(settings, state, bin)
        _keep_standing(state, bin)


@inner
def _record_standings(state: State, record: float) -> float:
    """With a feasible assignment: keep it if it costs no more than the record. Returns the new record."""
    cost = 0.0
    for bin in range(len(state.value)):
        cost += state.standing[2, bin]
    if cost > record:
        return record
    for job in range(len(state.owner)):
        state.best[job] = state.owner[job]
    state.tally[RECORDS] += 1
    return cost


@kernel(**BARE)
def anneal(arrays: Arrays, settings: Settings, state: State, steps: int, stop: np.ndarray) -> None:
    """Start from `state.owner`. If `state.tally[RECORDS]` ends above zero, `state.best` holds the last record."""
    _begin(arrays, settings, state)
    period = 256 + len(state.row_weight) * state.row_weight.shape[1] // 2 + 8 * len(state.value)
    focus, single_moves = int(settings.focus * 1024), int(settings.single_moves * 1024)
    temperature, until_reweigh = settings.start_temperature, period
    rows_held = targets_held = False
    changed, by_standing = True, settings.mode >= SOFT_MINIMUM
    least_cost, next_look = 1e300, 0
    for step in range(steps + 1):
        last = step == steps or len(arrays.movable) == 0 or (step & 63 == 0 and stop[0] != 0)
        if changed or last:
            rows_held |= state.tally[OVERLOAD] == 0
            targets_held |= state.tally[BEHIND] == 0
            feasible = state.tally[OVERLOAD] == 0 and state.tally[BEHIND] == 0
            if feasible and by_standing and (step >= next_look or last):
                # Copying the assignment is dear, so it is looked at only now and then.
                least_cost, next_look = _record_standings(state, least_cost), step + len(state.owner) // 16
            elif feasible and not by_standing and state.tally[GAIN] >= state.tally[NEED] and _record(settings, state):
                return
        if last:
            return
        until_reweigh -= 1
        if until_reweigh == 0:
            _reweigh(arrays, settings, state, rows_held, targets_held)
            temperature = settings.start_temperature * (settings.end_temperature / settings.start_temperature) ** (
                step / steps
            )
            rows_held, targets_held = state.tally[OVERLOAD] == 0, state.tally[BEHIND] == 0
            until_reweigh = period
        changed = _propose(arrays, state, _draw(state, 1024) < focus, by_standing, single_moves) and _attempt(
            arrays, settings, state, -temperature * math.log((_draw(state, 1 << 20) + 1) / (1 << 20))
        )


@inner
def _overfill(arrays: Arrays, state: State, job: int, agent: int) -> int:
    """How far the job would overfill the agent's rows; -1 if it fits and helps one up to its lower end."""
    over, helps = 0, False
    for row in range(arrays.first[job], arrays.last[job]):
        over = max(over, state.load[agent, row] + arrays.size[job] - arrays.capacity[row])
    for run in range(arrays.other_runs[job, 0], arrays.other_runs[job, 1]):
        for row in range(arrays.runs[run, 0], arrays.runs[run, 1]):
            over += max(0, state.load[agent, row] + arrays.runs[run, 2] - arrays.high[agent, row])
            helps |= state.load[agent, row] < arrays.low[agent, row]
    return -1 if helps and over == 0 else over


@kernel(**BARE)
def deal(
    arrays: Arrays,
    order: np.ndarray,
    preference: np.ndarray,
    shortfall_weight: np.ndarray,
    aim: np.ndarray,
    state: State,
    stop: np.ndarray,
) -> None:
    """A greedy start in `state.owner`: each job goes where it fits, to the bin that its `preference` and shortfall
    favour.
    """
    agents = len(state.load)
    for job in order:
        chosen, least_over, least_cost = -1, 0, 0.0
        for bin in range(agents + 1):
            if not arrays.allowed[job, bin]:
                continue
            value = arrays.values[job, arrays.valuation[bin]]
            if bin < agents:
                cost = preference[job, arrays.valuation[bin]] - shortfall_weight[bin] * value * (
                    aim[bin] - state.value[bin]
                )
                if chosen >= 0 and least_over == 0 and cost >= least_cost and not arrays.has_lows:
                    continue
                over = _overfill(arrays, state, job, bin)
            else:
                over, cost = 1 << 61 if state.value[bin] + value < aim[bin] else 0, 1e300
            if chosen < 0 or over < least_over or (over == least_over and cost < least_cost):
                chosen, least_over, least_cost = bin, over, cost
            if stop[0]:
                break
        state.owner[job] = chosen
        state.value[chosen] += arrays.values[job, arrays.valuation[chosen]]
        if not stop[0]:
            _load(arrays, state, job, chosen, 1)
