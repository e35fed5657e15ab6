"""The search, with the mixed-integer model beside it where that is small."""

from typing import Any

from planner.core.solving.run import Outcome
from planner.studies.freight.methods.job import Job, method
from planner.studies.freight.methods.mending import mend
from planner.studies.freight.methods.search import on_both_cores


@method
def solve(job: Job) -> Outcome[Any]:
    mend(job)
    return on_both_cores(job, may_prove=True)
