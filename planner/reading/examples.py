"""The list of the bundled examples."""

from dataclasses import dataclass
from functools import cache

from planner import studies
from planner.core.paths import EXAMPLES
from planner.reading.files.text import read_json


@dataclass(frozen=True)
class Example:
    name: str
    study: str
    title: str


@cache
def examples() -> list[Example]:
    """By study, each study's leading example first."""
    files = {path.stem: read_json(path) for path in EXAMPLES.glob("*.json")}
    names = sorted(files, key=lambda name: (not files[name]["about"].get("leads"), name))
    return [
        Example(name, study, files[name]["name"])
        for study in studies.NAMES
        for name in names
        if files[name]["study"] == study
    ]


def leading_examples() -> list[Example]:
    """One for each study."""
    return list({item.study: item for item in reversed(examples())}.values())[::-1]
