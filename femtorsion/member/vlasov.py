"""The twist of a bar, exactly: E·Cw·φ'''' − G·J·φ'' = m on each span between two changes.

Once integrated this is G·J·θ − E·Cw·θ'' = T for the rate θ = φ'. On a span of length l,

    θ = T/(G·J) + a·S(l − x) + b·S(x),    S(x) = sinh(kx)/sinh(kl),    k² = G·J/(E·Cw)

and S stays between 0 and 1 for any k, so nothing overflows. A span with no warping stiffness has
a = b = 0, which is Saint-Venant's theory. θ and the bimoment −E·Cw·θ' run on through each joint.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_banded

from femtorsion.arrays import Floats, Indices
from femtorsion.errors import InputError
from femtorsion.member.bar import SAME_PLACE, Bar

#: Without a support, torques balance if they do so to this share of their sizes.
_BALANCE = 1e-6


class State(NamedTuple):
    twist: Floats
    rate: Floats
    torque: Floats
    saint_venant: Floats
    bimoment: Floats


@dataclass(frozen=True)
class Spans:
    """A row for each span; `torque` and `excess` (a and b) have a column for either end."""

    nodes: Floats
    segment: Indices
    GJ: Floats
    k: Floats  # infinite where there is no warping stiffness
    torque: Floats
    excess: Floats
    start_twist: Floats

    def state(self, span: Indices, share: Floats) -> State:
        """At the given shares of the given spans' lengths. The arguments broadcast."""
        length, rigidity = np.diff(self.nodes)[span], self.GJ[span]
        k = np.where(np.isfinite(self.k), self.k, 1 / np.diff(self.nodes))[span]
        (first, last), (a, b) = self.torque.T[:, span], self.excess.T[:, span]
        x, rest = k * length * share, k * length * (1 - share)
        scale = -1 / np.expm1(-2 * k * length)
        torque = first + (last - first) * share
        rate = torque / rigidity - scale * (
            a * np.exp(-x) * np.expm1(-2 * rest) + b * np.exp(-rest) * np.expm1(-2 * x)
        )
        curvature = (last - first) / (length * rigidity) + k * scale * (
            b * np.exp(-rest) * (1 + np.exp(-2 * x)) - a * np.exp(-x) * (1 + np.exp(-2 * rest))
        )
        twist = self.start_twist[span] + (first + torque) / 2 * length * share / rigidity
        twist += (
            scale
            / k
            * np.expm1(-x)
            * (a * np.expm1(-x - 2 * rest) + b * np.exp(-rest) * np.expm1(-x))
        )
        return State(
            twist, rate, torque, rigidity * rate, -rigidity / self.k[span] ** 2 * curvature
        )


def solve_bar(bar: Bar, warping_stiffness: Floats) -> tuple[Spans, Floats]:
    """The spans and the supports' reactions, given each segment's E·Cw."""
    marks = np.concatenate(
        [bar.joints, bar.supports, bar.point_torques[:, 0], bar.distributed[:, :2].ravel()]
    )
    marks = np.sort(marks.clip(0, bar.joints[-1]))
    nodes = marks[np.diff(marks, prepend=-np.inf) > 2 * SAME_PLACE * bar.joints[-1]]
    middles, lengths = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes)
    segment = np.searchsorted(bar.joints, middles) - 1
    rigidity = np.array([prism.G * prism.J for prism in bar.prisms])[segment]
    with np.errstate(divide="ignore"):
        k = np.sqrt(rigidity / warping_stiffness[segment])

    start, end, value = bar.distributed.T[:, :, None]
    spread = (value * ((start < middles) & (middles < end))).sum(0) * lengths
    point = np.bincount(
        np.searchsorted(middles, bar.point_torques[:, 0]), bar.point_torques[:, 1], len(nodes)
    )
    total = point.sum() + spread.sum()
    sizes = np.abs(bar.point_torques[:, 1]).sum() + np.abs(spread).sum()
    if not len(bar.supports) and abs(total) > _BALANCE * sizes:
        raise InputError(
            f"the torques add up to {total:.6g}, and no support holds the bar; "
            "balance them or add one"
        )

    # The internal torque is the sum of those to the right. Start with the first support taking all.
    held = np.sort(np.searchsorted(middles, bar.supports))
    at_start = (point[1:] + spread)[::-1].cumsum()[::-1]
    index = np.arange(len(middles))
    if len(held):
        at_start = at_start - total * (index < held[0])
    at_start[np.abs(at_start) < 1e-13 * sizes] = 0
    # Each bay between two supports then adds the constant torque that leaves it no net twist.
    bays = (held[:-1, None] <= index) & (index < held[1:, None])
    cases = np.concatenate(
        [[np.stack([at_start, at_start - spread], 1)], bays[:, :, None] * np.ones(2)]
    )
    excess = _excess_rates(
        cases / rigidity[:, None], rigidity, k, lengths, np.searchsorted(middles, bar.warping_fixed)
    )
    twists = cases.mean(2) * lengths / rigidity + excess.sum(2) * np.tanh(k * lengths / 2) / k
    across = bays @ twists.T
    weights = np.concatenate([[1], np.linalg.solve(across[:, 1:], -across[:, 0])])

    twist = np.concatenate([[0], (weights @ twists).cumsum()])
    twist -= twist[held[0]] if len(held) else 0
    torque = np.tensordot(weights, cases, 1)
    spans = Spans(nodes, segment, rigidity, k, torque, np.tensordot(weights, excess, 1), twist[:-1])
    jumps = np.append(0, torque[:, 1]) - np.append(torque[:, 0], 0)
    return spans, (jumps - point)[np.searchsorted(middles, bar.supports)]


def _excess_rates(
    free: Floats, rigidity: Floats, k: Floats, lengths: Floats, fixed: Indices
) -> Floats:
    """a and b for each load case, from the Saint-Venant rates `free` at the spans' ends."""
    warps = np.isfinite(k)
    if not warps.any():
        return np.zeros(free.shape)
    stiffness, decay = rigidity / k, np.exp(-k * lengths)
    own = stiffness / np.tanh(k * lengths)
    shared = stiffness * 2 * decay / -np.expm1(-2 * k * lengths)
    slope = rigidity / k**2 * (free[..., 1] - free[..., 0]) / lengths
    load = np.zeros((len(free), len(k) + 1))
    load[:, :-1] += own * free[..., 0] - shared * free[..., 1] + slope
    load[:, 1:] += own * free[..., 1] - shared * free[..., 0] - slope
    diagonal = np.append(own, 0) + np.append(0, own)
    is_held = diagonal == 0
    is_held[fixed] = True
    coupling = -shared * ~(is_held[:-1] | is_held[1:])
    band = [np.append(0, coupling), np.where(is_held, 1, diagonal), np.append(coupling, 0)]
    rate = solve_banded((1, 1), band, (load * ~is_held).T).T
    return np.asarray((np.stack([rate[:, :-1], rate[:, 1:]], axis=2) - free) * warps[:, None])
