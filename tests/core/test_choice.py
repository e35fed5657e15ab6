import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.core.forecast.choice import Logit

minutes = st.floats(0, 1e5)
logits = st.builds(Logit, st.floats(1e-6, 1e6), st.floats(1e-6, 1e9))


def test_by_hand():
    logit, rail, other = Logit(0.05, 4), np.array([60.0, np.inf]), np.array([100.0, 100.0])
    odds = np.e**2 / 4
    assert logit.share(rail, other) == pytest.approx([odds / (1 + odds), 0])
    assert logit.felt(rail, other) == pytest.approx([100 - 20 * np.log(1 + odds), 100])


@given(logits, minutes, minutes, minutes)
def test_a_faster_train_never_loses_riders_and_nothing_overflows(logit, rail, delay, other):
    with np.errstate(over="raise", invalid="raise"):
        rails, others = np.array([rail, rail + delay, np.inf]), np.full(3, other)
        shares, felt = logit.share(rails, others), logit.felt(rails, others)
    assert 1 >= shares[0] >= shares[1] >= shares[2] == 0
    assert -np.inf < felt[0] <= felt[1] <= felt[2] == other


@given(minutes, minutes, st.floats(0.01, 1e4))
def test_felt_tends_to_the_fastest_time(rail, other, slope):
    [felt] = Logit(slope, 1).felt(np.array([rail]), np.array([other]))
    assert -1e-6 <= min(rail, other) - felt <= np.log(2) / slope + 1e-6
