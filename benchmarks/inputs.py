"""The benchmark's instances."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import mms
from benchmarks.families import generate
from mms.model.numbers import Level

STANDARD = (
    "goods_5x18", "goods_6x30", "goods_10x40", "chores_12x100", "chores_50x1000", "mixed_4x14", "mixed_8x60",
    "days_4x180", "days_8x300", "days_20x660", "classes_5x500", "classes_20x1000", "classes_50x5000",
)  # fmt: skip
FIXED = ("fixed_6x60", "fixed_8x300", "fixed_14x1500")


class Inputs(NamedTuple):
    seed: int
    files: Path | None

    def instance(self, name: str) -> mms.Instance:
        path = self.files and self.files / "bench" / f"{name}.csv"
        return mms.read(path) if path and path.exists() else generate(name, self.seed)

    def data(self, pattern: str) -> list[Path]:
        return sorted((self.files / "data").glob(pattern)) if self.files else []

    def synthetic(self) -> Iterator[tuple[str, mms.Instance]]:
        return ((name, self.instance(name)) for name in (*STANDARD, *FIXED))

    def real(self) -> Iterator[tuple[str, mms.Instance]]:
        return ((path.stem, mms.read(path)) for path in self.data("*.csv"))


def with_settings(path: Path) -> mms.Instance:
    """A table under the rules that its folder's `settings.json` gives it."""
    return mms.read(path).replace(**json.loads((path.parent / "settings.json").read_text())[path.name])


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def header(*cells: str) -> str:
    return row(*cells) + "\n" + "|---" * len(cells) + "|"


def gap(reached: Level | None, bound: Level | None) -> str:
    assert reached is not None and bound is not None
    return "proved" if reached == bound else f"{float(bound - reached) / abs(float(reached)):.2%}"
