"""What the map of a Freight plan shows."""

import numpy as np

from planner.core import layers as look
from planner.core.geometry import Space
from planner.core.layers import Feature, Layer, MapView, Style
from planner.core.result import Result
from planner.core.scenario import Scenario
from planner.core.tables import Row
from planner.core.words import count, number, percent
from planner.studies.freight.drawing import NOTES, Service, service_layers

_NEARLY_FULL = 0.9


def draw(scenario: Scenario, result: Result | None) -> MapView:
    space, tables, planned = Space(scenario.crs), scenario.tables, result.tables if result else {}
    spots, zones = (space.map_xy([(row["x"], row["y"]) for row in tables[name]]) for name in ("terminals", "zones"))
    at, pairs = (
        dict(zip((row["id"] for row in tables["terminals"]), spots, strict=True)),
        dict[tuple[str, str], list[Row]](),
    )
    for row in planned.get("trains", []):
        pairs.setdefault((row["from"], row["to"]), []).append(row)
    services = [
        Service(
            rows[0]["name"],
            np.array([at[end] for end in ends]),
            f"{count(len(rows), 'train')} a week",
            *(sum(row[name] for row in rows) for name in ("load", "capacity")),
        )
        for ends, rows in pairs.items()
    ]
    offered = dict.fromkeys(tuple(sorted((row["from"], row["to"]))) for row in tables["paths"])
    unused = [Feature(np.array([at[end] for end in ends])) for ends in offered if not pairs.keys() & {ends, ends[::-1]}]
    used, groups = {row["id"]: row for row in planned.get("terminals", [])}, list[list[Feature]]([[], [], []])
    busiest = max((row["handled"] for row in used.values()), default=0) or 1
    for row in tables["terminals"]:
        handled, fullest = (used.get(row["id"], {}).get(name, 0) for name in ("handled", "fullest"))
        tooltip, weight = (
            [row["name"], f"Handles {number(round(handled))} a week", f"At most {percent(round(fullest, 3))} full"],
            (handled / busiest) ** 0.5,
        )
        feature = Feature(
            at[row["id"]][None],
            tooltip,
            row["name"],
            2 + weight,
            7 + 9 * weight,
            facts={"handled": handled, "fullest": fullest},
        )
        groups[bool(handled) + (fullest >= _NEARLY_FULL)].append(feature)
    layers = [
        Layer("Paths not bought", Style("line", look.FAINT, 0.8), unused, kind="other_paths"),
        *service_layers(services, space.is_plane),
        Layer(
            "Zone",
            Style("circle", look.FAINT, 5),
            [Feature(xy[None], [row["name"]]) for xy, row in zip(zones, tables["zones"], strict=True)],
        ),
        Layer("Terminal, unused", Style("circle", look.WHITE, 8, look.EXISTING), groups[0], kind="terminals"),
        Layer("Terminal, with room", Style("circle", look.GAIN, 11), groups[1], kind="terminals"),
        Layer("Terminal, 90% full at times", Style("square", look.INK, 11), groups[2], kind="terminals"),
    ]
    return MapView(
        layers,
        np.vstack([spots, zones]),
        space.is_plane,
        str(scenario.about.get("credits", "")),
        NOTES * bool(services),
    )
