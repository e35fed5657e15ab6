"""A forecast's bound and proof: the model that builds, with cuts in place of routes."""

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.benders import ALWAYS_OPEN, Arcs, Benders, Travel, graph_of
from planner.core.solving.compiled_cuts import Graph, Pairs
from planner.core.solving.run import Run
from planner.studies.metro.methods.building import Building
from planner.studies.metro.methods.job import Job
from planner.studies.metro.travel import travel

_MOST_GROUPS = 1200


def tighten(job: Job, run: Run, with_lines: bool = True) -> None:
    """Without lines it is a relaxation, and far smaller."""
    problem, pairs = job.problem, job.pairs
    building = Building(problem, problem.settings.cost_weight, with_lines=with_lines)
    gates = np.concatenate([building.links, building.stations, building.through])
    today, none = job.today.routes[pairs.rows], np.zeros(len(pairs.rows))
    gains = pairs.worth, pairs.per_km / pairs.slope, pairs.slope * pairs.limits - pairs.log_scale
    trips = Travel(_graph(building), Pairs(pairs.origins, pairs.destinations, today, none, *gains), pairs.slope)
    benders = Benders(job, run, building.model, trips, gates[None], weights=np.ones(1), most_groups=_MOST_GROUPS)

    def take(values: Floats) -> bool:
        job.offer(building.plan(values))
        return building.forbid_unsound_lines(values)

    def true_lengths(values: Floats) -> Floats:
        return np.asarray(travel(problem, building.plan(values)).routes[pairs.rows])

    if benders.is_countable:
        is_open = np.concatenate([job.best.built, problem.served(job.best.built), np.ones(len(building.through))])
        is_exact = with_lines or not problem.lines_matter
        benders.branch(benders.relax(is_open.astype(float)), take, true_lengths if is_exact else None)


def _graph(building: Building) -> Graph:
    """Trains reach a station at one node and leave it at another. Gates are the links, stations and turns, in order."""
    problem, size = building.problem, len(building.problem.ids)
    links, places = np.flatnonzero(problem.allowed), len(problem.demand.places)
    arrive, leave, sources = np.arange(size), size + np.arange(size), 2 * size + np.arange(places)
    sinks, nodes = sources + places, 2 * (size + places)
    link_gates = np.where(problem.links.existing, ALWAYS_OPEN, np.arange(len(problem.km)))[links, None]
    station_gates = np.where(problem.stations.existing, ALWAYS_OPEN, len(problem.km) + arrive)
    place, door = np.nonzero(np.isfinite(walks := problem.demand.walks))
    arcs: list[Arcs] = [
        (sources[place], leave[door], walks[place, door], station_gates[door]),
        (arrive[door], sinks[place], walks[place, door], station_gates[door]),
        (arrive, leave, problem.settings.transfer_penalty * building.has_changes, station_gates),
    ]
    tails, heads, km = problem.ends[links], problem.ends[links, ::-1], problem.km[links, None]
    if not building.has_changes:
        return graph_of(nodes, [*arcs, (leave[tails], arrive[heads], km, link_gates)], sources, sinks)
    # Each way of a link begins and ends at nodes of its own, which a train that runs through passes between.
    begins: Ints = nodes + np.arange(problem.ends.size).reshape(-1, 2)
    ends, turns, stations = begins + begins.size, building.turns, problem.ends[building.turns]
    away = (stations[:, :, 1, None] == stations[:, ::-1]).any(axis=2).astype(int)
    turn_gates = len(problem.km) + size + np.arange(len(turns))[:, None]
    arcs += [
        (leave[tails], begins[links], 0.0, ALWAYS_OPEN),
        (begins[links], ends[links], km, link_gates),
        (ends[links], arrive[heads], 0.0, ALWAYS_OPEN),
        (ends[turns, 1 - away], begins[turns, away][:, ::-1], 0.0, turn_gates),
    ]
    return graph_of(nodes + 2 * begins.size, arcs, sources, sinks)
