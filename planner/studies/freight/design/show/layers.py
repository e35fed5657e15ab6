"""What the map of a service network shows."""

import numpy as np

from planner.core.geometry import Space
from planner.core.scenario.scenario import Scenario
from planner.core.showing import layers as look
from planner.core.showing.layers import Feature, Layer, MapView, Style
from planner.core.solving.result import Result
from planner.studies.freight.design import problem
from planner.studies.freight.drawing import NOTES, Service, service_layers


def draw(scenario: Scenario, result: Result | None) -> MapView:
    nodes, rows, space = problem.build(scenario).nodes, scenario.tables.get("nodes"), Space(scenario.crs)
    turns, is_plane = np.linspace(0, 2 * np.pi, len(nodes), endpoint=False), space.is_plane or not rows
    xy = (
        space.map_xy([(row["x"], row["y"]) for row in rows])
        if rows
        else 100 * np.column_stack([np.sin(turns), np.cos(turns)])
    )
    at, opened = dict(zip(nodes, xy, strict=True)), result.tables.get("arcs", []) if result else []
    services = [
        Service(row["name"], np.array([at[row["from"]], at[row["to"]]]), "Runs", row["load"], row["capacity"])
        for row in opened
    ]
    marks = [Feature(at[node][None], [name], name, 2) for node, name in nodes.items()]
    layers = [*service_layers(services, is_plane), Layer("Place", Style("circle", look.INK, 9), marks)]
    notes = [*NOTES * bool(opened), *["The places have no positions, so they stand in a circle."] * (not rows)]
    return MapView(layers, xy, is_plane, str(scenario.about.get("credits", "")), notes, is_to_scale=bool(rows))
