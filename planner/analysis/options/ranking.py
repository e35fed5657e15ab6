"""The table of options, and which of them is preferred."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from planner import studies
from planner.analysis.appraisal import risk
from planner.analysis.appraisal.limits import DRAWS
from planner.analysis.appraisal.showing import chance
from planner.analysis.appraisal.verdict import verdict_on
from planner.analysis.options.option import DO_MINIMUM, NOTHING, OPTIMISED, Option, schemes_of, task_for
from planner.core.forecast.schema import is_forecast
from planner.core.geometry import Floats
from planner.core.scenario import frames
from planner.core.scenario.faults import InputError
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row, Tables
from planner.core.solving import solver
from planner.core.solving.result import BREAKS_RULES, Result
from planner.core.words import about, suggestion
from planner.running.task import Task

THIS_PLAN = "This plan"
NEEDS_THE_FORECAST = "The net present values and the ratios need the forecast. Set mode_choice to logit to get them."
HOLDS = 0.9  # Of the draws, as one end of the verdict's range.
Key = tuple[str, int | None]  # An option, and the phase up to which it is built. None for all of it.


@dataclass(frozen=True)
class Ranking:
    """The do-minimum, each scheme and the optimised plan, side by side."""

    preferred: str
    tables: Tables = field(repr=False)
    messages: list[str]  # The first says which option is preferred.
    _scenario: Scenario = field(repr=False, compare=False)
    _options: dict[str, Option] = field(repr=False, compare=False)

    def plan(self, option: str) -> tuple[Scenario, Result]:
        """That option's result, and its own scenario, which has the scheme's new stops and links."""
        if option not in self._options:
            raise KeyError(f"There is no option {option!r}. {suggestion(option, self._options)}")
        return self._options[option].scenario, self._options[option].result

    def frame(self, name: str) -> Any:
        """A copy of a table, as a DataFrame."""
        frames.check_name(name, self.tables)
        return frames.plain_frame(self.tables[name])

    def to_dict(self) -> dict[str, Any]:
        """What `planner options --json` prints."""
        return copy.deepcopy({"preferred": self.preferred, "tables": self.tables, "messages": self.messages})


def tasks(scenario: Scenario) -> dict[Key, Task]:
    found: dict[Key, Task] = {}
    for name, scheme in ({DO_MINIMUM: NOTHING} | schemes_of(scenario)).items():
        found[name, None] = whole = task_for(scenario, scheme)
        found |= {(name, phase): Task(whole.scenario, scheme=scheme.until(phase)) for phase in scheme.phases[:-1]}
    return found


def scored(scenario: Scenario, on_progress: Callable[..., None] | None = None) -> dict[Key, Option]:
    """In this process."""
    study, found = studies.get(scenario.study), dict[Key, Option]()
    for (name, phase), task in tasks(scenario).items():
        assert task.scheme
        study.prepare(task.scenario, on_progress)
        result = solver.score_scheme(study, task.scenario, task.scheme)
        found[name, phase] = Option(name, task.scenario, result, task.scheme)
    return found


def _present(option: Option) -> tuple[float, float]:
    """The present values of its costs and of its benefits."""
    assert option.case
    return (costs := float(option.case.flow.costs)), costs + float(option.case.flow.npv)


def _step(lower: Option, higher: Option) -> float | None:
    """The benefit of each unit of the further cost."""
    costs, benefits = np.subtract(_present(higher), _present(lower)).tolist()
    return float(benefits / costs) if costs > 1e-9 else None


def _increments(options: Sequence[Option]) -> dict[str, Row]:
    """An option is dominated if another brings as much for less, or more for as much."""
    found, kept = dict[str, Row](), list[Option]()
    for option in sorted(options, key=lambda option: (_present(option)[0], -_present(option)[1])):
        costs, benefits = _present(option)
        is_dominated = any(_present(own)[1] >= benefits and _present(own) != (costs, benefits) for own in kept)
        lower = next((own for own in reversed(kept) if _present(own)[0] < costs - 1e-9), None)
        found[option.name] = {"dominated": is_dominated}
        found[option.name] |= {"incremental_bcr": _step(lower, option), "against": lower.name} if lower else {}
        kept += [] if is_dominated or (kept and _present(kept[-1]) == (costs, benefits)) else [option]
    return found


def _figures(option: Option) -> Row:
    return {
        "cost": option.cost,
        "riders": option.riders,
        "hours_saved": option.result.indicators.get("hours_saved"),
        "npv": option.npv,
        "bcr": option.case.flow.bcr if option.case else None,
    }


def _phases(found: Mapping[Key, Option]) -> Iterator[Row]:
    """Each with what it adds to those before it."""
    for whole in (option for (_, phase), option in found.items() if phase is None):
        periods = whole.scheme.phases if whole.scheme else []
        steps = [found[DO_MINIMUM, None], *(found.get((whole.name, period), whole) for period in periods)]
        for period, (before, after) in zip(periods, pairwise(steps), strict=True):
            old, new = _figures(before), _figures(after)
            added = {name: None if value is None else value - (old[name] or 0) for name, value in new.items()}
            yield {"option": whole.name, "period": period} | added | {"bcr": after.case and _step(before, after)}


def _drawn(scenario: Scenario, options: Sequence[Option]) -> dict[str, Floats]:
    """The net present values. All options meet the same draws."""
    ranges = risk.ranges_of(scenario)
    return {option.name: verdict_on(option.case, ranges, DRAWS, 0).npvs for option in options if option.case}


def _chances(npvs: Mapping[str, Floats]) -> dict[str, float]:
    """That each is the best. The earlier wins a tie."""
    best = np.argmax(list(npvs.values()), axis=0)
    return {name: float((best == rank).mean()) for rank, name in enumerate(npvs)}


def _called(option: str) -> str:
    return (
        f"the {option.lower()}"
        if option in (DO_MINIMUM, OPTIMISED)
        else "this plan"
        if option == THIS_PLAN
        else f"“{option}”"
    )


def _opening(text: str) -> str:
    return text[0].upper() + text[1:]


def _sentence(best: Option, options: Sequence[Option], chances: Mapping[str, float]) -> str:
    said, others = f"{_opening(_called(best.name))} is preferred", [own for own in options if own.cost]
    if not others:
        return "There is nothing to rank: no option builds anything. Draw a scheme, or add the table schemes."
    if best.npv is None:
        said += f", because it has the best {studies.get(best.scenario.study).objective(best.scenario).name}."
    elif best.scheme != NOTHING:
        said += f", with a net present value of {about(best.npv)} {best.scenario.settings['money_unit']}."
    else:
        said += ", because no option pays." if all(own.worth <= 0 for own in others) else "."
    if len(chances) > 1:
        share, rival = chances[best.name], max(chances.keys() - {best.name}, key=lambda name: (chances[name], name))
        said += " That holds across the risks" if share >= HOLDS else " With the risks, that is not certain"
        said += f": it is the best in {chance(share)} of the draws"
        said += "." if share >= HOLDS else f", and {_called(rival)} in {chance(chances[rival])}."
    if better := max((own for own in options if own.worth > best.worth), key=lambda own: own.worth, default=None):
        said += f" {_opening(_called(better.name))} would be better, but it breaks a rule."
    elif best.scheme == NOTHING and best.case and len(others) > 1:
        most = max(others, key=lambda own: (own.case and own.case.flow.bcr) or 0)
        is_of_use = most.case and (most.case.flow.bcr or 0) > 0
        said += f" Of the others, {_called(most.name)} returns most for its cost." if is_of_use else ""
    return said


def _notes(scenario: Scenario, options: Sequence[Option]) -> Iterator[str]:
    for option in options:
        if rules := option.broken_rules:
            yield f"“{option.name}” breaks {'a rule' if len(rules) == 1 else 'the rules'}. {' '.join(rules)}"
        yield from (f"“{option.name}”: {note}" for note in option.notes)
    if not is_forecast(scenario):
        yield NEEDS_THE_FORECAST


def rank(scenario: Scenario, found: Mapping[Key, Option], optimised: Result | None) -> Ranking:
    """`found` answers the `tasks`. The optimised plan may be left out."""
    options = [option for (_, phase), option in found.items() if phase is None]
    options += [Option(OPTIMISED, scenario, optimised)] if optimised and optimised.has_plan else []
    options.sort(key=lambda option: _present(option)[0] if option.case else option.cost)
    allowed = [option for option in options if not option.broken_rules]
    best, has_cases = max(allowed, key=lambda option: option.worth), is_forecast(scenario)
    chances, increments = (_chances(_drawn(scenario, allowed)), _increments(options)) if has_cases else ({}, {})
    rows = [
        {"option": option.name}
        | _figures(option)
        | {"discounted_cost": _present(option)[0] if option.case else None}
        | {"incremental_bcr": None, "against": None, "dominated": None}
        | increments.get(option.name, {})
        | {"chance_best": chances.get(option.name), "broken_rules": " ".join(option.broken_rules)}
        for option in options
    ]
    messages = [_sentence(best, options, chances), *_notes(scenario, options)]
    if optimised and not optimised.has_plan:
        messages.append(" ".join(["There is no optimised plan.", *optimised.messages]))
    tables = {"options": rows, "phases": list(_phases(found))}
    return Ranking(best.name, tables, messages, scenario, {option.name: option for option in options})


def around(scenario: Scenario, result: Result) -> Ranking:
    """For a report. A plan that was only scored may be one of the schemes, so it stands beside the do-minimum alone."""
    if result.method != "score":
        with suppress(InputError):  # A scheme that cannot be built must not cost her the report.
            return rank(scenario, scored(scenario), result)
    today = solver.score_scheme(studies.get(scenario.study), scenario, NOTHING)
    found: dict[Key, Option] = {(DO_MINIMUM, None): Option(DO_MINIMUM, scenario, today, NOTHING)}
    as_scored = (
        replace(result, status="infeasible", messages=result.messages[1:])
        if BREAKS_RULES in result.messages
        else result
    )
    name = THIS_PLAN if result.method == "score" else OPTIMISED
    return rank(scenario, found | {(name, None): Option(name, scenario, as_scored)}, None)
