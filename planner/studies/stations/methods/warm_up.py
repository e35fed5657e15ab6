"""Solves a toy line with the compiled loops, so that no real solve waits for the compiler."""

from planner.core.scenario.scenario import Schema, understand
from planner.core.solving.run import Run
from planner.studies.stations.methods import auto, grid
from planner.studies.stations.problem import build


def warm_up(schema: Schema) -> None:
    towns = {"A": (0, 0), "B": (5, 1), "C": (10, 0)}
    tables = {
        "places": [{"id": name, "x": x, "y": y, "population": 1} for name, (x, y) in towns.items()],
        "roads": [{"id": "1", "from": "A", "to": "B"}, {"id": "2", "from": "B", "to": "C"}],
        "stations": [{"place": "A"}, {"place": "C"}],
    }
    settings = {"new_stations": 2, "budget": 100, "min_spacing_km": 3}
    problem = build(understand(schema, {"crs": "plane", "tables": tables, "settings": settings}))
    auto.solve(problem, Run())
    grid.solve(problem, Run())
