"""The report on one plan. It is built around the decision, and its first page stands alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from planner import studies
from planner.analysis.accuracy import accuracy_of
from planner.analysis.appraisal import showing
from planner.analysis.appraisal.appraisal import Appraisal
from planner.analysis.certainty import accuracy_is_in_a_caution
from planner.analysis.evidence import Evidence, evidence_for
from planner.analysis.headline import headline, summary
from planner.analysis.options import showing as of_ranking
from planner.analysis.options.option import DO_MINIMUM
from planner.analysis.options.ranking import HOLDS, NEEDS_THE_FORECAST, Ranking
from planner.analysis.places.gains import Gains
from planner.analysis.pooling import Pooling
from planner.core.forecast.market import where_from
from planner.core.forecast.schema import is_forecast
from planner.core.scenario.scenario import Scenario, assumptions
from planner.core.showing.charts import Bars, Chart
from planner.core.showing.document import Block, Bullets, Document, Grid, Heading, Section, Slide, Text, Tiles
from planner.core.showing.layers import MapView
from planner.core.solving.result import Result
from planner.core.solving.run import Options
from planner.core.solving.study import Answer, Study
from planner.core.words import count, large, listing, number
from planner.exports import report_appendices as appendices
from planner.exports.report_parts import how_sure, map_picture, pictures, tiles, validation

_MOST_GROUPINGS, _MOST_ROUTES, _MOST_BARS_ON_A_SLIDE = 4, 10, 24
_INPUTS_AS_TRUE = (
    "The search takes the inputs as true. We have not measured their errors, and the appendix lists what they assume."
)


def _two_digits(value: float) -> str:
    """A forecast and an early estimate of cost support no more."""
    rounded = float(f"{value:.2g}")
    return large(rounded) if abs(rounded) >= 1e6 else number(rounded)


def _fits_a_slide(chart: Chart) -> bool:
    return not isinstance(chart, Bars) or len({bar.label for bar in chart.bars}) <= _MOST_BARS_ON_A_SLIDE


@dataclass(frozen=True, eq=False)
class Report:
    scenario: Scenario
    result: Result
    view: MapView
    options: Options
    charts: Sequence[Chart] = ()  # On what other plans would give, such as the budget curve.
    appraisal: Appraisal | None = None
    gains: Gains | None = None
    ranked: Ranking | None = None
    trains: tuple[Scenario, Result] | None = None
    pooling: Pooling | None = None
    shows_each_option: bool = False

    @property
    def _study(self) -> Study[Any, Any]:
        return studies.get(self.scenario.study)

    @cached_property
    def _answer(self) -> Answer:
        if not self.result.has_plan:
            return Answer(summary(self.scenario, self.result), [])
        return headline(self.scenario, self.result, self.appraisal._verdict if self.appraisal else None)

    @property
    def _case(self) -> Appraisal | None:
        """If anything is built."""
        return self.appraisal if self.appraisal and self.appraisal.indicators["bcr"] is not None else None

    @cached_property
    def _evidence(self) -> Evidence | None:
        return evidence_for(self.scenario) if self._study.forecast else None

    @cached_property
    def _parts_that_pay(self) -> list[str]:
        """If the whole does not."""
        if not self._case or self._case.indicators["npv"] > 0:
            return []
        return [part.name for part in self._case._case.sound_parts()]

    def _recommendation(self) -> str:
        if not self.result.has_plan:
            return "No plan can be recommended yet."
        if not (self.ranked and is_forecast(self.scenario)):
            return "This is the plan that we recommend." if self.result.method != "score" else "This plan was given."
        best = next(row for row in self.ranked.tables["options"] if row["option"] == self.ranked.preferred)
        is_sure, own = (best["chance_best"] or 0) >= HOLDS, self.ranked._options[self.ranked.preferred]
        if self.ranked.preferred == DO_MINIMUM:
            if self._parts_that_pay:
                return "We do not recommend this plan as a whole."
            return "We recommend building nothing." if is_sure else "On today's evidence, we recommend not building."
        name = "this plan" if own.result.tables is self.result.tables else f"“{own.name}” instead of this plan"
        return (
            f"We recommend building {name}." if is_sure else f"We recommend further study of {name}, before building."
        )

    def _figures(self) -> Tiles:
        values, forecast = self.result.indicators, self._study.forecast
        if not (self._case and forecast):
            return tiles(self._answer.figures)
        return Tiles(
            [
                ("Construction", f"{_two_digits(values['cost'])} {self.scenario.settings['money_unit']}"),
                (f"New riders a {forecast.span}", _two_digits(values["riders"] - values["riders_before"])),
                (f"Hours saved a {forecast.span}", _two_digits(values["hours_saved"])),
                ("Benefit-cost ratio", self._case._verdict.ratio_and_range),
            ]
        )

    def _main_caution(self) -> str:
        cautions = [*(self.result.messages if self.result.has_plan else []), *self._answer.cautions]
        if is_forecast(self.scenario):
            if not accuracy_is_in_a_caution(self.scenario, self.result):
                cautions.insert(0, f"{accuracy_of(self.scenario).in_brief}.")
        elif self._study.forecast:
            cautions.append("In this model everyone takes the fastest way, which overrates riders.")
        return " ".join(cautions or ["The plan is only as good as its inputs.", *assumptions(self.scenario)[:1]])

    def _what_the_map_shows(self) -> str:
        if not self.result.has_plan:
            return "The study area"
        is_refused = self._case and self.ranked and self.ranked.preferred == DO_MINIMUM
        return "The plan that was appraised, and is not recommended" if is_refused else "The plan"

    def _first_page(self) -> Section:
        said, advice, caution = self._answer.sentence, self._recommendation(), f"Caution: {self._main_caution()}"
        if parts := self._parts_that_pay:
            said += f" These parts may pay by themselves, and deserve a study of their own: {listing(parts, most=5)}."
        if self.pooling:
            said += f" {self.pooling.in_brief}"
        picture = map_picture(self.view, self._what_the_map_shows(), said)
        figures = [self._figures()] if self.result.has_plan else []
        blocks: list[Block] = [Text(advice, is_lead=True), Text(said), *figures, picture, Text(caution)]
        return Section("", blocks, [Slide(advice.removesuffix("."), [said, caution], picture, *figures)])

    def _today(self) -> Section:
        scenario, values, forecast = self.scenario, self.result.indicators, self._study.forecast
        lines = [self._study.do_minimum]
        if forecast and "riders_before" in values:
            lines.append(f"It carries about {_two_digits(values['riders_before'])} riders a {forecast.span}.")
        links, kind = scenario.tables.get("links", []), "high-speed " * bool(scenario._schema.table("slow_links"))
        old, new = (sum(row.get(name) is True for row in links) for name in ("existing", "being_built"))
        if old:
            being_built = f", of which {new} {'is' if new == 1 else 'are'} still being built" * bool(new)
            lines.append(f"It has {count(old, f'{kind}link')}{being_built}.")
        picture = map_picture(self._study.draw(scenario, None), "The study area without the plan")
        title = "Today's network and the do-minimum"
        return Section(title, [Text(" ".join(lines)), picture], [Slide(title, lines, picture)], starts_a_page=True)

    def _the_options(self) -> Section:
        blocks, slides, charts = list[Block](), list[Slide](), list(self.charts)
        if self.ranked and any(option.cost for option in self.ranked._options.values()):
            (said, *notes), table, phases = (
                self.ranked.messages,
                of_ranking.options(self.ranked),
                of_ranking.phases(self.ranked),
            )
            notes = [note for note in notes if note != NEEDS_THE_FORECAST]
            blocks += [
                Text(said),
                table,
                Bullets([*notes, *of_ranking.terms(self.ranked)]),
                *([phases] if phases.rows else []),
            ]
            slides.append(Slide("The options", [said], table))
        slides += [Slide(chart.title, shown=chart) for chart in ([] if self.pooling else charts[:1])]
        return Section("The options", [*blocks, *pictures(charts)], slides)

    def _what_pooling_gains(self) -> Section:
        """In the deck it takes the budget curve's place."""
        if not self.pooling:
            return Section("", [])
        title, said = "What pooling the countries' budgets gains", self.pooling.sentence
        lines, picture = [said, " ".join(self.pooling.details)], None
        if self.pooling.plans_differ:
            picture = map_picture(self.pooling.map, "Where the two plans differ", said)
        blocks: list[Block] = [*map(Text, lines), *([picture] if picture else [])]
        return Section(title, blocks, [Slide(title, [said, *self.pooling.details[:3]], picture)])

    def _the_plan(self) -> Section:
        charts = list(self._study.charts(self.scenario, self.result)) if self.result.has_plan else []
        sources = [Text(said)] if self.result.has_plan and (said := where_from(self.result.indicators)) else []
        shown = sorted(filter(_fits_a_slide, charts), key=lambda chart: not chart.wide)[: 1 if self._case else 3]
        return Section("What the plan does", [*sources, *pictures(charts)], [Slide(c.title, shown=c) for c in shown])

    def _who_gains(self) -> Section:
        if not (gains := self.gains) or not self.result.indicators["cost"]:
            return Section("", [])
        title = f"The change in the people within {number(gains.usual_minutes)} minutes of each place"
        picture = map_picture(gains.access_map(gains.usual_minutes), title, gains.sentence)
        blocks: list[Block] = [Text(f"{gains.sentence} {gains.about_times}"), picture]
        blocks += [
            *([gains.losers] if gains.losers.rows else []),
            *pictures([gains.shares_chart(by) for by in gains.groupings[:_MOST_GROUPINGS]]),
        ]
        return Section(
            "Who gains",
            blocks,
            [
                Slide(
                    "Who gains",
                    [gains.sentence, f"The map is about access. It shows {title[0].lower()}{title[1:]}."],
                    picture,
                )
            ],
        )

    def _the_trains(self) -> Section:
        if not self.trains:
            return Section("", [])
        (scenario, result), title = self.trains, "The trains that would run"
        answer, (routes, size) = headline(scenario, result), next(appendices.plan_tables(scenario, result))
        picture = map_picture(studies.get(scenario.study).draw(scenario, result), "The routes", answer.sentence)
        caption = "The routes" if size <= _MOST_ROUTES else f"The {_MOST_ROUTES} busiest of the {size} routes"
        table = Grid(routes.header[:5], [row[:5] for row in routes.rows[:_MOST_ROUTES]], caption)
        figures = tiles(answer.figures)
        return Section(
            title, [Text(answer.sentence), figures, picture, table], [Slide(title, [answer.sentence], picture, figures)]
        )

    def _risks(self) -> Section:
        blocks, slides, sure = list[Block](), list[Slide](), how_sure(self.scenario, self.result)
        if case := self._case:
            said, charts = showing.sentence(case), showing.charts(case)
            blocks += [
                Heading("Business case"),
                Text(said),
                tiles(showing.figures(case)),
                Bullets(showing.details(case)),
            ]
            blocks += pictures(charts)
            slides.append(Slide("What the verdict rests on", [said], charts[-1] if charts else None))
        counted, chart = ([self._evidence.sentence], self._evidence.chart) if self._evidence else ([], None)
        blocks += [Heading("Validation against counts"), *validation(self._evidence)] if self._evidence else []
        lines = [sure] if is_forecast(self.scenario) else [sure, _INPUTS_AS_TRUE]
        blocks += [*([Heading("How sure we are")] if blocks else []), Text(" ".join(lines))]
        return Section("Risks and evidence", blocks, [*slides, Slide("How sure we are", [*counted, *lines], chart)])

    def _appendices(self) -> list[Section]:
        scenario, result = self.scenario, self.result
        sections = [appendices.assumed(scenario)]
        sections += [appendices.pooling(self.pooling)] if self.pooling else []
        sections += [appendices.each_option(self.ranked, result)] if self.ranked and self.shows_each_option else []
        sections += appendices.business_case(self.appraisal) if self.appraisal else []
        if result.has_plan:
            sections.append(
                Section("Long sections", list(pictures(self._study.charts_for_reports(scenario, result))), [])
            )
            sections.append(appendices.the_plan(scenario, result))
        more = appendices.method(scenario, result), appendices.sources(scenario, self.view)
        return appendices.lettered([*sections, *more, appendices.reproducing(result, self.options)])

    def document(self) -> Document:
        choice = self._first_page, self._today, self._the_options, self._what_pooling_gains
        effects = self._the_plan, self._who_gains, self._the_trains, self._risks
        sections = [section for part in (*choice, *effects) if (section := part()).blocks]
        return Document(self._study.question, self.scenario.name, [*sections, *self._appendices()])
