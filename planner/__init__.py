"""Rail Planner: what to build with the money you have.

The names in `__all__` are the public interface. Every module below this one is internal, and may change.
"""

from planner._api import Route, find_routes, load, score, solve, sweep
from planner.core.faults import InputError
from planner.core.result import Result
from planner.core.scenario import Scenario

__all__ = ["InputError", "Result", "Route", "Scenario", "find_routes", "load", "score", "solve", "sweep"]
