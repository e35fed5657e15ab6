"""Tables of places and of links between them, on which an analyst forces and bans."""

import json
from collections.abc import Sequence

from planner.core.geometry import Space
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Row
from planner.core.words import quoted


def key_of(ids: Sequence[str]) -> str:
    """What a click on a place or a link reports."""
    return json.dumps(list(ids))


def ids_of(key: str) -> tuple[str, ...]:
    return tuple(json.loads(key or "[]"))


def ids_in(row: Row, is_link: bool) -> tuple[str, ...]:
    return (row["from"], row["to"]) if is_link else (row["id"],)


def lists_all_links(rows: list[Row]) -> bool:
    """If not, the rows add to the generated candidates."""
    return any(not (row.get("existing") or row.get("choice") or row.get("period")) for row in rows)


def kept_generated(before: list[Row], links: list[Row]) -> list[Row]:
    """A link's row with no choice left would make the table the whole list of candidates, and the reverse."""
    if not lists_all_links(before):
        return [row for row in links if not lists_all_links([row])]
    if lists_all_links(links):
        return links
    # A twin row with no choice keeps the list closed.
    return [*links, {end: next(row for row in links if not row.get("existing"))[end] for end in ("from", "to")}]


def new_place(
    rows: list[Row], noun: str, name: str, population: float, map_xy: tuple[float, float], space: Space
) -> Row:
    name = name.strip()
    if not name or any(name in (row["id"], row["name"]) for row in rows):
        problem = f"there is a {noun} {quoted(name)} already" if name else f"the {noun} has no name"
        raise InputError(Fault(problem, "Give it a name of its own"))
    x, y = space.to_xy(space.points_from_map(map_xy))[0].round(5).tolist()
    return {"id": name, "x": x, "y": y, "population": population}
