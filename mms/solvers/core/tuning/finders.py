"""The finders other than annealing."""

from typing import NamedTuple


class ChainParameters(NamedTuple):
    """One run of ejection chains. Losses are counted in units of what a job can afford to lose of the slack."""

    unit_scale: float  # shrinks that unit, for tables where whole jobs waste much of the slack; above 1 it does nothing
    max_loss: float  # choices that lose more are not tried
    loss_weight: float  # how much a loss counts
    shortfall_weight: float  # what a shortfall costs at least, against its price
    weight_growth: float  # how fast that rises while no chain helps
    weight_decay: float  # how fast the others' falls, as a part of `weight_growth`
    temperature: float  # what a chain may typically cost and still be made
    focus: float  # how often a chain starts from a bin that is behind


class ChainTuning(NamedTuple):
    # No one setting suits all tables, so each run draws its own from between these.
    least: ChainParameters = ChainParameters(
        unit_scale=0.1,
        max_loss=3,
        loss_weight=0.3,
        shortfall_weight=0.3,
        weight_growth=0.1,
        weight_decay=0.1,
        temperature=0.01,
        focus=0.5,
    )
    most: ChainParameters = ChainParameters(
        unit_scale=5.0,
        max_loss=8,
        loss_weight=1.5,
        shortfall_weight=5.0,
        weight_growth=0.4,
        weight_decay=1.0,
        temperature=0.3,
        focus=1.0,
    )
    fewest_jobs_in_rows: int = 100  # under rules, annealing does better on a smaller table
    most_jobs_a_bundle: int = 15  # and with larger bundles it finds enough plain swaps
    work_a_step: int = 25  # looking at a link is this much cheaper than an annealing move
    longest_run: int = 60_000_000  # of that work; then another draw is worth more than going on
    depth: int = 4  # links in a chain: each further one multiplies the work
    width: int = 64  # chains kept at one depth, for the same reason
    choices_weighed: int = 8  # a job's worse bins hardly count in the unit of loss
    least_rate: float = 0.1  # of the average, for a bin that the relaxation does not price


class BeliefParameters(NamedTuple):
    """One run of belief propagation."""

    gap_left: float  # the part of the gap by which it aims below the bound
    sharpness: float  # an average job's priced worth, in temperatures
    steepness: float  # what a typical job too few costs beyond its price, in temperatures
    cells_a_job: float  # how finely values are counted
    window: float  # how much of a bundle's values is kept, in typical jobs
    inertia: float  # damps the claims, which may otherwise swing to and fro
    sweeps: float  # over which the reinforcement rises


class BeliefTuning(NamedTuple):
    # No one setting suits all tables, so each run draws its own from between these.
    least: BeliefParameters = BeliefParameters(
        gap_left=0.25, sharpness=4, steepness=3, cells_a_job=30, window=4, inertia=0.02, sweeps=60
    )
    most: BeliefParameters = BeliefParameters(
        gap_left=1.0, sharpness=14, steepness=25, cells_a_job=100, window=8, inertia=0.2, sweeps=250
    )
    least_busy: float = 0.5  # the part of the agents who are at work on average, in a timetable that counts as full
    widest_gap: float = 0.4  # in typical jobs. A run stops at its aim, so it aims no lower than this below the bound
    fewest_sweeps: int = 40  # fewer do not settle on a timetable
    dearest_first_run: int = 1_500_000  # in steps: the objective does not wait for a round that affords this one
    first_sweeps: int = 70  # for a first schedule, in round 0
    most_sweeps: int = 1_000  # and in any: past this, another try is worth more
    last_reinforcement: float = 1.0  # the power of its share by which an option's weight is multiplied in the end
    least_share: float = 1e-4  # so that reinforcement rules nothing out
    patience: int = 10  # sweeps without a change, after which a run has settled
    noise: float = 0.03  # on the weights' logarithms, which tells equal agents apart
    max_loss: float = 5.0  # in temperatures: choices that lose more are not tried
    rejection_cost: float = 10.0  # in temperatures: a first schedule rejects a job only for want of room
    narrowest: int = 32  # cells in a window: so few cost next to nothing
    tilt_step: float = 0.2  # the part of a Newton step that is taken, as the claims move too
    least_deviation: float = 0.12  # of a window: a bin that has settled must not make that step vast
    # Measured costs.
    steps_a_sweep: int = 500
    cells_an_option: int = 60
    cells_a_step: int = 300


class RecombiningTuning(NamedTuple):
    fewest_blocks: int = 4  # with fewer there is little to combine
    most_jobs: int = 1_500  # with the next: past these, listing the schedules takes too long
    most_jobs_a_block: int = 30
    beam: int = 1_000  # partial schedules that survive each job
    kept: int = 100  # schedules of a block: the rest lose too much to be picked
    runs: int = 4  # each at a temperature of its own
    temperature: tuple[float, float] = (0.2, 0.6)  # the range, as a part of a typical loss
    typical_schedules: int = 8  # that loss is the mean of so many of a block's best
    shortfall_weight: float = 0.16  # light, so that the search stays among the most efficient schedules
    extra_rate: float = 0.1  # of the average, so that a bin that the relaxation does not price still counts


class StretchTuning(NamedTuple):
    """Recombining the stretches of a timetable."""

    most_agents: int = 20  # with more, the beam misses nearly all good schedules
    jobs_an_agent: tuple[float, float] = (4.5, 9.0)  # the range in a stretch: with fewer, most run past its end
    beam: int = 500  # partial schedules that survive each job
    kept: int = 200  # schedules of a stretch
    picks_a_job: int = 3_000  # in a pass; after that, other cuts are worth more
    steps_a_job: int = 800  # what a pass costs
    temperature: tuple[float, float] = (1.1, 2.1)  # as for groups, but higher, since the losses lie closer together
    shortfall_weight: float = 0.2


class ResplittingTuning(NamedTuple):
    steps_a_pair: int = 1_000  # what re-splitting two bundles costs
    fewest_jobs: int = 16  # so many cost next to nothing
    most_jobs: int = 36  # each half's subsets are listed
    spare_bits: int = 8  # jobs beyond the bits of a value, so that subsets outnumber the sums that they can reach


CHAINS = ChainTuning()
BELIEFS = BeliefTuning()
RECOMBINING = RecombiningTuning()
STRETCHES = StretchTuning()
RESPLITTING = ResplittingTuning()
