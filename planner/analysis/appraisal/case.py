"""One plan, held fixed, under any values of the settings."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from planner import studies
from planner.core.forecast.business import TRAFFIC, Part, Yearly
from planner.core.forecast.cash_flow import CashFlow, acting_here_alone, cash_flow
from planner.core.forecast.schema import is_forecast
from planner.core.geometry import Floats
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.core.solving.result import Result
from planner.core.words import listing

_NODES = 4  # On each side of a setting's value, at which the plan is scored again for the draws.


def refuse_if_unfit(scenario: Scenario) -> None:
    if not studies.get(scenario.study).business:
        able = listing((name for name in studies.NAMES if studies.get(name).business), "or")
        raise InputError(Fault(f"the {scenario.study} study has no business case", f"Give a scenario of {able}"))
    if not is_forecast(scenario):
        problem = (
            "with mode_choice fastest, everyone takes the fastest route, which is too rough a forecast for a "
            "business case"
        )
        raise InputError(Fault(problem, "Set mode_choice to logit"))


class Case:
    """`result` is the scorer's for this scenario, or for one that differs only in what the business case assumes."""

    def __init__(self, scenario: Scenario, result: Result) -> None:
        self.scenario, self.result, self._study = scenario, result, studies.get(scenario.study)
        assert self._study.business
        self.business, self.price_index = self._study.business, self._study.business.price_index(scenario)
        # A result that an earlier release stored lacks some quantities.
        is_whole = result.indicators.keys() >= set(TRAFFIC)
        self.yearly = (
            self.business.yearly(scenario, result.indicators, result.tables) if is_whole else self._scored(scenario)
        )
        self.flow = self._flow(self.yearly, {})

    def _scored(self, scenario: Scenario) -> Yearly:
        problem = self._study.build(scenario)
        found = self._study.evaluate(problem, self._study.read_plan(problem, self.result.tables))
        return self.business.yearly(scenario, found.indicators, found.tables)

    def _flow(self, yearly: Yearly, changes: Mapping[str, Any]) -> CashFlow:
        with np.errstate(over="ignore", invalid="ignore"):
            return cash_flow(yearly, self.scenario.settings | dict(changes), self.business.upkeep, self.price_index)

    @cached_property
    def _narrowed(self) -> Scenario:
        return self.business.narrowed(self.scenario, self.result.tables)

    def _yearly_under(self, changes: Mapping[str, float]) -> Yearly:
        settings = self.scenario.settings
        if all(
            name in acting_here_alone(settings | dict(changes)) or value == settings[name]
            for name, value in changes.items()
        ):
            return self.yearly
        return self._scored(self._narrowed.replace(**changes))

    def npv_under(self, changes: Mapping[str, float]) -> float:
        return float(self._flow(self._yearly_under(changes), changes).npv)

    def flows_under(self, draws: Mapping[str, Floats]) -> CashFlow:
        """Exact for the cash flow's own settings. For each other, the quantities are read off a few scorings."""
        usual, count = np.array(self.yearly), len(next(iter(draws.values())))
        quantities = np.repeat(usual[None], count, axis=0)
        own_settings = acting_here_alone(self.scenario.settings)
        for name, values in ((name, values) for name, values in draws.items() if name not in own_settings):
            sides = (np.linspace(self.scenario.settings[name], end, _NODES + 1) for end in (values.min(), values.max()))
            nodes = np.unique(list(sides))
            scored = np.array([self._yearly_under({name: node}) for node in nodes.tolist()])
            weights = np.transpose([np.interp(values, nodes, unit) for unit in np.eye(len(nodes))])
            own = np.tensordot(weights, scored, 1)
            quantities = np.where(usual != 0, quantities * own / np.where(usual != 0, usual, 1), quantities + own)
        columns = {name: values[:, None] for name, values in draws.items()}
        return self._flow(Yearly(*quantities.swapaxes(0, 1)), columns)

    @cached_property
    def _problem(self) -> Any:
        return self._study.build(self.scenario)

    def _added_to(self, rest: Any) -> CashFlow:
        without = self._study.evaluate(self._problem, rest)
        yearly = self.business.yearly(self.scenario, without.indicators, without.tables)
        return self._flow(Yearly(*np.subtract(self.yearly, yearly)), {})

    @cached_property
    def _parts(self) -> list[tuple[Part[Any], CashFlow]]:
        """Each with what it adds when it comes last."""
        parts = self.business.parts(self._problem, self._study.read_plan(self._problem, self.result.tables))
        return [(part, self._added_to(part.without)) for part in parts]

    def parts(self) -> list[Row]:
        """The best first."""
        rows: list[Row] = [
            {"name": part.name, "bcr": own.bcr, "npv": npv, "benefits": npv + costs, "costs": costs}
            for part, own in self._parts
            for npv, costs in [(float(own.npv), float(own.costs))]
        ]
        return sorted(rows, key=lambda row: -(row["bcr"] or 0))

    def sound_parts(self) -> list[Part[Any]]:
        """Those that pay, and whose schemes pay. Each link of a corridor would otherwise claim all of its benefit."""
        paying = (part for part, own in self._parts if own.npv > 0)
        return [
            part
            for part in paying
            if part.without_its_scheme is None or self._added_to(part.without_its_scheme).npv > 0
        ]

    def chosen_and_paying(self) -> set[str]:
        """The map's names of what the search chose freely in the sound parts."""
        return {name for part in self.sound_parts() for name in part.chosen}
