"""Put the benchmark's results on the performance page."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from docs.pages import DOCS, fill, markdown_table
from femtorsion.plotting.canvas import new_figure, save_figure

PAGE = DOCS / "performance.md"
LIBRARIES = ("numpy", "scipy", "sectionproperties", "numba", "ngsolve", "scikit-fem")


def publish(results: dict) -> None:
    suite = results["suite"]
    rows = [
        [name, *(f"{ms:.1f}" if ms < 100 else f"{ms:.0f}" for ms in row.values())]
        for name, row in suite.items()
    ]
    fill(PAGE, "suite", markdown_table(["section", *suite["geometric mean"]], rows))
    fill(PAGE, "ratios", markdown_table(["measure", "result", "aim", "met"], _ratios(results)))
    if results["drawings"]:
        rows = [[name, f"{1e3 * took:.0f}"] for name, took in results["drawings"].items()]
        fill(PAGE, "drawings", markdown_table(["drawing", "ms"], rows))
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    machine = f"{_processor()}, {os.cpu_count()} cores, {platform.system()}"
    fill(PAGE, "machine", f"{machine}; Python {platform.python_version()}; {libraries}.")
    _chart(results["curves"])


def _ratios(results: dict) -> list[list[str]]:
    mean, start, growth = results["suite"]["geometric mean"], results["start-up"], results["growth"]
    million, cores = results["million"], results["cores"]

    def ratio(
        name: str, above: float, below: float, unit: str, aim: float, *, least: bool
    ) -> list[str]:
        value = above / below
        met = value >= aim if least else value <= aim
        result = f"{value:.3g} ({above:.3g} {unit} / {below:.3g} {unit})"
        return [name, result, f"{'≥' if least else '≤'} {aim:g}", "yes" if met else "**no**"]

    def memory(name: str, used: float, aim: int) -> list[str]:
        return [name, f"{used:.0f} MB", f"< {aim} MB", "yes" if used < aim else "**no**"]

    tight, loose, theirs = (
        mean["femtorsion 1e-6"],
        mean["femtorsion 1e-3"],
        mean["sectionproperties"],
    )
    return [
        ratio("sectionproperties over the default solve", theirs, tight, "ms", 25, least=True),
        ratio("sectionproperties over `rtol=1e-3`", theirs, loose, "ms", 60, least=True),
        ratio("NGSolve over the default solve", mean["NGSolve"], tight, "ms", 1, least=True),
        ratio(
            "whole process on the IPE 300, over the imports",
            start["solve"],
            start["imports"],
            "s",
            1.5,
            least=False,
        ),
        memory("its memory", start["MB"], 150),
        ratio(
            "plate with 1,024 holes, over one with 100",
            growth["1024"],
            growth["100"],
            "s",
            15,
            least=False,
        ),
        memory("its memory", growth["MB"], 2000),
        ratio(
            "a million linear triangles, over scikit-fem",
            million["femtorsion"],
            million["scikit-fem"],
            "s",
            0.6,
            least=False,
        ),
        memory("its memory", million["MB"], 3000),
        ratio("200-point sweep, one core over two", cores["1"], cores["2"], "s", 1.6, least=True),
    ]


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return found[1] if found else platform.processor()


def _chart(curves: dict) -> None:
    figure = new_figure(11, 3.4)
    axes = figure.subplots(1, len(curves), sharex=True, sharey=True)
    for ax, (section, series) in zip(axes, curves.items(), strict=True):
        for (solver, points), marker in zip(series.items(), "os^", strict=True):
            ax.loglog(*zip(*points, strict=True), marker=marker, ms=4, lw=1, label=solver)
        ax.set(title=section, xlabel="time (ms)")
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("relative error in J")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    save_figure(figure, DOCS / "figures" / "error_against_time.png", 110)
