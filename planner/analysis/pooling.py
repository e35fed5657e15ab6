"""What countries gain by pooling their budgets, and which links across borders are built only then."""

from dataclasses import dataclass
from functools import cached_property

from planner import studies
from planner.analysis import overlaying
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.core.showing.document import Grid
from planner.core.showing.layers import MapView
from planner.core.solving import solver
from planner.core.solving.result import Result
from planner.core.words import about, count, listing
from planner.running.plan_sharing import better_of
from planner.studies.expansion.business import value_of_links

_HOW_TO_READ_IT = (
    "Each plan is the best that a search found, and takes the forecast as true. Another search may choose other links. "
    "The links of one corridor need each other, so their net benefits must not be added up."
)


def applies(scenario: Scenario) -> bool:
    countries = {row.get("country") for row in scenario.tables.get("cities", [])}
    return scenario.study == "expansion" and None not in countries and len(countries) > 1


def both_ways(scenario: Scenario) -> tuple[Scenario, Scenario]:
    """Pooled, and with a budget for each country. Both have the same money in all."""
    apart = scenario.replace(pooled=False)
    own = sum(row["budget"] for row in apart.tables.get("budgets", [])) or scenario.settings["budget"]
    return scenario.replace(pooled=True, budget=min(own, scenario.settings["budget"])), apart


@dataclass(frozen=True, eq=False)
class Pooling:
    pooled: tuple[Scenario, Result]
    apart: tuple[Scenario, Result]

    @classmethod
    def of(cls, scenario: Scenario, pooled: Result, apart: Result) -> "Pooling":
        """A pool may always build what the countries would have built apart."""
        together, each = both_ways(scenario)
        return cls((together, better_of(together, pooled, apart)), (each, apart))

    @cached_property
    def _across_borders(self) -> list[tuple[Row, float]]:
        """Those that only the pool builds, each with the net benefit that it adds to the rest of that plan."""
        (scenario, result), built = (
            self.pooled,
            {frozenset((r["from"], r["to"])) for r in self.apart[1].tables["links"]},
        )
        country = {row["id"]: row["country"] for row in scenario.tables["cities"]}
        rows = [
            r
            for r in result.tables["links"]
            if country[r["from"]] != country[r["to"]] and frozenset((r["from"], r["to"])) not in built
        ]
        worth = value_of_links(scenario, result.tables, rows)
        return sorted(zip(rows, worth, strict=True), key=lambda pair: -pair[1])

    @property
    def _gain(self) -> float:
        return float(self.pooled[1].indicators["net_benefit"] - self.apart[1].indicators["net_benefit"])

    @property
    def plans_differ(self) -> bool:
        return self.pooled[1].tables["links"] != self.apart[1].tables["links"] and bool(self._gain)

    @property
    def in_brief(self) -> str:
        if not self.plans_differ:
            return "Pooling the countries' budgets gains nothing here: we found the same plan both ways."
        amount = f"{about(abs(self._gain))} {self.pooled[0].settings['money_unit']}"
        return f"Pooling the countries' budgets {'gains' if self._gain > 0 else 'loses'} {amount} of net benefit."

    @property
    def sentence(self) -> str:
        if not self.plans_differ:
            return self.in_brief
        if not (paying := [row["name"] for row, worth in self._across_borders if worth > 0]):
            return f"{self.in_brief} The pool builds no further link across a border that pays."
        links = count(len(paying), "link across a border that pays", "links across borders that pay")
        return f"{self.in_brief} Only the pool builds {links}: {listing(paying, most=5)}."

    @property
    def details(self) -> list[str]:
        settings, is_given = self.pooled[0].settings, bool(self.apart[0].tables.get("budgets"))
        shared = "a budget of its own" if is_given else "a share by its people"
        money = f"{about(settings['budget'])} {settings['money_unit']}"
        lines = [f"Both plans may spend {money}. Apart, each country has {shared}."]
        if self.plans_differ:
            for name, (_, own) in (("The pool spends", self.pooled), ("The countries apart spend", self.apart)):
                cost, net = (about(own.indicators[figure]) for figure in ("cost", "net_benefit"))
                lines.append(f"{name} {cost}, for a net benefit of {net}.")
            lines.append(_HOW_TO_READ_IT)
        return lines

    @property
    def links(self) -> Grid:
        unit = self.pooled[0].settings["money_unit"]
        rows = [
            [row["name"], about(row["km"]), about(row["cost"]), about(worth)] for row, worth in self._across_borders
        ]
        header = ["Link", "Length (km)", f"Cost ({unit})", f"Net benefit, if added last ({unit})"]
        return Grid(header, rows, "Links across borders that only the pool builds")

    @property
    def countries(self) -> Grid:
        scenario, apart = self.apart
        pooled = solver.score(studies.get(scenario.study), scenario, self.pooled[1].tables).tables["countries"]
        spent = {row["country"]: row["cost"] for row in pooled}
        rows = [
            [row["country"], *map(about, (row["budget"], row["cost"], spent[row["country"]]))]
            for row in apart.tables["countries"]
        ]
        unit = scenario.settings["money_unit"]
        return Grid(
            ["Country", f"Its budget ({unit})", "Spent there, apart", "Spent there, pooled"],
            rows,
            "Each country",
        )

    @cached_property
    def tables(self) -> list[Grid]:
        return [grid for grid in (self.links, self.countries) if grid.rows]

    @cached_property
    def map(self) -> MapView:
        return overlaying.map_of_differences(
            overlaying.overlay([self.apart, self.pooled]), ["the countries' own plans", "the pooled plan"]
        )
