"""Streamlit may end a run at any call to it, and a solve may end at any moment."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event, Thread
from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit.runtime.scriptrunner import ScriptRunner, StopException
from streamlit.testing.v1 import AppTest

import planner
from planner.core.solving.run import Options
from planner.running.pool import shared_pool
from planner.store.workspace import Work, Workspace
from planner.ui.desk import main_solve
from planner.ui.desk.desk import Desk
from planner.ui.widgets import binding, waiting
from planner.ui.widgets.memory import Memory
from tests.studies.expansion.scenarios import chain
from tests.studies.freight.test_design import DOW


def upload_page():
    import streamlit as st

    from planner.ui.frame import opening

    st.session_state["draft"] = "mine"
    opening.say_why_not(opening.button("Open", "A benchmark", "here"))


def test_an_upload_is_opened_and_saved_once_wherever_its_run_is_cut_short(tmp_path, monkeypatch):
    shown, calls_left = [], None

    def call_to_streamlit(runner):
        nonlocal calls_left
        if runner._execing and calls_left is not None:
            calls_left -= 1
            if calls_left < 0:
                raise StopException

    monkeypatch.setattr(ScriptRunner, "_maybe_handle_execution_control_request", call_to_streamlit)
    monkeypatch.setattr(st, "switch_page", lambda page, query_params: shown.append(query_params["scenario"]))
    for cut in itertools.count():
        monkeypatch.setenv("PLANNER_HOME", str(home := tmp_path / str(cut)))
        shown.clear()
        app = AppTest.from_function(upload_page, default_timeout=600).run()
        app.file_uploader[0].set_value(("two.dow", DOW.encode(), "text/plain"))
        in_the_browser, calls_left = app._tree, cut
        in_the_browser.run()
        was_cut, calls_left = calls_left < 0, None
        app._tree = in_the_browser
        assert not in_the_browser.run().exception
        assert [entry.id for entry in Workspace(home / "workspace.sqlite").entries()] == shown[-1:] != [], cut
        if not was_cut:
            break
    assert cut > 3


def test_a_run_waits_for_what_an_earlier_one_is_still_working_out():
    memory, has_begun, may_end = Memory(), Event(), Event()

    def slowly():
        has_begun.set()
        may_end.wait()
        return "the earlier run's"

    with ThreadPoolExecutor() as runs:
        runs.submit(memory.remembered, "file", 1, slowly)
        has_begun.wait()
        later = runs.submit(memory.remembered, "file", 1, lambda: "a second")
        with pytest.raises(TimeoutError):
            try:
                later.result(0.1)
            finally:
                may_end.set()
    assert later.result() == "the earlier run's"


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """With an answer on show, and a solve that never ends by itself."""
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path))
    monkeypatch.setattr(shared_pool(), "_hire", lambda lane: None)
    monkeypatch.setattr(main_solve, "wait_briefly", lambda job: None)
    desk = Desk("mine", Work(chain(), Options(), planner.solve(chain())))
    desk.draft.change({"budget": 45})
    desk.catch_up()
    yield desk
    desk.main.stop()


def test_a_lever_that_moves_while_an_earlier_run_puts_a_plan_on_show_loses_no_scenario(desk, monkeypatch):
    earlier, result = desk.scenario, desk.answer[1]

    def lever():
        desk.draft.change({"budget": 44})
        desk.main.begin(desk.draft.task)

    def rivals_are_weighed(scenario, found):
        later_run.start()
        later_run.join(0.3)
        return replace(found)

    later_run = Thread(target=lever)
    monkeypatch.setattr(desk.main._history, "best_for", rivals_are_weighed)
    desk.main.latest.report(result)
    desk.main.stop()
    desk.catch_up()
    later_run.join()
    assert desk.answer[0] == earlier and desk.main.latest.task.key == desk.draft.task.key


def test_building_nothing_is_shown_only_as_a_solves_last_word(desk):
    desk.main.latest.report(nothing := planner.score(desk.scenario, {"links": [], "stations": []}))
    desk.catch_up()
    assert not desk.is_current
    desk.main.stop()
    assert desk.main.latest.has_a_plan_to_show and desk.main.latest.result is nothing


def twins_page(desk):
    from planner.ui.study import levers

    levers.setting(desk, "budget")
    levers.setting(desk, "budget", "more")


def test_the_old_value_of_a_levers_twin_does_not_undo_its_move(desk):
    page = AppTest.from_function(twins_page, args=(desk,), default_timeout=600).run()
    in_the_browser = page._tree
    in_the_browser.number_input[0].set_value(20.0)
    sent = in_the_browser.get_widget_states()
    for _ in range(2):  # The second message leaves before the reply to the first has come.
        page._run(sent)
    assert [desk.scenario.settings["budget"], *(box.value for box in page.number_input)] == [20, 20, 20]


def heading_page(desk):
    from planner.ui.study import answer

    answer.heading(desk)


def test_a_solve_that_ends_while_the_page_is_drawn_is_still_watched(desk):
    desk.main.stop()
    assert not desk.main.is_running
    page = AppTest.from_function(heading_page, args=(desk,), default_timeout=600).run()
    assert [button.label for button in page.button] == ["Stop"]


class Query(dict):
    get_all = dict.get

    def from_dict(self, other):
        self.clear()
        self.update(other)


@pytest.fixture
def timer(monkeypatch):
    """One that is always due. `look` takes the parts of the page that the run is for."""
    timer = SimpleNamespace(reruns=[], query_params=Query(scenario=["new"]), fragment_ids_this_run=None)
    timer.rerun = lambda: timer.reruns.append(dict(timer.query_params))

    def fragment(draw, run_every):
        def look(*parts):
            timer.fragment_ids_this_run = list(parts)
            draw()

        timer.look = look
        return draw

    timer.fragment = fragment
    monkeypatch.setattr(waiting, "st", timer)
    monkeypatch.setattr(waiting, "get_script_run_ctx", lambda: timer)
    waiting.rerun_when(lambda: True)
    return timer


def test_a_timer_lets_a_click_in_the_same_run_be_answered_but_does_not_wait_for_ever(timer):
    timer.look("timer", "dialog")
    assert not timer.reruns
    timer.look("timer", "another timer")
    assert len(timer.reruns) == 1


def test_a_timer_does_not_bring_back_an_address_that_was_left(timer):
    timer.query_params.from_dict({"scenario": ["old"]})
    timer.look("timer")
    assert timer.reruns == [{"scenario": ["new"]}]


def lever_page():
    import streamlit as st

    from planner.ui.widgets.binding import bound

    kept = st.session_state.setdefault("kept", {"budget": 60})
    st.slider("Budget", **bound("lever", kept["budget"], lambda budget: kept.update(budget=budget)))


@pytest.mark.parametrize(("parts", "budget"), [([], 20), (["timer"], 60)])
def test_a_levers_value_in_a_timers_message_is_not_taken_for_a_change(monkeypatch, parts, budget):
    monkeypatch.setattr(binding, "parts_in_this_run", lambda: parts)
    page = AppTest.from_function(lever_page, default_timeout=600).run().slider[0].set_value(20).run()
    assert page.session_state["kept"]["budget"] == page.slider[0].value == budget
