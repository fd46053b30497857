"""Figures, titles, legends and colour bars, the same for every kind of plot."""

import io
import textwrap
import warnings
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import offset_copy

from femtorsion.digits import printable
from femtorsion.io.files import check_output, written_whole
from femtorsion.plotting.options import SUFFIXES

INK = "#1a1a1a"
ACCENT = "#d62728"


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows it even if pyplot was never imported."""
        return png_bytes(self, 110)


def new_figure(width: float, height: float, layout: Any = "constrained") -> Figure:
    figure = _Figure(figsize=(width, height), layout=layout)
    FigureCanvasAgg(figure)
    return figure


def save_figure(figure: Figure, path: Path, dpi: int = 200) -> None:
    check_output(path, SUFFIXES)
    with written_whole(path) as draft:
        _render(figure, draft, path.suffix[1:].lower(), dpi)


def png_bytes(figure: Figure, dpi: int) -> bytes:
    image = io.BytesIO()
    _render(figure, image, "png", dpi)
    return image.getvalue()


def set_title(ax: Axes, name: str | None, what: str = "") -> None:
    """The name prints as typed: a $ or a backslash in it starts no mathematics."""
    lines = textwrap.wrap(printable(name or ""), 52, max_lines=3, placeholder="…")
    ax.set_title(
        "\n".join([*lines, what] if what else lines), fontsize=10, parse_math=False, usetex=False
    )


def labelled(quantity: str, unit: str | None) -> str:
    return f"{quantity} ({unit})" if unit else quantity


def add_colorbar(
    ax: Axes,
    colors: ScalarMappable,
    label: str,
    box: tuple[float, float, float, float] = (1.03, 0, 0.04, 1),
    **options: Any,
) -> None:
    """Beside the axes and as tall as they are, whatever their aspect makes of them."""
    bar = ax.figure.colorbar(colors, cax=ax.inset_axes(box), label=label, **options)
    if isinstance(bar.formatter, ScalarFormatter):
        bar.formatter.set_powerlimits((-3, 5))
    bar.ax.tick_params(labelsize=8)
    bar.ax.yaxis.get_offset_text().set(fontsize=8, horizontalalignment="left")


def add_legend(ax: Axes, columns: int = 2) -> None:
    """Under the axes, where it can hide nothing."""
    if ax.get_legend_handles_labels()[0]:
        below = offset_copy(ax.transAxes, ax.get_figure(root=True), y=-32, units="points")
        place: dict[str, Any] = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, 0),
            "bbox_transform": below,
        }
        legend = ax.legend(ncols=columns, frameon=False, fontsize=8, columnspacing=1.2, **place)
        for text in legend.get_texts():
            text.set(parse_math=False, usetex=False)


def _render(figure: Figure, target: Path | io.BytesIO, kind: str, dpi: int) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(target, format=kind, dpi=dpi, bbox_inches="tight", pad_inches=0.08)
