"""The ten sections, their reference values, and how things are timed."""

import json
import statistics
import time
import tomllib
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import femtorsion as ft
from femtorsion.io.load import Loader
from femtorsion.io.section_file import read_section

GEOMETRIES = Path(__file__).parent.parent / "geometries"
NAMES = (
    "ellipse",
    "rectangle",
    "round_keyway",
    "square_keyway",
    "triangular_hole",
    "keyed_shaft",
    "ipe300",
    "channel",
    "rhs",
    "three_cell_box",
)


class Answer(NamedTuple):
    J: float
    tau_max: float


class Case:
    def __init__(self, name: str) -> None:
        self.name, self.path = name, GEOMETRIES / f"{name}.toml"
        self.document = tomllib.loads(self.path.read_text())
        self.reference = json.loads((GEOMETRIES / "reference.json").read_text())[name]

    def build(self) -> ft.Section:
        return read_section(self.document, None, Loader().beside(self.path))

    @cached_property
    def section(self) -> ft.Section:
        return self.build()

    def errors(self, answer: Answer) -> tuple[float, float]:
        """Relative errors; where the true peak is infinite, any finite one is let pass."""
        peak = self.reference["tau_max"]
        return abs(answer.J / self.reference["J"] - 1), abs(
            answer.tau_max / peak - 1
        ) if peak else 0


def cases() -> list[Case]:
    return [Case(name) for name in NAMES]


def by_femtorsion(case: Case, rtol: float) -> Answer:
    solution = ft.solve(case.build(), rtol=rtol)
    return Answer(solution.J, solution.tau_max)


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def medians(
    jobs: Mapping[str, Callable[[], object]], rounds: int, *, warm: bool = True
) -> dict[str, float]:
    """The jobs take turns; each timed run follows an untimed one of the same job, if `warm`."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            if warm:
                job()
            times[name].append(seconds(job))
    return {name: statistics.median(each) for name, each in times.items()}
