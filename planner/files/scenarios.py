"""Scenario files, result files and the bundled examples."""

import json
import os
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from planner import studies
from planner.core import result, scenario
from planner.core.faults import Fault, InputError
from planner.core.geometry import WGS84
from planner.core.paths import EXAMPLES
from planner.core.scenario import Scenario, read_crs, understand
from planner.core.words import quoted, suggestion
from planner.files.tables import read_table
from planner.files.text import decoded, parse_json, read_json

_MEMBERS = ("format", "study", "name", "crs", "about", "tables", "settings")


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


def load(source: str | os.PathLike[str], settings: dict[str, Any] | None = None) -> Scenario:
    """`settings` replace the file's before anything is checked, so they can mend it."""
    path = Path(source)
    if not os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it does not raise on a name that is too long.
        names = sorted(example.stem for example in EXAMPLES.glob("*.json"))
        if str(source) not in names:
            mend = suggestion(str(source), names, "Give a scenario file, or a name that `planner examples` lists")
            raise InputError(Fault(f'there is no file or example "{source}"', mend))
        path = EXAMPLES / f"{source}.json"
    raw = {"name": path.stem} | _read_object(path, "scenario", scenario.FORMAT)
    if settings and isinstance(own := raw.get("settings") or {}, dict):
        raw["settings"] = own | settings
    return from_dict(raw, path.parent)


def uploaded(name: str, content: bytes) -> Scenario:
    """It may not refer to any file of the server's."""
    raw = _as_object(parse_json(decoded(content, name), name), name, "scenario", scenario.FORMAT)
    return from_dict({"name": Path(name).stem} | raw, None)


def from_dict(raw: dict[str, Any], folder: Path | None) -> Scenario:
    """Tables given as paths are read from `folder`."""
    schema = studies.get(raw.get("study")).schema
    crs = read_crs(raw.get("crs") or WGS84)
    misshapen = [key for key in ("tables", "settings", "about") if not isinstance(raw.get(key) or {}, dict)]
    if misshapen:
        raise InputError(Fault(f"{key} is not an object", 'Write it as {"name": ..., ...}') for key in misshapen)
    # Other members are someone's notes. One that is nearly ours is a slip that would change the answer.
    faults = [
        Fault(f"a scenario has no member {quoted(key)}", hint)
        for key in raw
        if key not in _MEMBERS and (hint := suggestion(key, set(_MEMBERS) - raw.keys(), "Correct it")) != "Correct it"
    ]
    tables = dict(raw.get("tables") or {})
    for table in schema.tables:
        if isinstance(tables.get(table.name), str | dict):
            try:
                if folder is None:
                    mend = "Upload a file with its tables inside, as Export and `planner check --json` write it"
                    raise InputError(Fault("it is in another file, which was not uploaded", mend))
                tables[table.name] = read_table(tables[table.name], table, folder, crs)
            except InputError as error:
                faults += [replace(fault, table=table.name) for fault in error.faults]
                del tables[table.name]
    return understand(schema, raw | {"tables": tables}, faults)


def scenario_file(scenario: Scenario) -> bytes:
    """Self-contained, with a row on each line."""
    content, dump = replace(scenario, tables={}).to_dict(), partial(json.dumps, ensure_ascii=False, allow_nan=False)
    tables = (f" {dump(name)}: [\n  " + ",\n  ".join(map(dump, rows)) + "]" for name, rows in scenario.tables.items())
    head = "".join(f"{dump(key)}: {dump(value, indent=1)},\n" for key, value in content.items() if key != "tables")
    return ("{" + head + '"tables": {\n' + ",\n".join(tables) + "}}\n").encode()


def read_plan_tables(source: str | os.PathLike[str], study: str) -> dict[str, Any]:
    return plan_tables(_read_object(Path(source), "result", result.FORMAT), study)


def plan_tables(content: dict[str, Any], study: str) -> dict[str, Any]:
    """From a whole result, or from its tables alone."""
    if content.get("study", study) != study:
        problem = f"the plan is for the study {quoted(content['study'])}, and the scenario for {study}"
        raise InputError(Fault(problem, "Give a plan of the same study"))
    tables = content.get("tables", content)
    if not isinstance(tables, dict):
        raise InputError(Fault("the plan's tables are not an object", 'Write them as {"name": [rows], ...}'))
    return tables


def _read_object(path: Path, kind: str, newest_format: int) -> dict[str, Any]:
    return _as_object(read_json(path), path.name, kind, newest_format)


def _as_object(content: Any, name: str, kind: str, newest_format: int) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise InputError(Fault(f"{name} is not a {kind} file", "Give a JSON object with a study and its tables"))
    version = content.get("format", newest_format)
    if version not in range(1, newest_format + 1):
        problem = f"{name} has format {quoted(version)}, and this version reads format {newest_format}"
        raise InputError(Fault(problem, "Upgrade Rail Planner, or correct the number"))
    return content
