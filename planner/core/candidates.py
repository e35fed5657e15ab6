"""Tables of places and of links between them, on which an analyst forces and bans."""

import json
from collections.abc import Mapping, Sequence

import numpy as np

from planner.core import layers as look
from planner.core.faults import Fault, InputError
from planner.core.geometry import Floats, Space
from planner.core.layers import Feature, Layer, Style
from planner.core.tables import Row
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


def marks_of(
    made: Sequence[tuple[Sequence[str], str, str]], xy: Mapping[str, Floats], added: Mapping[str, str], noun: str
) -> list[Layer]:
    """Of choices, each as its ids, kind and words, and of the places `added`, by id. Two layers of links first."""

    def marks(wanted: str, places: int) -> list[Feature]:
        return [
            Feature(np.array([xy[place] for place in ids]), [words], key=key_of(ids))
            for ids, kind, words in made
            if (kind, len(ids)) == (wanted, places)
        ]

    new = [Feature(xy[place][None], [name], name, 5, key=key_of([place])) for place, name in added.items()]
    return [
        Layer("Link forced by you", Style("line", look.PINNED, 11), marks("force", 2)),
        Layer("Link banned by you", Style("line", look.PINNED, 2.5, dashed=True), marks("ban", 2)),
        Layer("Station forced by you", Style("diamond", look.WHITE, 24, look.PINNED), marks("force", 1)),
        Layer("Station banned by you", Style("x", look.PINNED, 22), marks("ban", 1)),
        Layer(f"{noun} added by you", Style("star", look.PINNED, 13), new),
    ]
