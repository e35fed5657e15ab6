"""A two-way network of straight segments in metres, joined wherever their ends coincide."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import dist
from typing import Self

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from packages import BuildError

Node = tuple[int, int]  # whole metres, so that equal positions compare equal


def node_at(point: shapely.Point) -> Node:
    return round(point.x), round(point.y)


def straight_km(start: Node, end: Node) -> float:
    return dist(start, end) / 1000


@dataclass(frozen=True)
class Segment:
    start: Node
    end: Node
    km: float
    assumed: bool = False

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString([self.start, self.end])

    def nearest_node(self, node: Node) -> Node:
        return node_at(self.line.interpolate(self.line.project(shapely.Point(node))))

    def between(self, start: Node, end: Node) -> "Segment":
        """A segment with other ends that winds as much as this one."""
        winding = self.km / straight_km(self.start, self.end)
        return Segment(start, end, winding * straight_km(start, end), self.assumed)

    def cut(self, nodes: Iterable[Node]) -> list["Segment"]:
        """The pieces between the nodes, which share the km in proportion."""
        inner = sorted(set(nodes) - {self.start, self.end}, key=lambda node: (dist(self.start, node), node))
        return [self.between(start, end) for start, end in pairwise([self.start, *inner, self.end])]


class Network:
    """Never changed in place: each edit gives a new network."""

    def __init__(self, segments: Iterable[Segment]) -> None:
        shortest: dict[frozenset[Node], Segment] = {}
        for segment in sorted(segments, key=lambda segment: segment.km):
            if segment.start != segment.end:
                shortest.setdefault(frozenset((segment.start, segment.end)), segment)
        self.segments = list(shortest.values())
        self.leaving: dict[Node, dict[Node, Segment]] = {}
        for segment in self.segments:
            backwards = replace(segment, start=segment.end, end=segment.start)
            self.leaving.setdefault(segment.start, {})[segment.end] = segment
            self.leaving.setdefault(segment.end, {})[segment.start] = backwards
        self.nodes = sorted(self.leaving)
        self._number = {node: number for number, node in enumerate(self.nodes)}

    @classmethod
    def from_chords(cls, chords: gpd.GeoDataFrame) -> Self:
        """From straight lines with `km`, in a CRS of metres."""
        ends = (shapely.get_point(line, [0, -1]) for line in chords.geometry)
        return cls(Segment(node_at(a), node_at(b), km) for (a, b), km in zip(ends, chords.km, strict=True))

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree([segment.line for segment in self.segments])

    def nearest_segment(self, node: Node) -> Segment:
        return self.segments[self.tree.query_nearest(shapely.Point(node)).min()]

    def nearest_node(self, node: Node) -> Node:
        return min(self.nodes, key=lambda other: dist(node, other))

    def plus(self, links: Iterable[Segment]) -> "Network":
        return Network([*self.segments, *links])

    def cut(self, cuts: Iterable[tuple[Segment, Node]]) -> "Network":
        nodes_on: dict[Segment, list[Node]] = defaultdict(list)
        for segment, node in cuts:
            nodes_on[segment].append(node)
        return Network(piece for segment in self.segments for piece in segment.cut(nodes_on[segment]))

    def merge(self, nodes: Collection[Node], into: Node) -> "Network":
        return Network(
            segment.between(*(into if end in nodes else end for end in (segment.start, segment.end)))
            for segment in self.segments
        )

    def km_from(self, origin: Node) -> Mapping[Node, float]:
        """The shortest distance to every node, infinite where there is no way."""
        return dict(zip(self.nodes, self._search(origin)[0].tolist(), strict=True))

    def paths(self, origin: Node, destinations: Iterable[Node]) -> list[list[Segment]]:
        """The shortest path to each destination."""
        previous = self._search(origin)[1]
        paths = []
        for destination in destinations:
            nodes = [destination]
            while nodes[-1] != origin:
                number = previous[self._number[nodes[-1]]]
                if number < 0:
                    raise BuildError(f"The network has no path from {origin} to {destination}.")
                nodes.append(self.nodes[number])
            paths.append([self.leaving[start][end] for start, end in pairwise(reversed(nodes))])
        return paths

    def _search(self, origin: Node) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
        return dijkstra(self._matrix, directed=False, indices=self._number[origin], return_predecessors=True)

    @cached_property
    def _matrix(self) -> csr_array:
        starts = [self._number[segment.start] for segment in self.segments]
        ends = [self._number[segment.end] for segment in self.segments]
        km = [segment.km for segment in self.segments]
        return csr_array((km, (starts, ends)), shape=(len(self.nodes), len(self.nodes)))


def path_km(path: list[Segment]) -> float:
    return sum(segment.km for segment in path)


def path_line(path: list[Segment]) -> shapely.LineString:
    return shapely.LineString([path[0].start, *(segment.end for segment in path)])
