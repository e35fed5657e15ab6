"""What the analyst forced and banned, as the rows of `paths` that it comes to."""

from dataclasses import dataclass, field

from planner.core.scenario.scenario import Scenario
from planner.core.scenario.switches import is_on
from planner.studies.freight.week.schema import CHOOSING


@dataclass(frozen=True)
class Choices:
    closed: frozenset[str] = frozenset()  # Terminals.
    banned: frozenset[int] = frozenset()  # With the trains of closed terminals.
    # Of each list, at least one train runs.
    forced_paths: dict[str, list[int]] = field(default_factory=dict)
    forced_terminals: dict[str, list[int]] = field(default_factory=dict)

    @property
    def forced(self) -> list[list[int]]:
        return [*self.forced_paths.values(), *self.forced_terminals.values()]

    @property
    def has_bans(self) -> bool:
        return bool(self.closed or self.banned)


def choices_of(scenario: Scenario) -> Choices:
    if not is_on(CHOOSING, scenario.settings):
        return Choices()
    terminals, paths = scenario.tables["terminals"], scenario.tables["paths"]
    closed = frozenset(row["id"] for row in terminals if row.get("choice") == "ban")
    calling: dict[str, list[int]] = {row["id"]: [] for row in terminals if row.get("choice") == "force"}
    banned, forced = set[int](), dict[str, list[int]]()
    for train, row in enumerate(paths):
        if row.get("choice") == "ban" or closed & {row["from"], row["to"]}:
            banned.add(train)
        if row.get("choice") == "force":
            forced.setdefault(row["id"], []).append(train)
        if row["to"] in calling:
            calling[row["to"]].append(train)
    return Choices(closed, frozenset(banned), forced, calling)
