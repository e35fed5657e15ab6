"""What it would cost to make room on a full route, by sending planned containers by road."""

from typing import Any, NamedTuple

import numpy as np

from planner.core.solving.highs import Model
from planner.core.solving.run import Run
from planner.studies.freight.week.evaluate import Use
from planner.studies.freight.week.model import Plan, Week


class Lack(NamedTuple):
    what: str  # In words.
    containers: float
    use: str  # Its name in a `Use` and in a `Journey`, with its key there.
    key: Any


class Room(NamedTuple):
    cost: float  # A week, with time.
    moved: float  # Containers.


def make_room(week: Week, plan: Plan, use: Use, lacks: list[Lack]) -> Room | None:
    """One container that is moved may free several places. None if too few may go by road."""
    frees, dearer, limits = [], [], []
    for item, journey in zip(plan.itineraries, use.journeys, strict=True):
        row, places = week.demand[item.demand], [getattr(journey, lack.use).count(lack.key) for lack in lacks]
        if any(places) and "truck_cost" in row:
            slower = row.get("truck_hours", 0) - journey.hours
            dearer.append(max(row["truck_cost"] - journey.cost + week.value_of_time(row) * slower, 0))
            frees.append(places)
            limits.append(item.containers)
    if not frees:
        return None
    # The trifle keeps it from moving more than it must where that is free.
    moved = (model := Model()).variables(len(frees), upper=np.array(limits), cost=np.add(dearer, 1e-6))
    rows, places_freed = model.rows(len(lacks), np.array([lack.containers for lack in lacks])), np.array(frees, float)
    mover, freed = np.nonzero(places_freed)
    model.add(rows[freed], (places_freed[mover, freed], moved[mover]))
    values = model.solve(Run(), 0).values
    return None if values is None else Room(float(values[moved] @ np.array(dearer)), float(values[moved].sum()))
