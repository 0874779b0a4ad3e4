"""The plain data that goes into the mesher and comes out of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from partproof.model.material import Material

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Mask = NDArray[np.bool_]

TET_EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])
"""The corners between which nodes 4 to 9 lie. The first three rows serve for a triangle too."""


@dataclass(frozen=True)
class Region:
    """A resolved selector: indices of faces or of edges (never both) of the prepared geometry."""

    faces: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Geometry:
    """A study's shape made ready to mesh: solids bonded, patches imprinted, selectors resolved.

    `supports`, `loads` and `checks` follow the study's order; a body load or a check of the whole part
    has None. `materials` and `volumes` have one entry for each body.
    """

    brep: bytes
    materials: tuple[Material, ...]
    volumes: tuple[float, ...]
    supports: tuple[Region, ...]
    loads: dict[str, tuple[Region | None, ...]]
    checks: tuple[Region | None, ...]
    notes: tuple[str, ...] = ()

    @property
    def mass_kg(self) -> float:
        return 1e-9 * sum(v * m.density_kg_m3 for v, m in zip(self.volumes, self.materials, strict=True))


@dataclass(frozen=True, eq=False)
class SizeField:
    """Wishes for smaller elements: at x, no edge longer than `min(sizes + GROWTH * |x - points|)`."""

    points: Floats
    sizes: Floats


GROWTH = 0.5
"""How fast the element size may grow with distance from a place that needs small elements."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Curved ten-node tetrahedra. Every node is used, and belongs to one body.

    Where bodies are bonded each has its own copy of the shared nodes, because stress jumps there; `tie`
    gives both copies the same number. For a single body it is `arange(len(points))`.
    """

    points: Floats
    """(nodes, 3)"""
    tie: Ints
    """(nodes,) the displacement node of each node, numbered from 0 without gaps."""
    tets: Ints
    """(elements, 10) in VTK's order: four corners, then the middles of 01, 12, 02, 03, 13, 23."""
    tet_body: Ints
    triangles: Ints
    """(triangles, 6) the outer surface, anticlockwise from outside: corners, then middles of 01, 12, 20."""
    triangle_face: Ints
    """(triangles,) the face, as `Region.faces` numbers them."""
    normals: Floats
    """(triangles, 6, 3) the CAD face's outward unit normal at each node of each triangle."""
    lines: Ints
    """(segments, 3) both ends and the middle of every segment on an edge that a `Region` names."""
    line_edge: Ints
    volume: float
    """Of the curved elements, in mm³."""
    notes: tuple[str, ...] = ()
    """What was changed to get a valid mesh."""
    coarse_faces: tuple[int, ...] = ()
    """Concave faces whose radius is too small to follow all along them within the budget. Stress there is
    too low wherever a `SizeField` has not made the elements smaller than the radius."""

    @property
    def unknowns(self) -> int:
        return 3 * (int(self.tie.max()) + 1)

    @cached_property
    def node_body(self) -> Ints:
        body = np.empty(len(self.points), np.int32)
        body[self.tets] = self.tet_body[:, None]
        return body

    @cached_property
    def surface_nodes(self) -> Ints:
        return np.flatnonzero(np.bincount(self.triangles.ravel()))

    def triangles_in(self, region: Region) -> Ints:
        return np.flatnonzero(np.isin(self.triangle_face, region.faces))

    def cells_in(self, region: Region) -> Ints:
        """The nodes of each of the region's triangles or, for edges, of its segments."""
        if region.edges:
            return self.lines[np.isin(self.line_edge, region.edges)]
        return self.triangles[self.triangles_in(region)]

    def nodes_in(self, region: Region) -> Ints:
        return np.unique(self.cells_in(region))
