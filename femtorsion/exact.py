"""Closed-form solutions: the public names."""

from femtorsion.torsion.exact import (
    ClosedForm,
    circle,
    concentric,
    ellipse,
    half_circle,
    hollow_ellipse,
    rectangle,
    round_keyway,
    triangle,
    tube,
)

__all__ = [
    "ClosedForm",
    "circle",
    "concentric",
    "ellipse",
    "half_circle",
    "hollow_ellipse",
    "rectangle",
    "round_keyway",
    "triangle",
    "tube",
]
