import pytest

from planner import Result
from planner.analysis.certainty import certainty
from planner.core.solving.highs import Model
from planner.core.solving.run import Run
from planner.core.solving.solver import with_bound

PLAN = Result("stations", "exact", "feasible", objective=1000.0, seconds=10.2)


@pytest.mark.parametrize(
    ("bound", "words"),
    [(999.95, "Proved best"), (979.51, "Within 2.1% of the best possible"), (None, "Best found in 10 s")],
)
def test_a_bound_earns_its_words(bound, words):
    assert certainty(with_bound(PLAN, bound, maximises=False)) == words


def test_a_bound_that_its_own_plan_beats_is_never_shown():
    with pytest.raises(RuntimeError, match="bound"):
        with_bound(PLAN, 1001.0, maximises=False)


def knapsack(values):
    model = Model()
    taken = model.variables(3, upper=1, cost=values, integer=True)
    model.add(model.rows(1, upper=5), ([2, 3, 4], taken))
    return model


def test_highs_gives_the_plan_and_its_bound():
    solution = knapsack([-3, -4, -6]).solve(Run(), gap=0)
    assert (solution.values.round().tolist(), solution.bound, solution.finished) == ([1, 1, 0], -7, True)


def test_what_highs_would_take_in_silence_is_refused():
    with pytest.raises(ValueError, match="NaN"):
        knapsack([1, float("nan"), 1]).solve(Run(), gap=0)
    with pytest.raises(ValueError, match="option"):
        knapsack([1, 1, 1]).solve(Run(), gap=0, no_such_option=1)
