"""What counts as the same point, and how a point is named in a message."""

from typing import SupportsComplex

import numpy as np

from femtorsion.arrays import Floats, Points
from femtorsion.errors import GeometryError

#: Points closer than this share of the section's size are one point.
RELATIVE_TOLERANCE = 1e-7
#: Keeps Cw, a sixth power of length, within floating point.
LARGEST_LENGTH = 1e30


def extent(boxes: Floats) -> float:
    return float(max(boxes[2].max() - boxes[0].min(), boxes[3].max() - boxes[1].min()))


def round_off(boxes: Floats) -> float:
    """The error that a few operations leave in coordinates of this size."""
    return 2e-15 * float(np.abs(boxes).max())


def tolerance(boxes: Floats) -> float:
    return RELATIVE_TOLERANCE * extent(boxes) + round_off(boxes)


def place(point: SupportsComplex) -> str:
    z = complex(point)
    noise = 1e-9 * abs(z) if np.isfinite(z) else 0.0
    x, y = (0.0 if abs(value) <= noise else value for value in (z.real, z.imag))
    return f"({x:.9g}, {y:.9g})"


def require_finite(points: Points) -> None:
    usable = (np.abs(points.real) <= LARGEST_LENGTH) & (np.abs(points.imag) <= LARGEST_LENGTH)
    if not usable.all():
        raise GeometryError(
            f"the point {place(points[~usable][0])} is not finite, or is beyond {LARGEST_LENGTH:g}"
        )
