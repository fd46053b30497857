"""Contours of a field, the lines of shear flow, and the membrane."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from femtorsion.arrays import Floats
from femtorsion.fem.lattice import Lattice
from femtorsion.plotting.canvas import INK, add_colorbar, labelled
from femtorsion.plotting.options import Look
from femtorsion.plotting.outline import is_thin
from femtorsion.torsion.sampling import FIELD_NAMES, sample_fields
from femtorsion.torsion.solution import Solution
from femtorsion.units import display_unit, length_power

_TRIANGLES = 80_000
_SYMBOLS = {
    "phi": "Φ / Gθ",
    "warping": "ω",
    "tau": "τ",
    "tau_xz": r"$\tau_{xz}$",
    "tau_yz": r"$\tau_{yz}$",
}


def draw_field(ax: Axes, solution: Solution, field: str, look: Look) -> None:
    lattice = sample_fields(solution, _TRIANGLES)
    values = lattice.values[FIELD_NAMES.index(field)]
    factor, unit = 1.0, length_power(solution.units, 2)
    top = float(np.abs(values).max())
    if field.startswith("tau"):
        factor, unit = display_unit("stress", solution.units)
        # The scale ends at the peak away from sharp corners, which would otherwise swamp it.
        top = min(top, solution.tau_away_from_corners)
    elif field == "warping" and top < 1e-5 * solution.area:
        values, top = 0 * values, 0.0  # a round bar does not warp; the rest is noise
    label, signed = labelled(_SYMBOLS[field], unit), field not in ("phi", "tau")
    shade = look._replace(cmap=look.cmap or ("RdBu_r" if signed else "viridis"))
    thin = is_thin(solution.section)
    draw_contours(
        ax, lattice, values * factor, top * factor, label, shade, signed=signed, thin=thin
    )


def draw_contours(
    ax: Axes,
    lattice: Lattice,
    values: Floats,
    top: float,
    label: str,
    look: Look,
    *,
    signed: bool,
    thin: bool,
) -> None:
    """Levels run from zero, or from −top, up to `top`."""
    count = (
        look.levels if isinstance(look.levels, int) else 14 if look.in_color else 4 if thin else 10
    )
    if look.levels is None or isinstance(look.levels, int):
        ticks = MaxNLocator(count + 1, steps=[1, 2, 2.5, 4, 5, 10], symmetric=signed)
        reach = 0.999 * top or 1.0
        levels = np.asarray(ticks.tick_values(-reach * signed, reach))
        # Noise must not pick a side at a level that a whole edge or area lies on.
        values = np.where(
            np.abs(values) < 1e-6 * reach, 1e-9 * reach, values if signed else np.abs(values)
        )
        values = np.where(
            np.abs(values) < 1.01 * levels[-1], values.clip(levels[0], levels[-1]), values
        )
    else:
        levels = np.asarray(look.levels, float)
    grid = _triangulation(lattice)
    inner = levels[(levels > values.min()) & (levels < values.max())]
    if look.in_color:
        extend = ("neither", "min", "max", "both")[
            (values.min() < levels[0]) + 2 * (values.max() > levels[-1])
        ]
        filled = ax.tricontourf(
            grid, values, levels, cmap=look.cmap, extend=extend, antialiased=True
        )
        filled.set(edgecolor="face", linewidth=0.25)  # hides the seams between bands
        add_colorbar(ax, filled, label)
        if len(inner) and not thin:
            ax.tricontour(
                grid, values, inner, colors=INK, linewidths=0.3, alpha=0.5, linestyles="solid"
            )
        return
    if len(inner):
        lines = ax.tricontour(grid, values, inner, colors=INK, linewidths=0.35 if thin else 0.6)
        if not thin:
            ax.clabel(lines, inner[::2], fontsize=7, fmt="%.4g")
    spacing = (
        f", every {levels[1] - levels[0]:.4g}"
        if np.ptp(np.diff(levels)) < 1e-9 * np.ptp(levels)
        else ""
    )
    ax.plot(
        [],
        [],
        color=INK,
        lw=0.6,
        label=label.replace("$", "").replace(r"\tau_{", "τ").replace("}", "") + spacing,
    )


def draw_flow(ax: Axes, solution: Solution, look: Look) -> None:
    """The stress runs along the contours of Φ, and is greatest where they crowd."""
    lattice, thin = sample_fields(solution, _TRIANGLES), is_thin(solution.section)
    grid, phi = _triangulation(lattice), lattice.values[0]
    if look.in_color:
        factor, unit = display_unit("stress", solution.units)
        top = solution.tau_away_from_corners * factor or 1.0
        tau = lattice.values[FIELD_NAMES.index("tau")] * factor
        colors = ax.tripcolor(
            grid,
            tau,
            shading="gouraud",
            cmap=look.cmap or "YlOrBr",
            vmin=0,
            vmax=top,
            rasterized=True,
        )
        add_colorbar(
            ax, colors, labelled("τ", unit), extend="max" if solution.sharp_corners else "neither"
        )
    levels: Any = look.levels or (1 if thin else 8)
    if isinstance(levels, int):
        # In thin walls the middle level of all would miss the thinner ones.
        levels = (
            np.quantile(phi[phi > 0], 0.4) * np.ones(1)
            if levels == 1
            else phi.max() * (np.arange(levels) + 0.5) / levels
        )
    lines = ax.tricontour(grid, phi, levels, colors=INK, linewidths=0.55)
    spacing, arrows = solution.section._region.extent / (5 if thin else 2.5), []
    for number, line in enumerate(
        segment for level in lines.allsegs for segment in level if len(segment) > 1
    ):
        z = line[:, 0] + 1j * line[:, 1]
        along = np.concatenate([[0], np.abs(np.diff(z)).cumsum()])
        count = int(along[-1] / spacing + 0.7)
        stations = (np.arange(count) + 0.618 * (number + 1) % 1) / max(count, 1) * along[-1]
        arrows.append(line[np.searchsorted(along, stations)])
    points = np.concatenate([np.empty((0, 2)), *arrows])
    stress = np.nan_to_num(solution.stress_at(points), posinf=0)
    size = np.hypot(*stress.T)
    if size.any():
        head = {"headwidth": 5, "headlength": 7, "headaxislength": 6, "minshaft": 1, "width": 0.011}
        direction = stress[size > 0].T / size[size > 0]
        ax.quiver(
            *points[size > 0].T,
            *direction,
            color=INK,
            pivot="mid",
            angles="xy",
            units="inches",
            scale=13,
            zorder=4,
            **head,
        )


def draw_membrane(ax: Any, solution: Solution, look: Look) -> None:
    """Prandtl's soap film, blown up over the section; each hole's rim floats level at its Φk."""
    lattice = sample_fields(solution, _TRIANGLES // 2)
    (x0, y0, x1, y1), region = solution.section.bounds, solution.section._region
    phi, label = lattice.values[0], labelled(_SYMBOLS["phi"], length_power(solution.units, 2))
    paint = {"cmap": look.cmap or "viridis"} if look.in_color else {"color": "0.85"}
    surface = ax.plot_trisurf(
        _triangulation(lattice), phi, linewidth=0, antialiased=False, rasterized=True, **paint
    )
    outlines = region.outlines()
    for number, ((loop, _), hole) in enumerate(
        zip(solution._analysis.hole_order, solution.holes, strict=True), 1
    ):
        rim = np.append(outlines[loop], outlines[loop][0])
        name = (
            f"hole {number}: Φ = {hole.phi:.4g}"
            if len(solution.holes) <= 6 and look.marks
            else None
        )
        ax.plot(rim.real, rim.imag, hole.phi, color=INK, lw=0.6, zorder=5, label=name)
    sides = np.maximum([x1 - x0, y1 - y0], 0.3 * region.extent)
    for limit, low, high, side in zip(
        (ax.set_xlim, ax.set_ylim), (x0, y0), (x1, y1), sides, strict=True
    ):
        limit((low + high - side) / 2, (low + high + side) / 2)
    ax.set_zlim(0, phi.max())
    ax.set_box_aspect((*sides, 0.4 * region.extent), zoom=0.9)
    ax.view_init(35, -55)
    ax.set(xlabel=labelled("x", solution.units), ylabel=labelled("y", solution.units), zlabel=label)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_major_locator(MaxNLocator(4))
    ax.tick_params(labelsize=8, pad=1)
    if look.in_color:
        ax.figure.colorbar(surface, ax=ax, label=label, shrink=0.6, pad=0.08).ax.tick_params(
            labelsize=8
        )


def _triangulation(lattice: Lattice) -> Triangulation:
    return Triangulation(lattice.points.real, lattice.points.imag, lattice.triangles)
