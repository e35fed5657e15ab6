"""Runs each compiled loop on a toy, so that no real solve waits for the compiler."""

import numpy as np

from planner.core.solving.compiled import random_state
from planner.studies.timetable.engine import costs, loops


def warm_up() -> None:
    own, tables, pairs, first = np.zeros((2, 3)), np.zeros((1, 5)), np.array([[0, 1]]), np.arange(2)
    graph, chosen = costs.Costs(first, 0, own, pairs, tables, own).graph, np.zeros(2, np.int64)
    costs.minutes_waited(np.zeros(1), first, np.zeros(1), first, np.ones(1, bool), 0.0, tables)
    loops.price(graph, chosen, own)
    loops.anneal(graph, chosen, own, np.zeros(3), np.ones(1), random_state(0))
    loops.tabu(graph, chosen, own, chosen.copy(), np.zeros((2, 3), np.int64), np.zeros(2), first, random_state(0))
    loops.share_out(own, pairs, tables, np.zeros((1, 2, 3)), 1)
