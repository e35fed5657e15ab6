"""The plans that the analyst has seen, so that a search's bad luck does not read as the effect of a change."""

from functools import partial, reduce

from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Tables
from planner.core.solving.result import Result
from planner.running.plan_sharing import better_of

_LATEST = 3


class History:
    """Keeps the first plan, and the latest few."""

    def __init__(self) -> None:
        self._seen: list[Result] = []
        self._latest: Result | None = None

    def add(self, result: Result | None) -> None:
        if result and result.has_plan:
            self._latest = result
            if result not in self._seen:
                self._seen = [*self._seen[:1], *self._seen[1:][1 - _LATEST :], result]

    @property
    def latest_plan(self) -> Tables | None:
        return self._latest.tables if self._latest else None

    def best_for(self, scenario: Scenario, found: Result) -> Result:
        """What was found, unless an earlier plan keeps this scenario's rules and beats it."""
        return reduce(partial(better_of, scenario), self._seen, found)
