"""Stress concentration in shafts of revolution: the public names."""

from femtorsion.torsion.notch import Notch, groove, revolved, shoulder

__all__ = ["Notch", "groove", "revolved", "shoulder"]
