"""What every bound rests on. HiGHS's manual promises little of it, so an upgrade must pass these."""

import math

import highspy
import numpy as np
import pytest
from scipy import sparse

import planner
from planner.core.solving.highs import Growing, Model
from planner.core.solving.run import Run


def covering(needed=7, cost=(5, 4, 3)):
    """With 7 needed, the best takes the last two, for 7. An offset of 100 comes on top."""
    model = Model()
    model.offset, taken = 100, model.variables(3, upper=1, cost=cost, integer=True)
    model.add(model.rows(1, lower=needed), ([5, 4, 3], taken))
    return model


def test_a_cutoff_counts_the_offset_and_never_hides_a_better_plan():
    above, below = (covering().solve(Run(), 0, cutoff) for cutoff in (107.5, 106.5))
    assert (above.values.round().tolist(), above.bound) == ([0, 1, 1], pytest.approx(107))
    assert (below.finished, below.bound) == (True, 106.5)


def test_no_plan_has_no_values_and_no_time_has_no_bound():
    impossible, hurried = covering(needed=13).solve(Run(), 0), covering().solve(Run(0), 0)
    assert (impossible.values, impossible.bound, hurried.values, hurried.bound) == (None, math.inf, None, -math.inf)


def test_numbers_that_it_would_misread_are_refused():
    with pytest.raises(planner.InputError, match="larger unit"):
        covering(cost=(1e20, 1e20, 3)).solve(Run(), 0)
    with pytest.raises(ValueError, match="NaN"):
        covering(cost=(math.nan, 4, 3)).solve(Run(), 0)


def test_a_rows_dual_is_what_one_more_of_it_costs():
    model = Growing(Run())
    model.add_rows(np.array([4, -np.inf]), np.array([4.0, 1]))
    model.add_columns(np.array([2.0, 5]), 0, np.inf, sparse.csc_array([[1, 1], [1, 0]]))
    objective, _, duals = model.solve()
    assert (objective, duals.tolist()) == (17, [5, -3])


def test_a_caller_may_run_highs_with_her_own_threads_before_and_after():
    def hers():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 4)
        highs.addConstr(highs.addIntegral(0, 3) >= 1)
        return highs.run()

    assert hers() == highspy.HighsStatus.kOk
    assert covering().solve(Run(), 0).bound == pytest.approx(107)
    assert hers() == highspy.HighsStatus.kOk


def test_a_failed_run_proves_nothing_and_says_so(monkeypatch, caplog):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    solution = covering().solve(Run(), 0)
    assert (solution.values, solution.bound, solution.finished) == (None, -math.inf, False)
    assert "HiGHS failed" in caplog.text


def test_a_refused_change_is_an_error():
    with pytest.raises(ValueError, match="refused the bounds"):
        Growing(Run()).limit_first([0], [1])
