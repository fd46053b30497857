"""Sum element matrices into one symmetric positive definite system, and solve it."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbsv
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from femtorsion.arrays import Floats, Indices, sums
from femtorsion.errors import GeometryError
from femtorsion.fem.space import Space

FREE, ZERO = -2, -1
# Small and thin-walled sections give a narrow band, which LAPACK factors with no set-up at all.
_MAX_BANDWIDTH = 260
_MAX_BANDED_ELEMENTS = 20_000
_MAX_BANDED_GROUPS = 12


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


def solve_assembled(
    space: Space, matrices: Floats, loads: Floats, constraints: Constraints
) -> tuple[Floats, Floats]:
    """The value of every shared unknown, and of every group."""
    groups, narrow = len(constraints.group_loads), len(space.mesh) <= _MAX_BANDED_ELEMENTS
    narrow &= groups <= _MAX_BANDED_GROUPS
    free = space.sweep if narrow else np.arange(space.shared_count)
    free = free[constraints.group[free] == FREE]
    size = len(free) + groups
    # Free unknowns come first, then the groups; what is held at zero goes to a spare last row.
    row = np.where(constraints.group == ZERO, size, len(free) + constraints.group)
    row[free] = np.arange(len(free))
    rows = row[space.shared]
    force = sums(rows.ravel(), loads.ravel(), size + 1)[:size]
    force[len(free) :] += constraints.group_loads
    values = np.zeros(size + 1)
    if size:
        found = _solve_banded(rows, matrices, force, len(free)) if narrow and len(free) else None
        values[:size] = _solve_sparse(rows, matrices, force) if found is None else found
    return values[row], values[len(free) : size]


def _solve_sparse(rows: Indices, matrices: Floats, force: Floats) -> Floats:
    size, rows = len(force), rows.astype(np.int32)
    keep = (rows < size)[:, :, None] & (rows < size)[:, None, :]
    i, j = np.broadcast_arrays(rows[:, :, None], rows[:, None, :])
    matrix = coo_array((matrices[keep], (i[keep], j[keep])), shape=(size, size)).tocsc()
    options = {"SymmetricMode": True, "Equil": False}
    try:
        factors = splu(
            matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=4, options=options
        )
    except RuntimeError:
        raise GeometryError("the section is too slender to solve in floating point") from None
    return np.asarray(factors.solve(force))


def _solve_banded(rows: Indices, matrices: Floats, force: Floats, free: int) -> Floats | None:
    """Cholesky in a band, with the groups as a dense border; None where the band is too wide."""
    size, is_free = len(force), rows < free
    as_row = np.where(is_free, rows, -1)
    width = int((as_row.max(1) - rows.min(1)).max())
    if width > _MAX_BANDWIDTH:
        return None
    spare = free * (width + 1)
    i, j = as_row[:, :, None], rows[:, None, :]
    slot = np.where(i >= j, i + j * width, spare)
    band = np.bincount(slot.ravel(), matrices.ravel(), spare + 1)[:spare].reshape(free, -1).T
    columns = force[None]
    if size > free:
        element, local = (~is_free & (rows < size)).nonzero()
        slot = (rows[element, local, None] - free) * (size + 1) + rows[element]
        border = np.bincount(
            slot.ravel(), matrices[element, local].ravel(), (size - free) * (size + 1)
        )
        columns = np.concatenate([columns, border.reshape(size - free, -1)[:, :size]])
    _, solved, failed = dpbsv(band, columns[:, :free].T, lower=1, overwrite_ab=1)
    if failed or size == free:
        return None if failed else solved[:, 0]
    reduced = columns[:, free:].T - columns[1:, :free] @ solved
    tied = np.linalg.solve(reduced[:, 1:], reduced[:, 0])
    return np.concatenate([solved[:, 0] - solved[:, 1:] @ tied, tied])
