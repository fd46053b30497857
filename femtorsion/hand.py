"""The formulas of the handbooks: the public names."""

from femtorsion.torsion.hand import (
    HandValue,
    bredt,
    multi_cell,
    rectangle,
    rectangle_coefficients,
    round_bar,
    thin_open,
)

__all__ = [
    "HandValue",
    "bredt",
    "multi_cell",
    "rectangle",
    "rectangle_coefficients",
    "round_bar",
    "thin_open",
]
