from functools import partial
from types import SimpleNamespace

import planner
from planner.core.solving.run import Options
from planner.running.pool import shared_pool
from planner.running.task import Task
from planner.store.workspace import Work
from planner.ui.desk import main_solve
from planner.ui.desk.desk import Desk
from planner.ui.frame.opening import by_name
from tests.studies.expansion.scenarios import chain


def test_an_unlucky_solve_does_not_replace_a_plan_that_is_still_better(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path))
    scenario = chain()
    good = planner.solve(scenario)
    richer = scenario.replace(budget=2 * scenario.settings["budget"])
    unlucky = planner.score(richer, {"links": [], "stations": []})
    assert unlucky.has_plan and unlucky.objective > good.objective
    shared_pool()._store.put(Task(richer).key, unlucky.to_dict())
    desk = Desk("mine", Work(scenario, Options(), good))
    desk.mend({"budget": richer.settings["budget"]})
    desk.catch_up()
    assert desk.is_current and desk.work.result.objective == good.objective


def test_nor_does_it_replace_one_from_before_the_last_change(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path))
    scenario = chain()
    good = planner.solve(scenario)
    desk = Desk("mine", Work(scenario, Options(), good))
    for budget in (*range(6), 2 * scenario.settings["budget"]):
        changed = scenario.replace(budget=budget)
        shared_pool()._store.put(Task(changed).key, planner.score(changed, {"links": [], "stations": []}).to_dict())
        desk.mend({"budget": budget})
        desk.catch_up()
        assert (desk.work.result.objective == good.objective) == (budget > 5)


def test_a_lever_starts_a_solve_from_the_plan_on_show_in_place_of_the_last(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path))
    monkeypatch.setattr(shared_pool(), "_hire", lambda lane: None)  # With no worker, no solve ends by itself.
    monkeypatch.setattr(main_solve, "wait_briefly", lambda job: None)
    desk, jobs = Desk("mine", Work(chain(), Options(), good := planner.solve(chain()))), []
    for budget in (50, 40):
        desk.draft.change({"budget": budget})
        desk.catch_up()
        jobs.append(desk.main.latest)
    assert [(job.task.start, job.stopped_at is None) for job in jobs] == [(good.tables, False), (good.tables, True)]
    desk.main.stop()
    desk.catch_up()
    assert (desk.main.is_running, desk.is_current, desk.answer[1].objective) == (False, True, good.objective)
    desk.draft.change({"budget": good.indicators["cost"] / 2})
    desk.catch_up()
    desk.main.stop()
    desk.catch_up()
    assert (desk.main.is_running, desk.is_current, desk.answer[1].objective) == (False, False, good.objective)
    desk.draft.change_options(method="mip")
    desk.catch_up()
    assert not (desk.main.is_running or desk.is_current)


def test_two_uploads_of_one_name_are_both_kept():
    files = [SimpleNamespace(name="gtfs.zip", getvalue=partial(bytes, content)) for content in (b"a", b"b", b"a")]
    assert by_name(files) == {"gtfs.zip": b"a", "gtfs-2.zip": b"b"}
