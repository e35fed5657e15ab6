"""What a study must supply. All else in the product is written against this shape."""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from planner.core.layers import MapView
from planner.core.result import Result
from planner.core.run import Outcome, Run
from planner.core.scenario import Scenario, Schema
from planner.core.tables import Table, Tables

Problem = TypeVar("Problem")
Plan = TypeVar("Plan")


@dataclass(frozen=True)
class Evaluation:
    """The scorer's verdict on a plan."""

    objective: float
    indicators: dict[str, Any]
    tables: Tables
    broken_rules: Sequence[str] = ()
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Figure:
    """A headline number, in the analyst's words."""

    label: str
    value: str
    help: str


@dataclass(frozen=True)
class Answer:
    sentence: str
    figures: Sequence[Figure]


@dataclass(frozen=True)
class Method:
    title: str
    help: str
    # "module:function". Imported on first use, so that reading a stored result loads no compiler.
    source: str

    def load(self) -> Callable[[Any, Run], Outcome[Any]]:
        function: Callable[[Any, Run], Outcome[Any]] = pkgutil.resolve_name(self.source)
        return function


@dataclass(frozen=True)
class Study(Generic[Problem, Plan]):
    schema: Schema
    title: str
    question: str
    how_it_works: str
    citation: str
    result_tables: tuple[Table, ...]
    methods: Mapping[str, Method]
    time_limit: float
    build: Callable[[Scenario], Problem]
    maximises: Callable[[Scenario], bool]
    read_plan: Callable[[Problem, Mapping[str, Any]], Plan]
    evaluate: Callable[[Problem, Plan], Evaluation]
    answer: Callable[[Scenario, Result], Answer]
    draw: Callable[[Scenario, Result | None], MapView]
    # Compiles or loads the search loops, so that no time limit pays for it.
    warm_up: Callable[[], None]
    # Tables that the page draws beside a plan, each a "module:function" of the problem and a run.
    analyses: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.schema.study
