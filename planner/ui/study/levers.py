"""The sidebar's widgets. The scenario holds every value; a widget only shows and changes it."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from planner.core.scenario.settings import SettingInfo, describe, in_play
from planner.core.scenario.switches import is_on
from planner.core.words import round_step, shown_unit, with_unit
from planner.store import demo
from planner.ui.desk.desk import Desk
from planner.ui.widgets.binding import bound, bound_choice, bound_or_blank
from planner.ui.widgets.text import plain

Lever = str | Callable[[Desk], None]  # A setting's name, or a widget of the page's own.

_MOST_LISTED = 10


def _info(desk: Desk, name: str) -> SettingInfo:
    return describe(desk.study.schema.settings)[name]


def _times(value: Any, factor: float) -> Any:
    return value if factor == 1 or value is None else float(f"{value * factor:.12g}")


def _tied(desk: Desk, name: str, place: str) -> dict[str, Any]:
    info, settings = _info(desk, name), desk.scenario.settings
    unit, factor = shown_unit(info.unit)
    label = plain(with_unit(info.title, unit, settings["money_unit"]))
    # A slow browser hands back old values. So a widget is made anew for each scenario, and when its twin has moved.
    moves: Counter[str] = desk.showing.setdefault(f"moves of {name}", Counter())
    twins_moves = moves.total() - moves[place]
    key, value = f"{desk.draft.source}:{place}:{name}:{twins_moves}", _times(settings[name], factor)

    def change(typed: Any) -> None:
        if moves.total() - moves[place] == twins_moves:
            moves[place] += 1
            desk.draft.change({name: _times(typed, 1 / factor)})

    if info.labels:
        tie = bound_choice(key, info.labels, value, change)
    else:
        tie = (bound_or_blank if info.optional and info.kind is not str else bound)(key, value, change)
    return {"label": label, "help": info.help, **tie}


def setting(desk: Desk, name: str, place: str = "lever") -> None:
    info, tied = _info(desk, name), _tied(desk, name, place)
    if info.labels:
        st.selectbox(format_func=info.labels.__getitem__, **tied)
    elif info.kind is bool:
        st.toggle(**tied)
    elif info.kind is str:
        st.text_input(max_chars=60, placeholder="Not set", **tied)
    else:
        factor = shown_unit(info.unit)[1]
        limits = [None if limit is None else info.kind(limit * factor) for limit in (info.minimum, info.maximum)]
        usual = abs(desk.draft.original.settings[name] or info.default or 0) * factor or (10 if info.unit else 1)
        step = 1 if info.kind is int else 1.0 if info.unit == "share" else round_step(usual / 10)
        shown_as = "%d" if info.kind is int else "%.10g"
        st.number_input(min_value=limits[0], max_value=limits[1], step=step, format=shown_as, **tied)


def slider_format(values: Sequence[float], unit: str) -> str:
    """Separates thousands, with the decimals that the values need. A unit that could be markup is left out."""
    decimals = max(len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in values)
    return f"%,.{decimals}f" + f" {unit}" * bool(re.fullmatch(r"(?:[^\W_]|[ €£¥]){1,12}", unit))


def budget(desk: Desk) -> None:
    top, settings = desk.draft.budgets[-1], desk.scenario.settings
    step = round_step(top / 200)
    st.slider(
        min_value=0.0,
        max_value=float(top),
        step=step,
        format=slider_format([step, settings["budget"]], settings["money_unit"]),
        # A slider whose range changes under the same key falls back to its least value.
        **_tied(desk, "budget", f"lever to {top}"),
    )


def count(name: str, unset: str) -> Callable[[Desk], None]:
    """A short list for a whole number that may be left to the planner. Larger ones can be typed."""

    def draw(desk: Desk) -> None:
        info, value = _info(desk, name), desk.scenario.settings[name]
        numbers = sorted({*range(int(info.minimum or 0), _MOST_LISTED + 1), *([] if value is None else [value])})

        def choose(chosen: str) -> None:
            desk.draft.change({name: None if chosen == unset else chosen})

        key, listed = f"{desk.draft.source}:lever:{name}", [unset, *map(str, numbers)]
        tie = bound_choice(key, listed, unset if value is None else str(value), choose)
        st.selectbox(info.title, help=info.help, accept_new_options=True, **tie)

    return draw


def presets(
    desk: Desk, title: str, help: str, name: str, values: Mapping[str, Any], choose: Callable[[Any], None]
) -> None:
    """One click between a few named values of a setting."""
    chosen = next((label for label, value in values.items() if value == desk.scenario.settings[name]), None)
    tie = bound(f"{desk.study.name}:preset:{name}", chosen, lambda label: choose(values[label]), "default")
    st.segmented_control(title, list(values), required=True, help=help, width="stretch", **tie)


def named(desk: Desk, name: str, values: Mapping[str, Any], title: str = "", help: str = "") -> None:
    """Presets that ask another question, and so solve at once."""
    info = _info(desk, name)
    presets(desk, title or info.title, help or info.help, name, values, lambda value: desk.mend({name: value}))


def _solver(desk: Desk) -> None:
    options, prefix = desk.draft.options, f"{desk.study.name}:solver"
    methods = {
        name: method
        for name, method in desk.study.methods.items()
        if is_on(method.when, desk.scenario.settings) or name == options.method
    }
    tie = bound_choice(
        f"{prefix}:method", methods, options.method, lambda method: desk.draft.change_options(method=method)
    )
    st.selectbox("Method", format_func=lambda name: methods[name].title, **tie)
    st.caption(methods[options.method].help)
    longest = demo.MOST_SECONDS if demo.is_on() else 86_400.0
    limit = min(float(options.time_limit or desk.study.time_limit), longest)
    tie = bound(f"{prefix}:limit", limit, lambda seconds: desk.draft.change_options(time_limit=seconds))
    st.number_input("Time limit (s)", 1.0, longest, step=10.0, format="%g", help="Most solves end sooner.", **tie)
    tie = bound(f"{prefix}:seed", options.seed, lambda seed: desk.draft.change_options(seed=seed))
    st.number_input("Seed", 0, 2**31 - 1, help="Another seed makes a search take other random steps.", **tie)


def sidebar(desk: Desk, levers: Sequence[Lever]) -> None:
    if desk.study.forecast:
        named(desk, "mode_choice", {label: choice for choice, label in _info(desk, "mode_choice").labels.items()})
    for lever in levers:
        if isinstance(lever, str):
            setting(desk, lever)
        else:
            lever(desk)
    more = st.expander("More settings", key=f"{desk.study.name}:more", on_change="rerun")
    if more.open:
        with more:
            st.caption("Costs, speeds and demand are assumptions: put in your own.")
            for name, info in in_play(desk.study.schema.settings, desk.scenario.settings).items():
                if name not in (*levers, "money_unit", "mode_choice") and info.in_model and info.kind is not list:
                    setting(desk, name, "more")
            setting(desk, "money_unit", "more")
    with st.expander("Solver"):
        _solver(desk)
