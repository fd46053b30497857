"""The stress along the outline, unrolled."""

import numpy as np
from matplotlib.axes import Axes

from femtorsion.digits import point
from femtorsion.plotting.canvas import ACCENT, INK, labelled
from femtorsion.plotting.options import Look
from femtorsion.torsion.readout import stress_text
from femtorsion.torsion.solution import Solution
from femtorsion.units import display_unit

_NAMED_LOOPS = 6
_DASHES = ("-", "--", "-.", ":")


def draw_boundary(ax: Axes, solution: Solution, look: Look) -> None:
    factor, unit = display_unit("stress", solution.units)
    loops, size = solution.boundary_stress(), solution.section._region.extent
    mark = ACCENT if look.in_color else INK
    for number, loop in enumerate(loops):
        name = "outside" if loop.hole is None else f"hole {loop.hole + 1}"
        name += f", from {point(tuple(loop.points[0]), size / 2000)}"
        if number < _NAMED_LOOPS:
            color = f"C{(0, 1, 2, 4, 5, 9)[number]}" if look.in_color else INK
            dashes = "-" if look.in_color else _DASHES[number % len(_DASHES)]
            ax.plot(loop.distance, loop.tau * factor, dashes, color=color, lw=1.2, label=name)
        else:
            others = "others" if number == _NAMED_LOOPS else None
            ax.plot(loop.distance, loop.tau * factor, color="0.7", lw=0.6, zorder=1, label=others)
    peak = solution.tau_away_from_corners * factor
    top = (1.6 if solution.sharp_corners else 1.1) * peak or 1.0
    if look.marks:
        name = "τ away from corners" if solution.sharp_corners else "τmax"
        ax.axhline(
            peak,
            color=mark,
            lw=0.7,
            ls=":",
            label=f"{name} = {stress_text(solution, solution.tau_away_from_corners)}",
        )
        corners = np.array([complex(*corner.at) for corner in solution.sharp_corners][:200])
        stations = []
        for loop in loops if len(corners) else ():
            gaps = np.abs(loop.points[:, 0] + 1j * loop.points[:, 1] - corners[:, None])
            stations += loop.distance[gaps.argmin(1)[gaps.min(1) < 1e-7 * size]].tolist()
        if stations:
            ax.plot(
                stations,
                [top] * len(stations),
                "X",
                color=mark,
                mec="white",
                mew=0.6,
                clip_on=False,
                zorder=5,
                label="sharp corner, τ infinite",
            )
    ax.set(
        xlim=(0, max(loop.distance[-1] for loop in loops)),
        ylim=(0, top),
        ylabel=labelled("τ", unit),
    )
    ax.set_xlabel(labelled("distance along the outline, material on the left", solution.units))
    ax.grid(alpha=0.3, lw=0.5)
    ax.tick_params(labelsize=8)
