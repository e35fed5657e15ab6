"""Positions in degrees and minutes, with N, S, E and W, or both in one column."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Row
from planner.core.words import plain, quoted
from planner.reading.files.contents import Reading

_PART = r"\d{1,2}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""([NSEWOL])?\s*([-+−])?(\d{{1,3}}(?:[.,]\d+)?)
    (?:(?:\s*(?:[°º˚:d]|deg)\s*|\s+)({_PART})(?:(?:\s*['′’´:m]\s*|\s+)({_PART})\s*(?:["″”]|['′’´]{{2}})?|\s*['′’´])?
    |\s*(?:[°º˚]|deg))?\s*([NSEWOL])?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_WORDS = {
    "N": "north nord norte",
    "S": "south sud sur sul süd",
    "E": "east est este ost leste",
    "W": "west ouest oeste ovest",
}
_LETTERS = {word: letter for letter, words in _WORDS.items() for word in words.split()}
_SIDE_WORDS = re.compile(rf"(?i)\b({'|'.join(_LETTERS)})\b")
_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_PLAIN_PAIR = re.compile(rf"({_NUMBER})(?:\s*[,;/]\s*|\s+)({_NUMBER})", re.ASCII)
_A_NUMBER = re.compile(r"[-+−]?[\d.,]+(?:[eE][-+]?\d+)?")
_NAMES_A_POSITION = re.compile(
    r"coord|koord|posi|locat|locali|ubica|standort|gps|geo|point|lat.*(lo|ln)|(lo|ln).*lat|x_?y"
)


class Angle(NamedTuple):
    degrees: float
    side: str = ""  # Its letter, which is not yet in the sign.


def _angle(text: str) -> Angle | None:
    if not (found := _ANGLE.fullmatch(_SIDE_WORDS.sub(lambda word: _LETTERS[word[0].lower()], text).strip())) or (
        found[1] and found[6]
    ):
        return None
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.group(3, 4, 5))
    side, is_negative = (found[1] or found[6] or "").upper(), found[2] in ("-", "−")
    if max(minutes, seconds) > 60 or (found[4] and not found[3].isdigit()) or (is_negative and side in set("NEL")):
        return None
    size = degrees + minutes / 60 + seconds / 3600
    return Angle(-size if is_negative and not side else size, side)


def _pair(cell: Any) -> tuple[Angle, Angle] | None:
    text = str(cell).strip("()[] ")
    if found := _PLAIN_PAIR.fullmatch(text):
        return Angle(float(found[1])), Angle(float(found[2]))
    for separator in (r"\s*[;/]\s*", r",\s+", r"\s+", ",", r"(?<=[NS])(?=\d)"):
        splits = ((_angle(text[: at.start()]), _angle(text[at.end() :])) for at in re.finditer(separator, text[:80]))
        pairs = [(one, other) for one, other in splits if one and other and bool(one.side) == bool(other.side)]
        if len(pairs) == 1:
            return pairs[0]
    return None


def column_of_pairs(rows: list[Row], headers: Sequence[str]) -> str | None:
    """Under a header that does not tell, 41,5 is one number."""
    for header in sorted(headers, key=lambda header: not _NAMES_A_POSITION.search(plain(header))):
        cells = [row[header] for row in rows[:50] if isinstance(row.get(header), str) and row[header]]
        is_named = bool(_NAMES_A_POSITION.search(plain(header)))
        sure = [
            cell
            for cell in cells
            if (is_named and not re.fullmatch(r"-?\d+,\d+", cell)) or cell.count(".") == 2 or "°" in cell
        ]
        if 2 * sum(bool(_pair(cell)) for cell in sure) > len(cells):
            return header
    return None


def split_pairs(reading: Reading, is_plane: bool) -> None:
    """Fills x and y from the one column that is in x."""
    header, cells = reading.sources["x"], [row["x"] for row in reading.rows]
    pairs = [_pair(cell) for cell in cells]
    sound = [pair for pair in pairs if pair]
    named = re.findall(r"lat|lon|lng|(?<![a-z])[xy](?![a-z])|^x(?=y$)", plain(header))
    is_as_in_geojson = all(str(cell).startswith("[") for cell in cells if cell)
    is_x_first = is_plane or is_as_in_geojson or any(abs(one.degrees) > 90 for one, _ in sound)
    is_x_first = named[0] in ("lon", "lng", "x") if named else is_x_first
    for row, cell, pair in zip(reading.rows, cells, pairs, strict=True):
        row["x"], row["y"] = (pair if is_x_first else pair[::-1]) if pair else (cell, cell)
    order, has_sides = (
        "x and then y" if is_x_first else "the latitude and then the longitude",
        sound and sound[0][0].side,
    )
    reading.order_is_assumed = not (named or has_sides)
    reading.notes.append(f"{header} is read as {'both coordinates' if has_sides else order}.")


def add_sides(reading: Reading, of_headers: dict[str, str]) -> None:
    """Writes W or S after the numbers, where a unit or a column of letters says so."""
    rows, others = reading.rows, [name for name in (reading.rows or [{}])[0] if name not in reading.sources]

    def column_of(letters: set[str]) -> str | None:
        return next((name for name in others if all(str(row[name]).upper() in letters for row in rows)), None)

    # S and N alone may be yes and no.
    columns = {"x": (east_west := column_of({"E", "W"})), "y": east_west and column_of({"N", "S"})}
    for axis, column in columns.items():
        for row in rows if column or of_headers[axis] else ():
            side = str(row[column]).upper() if column else of_headers[axis]
            if side in "WOS" and re.fullmatch(r"\d[^a-zA-Z]*", str(row[axis])):
                row[axis] = f"{row[axis]} {side}"


def read_angles(rows: list[Row], header: str) -> bool:
    """Turns x and y into plain degrees. Returns whether any was written as only degrees are. `header` is x's."""
    spelt = {
        cell: _angle(cell)
        for cell in {row[axis] for row in rows for axis in "xy" if isinstance(row[axis], str)}
        if not _A_NUMBER.fullmatch(cell)
    }
    angles = [[spelt.get(row[axis]) if isinstance(row[axis], str) else row[axis] for axis in "xy"] for row in rows]
    sides = {angle.side for pair in angles for angle in pair if isinstance(angle, Angle)}
    signs = {"": 1, "N": 1, "S": -1, "E": 1, "L": 1, "W": -1, "O": _sign_of_o(sides, header) if "O" in sides else 0}
    for row, (x, y) in zip(rows, angles, strict=True):
        if isinstance(x, Angle) and isinstance(y, Angle) and x.side in ("N", "S") and y.side not in ("N", "S"):
            x, y = y, x
        for axis, angle in (("x", x), ("y", y)):
            if isinstance(angle, Angle):
                is_on_its_axis = not angle.side or (angle.side in "NS") == (axis == "y")
                row[axis] = signs[angle.side] * angle.degrees if is_on_its_axis else f"{angle.degrees:g} {angle.side}"
    return any(spelt.values()) or bool(sides - {""})


def _sign_of_o(sides: set[str], header: str) -> int:
    """It is west in French, Italian, Portuguese and Spanish, and east in German."""
    if sides & {"E", "L"} or plain(header) in ("longitud", "longitudine", "coordenadas", "coordonnees"):
        return -1
    if "W" in sides or plain(header).startswith(("lang", "laeng", "koord")):
        return 1
    raise InputError(Fault(f"in {quoted(header)}, O could mean west or east", "Write W or E, or a minus sign for west"))
