"""Sum element matrices into one symmetric positive definite system, and solve it."""

from functools import cache
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, sums
from femtorsion.fem.factor import Entries, solve_large, solve_small
from femtorsion.fem.ordering import dissection_order
from femtorsion.fem.space import Space

FREE, ZERO = -2, -1
MAX_SMALL_SYSTEM = 20_000


class Constraints(NamedTuple):
    """Each shared unknown is FREE, ZERO, or in a group 0, 1, ... that has one value."""

    group: Indices
    group_loads: Floats

    @staticmethod
    def on_chords(space: Space, chords: Indices, groups: Indices, loads: Floats) -> "Constraints":
        """Hold the field constant along chords: at zero, or at the value of their group."""
        mesh, group = space.mesh, np.full(space.shared_count, FREE)
        group[mesh.chords.a[chords]] = group[mesh.chords.b[chords]] = groups
        if space.order > 1:
            group[space.edge_unknowns(mesh.edges.of_chord[chords])] = ZERO
        return Constraints(group, loads)

    @staticmethod
    def pinned(space: Space, vertices: Indices) -> "Constraints":
        group = np.full(space.shared_count, FREE)
        group[vertices] = ZERO
        return Constraints(group, np.empty(0))


@cache
def upper_pairs(size: int) -> tuple[Indices, Indices]:
    """The entries of a symmetric element matrix that are kept: its upper triangle."""
    first, second = np.triu_indices(size)
    return first, second


def solve_assembled(
    space: Space, matrices: Floats, loads: Floats, constraints: Constraints
) -> tuple[Floats, Floats]:
    """The value of every shared unknown, and of every group. Each element is a column."""
    is_small = space.shared_count <= MAX_SMALL_SYSTEM
    free = space.sweep if is_small else np.arange(space.shared_count)
    free = free[constraints.group[free] == FREE]
    size = len(free) + len(constraints.group_loads)
    # Free unknowns come first, then the groups; what is held at zero goes to a spare last row.
    row = np.where(constraints.group == ZERO, size, len(free) + constraints.group)
    row[free] = np.arange(len(free))
    tied, values = np.arange(len(free), size), np.zeros(size + 1)
    if not size:
        return values[row], values[tied]
    order = None if is_small else dissection_order(space.halves, row[space.shared], size)
    if order is not None:
        renumbered = np.append(order.argsort(), size)
        row, tied = renumbered[row], renumbered[tied]
    rows = row[space.shared.T]
    force = sums(rows.ravel(), loads.ravel(), size + 1)[:size]
    force[tied] += constraints.group_loads
    # scipy wants 32-bit indices, and a large system has millions of entries.
    entries = _entries(
        rows if is_small else rows.astype(np.int32), matrices, has_groups=bool(len(tied))
    )
    if is_small:
        values[:size] = solve_small(entries, force, len(free))
    else:
        values[:size] = solve_large(entries, force, ordered=order is not None)
    return values[row], values[tied]


def _entries(rows: Indices, matrices: Floats, *, has_groups: bool) -> Entries:
    first, second = upper_pairs(len(rows))
    one, other = rows[first], rows[second]
    if has_groups:
        # Two vertices of one group put their entry on the diagonal, from both triangles.
        at_vertices = ((first < second) & (second < 3)).nonzero()[0]
        matrices = matrices.copy()
        matrices[at_vertices] *= 1 + (one[at_vertices] == other[at_vertices])
    return Entries(np.minimum(one, other).ravel(), np.maximum(one, other).ravel(), matrices.ravel())
