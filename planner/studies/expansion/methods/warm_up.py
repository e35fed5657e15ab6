"""Solves a toy country with the compiled loops, so that no real solve waits for the compiler."""

from planner.core.scenario.scenario import Schema, understand
from planner.core.solving.run import Run
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.engine.growing import grown
from planner.studies.expansion.methods import benders, search
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.problem import build


def warm_up(schema: Schema) -> None:
    cities = [{"id": str(x), "x": x, "y": x % 20, "population": 1e6, "existing": x == 0} for x in (0, 50, 100)]
    settings = {"periods": 2, "operation": "final", "gravity_scale": 1}
    problem = build(understand(schema, {"crs": "plane", "tables": {"cities": cities}, "settings": settings}))
    job = Job(problem, Run(), problem.nothing)
    grown(job.annealer, job.best)
    search.improve(job, Run(iterations=1), seed=0)
    benders.tighten(job)
    job.outcome()
    Annealer(build(problem.scenario.replace(mode_choice="logit")), Run(), seed=0)
