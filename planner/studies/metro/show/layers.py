"""What the map of a Metro plan shows."""

from collections import Counter
from collections.abc import Iterator
from itertools import cycle

import numpy as np
import shapely

from planner.core.geometry import Flags, Floats
from planner.core.scenario.candidates import key_of
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.core.showing import layers as look
from planner.core.showing.choice_marks import marks_of
from planner.core.showing.layers import Feature, Ground, Layer, MapView, Style
from planner.core.solving.result import Result
from planner.core.words import large, number
from planner.studies.metro.edit import force_and_ban
from planner.studies.metro.evaluate import evaluate, read_plan
from planner.studies.metro.lines import titled
from planner.studies.metro.problem import Problem, build
from planner.studies.metro.show.curves import curves_of
from planner.studies.metro.travel import travel

_LINE_COLOURS = (look.ACCENT, look.GAIN, look.GREEN, "#cc79a7", "#e69f00", "#56b4e9", "#8c510a", "#999933")
_DESIRE_LINES, _MOST_IN_THE_LEGEND, _MOST_CANDIDATES = 8, 9, 40
_MANY_STATIONS, _FAR = 40, 1.35
_BACKDROPS = ("water", "park", "road", "railway")


def colours_of(result: Result) -> dict[str, str]:
    """Of each line's new links. A line with none is grey."""
    free = cycle(_LINE_COLOURS)
    return {row["line"]: next(free) if row["new_km"] else look.EXISTING for row in result.tables["lines"]}


def draw(scenario: Scenario, result: Result | None, edited: Scenario | None = None) -> MapView:
    """`edited` is a later scenario, whose choices and new stations are marked."""
    problem = build(scenario)
    xy, places = (problem.space.to_map(points) for points in (problem.points, problem.demand.points))
    has_plan = bool(result and "links" in result.tables)
    shown = (
        result if result and has_plan else Result("", "", "feasible", tables=evaluate(problem, problem.today).tables)
    )
    marks, at = list(_choices(problem, edited or scenario)), dict(zip(problem.ids, xy, strict=True))
    plan = read_plan(problem, shown.tables)
    # Beside a plan, the many would hide it. A click on a station still offers its links.
    others = problem.candidates[~plan.built[problem.candidates]]
    candidates = [
        Feature(xy[ends], [problem.link_name(link), _size(problem, link)], key=key_of([problem.ids[s] for s in ends]))
        for link in ([] if has_plan and len(others) > _MOST_CANDIDATES else others.tolist())
        for ends in [problem.ends[link]]
    ]
    zones = [Feature(spot[None], [name]) for name, spot in zip(problem.demand.names, places, strict=True)]
    curves = {
        frozenset(problem.ids[s] for s in problem.ends[link]): way for link, way in curves_of(problem, plan).items()
    }
    layers = [
        Layer("Candidate link", Style("line", look.UNCHANGED, 0.9), candidates, kind="candidate_links"),
        Layer("Zone", Style("cross", look.FAINT, 7), zones if scenario.tables.get("zones") and not has_plan else []),
        *([_desire_lines(problem, shown, places)] if has_plan and not problem.logit else []),
        *marks[:2],
        *_lines(shown, curves),
        *marks[2:],
        *_stations(problem, shown, at),
    ]
    credits, notes = str(scenario.about.get("credits", "")), ["Wider lines carry more trips."] * bool(plan.built.any())
    is_seen = _is_central(problem) | problem.served(plan.built) | problem.stations.forced | problem.stations.banned
    extent = xy[is_seen] if has_plan else np.vstack([xy, places])
    return MapView(layers, extent, problem.space.is_plane, credits, notes, ground=_ground(problem))


def _is_central(problem: Problem) -> Flags:
    """A few far towns would make the city itself too small to read."""
    gaps = np.linalg.norm(problem.points - np.median(problem.points, axis=0), axis=1)
    return np.asarray((gaps <= _FAR * np.percentile(gaps, 75)) | (len(gaps) < _MANY_STATIONS))


def _ground(problem: Problem) -> Ground:
    rows = problem.scenario.tables.get("backdrop", [])
    shapes = shapely.transform([shapely.geometry.shape(row["geometry"]) for row in rows], problem.space.map_xy)
    kinds = (kind if (kind := row.get("kind", "").lower()) in _BACKDROPS else "outline" for row in rows)
    return Ground(is_a_city=True, backdrop=tuple(zip(kinds, shapely.to_wkb(shapes), strict=True)))


def _size(problem: Problem, link: int) -> str:
    return f"{number(problem.km[link])} km, {number(problem.links.cost[link])} {problem.settings.money_unit}"


def _desire_lines(problem: Problem, result: Result, places: Floats) -> Layer:
    demand, lost = problem.demand, Counter[tuple[int, ...]]()
    left = demand.trips - travel(problem, read_plan(problem, result.tables)).riders
    rows, names = np.flatnonzero(left > 0), demand.names
    for *ends, trips in zip(
        *(part[rows].tolist() for part in (demand.origins, demand.destinations, left)), strict=True
    ):
        lost[tuple(sorted(ends))] += trips * (ends[0] != ends[1])
    features = [
        Feature(
            places[list(ends)],
            ["–".join(names[place] for place in ends), f"{large(round(trips))} trips are not won"],
            facts={"trips": trips},
        )
        for ends, trips in (+lost).most_common(_DESIRE_LINES)
    ]
    return Layer("Most trips not won", Style("line", look.MID_GREY, 1.3, dashed=True), features, kind="trips_not_won")


def _by_its_ends(line: Row) -> str:
    stops = line["stops"].split(" – ")
    is_a_path = ";" not in line["stops"] and stops[0] != stops[-1]
    return titled(line["line"]) + f": {stops[0]} – {stops[-1]}" * is_a_path


def _lines(result: Result, curves: dict[frozenset[str], Floats]) -> Iterator[Layer]:
    rows, colours = result.tables["links"], colours_of(result)
    busiest, old = max((row["trips"] for row in rows), default=0) or 1, {row["line"] for row in rows if row["existing"]}

    def feature(row: dict[str, object], trips: float, km: float) -> Feature:
        ends, line, is_new = [str(row["from"]), str(row["to"])], titled(str(row["line"])), not row["existing"]
        return Feature(
            curves[frozenset(ends)],
            [str(row["name"]), f"{line}, {number(km)} km", f"{large(round(trips))} trips"],
            size=(4 if is_new else 3) + (4 if is_new else 3.5) * (trips / busiest) ** 0.7,
            key=key_of(ends) * is_new,
            part=str(row["name"]) * is_new,
            variant="Built" * is_new,
            facts={"line": row["line"], "km": km, "trips": trips},
        )

    features = [(row, feature(row, row["trips"], row["km"])) for row in rows]
    names = {line["line"]: _by_its_ends(line) for line in result.tables["lines"]}
    legend = titled(next(iter(old))) + ", existing" if len(old) == 1 else "Existing lines"
    existing = [item for row, item in features if row["existing"]]
    yield Layer(legend, Style("line", look.EXISTING, 3), existing, kind="existing_links")
    for rank, (line, colour) in reversed(list(enumerate(colours.items()))):
        own = [item for row, item in features if row["line"] == line and not row["existing"]]
        legend = (names[line] + ", extension" * (line in old)) * (rank < _MOST_IN_THE_LEGEND + len(old))
        yield Layer("", Style("line", look.WHITE, 7), [Feature(item.xy, size=(item.size or 0) + 2.5) for item in own])
        yield Layer(legend, Style("line", colour, 4.5), own, kind="new_links")


def _stations(problem: Problem, result: Result, at: dict[str, Floats]) -> Iterator[Layer]:
    rows, groups = {row["id"]: row for row in result.tables["stations"]}, list[list[Feature]]([[], [], [], []])
    calls = Counter(station for line in result.tables["lines"] for station in line["stations"])
    busiest = max((row["boardings"] for row in rows.values()), default=0) or 1
    for station, name, is_old in zip(problem.ids, problem.names, problem.stations.existing.tolist(), strict=True):
        spot, key = at[station][None], key_of([station])
        if row := rows.get(station):
            facts = {name: row[name] for name in ("lines", "boardings", "changes")}
            trips = f"{large(round(row['boardings']))} board, {large(round(row['changes']))} change"
            tooltip, priority = (
                [name, f"Lines: {row['lines']}", trips],
                0.9 * (not is_old) + row["boardings"] / busiest + (calls[station] > 1),
            )
            part = f"Station at {name}" * (not is_old)
            feature = Feature(spot, tooltip, name, priority, None, key, part, "Built" * (not is_old), facts)
            groups[3 if calls[station] > 1 else 1 if is_old else 2].append(feature)
        else:
            groups[is_old].append(Feature(spot, [name, "On no line"], name, 0.01, key=key))
    yield Layer(
        "Candidate station", Style("circle", look.FAINT, 6), groups[0], faint_labels=True, kind="candidate_stations"
    )
    yield Layer(
        "Existing station", Style("circle", look.WHITE, 7, look.EXISTING, rim=1.6), groups[1], kind="existing_stations"
    )
    yield Layer("New station", Style("circle", look.WHITE, 8.5, look.INK, rim=1.6), groups[2], kind="new_stations")
    yield Layer("Interchange", Style("circle", look.WHITE, 14, look.INK, rim=2.8), groups[3], kind="interchanges")


def _choices(problem: Problem, scenario: Scenario) -> list[Layer]:
    rows, made = scenario.tables["stations"], force_and_ban.listed(scenario)
    xy = dict(zip((row["id"] for row in rows), problem.space.map_xy([(r["x"], r["y"]) for r in rows]), strict=True))
    added = {row["id"]: row["name"] for row in rows if row["id"] not in problem.ids}
    return marks_of([(item.stations, item.kind, item.summary) for item in made], xy, added, "Station")
