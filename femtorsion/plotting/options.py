"""What can be plotted, and how; light enough for the command line's help."""

from collections.abc import Sequence
from typing import NamedTuple

FIELDS = (
    "phi",
    "tau",
    "tau_xz",
    "tau_yz",
    "warping",
    "flow",
    "mesh",
    "error",
    "boundary",
    "membrane",
    "section",
)
STYLES = ("color", "lines")
SUFFIXES = (".png", ".svg", ".pdf")


class Look(NamedTuple):
    levels: int | Sequence[float] | None = None
    cmap: str | None = None
    style: str = "color"
    marks: bool = True

    @property
    def in_color(self) -> bool:
        return self.style == "color"
