"""Which export a file's name asks for."""

from collections.abc import Collection
from pathlib import PurePosixPath

from planner.core.scenario.faults import Fault, InputError
from planner.core.words import listing, quoted

EVERYTHING = "all.zip"
# Where several share an ending.
_USUAL = ("report.pdf", "report.html", "map.png", "map.svg", "plan.xlsx", "result.json", EVERYTHING)


def export_named(asked: str, offered: Collection[str]) -> str:
    """That whose name it ends in, as "north-map.pdf" does, or else the usual one with its ending."""
    asked, names = asked.lower(), {PurePosixPath(path).name: path for path in (*offered, EVERYTHING)}
    if own := [name for name in names if f" {asked}".endswith(tuple(mark + name for mark in " -_."))]:
        return names[max(own, key=len)]
    alike = [name for name in names if PurePosixPath(name).suffix == PurePosixPath(asked).suffix]
    if len(usual := [name for name in alike if name in _USUAL] or alike) == 1:
        return names[usual[0]]
    mend = f"Give a folder, or a name that ends in {listing(alike or names, 'or', most=40)}"
    raise InputError(Fault(f"this result has no export like {quoted(asked)}", mend))
