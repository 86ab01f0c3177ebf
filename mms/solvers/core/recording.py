"""What each step did: logged as it ends, and kept for the result. Nothing here steers a search."""

import logging
import threading
from collections import defaultdict
from typing import NamedTuple, Protocol

from mms.model.instance import Ints
from mms.model.numbers import Level, amount_text
from mms.model.result import ALLOCATION, Reading, StepRecord, StepTotal, Topic, Trace
from mms.solvers.core.clock import Clock

MOST_RECORDS = 200  # of one search
BETWEEN_STEPS = "take over from other searches"
QUANTITIES = {
    "multiplicative": "worst ratio",
    "additive": "largest shortfall",
    "welfare": "total shortfall",
    "egalitarian": "smallest amount",
    "targets": "largest shortfall from targets",
    "total": "total value",
    "case": "one case of the proof",
}

log = logging.getLogger("mms.solvers")


class Watched(Protocol):
    @property
    def topic(self) -> Topic: ...

    @property
    def owners(self) -> Ints | None: ...

    def reading(self) -> Reading: ...


class Start(NamedTuple):
    watched: Watched
    clock: Clock
    began: float
    before: Reading
    owners: Ints | None

    @classmethod
    def of(cls, watched: Watched, clock: Clock) -> "Start":
        return cls(watched, clock, clock.run_time, watched.reading(), watched.owners)


class Recorder:
    """Shares are searched on several threads, which all record here."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._records: dict[Topic, list[StepRecord]] = {}
        self._seconds: defaultdict[Topic, float] = defaultdict(float)
        self._totals: dict[tuple[str, str], StepTotal] = {}

    def record(self, start: Start, step: str, work: int) -> None:
        """The step has just ended."""
        watched, topic = start.watched, start.watched.topic
        seconds, before, after = start.clock.run_time - start.began, start.before, watched.reading()
        found = watched.owners is not start.owners
        proved = after.infeasible or (after.bound is not None and after.bound != before.bound)
        with self._lock:
            total = self._totals.get((topic.stage, step)) or StepTotal(topic.stage, step)
            self._totals[topic.stage, step] = StepTotal(
                topic.stage, step, total.runs + 1, total.seconds + seconds, total.finds + found, total.proofs + proved
            )
            self._seconds[topic] += seconds
        self._keep(StepRecord(topic, step, work, start.began, seconds, before, after))

    def note(self, watched: Watched, clock: Clock) -> None:
        """A search also moves between its own steps, when a share changes or another search finds an assignment."""
        earlier = self._records.get(watched.topic)
        if earlier is None and watched.topic.stage != ALLOCATION:
            return
        before, after = earlier[-1].after if earlier else Reading(None, None), watched.reading()
        if _has_moved(before, after):
            self._keep(StepRecord(watched.topic, BETWEEN_STEPS, 0, clock.run_time, 0.0, before, after))

    def _keep(self, record: StepRecord) -> None:
        if log.isEnabledFor(logging.INFO):
            log.info("%s", _line(record))
        with self._lock:
            kept = self._records.setdefault(record.topic, [])
            if not kept or _has_moved(kept[-1].after, record.after) or _has_moved(record.before, record.after):
                kept.append(record)
            if len(kept) > MOST_RECORDS:
                del kept[1:-1:2]

    def trace(self, second_opinion: bool) -> Trace:
        with self._lock:
            # The cases of a proof of even ties share a topic, but are no one search.
            topics = [topic for topic in self._records if topic.quantity != "case"]
            longest = {topic.stage: topic for topic in sorted(topics, key=self._seconds.__getitem__)}
            records = tuple(record for topic in longest.values() for record in self._records[topic])
            return Trace(records, tuple(self._totals.values()), second_opinion)


def _has_moved(before: Reading, after: Reading) -> bool:
    """Not knowing a bound is no news."""
    return after != before and (after.bound is not None or after.value != before.value or after.infeasible)


def _line(record: StepRecord) -> str:
    topic, before, after = record.topic, record.before, record.after
    work = f"work up to {record.work:,}" if record.work else "no budget"
    gain = f"value {_change(topic, before.value, after.value)}, bound {_change(topic, before.bound, after.bound)}"
    parts = _topic_text(topic), record.step, work, f"{record.seconds:.3f} s", "infeasible" if after.infeasible else gain
    return f"[{record.began + record.seconds:7.3f} s] {' | '.join(parts)}"


def _topic_text(topic: Topic) -> str:
    if topic.agent is not None:
        return f"share of {' '.join(topic.agent.split())}"
    if topic.rank is not None:
        return f"{topic.stage}, standing {topic.rank + 1} from the lowest"
    return f"{topic.stage}, {QUANTITIES.get(topic.quantity, topic.quantity)}"


def _change(topic: Topic, before: Level | None, after: Level | None) -> str:
    return _text(topic, after) if before == after else f"{_text(topic, before)} -> {_text(topic, after)}"


def _text(topic: Topic, level: Level | None) -> str:
    if level is None:
        return "none"
    if topic.quantity in ("multiplicative", "standing") and not isinstance(level, float):
        return f"{float(level):.4%}"
    return amount_text(level)
