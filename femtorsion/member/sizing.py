"""Scale each segment's section to the smallest that passes."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from femtorsion.arrays import Floats, Indices, components
from femtorsion.errors import InputError
from femtorsion.member.analysis import analyse, strength_utilisation
from femtorsion.member.bar import SAME_PLACE, Bar, reduce_member
from femtorsion.member.model import Member
from femtorsion.member.results import MemberResult


def size_member(member: Member) -> MemberResult:
    """The member with its sections scaled; each segment's `scale` and `dimensions` say how.

    Segments that share a bay between two supports keep their proportions, since a thinner one
    would only pass its load to the others. A limit on the whole twist is met at the least volume.
    """
    bar = reduce_member(member)
    given = analyse(bar)
    if given.design is None:
        raise InputError("sizing needs an allowable stress, twist or twist per length")
    for number, segment in enumerate(given.segments, 1):
        if math.isinf(strength_utilisation(bar.limits, segment)):
            raise InputError(
                f"segment {number}: no size passes on strength, as its section has sharp inside "
                "corners, where the stress is infinite; give the segment a fillet"
            )
    group = _groups(bar)
    loaded = (
        _greatest(group, [abs(segment.torque) + segment.bimoment_max for segment in given.segments])
        > 0
    )
    if not given.design.utilisation:
        raise InputError(
            "no segment carries a load that the allowables limit, so there is nothing to size"
        )

    def at(scales: Floats) -> MemberResult:
        return analyse(bar.scaled(np.where(loaded, scales, 1.0)))

    scales = _fully_used(bar, group, at)
    if bar.limits.twist < math.inf:
        # Volume grows as A·s² and twist falls as 1/s⁴, so the best s goes as (twist/volume)^(1/6).
        volume = np.array([p.solution.area for p in bar.prisms]) * np.diff(bar.joints)
        flexibility = np.array([segment.twist_per_length for segment in given.segments]) * np.diff(
            bar.joints
        )
        best = (np.bincount(group, flexibility) / np.bincount(group, volume))[group] ** (1 / 6)
        least = scales
        if (
            not least.any()
            or at(np.maximum(least, 1e-6 * best / best.max())).twist_max > bar.limits.twist
        ):
            factor = _least(lambda c: at(np.maximum(least, c * best)).twist_max <= bar.limits.twist)
            scales = np.maximum(least, factor * best)
    # Under restrained warping the segments act on one another; this makes sure of the whole.
    result = at(scales * _least(lambda c: _utilisation(at(c * scales)) <= 1))
    notes = [
        f"Segment {n + 1} carries no torque, and keeps its size." for n in np.flatnonzero(~loaded)
    ]
    notes.append(
        "Every length of a section was scaled alike. Solve again with the sizes that you choose."
    )
    if len(set(group.tolist())) < len(group):
        notes.append("Segments between the same two supports are scaled by one factor.")
    return replace(result, notes=(*result.notes, *notes))


def _utilisation(result: MemberResult) -> float:
    return result.design.utilisation if result.design else 0.0


def _groups(bar: Bar) -> Indices:
    """Neighbours are linked where their joint lies inside a bay."""
    joints, slack = bar.joints[1:-1], 3 * SAME_PLACE * bar.joints[-1]
    offsets = joints[:, None] - bar.supports
    inside = (offsets > 0).any(1) & (offsets < 0).any(1) & (np.abs(offsets) > slack).all(1)
    return components(len(bar.prisms), np.flatnonzero(inside), np.flatnonzero(inside) + 1)


def _greatest(group: Indices, values: list[float]) -> Floats:
    greatest = np.zeros(len(group))
    np.maximum.at(greatest, group, values)
    return greatest[group]


def _fully_used(bar: Bar, group: Indices, at: Callable[[Floats], MemberResult]) -> Floats:
    """The scales at which each group just meets its limits on stress and twist per length."""
    scales, limits = np.ones(len(group)), bar.limits
    for _ in range(200):
        needs = [
            max(
                strength_utilisation(limits, s) ** (1 / 3),
                (s.twist_per_length / limits.twist_per_length) ** (1 / 4),
            )
            for s in at(scales).segments
        ]
        step = _greatest(group, needs)
        if np.abs(step[step > 0] - 1).max(initial=0) < 1e-12:
            break
        scales = scales * np.where(step > 0, step, 1)
    return scales * (step > 0)


def _least(passes: Callable[[float], bool]) -> float:
    """The least factor that passes, given that all larger ones do."""
    low, high, step = 1.0, 1.0, 1e-11
    while not passes(high):
        low, high, step = high, high * (1 + step), min(step * 100, 3)
        if high > 1e12:
            raise InputError("no size passes: check the loads, the allowables and their units")
    while low == high or (low > 1e-12 and passes(low)):
        high, low, step = low, low / (1 + step), min(step * 100, 3)
    while high / low > 1 + 2e-11:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high
