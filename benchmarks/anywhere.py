"""How quickly a study starts from a country's name or from an extract."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

import planner
from benchmarks.measure import Plan, Row, in_own_process, timed, with_first_plan, within
from planner.atlas import countries
from planner.core.paths import EXAMPLES

_BLOCK = 100  # Crossings along each side of a made-up district.


def _write_extract(path: Path, districts: int) -> None:
    """A railway and a road, beside districts in which one way in twenty is a road, and the rest are buildings."""
    random = np.random.default_rng(0)
    with osmium.SimpleWriter(str(path)) as writer:
        for ref in range(1, 6):
            town = {"name": f"Town {ref}", "place": "city", "railway": "station" if ref in (1, 5) else "no"}
            writer.add_node(Node(id=ref, location=(12 + ref / 4, 21), tags=town))
        grid = np.indices((_BLOCK, _BLOCK)).reshape(2, -1).T * 2e-4
        for district in range(1, districts + 1):
            spots = (12, 20.5) + random.random(2) * (1.5, 1) + grid + random.random(grid.shape) * 1e-4
            for ref, spot in enumerate(spots.tolist(), district * _BLOCK**2):
                writer.add_node(Node(id=ref, location=spot))
        writer.add_way(Way(id=1, nodes=range(1, 6), tags={"railway": "rail", "highway": "primary"}))
        for ref in range(_BLOCK**2, (districts + 1) * _BLOCK**2, 10):
            tags = {"building": "yes"} if ref % 200 else {"highway": "tertiary"}
            writer.add_way(Way(id=ref, nodes=range(ref, ref + 10), tags=tags))


def _corridor_seconds(path: Path) -> float:
    return timed(lambda: planner.new("stations", osm=path, origin="Town 1", destination="Town 5"))[0]


def _first_plan_seconds(code: str) -> float:
    seconds, scenario = timed(lambda: planner.new("expansion", country=code))
    return seconds + with_first_plan(scenario, 1)[0]


def _every_country() -> Row:
    large, failed = [each for each in countries.every().values() if each.population >= 5e6], []
    for country in large:
        try:
            has_plan = planner.solve(planner.new("expansion", country=country.code), "search", iterations=1).has_plan
        except planner.InputError:
            has_plan = False
        failed += [country.name] * (not has_plan)
    found = f"{len(large) - len(failed)} of {len(large)}; not {', '.join(failed) or 'none'}"
    return Row("Countries of 5 million people or more that have a plan", found, "all", not failed)


def run(plan: Plan) -> Iterator[Row]:
    for code in ("PT", "IN", "US"):
        yield within(
            f"From {code} to its first plan, in a new process", in_own_process(_first_plan_seconds, code)[0], 45
        )
    size = sum(path.stat().st_size for path in EXAMPLES.parent.rglob("*") if path.is_file()) / 1e6
    yield Row("All bundled data", f"{size:.1f} MB", "20 MB", size < 20)
    for districts in (540, 5400) if plan.full else (100,):
        with tempfile.TemporaryDirectory() as folder:
            _write_extract(path := Path(folder) / "region.osm.pbf", districts)
            seconds, gb = in_own_process(_corridor_seconds, path)
            yield within(f"A corridor from {path.stat().st_size / 1e6:.0f} MB", seconds, 120, gb < 2, f"{gb:.2f} GB")
    if plan.full:
        yield _every_country()
