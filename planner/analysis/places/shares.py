"""Who gains from a plan: the places that lose, and each region's or group's share."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from scipy.spatial import KDTree

from planner.atlas import countries
from planner.core.forecast.effects import Effects
from planner.core.geometry import Floats, Space
from planner.core.scenario import cells
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.core.words import about, plain

REGION = "Region"
_MOST_GROUPS, _FEW_NUMBERS, _FIFTHS, _NONE = 60, 8, 5, "Not given"
_ALSO_GROUPS = {"income", "country"}  # Among the columns that a study knows.


def map_xy(scenario: Scenario, effects: Effects) -> Floats:
    return Space(scenario.crs).map_xy([(place["x"], place["y"]) for place in effects.places])


def _regions(scenario: Scenario, effects: Effects) -> list[str]:
    """Of the nearest bundled town: its state, or else its county or itself, whichever first parts the places."""
    if (space := Space(scenario.crs)).is_plane:
        return []
    xy = map_xy(scenario, effects)
    if not (towns := countries.within((*(xy.min(axis=0) - 0.1).tolist(), *(xy.max(axis=0) + 0.1).tolist()))):
        return []
    nearest = [towns[rank] for rank in KDTree(countries.points_of(towns)).query(space.points_from_map(xy))[1]]
    levels = ([getattr(town, level) or _NONE for town in nearest] for level in ("state", "county", "name"))
    return next((names for names in levels if len(set(names)) > 1), [])


def _in_fifths(numbers: Sequence[float | None], people: Floats) -> list[tuple[int, str]]:
    """Each group holds about a fifth of the people. Equal numbers stay together."""
    known = np.array([number is not None for number in numbers])
    values, member = np.unique([number for number in numbers if number is not None], return_inverse=True)
    weights = np.bincount(member, people[known]) + 1e-9
    fifths = (_FIFTHS * (weights.cumsum() - weights / 2) / weights.sum()).astype(int)
    spans = {own: dict.fromkeys(map(about, values[fifths == own][[0, -1]].tolist())) for own in set(fifths.tolist())}
    of_value = {value: (own, " to ".join(spans[own])) for value, own in zip(values, fifths.tolist(), strict=True)}
    return [of_value.get(number, (_FIFTHS, _NONE)) for number in numbers]


def _groups(effects: Effects, column: str) -> list[tuple[int, str]]:
    """Each place's, with its rank where groups have an order."""
    given = [place.get(column) for place in effects.places]
    if column == "country":
        return [(0, _NONE if cell is None else countries.name_of(str(cell))) for cell in given]
    with suppress(cells.CellError):
        numbers = [None if cell is None else cells.as_number(cell) for cell in given]
        if len(set(numbers)) > _FEW_NUMBERS:
            return _in_fifths(numbers, effects.people)
    form = ",g" if column == "income" else "g"
    return [
        (0, _NONE if cell is None else format(cell, form) if isinstance(cell, float) else str(cell)) for cell in given
    ]


def _groupings(scenario: Scenario, effects: Effects) -> Iterator[tuple[str, list[tuple[int, str]]]]:
    known = {column.name for table in scenario._schema.tables if table.column("population") for column in table.columns}
    columns = dict.fromkeys(name for place in effects.places for name in place if name not in known - _ALSO_GROUPS)
    own = next((name for name in columns if plain(name) == "region"), None)
    yield REGION, _groups(effects, own) if own else [(0, name) for name in _regions(scenario, effects)]
    yield from ((name, _groups(effects, name)) for name in columns if name != own)


def shares(scenario: Scenario, effects: Effects) -> list[Row]:
    """By region, and by every column that the analyst added to her places."""
    hours, people, rows = effects.of_places["hours_saved"], effects.people, list[Row]()
    for by, groups in _groupings(scenario, effects):
        members = {group: np.array([own == group for own in groups]) for group in dict.fromkeys(groups)}
        if len(members) > 1 and (by == REGION or len(members) <= _MOST_GROUPS):
            rows += [
                {"by": by, "group": group[1], "people": float(people @ is_in), "hours_saved": float(hours @ is_in)}
                | {"share_of_people": float(people @ is_in / (people.sum() or 1))}
                | {"share_of_hours": float(hours @ is_in / (hours.sum() or 1))}
                for group, is_in in sorted(members.items(), key=lambda item: (item[0][0], -hours @ item[1]))
            ]
    return rows


def losers(places: Sequence[Row]) -> list[Row]:
    """Of a result's table: the worst first, and none whose loss is only rounding."""
    least = 1e-6 * max((abs(row["hours_saved"]) for row in places), default=0)
    return [row for row in reversed(places) if row["hours_saved"] < -max(least, 1e-6)]
