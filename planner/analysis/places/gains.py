"""What each place gets, in words, tables, charts and maps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner import studies
from planner.analysis.places import shares as sharing
from planner.core.forecast.effects import Effects
from planner.core.geometry import Floats, Space
from planner.core.scenario.candidates import key_of
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.references import finder_of
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.core.showing import layers as look
from planner.core.showing.charts import Bar, Bars
from planner.core.showing.document import Grid
from planner.core.showing.layers import Feature, Layer, MapView, Style
from planner.core.solving import solver
from planner.core.solving.result import Result
from planner.core.solving.study import Figure
from planner.core.words import about, count, file_stem, listing, number, percent, quoted, suggestion

_JOURNEYS, _MOST_BARS, _MOST_LABELS, _LARGE_GAIN = 8, 15, 25, 0.1


def _change(before: float, after: float) -> str:
    return about(after) if about(before) == about(after) else f"{about(before)} → {about(after)}"


def _minutes(before: float, after: float) -> str:
    old, new = (f"{minutes:,.0f} min" if minutes < np.inf else "No journey" for minutes in (before, after))
    return new if old == new else f"{old} → {new}"


@dataclass(frozen=True, eq=False)
class Gains:
    scenario: Scenario
    plan_map: MapView
    effects: Effects

    @classmethod
    def of(cls, scenario: Scenario, result: Result, plan_map: MapView | None = None) -> "Gains":
        study = studies.get(scenario.study)
        if not (result.has_plan and (effects := solver.effects_of(study, scenario, result))):
            mend = "Give a plan of stations, expansion or metro, with mode_choice logit"
            raise InputError(Fault("what a place gets is known only for a plan with a forecast", mend))
        return cls(scenario, plan_map or study.draw(scenario, result), effects)

    @cached_property
    def by_train(self) -> "Gains":
        """For those who have no car."""
        return replace(self, effects=replace(self.effects, road_counts=False))

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {place["id"]: rank for rank, place in enumerate(self.effects.places)}

    def find(self, text: str) -> int:
        if (found := finder_of(self.effects.places).find(text)) is None:
            mend = suggestion(text, (place["name"] for place in self.effects.places), "Give the id of a town or zone")
            raise InputError(Fault(f"there is no one place {quoted(text)} with trips", mend))
        return self.numbers[found]

    def at(self, place_id: str) -> int | None:
        """That place, or else the one nearest to the station with that id."""
        if place_id in self.numbers:
            return self.numbers[place_id]
        spot = next((row for row in self.scenario.tables.get("stations", []) if row.get("id") == place_id), None)
        if not (spot and "x" in spot):
            return None
        space = Space(self.scenario.crs)
        gaps = space.points_from_map(self._xy) - space.points([(spot["x"], spot["y"])])
        return int(np.linalg.norm(gaps, axis=1).argmin())

    def file_stem(self, place: int) -> str:
        return f"place-{file_stem(self.effects.places[place]['name'])}"

    @property
    def usual_minutes(self) -> float:
        return float(self.scenario.settings["reach_minutes"])

    @property
    def _span(self) -> str:
        forecast = studies.get(self.scenario.study).forecast
        assert forecast
        return f"a {forecast.span}"

    @property
    def about_times(self) -> str:
        weighted = " Walking, waiting, feeder buses and parking count for more than their minutes on the clock."
        mode = "the quicker of train and road" if self.effects.road_counts else "train"
        said = f"A place is in reach by its time from door to door, by {mode}."
        return said + (weighted if self.scenario.settings.get("city_model") else "")

    @cached_property
    def _xy(self) -> Floats:
        return sharing.map_xy(self.scenario, self.effects)

    @cached_property
    def _sizes(self) -> Floats:
        people = self.effects.people
        return np.asarray(5 + (17 if len(people) < 200 else 7) * np.sqrt(people / (people.max() or 1)))

    def _map(self, looks: dict[str, str], legends: Sequence[str], tips: Sequence[str], named: Floats) -> MapView:
        """The plan's lines under a dot for each place. Those for which `named` is largest get a label."""
        labelled, marks = set(np.argsort(-named)[:_MOST_LABELS].tolist()), {legend: list[Feature]() for legend in looks}
        for rank in np.argsort(-self._sizes).tolist():
            place, priority = self.effects.places[rank], float(named[rank])
            label = place["name"] if rank in labelled and priority > 0 else ""
            tooltip, size, key = [place["name"], tips[rank]], float(self._sizes[rank]), key_of([place["id"]])
            marks[legends[rank]].append(Feature(self._xy[[rank]], tooltip, label, priority, size, key))
        lines = [
            Layer(layer.legend * is_new, replace(layer.style, size=2.5 if is_new else 1.2), features)
            for layer in self.plan_map.layers
            if layer.style.shape == "line"
            for is_new in [any(line.part for line in layer.features)]
            for features in [[replace(line, size=None, key="", label="") for line in layer.features]]
        ]
        dots = [Layer(legend, Style("circle", looks[legend], 11, rim=0.7), own) for legend, own in marks.items() if own]
        ground = replace(self.plan_map.ground, has_relief=False)  # The dots read better without it.
        return replace(self.plan_map, layers=[*lines, *dots], notes=["A dot's size shows its people."], ground=ground)

    def reach_map(self, place: int, minutes: float) -> MapView:
        before, after = (times[place] for times in self.effects.minutes)
        was, now = (is_reached[place] for is_reached in self.effects.reached(minutes))
        looks = {"Further": look.FAINT, "No longer in reach": look.LOSS, "In reach today": look.GAIN}
        looks["In reach with the plan"] = look.GREEN
        legends = np.array(list(looks))[np.select([was & now, now, was], [2, 3, 1], 0)].tolist()
        tips = list(map(_minutes, before.tolist(), after.tolist()))
        named = (self.effects.people + 1) * np.where(was != now, 100, np.where(now, 1, 0.1))
        named[place] = 0
        view, name = self._map(looks, legends, tips, named), self.effects.places[place]["name"]
        here = Layer(
            "", Style("star", look.INK, 20), [Feature(self._xy[[place]], [name], name, 1e15)], bold_labels=True
        )
        # All that is in reach, and the nearest of the rest.
        seen = np.argsort(np.minimum(before, after))[: max(round(1.5 * (was | now).sum()), 8)]
        return replace(view, layers=[*view.layers, here], extent=self._xy[seen])

    def access_map(self, minutes: float) -> MapView:
        within = self.effects.within(minutes)
        before, after = within["people_within_before"], within["people_within"]
        change = (after - before) / np.maximum(before, 1)
        looks = {"No change in the people in reach": look.FAINT, "Fewer people in reach": look.LOSS}
        looks |= {"Up to 10% more": look.SMALL_GAIN, "Over 10% more": look.GAIN}
        legends = np.array(list(looks))[np.select([change > _LARGE_GAIN, change > 1e-9, change < -1e-9], [3, 2, 1], 0)]
        tips = [f"{_change(*own)} people within {number(minutes)} min" for own in zip(before, after, strict=True)]
        return self._map(looks, legends.tolist(), tips, np.abs(change) * (self.effects.people + 1))

    def sentence_on(self, place: int, minutes: float) -> str:
        name, hours = self.effects.places[place]["name"], float(self.effects.of_places["hours_saved"][place])
        was, now = (float(is_reached[place] @ self.effects.people) for is_reached in self.effects.reached(minutes))
        said = f"{name} {'saves' if hours > 0 else 'loses'} {about(abs(hours))} hours of travel {self._span}"
        said += ", counting half of each journey."
        said = said if abs(hours) >= 0.05 else f"Travel times from {name} do not change."
        by = "" if self.effects.road_counts else " by train"
        today = "as today" if about(was) == about(now) else f"against {about(was)} today"
        return f"{said} With the plan, {about(now)} people are within {number(minutes)} minutes of it{by}, {today}."

    def figures(self, place: int, minutes: float) -> list[Figure]:
        own = {
            name: float(values[place])
            for name, values in (self.effects.within(minutes) | self.effects.of_places).items()
        }
        riders = _change(2 * own["riders_before"], 2 * own["riders"])  # The table has half of each at each end.
        return [
            Figure(f"Riders {self._span}, to and from", riders, "Both directions together."),
            *(
                Figure(
                    f"{name.title()} within {number(minutes)} min",
                    _change(own[f"{key}_before"], own[key]),
                    self.about_times,
                )
                for name in ("people", "jobs")
                if (key := f"{name}_within") in own
            ),
        ]

    def journeys(self, place: int) -> Grid:
        """Its busiest by train, with both directions together."""
        effects, size = self.effects, len(self.effects.places)
        rows = np.flatnonzero((effects.ends == place).sum(axis=0) == 1)
        others = effects.ends[:, rows].sum(axis=0) - place
        before, after = (np.bincount(others, effects.of_rows[name][rows], size) for name in ("riders_before", "riders"))
        rail = np.full((2, size), np.inf)
        rail[:, others] = effects.before.rail[rows], effects.after.rail[rows]
        busiest = [other for other in np.argsort(-np.maximum(before, after))[:_JOURNEYS].tolist() if other in others]
        cells = [
            [effects.places[other]["name"]]
            + [f"{minutes:,.0f}" if minutes < np.inf else "-" for minutes in rail[:, other].tolist()]
            + [about(float(riders[other])) for riders in (before, after)]
            for other in busiest
        ]
        header = [
            "To and from",
            "Weighted minutes by train today" if self.scenario.settings.get("city_model") else "Minutes by train today",
            "With the plan",
            f"Riders {self._span} today",
            "With the plan",
        ]
        return Grid(header, cells, "Its main journeys")

    @cached_property
    def table(self) -> list[Row]:
        return self.effects.table(self.usual_minutes)

    @property
    def sentence(self) -> str:
        losers, total = sharing.losers(self.table), sum(row["hours_saved"] for row in self.table)
        winners = [row for row in self.table[:3] if row["hours_saved"] > 1e-6]
        if not (winners or losers):
            return "No place gains or loses."
        said = f"The most time is saved in {listing(row['name'] for row in winners)}" if winners else "No place gains"
        if winners and (share := sum(row["hours_saved"] for row in winners) / (total or 1)) > 0 and share <= 1:
            said += f", with {percent(share)} of all the hours"
        lost = f"{about(-sum(row['hours_saved'] for row in losers))} hours {self._span}"
        lose = f"{count(len(losers), 'place loses', 'places lose')} {lost} in all"
        return f"{said}. {lose}, and {losers[0]['name']} loses most." if losers else f"{said}. No place loses."

    @property
    def losers(self) -> Grid:
        rows = [
            [row["name"], about(-row["hours_saved"]), _change(2 * row["riders_before"], 2 * row["riders"])]
            for row in sharing.losers(self.table)[:_MOST_BARS]
        ]
        header = ["Place", f"Hours lost {self._span}", f"Riders {self._span}"]
        return Grid(header, rows, "The places that lose most, counting half of each journey's hours")

    @cached_property
    def shares(self) -> list[Row]:
        return sharing.shares(self.scenario, self.effects)

    @property
    def groupings(self) -> list[str]:
        return list(dict.fromkeys(row["by"] for row in self.shares if row["hours_saved"]))

    def shares_chart(self, by: str) -> Bars:
        rows = [row for row in self.shares if row["by"] == by]
        largest = sorted(rows, key=lambda row: -abs(row["hours_saved"]))[:_MOST_BARS]
        bars = [
            Bar(row["group"], row["hours_saved"], "Gains" if row["hours_saved"] >= 0 else "Loses", note=note)
            for row in rows
            if row in largest
            for note in [f"{row['share_of_hours']:.0%} of the hours, {row['share_of_people']:.0%} of the people"]
        ]
        caption = f"These are the {_MOST_BARS} largest of {len(rows)}." if len(rows) > _MOST_BARS else ""
        named = {sharing.REGION: "region", "income": "income for each person"}.get(by, by)
        title, colours = f"How the benefit is shared, by {named}", {"Gains": look.GAIN, "Loses": look.LOSS}
        return Bars(title, f"Hours saved {self._span}", bars, colours, caption=caption, wide=True)
