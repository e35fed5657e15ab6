"""Bounds the objective, and proves it in the end, by cuts on travel over blocks of periods."""

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.benders import ALWAYS_OPEN, Arcs, Benders, Travel, graph_of
from planner.core.solving.compiled_cuts import Pairs
from planner.studies.expansion.engine.paths import shortest_over
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.master import Master
from planner.studies.expansion.problem import NEVER
from planner.studies.expansion.travel import rail_costs, travel

_MOST_GROUPS = 1200  # For one block. Several slow the solver more, and get far fewer.
_SMALL_MODEL = 300  # Links times periods.


def tighten(job: Job) -> None:
    """With ever more blocks, until the plan is proved best or time is up."""
    problem = job.problem
    is_small, is_final = len(problem.candidates) * problem.last <= _SMALL_MODEL, problem.settings.operation == "final"
    years = problem.last - problem.settings.build_periods
    counts = [count for count in (() if is_small else (1,) if is_final else (3, 6)) if count <= years]
    for count in [*counts, problem.last]:
        if not (job.is_proved or job.run.expired):
            # With few blocks, more of them raise the bound faster than whole links do.
            bound_in_blocks(job, _block_ends(job, count), in_whole_links=count not in counts[:-1])


def _block_ends(job: Job, count: int) -> Ints:
    """Each further block ends where the bound, judged on the best plan, gains most by it."""
    problem, ends = job.problem, [job.problem.last]
    periods, first = np.arange(problem.last + 1), problem.settings.build_periods
    if 1 < count <= problem.last - first:
        costs = np.array([travel(problem, job.best.links <= period).cost for period in periods])

        def counted(extra: int) -> float:
            tried = np.sort([*ends, extra])
            return float(
                problem.calendar.travel_weights[first:] @ costs[tried[np.searchsorted(tried, periods[first:])]]
            )

        while len(ends) < count:
            ends.append(max((end for end in range(first, problem.last) if end not in ends), key=counted))
    return np.sort(ends) if len(ends) == count else periods[1:]


def bound_in_blocks(job: Job, block_ends: Ints, in_whole_links: bool) -> None:
    problem, master = job.problem, Master(job.problem, block_ends)
    if problem.logit:
        master.pay_upkeep()
    # Travel within a block costs at least what it does at the block's end.
    can_gain = np.arange(problem.last + 1) >= problem.settings.build_periods
    weights = np.bincount(master.block_of, problem.calendar.travel_weights * can_gain).astype(float)
    gates, weights = master.links[weights > 0][:, problem.candidates], weights[weights > 0]
    benders = Benders(
        *(job, job.run, master.model, _riders(job) if problem.logit else _trips(job), gates),
        weights=weights,
        most_groups=max(_MOST_GROUPS // len(weights) ** 2, 60),
        constant=job.annealer.objective(problem.nothing),
        unit=master.unit,
    )

    def take(values: Floats) -> bool:
        if master.is_exact:
            job.offer_unscored(master.plan(values))
        return False

    if benders.is_countable:
        cuts = benders.relax((job.best.links[problem.candidates] < NEVER).astype(float))
        if in_whole_links:
            benders.branch(cuts, take)


def _arcs(job: Job, rate: float, tails_from: int = 0, heads_from: int = 0) -> Arcs:
    """Both ways, over every link that exists or may be built. The gates are the candidates."""
    problem, network = job.problem, job.annealer.network
    gates = np.full(len(network.ends), ALWAYS_OPEN)
    gates[problem.candidates] = np.arange(len(problem.candidates))
    usable = np.append(problem.is_usable, np.ones(len(problem.slow_links.km), bool))
    ends = network.ends[usable].T
    return tails_from + ends, heads_from + ends[::-1], rate * network.lengths[usable], gates[usable]


def _riders(job: Job) -> Travel:
    riders, cities = job.annealer.demand.riders, np.arange(len(job.problem.ids))
    today = shortest_over(job.annealer.network, np.flatnonzero(job.problem.links.existing)).ravel()[riders.cells]
    none = np.zeros(len(today))
    pairs = Pairs(*np.divmod(riders.cells, len(cities)), today, none, none, riders.worth, riders.shifts)
    return Travel(graph_of(len(cities), [_arcs(job, 1.0)], cities, cities), pairs, riders.slope)


def _trips(job: Job) -> Travel:
    """With hub rates, a city is three nodes: where trips start, where they pass, and where they end."""
    problem, demand, size = job.problem, job.annealer.demand, len(job.problem.ids)
    first, inner, last, cities = demand.first_rate, demand.inner_rate, demand.last_rate, np.arange(size)
    graph = graph_of(size, [_arcs(job, inner)], cities, cities)
    if not first == inner == last:
        starts, ends = size, 2 * size
        arcs = _arcs(job, inner), _arcs(job, first, starts), _arcs(job, first, starts, ends), _arcs(job, last, 0, ends)
        graph = graph_of(3 * size, arcs, starts + cities, ends + cities)
    today = np.minimum(rail_costs(problem, problem.links.existing)[0], demand.otherwise)
    trips = np.triu(problem.trips + problem.trips.T) if first == last else problem.trips
    origins, destinations = np.nonzero(trips)
    none = np.zeros(len(origins))
    return Travel(graph, Pairs(origins, destinations, today[trips != 0], trips[trips != 0], none, none, none))
