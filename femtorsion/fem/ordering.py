"""Orders in which to eliminate unknowns. `unknowns` has a row of them for each element."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from femtorsion.arrays import Indices, as_xy
from femtorsion.mesh.mesh import Mesh


def sweep_order(mesh: Mesh, unknowns: Indices, count: int) -> Indices:
    """Along the mesh from one end to the other, which keeps the matrix in a narrow band."""
    one, other, vertices = mesh.edges.ends.ravel(), mesh.edges.ends[::-1].ravel(), len(mesh.points)
    starts = np.zeros(vertices + 1, np.int32)
    np.cumsum(np.bincount(one), out=starts[1:])
    neighbours = other[one.argsort()].astype(np.int32)
    links = csr_array((np.ones(len(one), bool), neighbours, starts), shape=(vertices, vertices))
    rank = reverse_cuthill_mckee(links, symmetric_mode=True).argsort()
    first, last = _reach(rank[mesh.triangles].sum(1), unknowns, count)
    return np.argsort(first + last)


def dissection_order(mesh: Mesh, unknowns: Indices, count: int) -> Indices | None:
    """Nested dissection: both halves of the mesh, each in this order, and then the cut between.

    None where a cut runs along a thin wall instead of across it, which would fill the factors.
    """
    from scipy.spatial import cKDTree

    size = len(mesh)
    # The bits of an element's code say which side of each median cut it lies on.
    code = np.empty(size, np.intp)
    in_tree = cKDTree(as_xy(mesh.points[mesh.triangles].mean(1)), leafsize=2).indices
    code[in_tree] = ((2 * np.arange(size) + 1) << size.bit_length()) // (2 * size)
    first, last = (ends[:count] for ends in _reach(code, unknowns, count + 1))
    height = np.frexp(first ^ last)[1].astype(np.intp)
    cut = (last | ((1 << height) - 1)) * 64 + height
    widest = np.unique(cut, return_counts=True)[1].max()
    return np.argsort(cut) if widest < 4 * np.sqrt(count) else None


def _reach(position: Indices, unknowns: Indices, count: int) -> tuple[Indices, Indices]:
    """The least and the greatest position of the elements that hold each unknown."""
    spread = position.repeat(unknowns.shape[1])
    first, last = np.full(count, position.max()), np.zeros(count, np.intp)
    np.minimum.at(first, unknowns.ravel(), spread)
    np.maximum.at(last, unknowns.ravel(), spread)
    return first, last
