"""What the map of an Expansion plan shows, at the end of any of its years."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from planner.core.geometry import Floats, Ints
from planner.core.scenario.candidates import ids_of, key_of
from planner.core.scenario.scenario import Scenario
from planner.core.showing import layers as look
from planner.core.showing.choice_marks import marks_of
from planner.core.showing.layers import Feature, Ground, Layer, MapView, Style
from planner.core.solving.result import Result
from planner.core.terrain import terrain_in
from planner.core.words import large, number, percent
from planner.studies.expansion import rules
from planner.studies.expansion.edit import force_and_ban
from planner.studies.expansion.evaluate import read_plan
from planner.studies.expansion.explain.near_miss import near_miss
from planner.studies.expansion.ground.course import TUNNEL, VIADUCT, WATER
from planner.studies.expansion.link_lines import is_on_the_terrain
from planner.studies.expansion.problem import NEVER, Plan, Problem, build
from planner.studies.expansion.show.sections import NO_SURVEY
from planner.studies.expansion.travel import travel

_BEYOND_THE_CITIES = 0.1  # Of their spread.
_ROOMY, _SMALLEST_MARKERS = 60, 0.6  # With more cities than this, their markers shrink, down to this share.
_COVERED = tuple(f"{share} near a station" for share in ("Under 25%", "25 to 50%", "50 to 75%", "Over 75%"))


def draw(scenario: Scenario, result: Result | None) -> MapView:
    return Atlas(scenario, has_result=result is not None).draw(result)


@dataclass(frozen=True)
class _Region:
    name: str
    rings: list[Floats]
    residents: Ints


class Atlas:
    """Holds what all the maps of one scenario share, so that a change of year is quick."""

    def __init__(self, scenario: Scenario, has_result: bool = True) -> None:
        self.problem = build(scenario, lays_courses=has_result)
        self.xy = self.problem.xy
        self.regions = _regions(self.problem)

    def draw(self, result: Result | None, period: int | None = None, edited: Scenario | None = None) -> MapView:
        """With no period, the finished plan. `edited` is a later scenario, whose choices and new cities are marked."""
        problem = self.problem
        plan = _plan_of(problem, result)
        shown = problem.last if period is None else period
        marks = self._choices(edited or problem.scenario)
        layers = [
            *self._shading(plan, shown),
            self._areas_to_avoid(),
            self._slow_links(),
            self._near_miss(result),
            *(layer for layer in marks if layer.style.shape == "line" and not layer.style.dashed),
            *self._links(plan, shown, marks_newest=period is not None),
            *(layer for layer in marks if layer.style.shape != "line" or layer.style.dashed),
            *self._cities(plan, shown, {item.cities for item in force_and_ban.listed(edited or problem.scenario)}),
        ]
        credits = str(problem.scenario.about.get("credits", ""))
        is_laid = is_on_the_terrain(problem.scenario)
        notes = [
            "Wider lines carry more trips.",
            *[NO_SURVEY] * (is_laid and bool(((plan.links > 0) & (plan.links < NEVER)).any())),
        ]
        rows = problem.scenario.tables.get("terrain") if is_laid else None
        ground = Ground(has_relief=True, terrain=terrain_in(rows[0]) if rows else None)
        return MapView(layers, self._extent(), problem.space.is_plane, credits, notes, ground=ground)

    def _extent(self) -> Floats:
        """The cities and their regions, but not land that lies far beyond all cities."""
        outlines = [ring for region in self.regions for ring in region.rings]
        margin = _BEYOND_THE_CITIES * np.ptp(self.xy, axis=0)
        return np.clip(np.vstack([self.xy, *outlines]), self.xy.min(axis=0) - margin, self.xy.max(axis=0) + margin)

    def _areas_to_avoid(self) -> Layer:
        scenario, space = self.problem.scenario, self.problem.space
        features = [
            Feature(space.map_xy(polygon[0]), [row.get("name", "Area to avoid")])
            for row in (scenario.tables.get("avoid", []) if is_on_the_terrain(scenario) else [])
            for polygon in row["geometry"]["coordinates"]
        ]
        return Layer("Area to avoid", Style("area", look.CLOSED, 1, "#b5658f"), features, kind="avoid")

    def _shading(self, plan: Plan, period: int) -> Iterator[Layer]:
        people, covered = self.problem.residents.people[period], rules.covered(self.problem, plan.stations <= period)
        groups: list[list[Feature]] = [[] for _ in _COVERED]
        for region in self.regions:
            share = float((people * covered)[region.residents].sum() / (people[region.residents].sum() or 1))
            tooltip = [region.name, f"{percent(share)} of its people live near a station"]
            groups[min(int(4 * share), 3)] += [
                Feature(ring, tooltip, facts={"coverage": share}) for ring in region.rings
            ]
        for legend, colour, features in zip(_COVERED, look.SHADES, groups, strict=True):
            yield Layer(legend, Style("area", colour, 0.6, look.UNCHANGED), features, kind="regions")

    def _slow_links(self) -> Layer:
        problem, slow = self.problem, self.problem.slow_links
        features = [
            Feature(slow.lines.xy(link, self.xy[ends]), [name, f"{number(slow.minutes[link])} min"])
            for link, ends in enumerate(slow.ends)
            for name in ["–".join(problem.names[city] for city in ends)]
        ]
        return Layer("Conventional railway", Style("line", look.MID_GREY, 0.9), features, kind="slow_links")

    def _near_miss(self, result: Result | None) -> Layer:
        problem = self.problem
        miss = near_miss(problem.scenario, result) if result and result.has_plan else None
        features = [
            Feature(problem.lines.xy(link, self.xy[problem.ends[link]]), [problem.link_name(link), "It does not pay"])
            for link in (miss.links if miss else [])
        ]
        return Layer("Nearest to paying", Style("line", look.ACCENT, 3, dashed=True), features, kind="near_miss")

    def _links(self, plan: Plan, period: int, marks_newest: bool) -> Iterator[Layer]:
        problem, trips = self.problem, travel(self.problem, plan.links <= period).link_trips
        busiest = max(trips.max(), travel(problem, plan.links < NEVER).link_trips.max()) or 1.0
        groups: dict[str, list[Feature]] = {
            "later": [],
            "works": [],
            "old": [],
            "committed": [],
            "built": [],
            "newest": [],
            "tunnels": [],
        }
        for link in np.flatnonzero(plan.links < NEVER).tolist():
            opens, ends, course = int(plan.links[link]), problem.ends[link], problem.lines.courses.get(link)
            group = "old" if not opens else "later" if opens > period else "newest" if opens == period else "built"
            group = "works" if period < opens < period + problem.settings.build_periods else group
            group = "committed" if problem.is_being_built[link] else group
            tooltip, facts = (
                [problem.link_name(link), f"{number(problem.km[link])} km"],
                {"km": float(problem.km[link])},
            )
            if course:
                kinds = problem.lines.km_by_kind[link]
                facts |= {"tunnel_km": kinds[TUNNEL], "viaduct_km": kinds[VIADUCT]}
                tooltip[1] += f", {number(facts['tunnel_km'], 2)} in tunnel" * bool(facts["tunnel_km"])
            if opens:
                facts["cost"] = problem.price_of(link, opens)
                tooltip.append(
                    f"Opens in {problem.when(opens)}, for {number(facts['cost'])} {problem.settings.money_unit}"
                )
            if problem.logit:
                tooltip[1] += f", {number(problem.minutes[link])} min"
            tooltip += [f"{large(trips[link])} trips"] if opens <= period else []
            weight = (trips[link] / busiest) ** 0.5
            width = None if opens > period else 2.6 + 4 * weight if opens else 1.2 + 3 * weight
            key = key_of([problem.ids[city] for city in ends]) if opens else ""
            year = problem.when(opens) if opens else ""
            feature = Feature(problem.lines.xy(link, self.xy[ends]), tooltip, year, size=width, key=key)
            groups[group].append(replace(feature, **self._built(tooltip[0], opens, trips=float(trips[link]), **facts)))
            if course and width:
                underground = [*course.stretches(TUNNEL), *course.stretches(WATER)]
                groups["tunnels"] += [
                    Feature(course.xy[first : last + 1], size=0.5 * width, facts={"link": tooltip[0]})
                    for first, last in underground
                ]
        newest = groups["newest"] if marks_newest else []
        glow = [Feature(link.xy, size=(link.size or 0) + 4) for link in newest]
        yield Layer("Built later", Style("line", look.ACCENT, 1.2, dashed=True), groups["later"])
        yield Layer("Being built", Style("line", look.ACCENT, 3, dashed=True), groups["works"])
        yield Layer("Existing line", Style("line", look.EXISTING, 2), groups["old"], kind="existing_links")
        committed = Style("line", look.EXISTING, 2, dashed=True)
        yield Layer("Already being built", committed, groups["committed"], kind="links_being_built")
        yield Layer("", Style("line", look.INK, 7), glow)
        yield Layer(
            "New line",
            Style("line", look.ACCENT, 3.5),
            groups["built"] + ([] if newest else groups["newest"]),
            kind="new_links",
        )
        yield Layer(f"Opens in {problem.when(period)}", Style("line", look.ACCENT, 3.5, look.INK), newest)
        yield Layer(
            "Tunnel or sea crossing", Style("line", "#fff3e6", 2, look.ACCENT), groups["tunnels"], kind="tunnels"
        )

    def _cities(self, plan: Plan, period: int, marked: set[tuple[str, ...]]) -> Iterator[Layer]:
        problem, rows = self.problem, self.problem.scenario.tables["cities"]
        largest = max(row["population"] for row in rows) or 1.0
        groups: list[list[Feature]] = [[], [], []]
        is_crowded, scale = len(rows) > _ROOMY, float(np.clip((_ROOMY / len(rows)) ** 0.5, _SMALLEST_MARKERS, 1))
        for city, (row, opens) in enumerate(zip(rows, plan.stations.tolist(), strict=True)):
            station = (
                "No station" if opens == NEVER else f"Opens in {problem.when(opens)}" if opens else "Has a station"
            )
            tooltip = [row["name"], f"{number(row['population'])} people", station]
            group, weight = 0 if opens > period else 2 if opens else 1, (row["population"] / largest) ** 0.4
            priority = weight * 2 + (0.3 if is_crowded else 1.5) * (group == 2) + 3 * ((row["id"],) in marked)
            feature = Feature(
                self.xy[[city]], tooltip, row["name"], priority, scale * (6 + 6 * weight) + group, key_of([row["id"]])
            )
            groups[group].append(
                replace(feature, **self._built(f"Station at {row['name']}", opens, population=row["population"]))
            )
        without = Style("circle", look.WHITE, 8, look.EXISTING, thins=is_crowded)
        yield Layer("No high-speed station", without, groups[0], kind="other_cities")
        existing = Style("circle", look.EXISTING if is_crowded else look.INK, 9, thins=is_crowded)
        yield Layer("Existing station", existing, groups[1], kind="existing_stations")
        yield Layer("New station", Style("square", look.ACCENT, 10), groups[2], kind="new_stations")

    def _built(self, name: str, period: int, **facts: float) -> dict[str, Any]:
        if not 0 < period < NEVER:
            return {"facts": facts}
        dates = {"period": period, "year": (self.problem.settings.start_year or 0) + period}
        return {"part": name, "variant": self.problem.when(period), "facts": dates | facts}

    def _choices(self, scenario: Scenario) -> list[Layer]:
        rows = scenario.tables["cities"]
        xy = dict(
            zip((row["id"] for row in rows), self.problem.space.map_xy([(r["x"], r["y"]) for r in rows]), strict=True)
        )
        made = [(item.cities, item.kind, item.summary) for item in force_and_ban.listed(scenario)]
        added = {row["id"]: row["name"] for row in rows if row["id"] not in self.problem.ids}
        layers = marks_of(made, xy, added, "City")
        return [replace(layer, features=list(map(self._along_its_course, layer.features))) for layer in layers]

    def _along_its_course(self, mark: Feature) -> Feature:
        problem, ids = self.problem, ids_of(mark.key)
        if len(ids) != 2 or not set(ids) <= set(problem.ids):
            return mark
        link = problem.link_between[problem.ids.index(ids[0]), problem.ids.index(ids[1])]
        return replace(mark, xy=problem.lines.xy(int(link), mark.xy))


def _plan_of(problem: Problem, result: Result | None) -> Plan:
    if not (result and "links" in result.tables):
        return problem.nothing
    links = [row | {"geometry": None} for row in result.tables["links"]]  # Reading the courses would take longest.
    return read_plan(problem, result.tables | {"links": links})


def _regions(problem: Problem) -> list[_Region]:
    """Each resident belongs to the region that holds it or, off a simplified coast, to one within 5 km."""
    rows = problem.scenario.tables.get("regions", [])
    if not rows:
        return []
    shapes = [shapely.transform(shapely.geometry.shape(row["geometry"]), problem.space.map_xy) for row in rows]
    tree, points = shapely.STRtree(shapes), shapely.points(problem.space.to_map(problem.residents.points))
    home = np.full(len(points), -1)
    held, holder = shapely.STRtree(points).query(shapes, "contains")[::-1]
    home[held] = holder
    astray = np.flatnonzero(home < 0)
    near, nearest = tree.query_nearest(points[astray], max_distance=5 if problem.space.is_plane else 0.05)
    home[astray[near]] = nearest
    regions = [
        _Region(
            row.get("name", "Region"),
            [shapely.get_coordinates(part.exterior) for part in shapely.get_parts(shape)],
            np.flatnonzero(home == index),
        )
        for index, (row, shape) in enumerate(zip(rows, shapes, strict=True))
    ]
    # Holes are not drawn, so an enclave must come after the region around it.
    return [regions[index] for index in np.argsort(-shapely.area(shapes))]
