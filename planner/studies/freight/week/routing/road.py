"""What a lorry all the way would cost and take."""

from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats
from planner.studies.freight.week.distances import km_between
from planner.studies.freight.week.model import Week


class Quote(NamedTuple):
    cost: float
    hours: float
    basis: str  # Where they come from, in words.


def _along(km: Floats, values: Floats, at: float) -> float:
    """On the line that fits best or, if that makes no sense, in proportion."""
    if np.ptp(km) > 0.1 * km.max():
        slope, start = np.polyfit(km, values, 1)
        if min(slope, start) >= 0:
            return float(start + slope * at)
    return float(values.sum() / km.sum() * at if km.any() else values.mean())


def by_road(week: Week, origin: str, destination: str) -> Quote:
    priced = [row for row in week.demand if "truck_cost" in row]
    for ends, basis in (
        ((origin, destination), "as in the demand"),
        ((destination, origin), "as in the demand the other way"),
    ):
        if rows := [row for row in priced if (row["from"], row["to"]) == ends]:
            row = min(rows, key=lambda row: row["truck_cost"])
            return Quote(row["truck_cost"], row.get("truck_hours", 0.0), basis)
    known = [(week.zones[r["from"]], week.zones[r["to"]], r["truck_cost"], r.get("truck_hours", 0)) for r in priced]
    known = known or [
        (week.zones[r["zone"]], week.terminals[r["terminal"]], r["cost"], r["hours"]) for r in week.drayage.values()
    ]
    km = km_between(week, [(week.zones[origin], week.zones[destination]), *(each[:2] for each in known)])
    cost, hours = (_along(km[1:], values, km[0]) for values in np.array([each[2:] for each in known], float).T)
    return Quote(cost, hours, f"estimated by distance from the {'other demand' if priced else 'drayage'}")
