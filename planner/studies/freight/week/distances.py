"""Km by road and rail, and the lorry-km and CO₂ that a plan avoids."""

from collections.abc import Sequence

import numpy as np

from planner.core.geometry import Floats, Space
from planner.core.scenario.tables import Row
from planner.studies.freight.week.journeys import Journey
from planner.studies.freight.week.model import Plan, Week


def km_between(week: Week, pairs: Sequence[tuple[Row, Row]]) -> Floats:
    """Of zones or terminals. No table has lengths, so these are straight lines with the detour."""
    if not pairs:
        return np.zeros(0)
    space, first = Space(week.scenario.crs), 2 * np.arange(len(pairs))
    points = space.points([(row["x"], row["y"]) for pair in pairs for row in pair])
    return space.distances(points, first, first + 1) * float(week.scenario.settings["detour"])


def avoided(week: Week, plan: Plan, journeys: Sequence[Journey]) -> dict[str, float]:
    """Against a lorry for each container, all the way."""
    legs, lorries = list[tuple[Row, Row]](), list[float]()
    for item, journey in zip(plan.itineraries, journeys, strict=True):
        if journey.handled and not journey.fault:
            start, end = (week.zones[week.demand[item.demand][name]] for name in ("from", "to"))
            first, last = (week.terminals[journey.handled[rank][0]] for rank in (0, -1))
            legs += [(start, end), (start, first), (last, end)]
            lorries += [item.containers, -item.containers, -item.containers]
    runs = [(week.terminals[week.paths[t]["from"]], week.terminals[week.paths[t]["to"]]) for t in plan.trains]
    lorry_km, train_km = float(km_between(week, legs) @ np.array(lorries)), float(km_between(week, runs).sum())
    grams = lorry_km * week.scenario.settings["lorry_co2"] - train_km * week.scenario.settings["train_co2"]
    return {"lorry_km_avoided": lorry_km, "co2_avoided": grams / 1e6}
