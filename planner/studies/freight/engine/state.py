"""What the compiled loops read, and the draft that they change."""

from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import random_state
from planner.studies.freight.engine.network import NONE, TINY, Arcs, Loads, Network, Path, Services, Solution

PATHS, EDITS, TOUCHED, BANNED, GIFT = range(5)  # In `counts`. The last two are services, or NONE.
CARRYING, SHARE_OF_FIXED, SHARE_OF_PRICES = range(3)  # In `figures`.
_LONGEST_PATH = 120


class Graph(NamedTuple):
    arcs: Arcs
    services: Services
    loads: Loads  # With a fine where none may go round.
    arc_of: Ints
    to_goal: Floats
    first_out: Ints
    out: Ints
    first_in: Ints
    into: Ints
    first_end: Ints  # By depot.
    ends: Ints  # 2 * service where it leaves, and one more where it arrives.
    usual_per_hour: float


class Draft(NamedTuple):
    counts: Ints
    figures: Floats
    owner: Ints  # By path: its load.
    length: Ints
    steps: Ints
    amount: Floats
    unit: Floats
    edited: Ints  # The paths whose amounts this move changed, and by how much.
    edit: Floats
    waiting: Floats  # By load: what is on no path.
    flow: Floats  # By arc.
    needed: Ints  # By service: the vehicles that its flow takes.
    crowd: Ints  # By group: those of its services.
    touched: Ints  # The services whose need this move changed.
    is_touched: Ints
    vehicles: Ints  # By service: with those that run empty.
    prices: Floats  # By depot: what a vehicle there is worth.
    surplus: Ints


class Work(NamedTuple):
    far: Floats
    back: Floats
    came_by: Ints
    keys: Floats
    items: Ints
    queue: Ints
    random: Ints


def _by_node(nodes: Ints, size: int) -> tuple[Ints, Ints]:
    order = np.argsort(nodes, kind="stable")
    return np.searchsorted(nodes[order], np.arange(size + 1)), order


def graph_of(network: Network) -> Graph:
    arcs, services, loads = network.arcs, network.services, network.loads
    return Graph(
        *(arcs, services, loads._replace(direct=network.fallback), network.arc_of, network.to_goal),
        *_by_node(arcs.tail, network.nodes),
        *_by_node(arcs.head, network.nodes),
        *_by_node(np.column_stack([services.tail, services.head]).ravel(), network.depots),
        float(np.median(loads.per_hour)) if len(loads.per_hour) else 0.0,
    )


def work_for(network: Network, seed: int) -> Work:
    nodes, heap = max(network.nodes, network.depots), 2 * len(network.arcs.cost) + network.nodes + network.depots
    lists = np.zeros(heap, np.int64), np.zeros(len(network.loads.amount), np.int64)
    return Work(np.zeros(nodes), np.zeros(nodes), np.zeros(nodes, np.int64), np.zeros(heap), *lists, random_state(seed))


def empty_draft(network: Network) -> Draft:
    services, paths = network.services, 4 * (len(network.loads.amount) + len(network.arcs.cost)) + 100

    def whole(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    member, slot = np.nonzero(services.groups != NONE)
    crowd = np.bincount(services.groups[member, slot], services.least[member], len(services.limits)).astype(np.int64)
    each = len(services.cost)
    return Draft(
        counts=np.array([0, 0, each, NONE, NONE]),
        figures=np.array([0.0, 1.0, 1.0]),
        owner=whole(paths),
        length=whole(paths),
        steps=whole(paths, min(network.nodes, _LONGEST_PATH)),
        amount=np.zeros(paths),
        unit=np.zeros(paths),
        edited=whole(4 * paths),
        edit=np.zeros(4 * paths),
        waiting=network.loads.amount.copy(),
        flow=network.arcs.taken.copy(),
        needed=services.least.copy(),
        crowd=crowd,
        touched=np.arange(each),
        is_touched=whole(each) + 1,
        vehicles=whole(each),
        prices=np.zeros(network.depots),
        surplus=whole(network.depots),
    )


def copied(draft: Draft) -> Draft:
    return Draft._make(part.copy() for part in draft)


def solution_of(draft: Draft) -> Solution:
    paths = [
        Path(int(draft.owner[path]), tuple(draft.steps[path, : draft.length[path]].tolist()), float(draft.amount[path]))
        for path in np.flatnonzero(draft.amount[: draft.counts[PATHS]] > TINY)
    ]
    return Solution(draft.vehicles.copy(), paths)
