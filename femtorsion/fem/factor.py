"""Three ways to solve a symmetric positive definite system that is given as a list of entries.

scipy's sparse LU serves for any size. Below some thousands of unknowns its set-up costs more than
its arithmetic, and a banded Cholesky or QDLDL is two to four times faster.
"""

from typing import NamedTuple

import numpy as np
import qdldl
from scipy.linalg.lapack import dpbsv
from scipy.sparse import csc_matrix, diags
from scipy.sparse.linalg import splu

from femtorsion.arrays import Floats, Indices
from femtorsion.errors import GeometryError

MAX_BANDWIDTH = 190
MAX_BORDER = 12
_SINGULAR = "the section is too slender to solve in floating point"


class Entries(NamedTuple):
    """The upper triangle, row ≤ column. Repeats add; a column past the last is left out."""

    row: Indices
    column: Indices
    value: Floats


def solve_large(entries: Entries, force: Floats, *, ordered: bool) -> Floats:
    """`ordered` says that the unknowns are already numbered so as to keep the factors sparse."""
    upper = _compressed(entries, len(force))
    matrix = (upper + upper.T - diags(upper.diagonal())).tocsc()
    ordering, options = (
        "NATURAL" if ordered else "MMD_AT_PLUS_A",
        {"SymmetricMode": True, "Equil": False},
    )
    try:
        factors = splu(
            matrix, ordering, diag_pivot_thresh=0, relax=1, panel_size=8, options=options
        )
    except RuntimeError:
        raise GeometryError(_SINGULAR) from None
    return np.asarray(factors.solve(force))


def solve_small(entries: Entries, force: Floats, banded: int) -> Floats:
    """The first `banded` unknowns may lie in a narrow band; the rest couple with any."""
    if banded and len(force) - banded <= MAX_BORDER:
        found = _by_band(entries, force, banded)
        if found is not None:
            return found
    try:
        return np.asarray(qdldl.Solver(_compressed(entries, len(force)), upper=True).solve(force))
    except RuntimeError:
        raise GeometryError(_SINGULAR) from None


def _compressed(entries: Entries, size: int) -> csc_matrix:
    keep = entries.column < size
    return csc_matrix(
        (entries.value[keep], (entries.row[keep], entries.column[keep])), (size, size)
    )


def _by_band(entries: Entries, force: Floats, banded: int) -> Floats | None:
    """Cholesky in a band with a dense border; None where the band is too wide."""
    (row, column, value), size = entries, len(force)
    in_band = column < banded
    width = int(((column - row) * in_band).max())
    if width > MAX_BANDWIDTH:
        return None
    spare = banded * (width + 1)
    slot = np.where(in_band, column + row * width, spare)
    band = np.bincount(slot, value, spare + 1)[:spare].reshape(banded, -1).T
    columns = force[None]
    if size > banded:
        edge = (~in_band & (column < size)).nonzero()[0]
        slot = (column[edge] - banded) * size + row[edge]
        border = np.bincount(slot, value[edge], (size - banded) * size).reshape(-1, size)
        border[:, banded:] += np.tril(border[:, banded:], -1).T
        columns = np.concatenate([columns, border])
    _, solved, failed = dpbsv(band, columns[:, :banded].T, lower=1, overwrite_ab=1)
    if failed or size == banded:
        return None if failed else solved[:, 0]
    reduced = columns[:, banded:].T - columns[1:, :banded] @ solved
    tied = np.linalg.solve(reduced[:, 1:], reduced[:, 0])
    return np.concatenate([solved[:, 0] - solved[:, 1:] @ tied, tied])
