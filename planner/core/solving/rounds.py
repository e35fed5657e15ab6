"""How a search spends its time: in rounds that grow longer, and on two cores."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from planner.core.solving.run import Run


@dataclass
class Rounds:
    """Gives each round's number of moves, until time is up. Where the run counts iterations, no clock shapes them."""

    run: Run
    first: float
    growth: float
    most: float
    stretch: float = 1.0  # A round takes all the time left, if that is less than so many times its own.
    count: int = 0
    ends: list[float] = field(default_factory=list)  # The objectives that rounds reached on their own.

    def __iter__(self) -> Iterator[int]:
        run, moves = self.run, self.first
        while not (run.expired or self.count == run.iterations):
            began, self.count = run.seconds, self.count + 1
            yield int(moves)
            # A round that is cut short never cools.
            in_time_left = 0.93 * moves * run.seconds_left / (run.seconds - began)
            moves = min(moves * self.growth, self.most)
            if run.iterations is None and in_time_left < self.stretch * moves:
                moves = max(in_time_left, self.first / 10)

    def may_stop(self, objective: float, agreeing: int, is_proved: bool = False) -> bool:
        """Once so many rounds have reached the best plan."""
        reached = sum(end <= objective + 1e-9 * abs(objective) for end in self.ends)
        return self.run.iterations is None and (is_proved or reached >= agreeing)


@contextmanager
def beside(run: Run, search: Callable[[Run], int], outlasts: bool = True) -> Iterator[Future[int]]:
    """Runs the search on another core. It is stopped if the block fails or, unless it `outlasts` that, ends."""
    own, may_go_on = run.part(1), False
    with ThreadPoolExecutor(1) as thread:
        try:
            yield thread.submit(search, own)
            may_go_on = outlasts
        finally:
            if not may_go_on:
                own.time_limit = 0


def search_and_bound(run: Run, search: Callable[[Run, int], int], bound: Callable[[], bool], first_rounds: int) -> int:
    """Searches on one core and, from the first good plan on, raises the bound on another. Returns the rounds.

    `search` takes a run and a seed. `bound` says whether it needed that core: if not, a second search gets it.
    """
    if run.iterations is not None:
        return search(run, run.seed)
    first = search(replace(run.part(0.1), iterations=first_rounds), run.seed + 2**31)
    with beside(run, lambda own: search(own, run.seed)) as rounds:
        if not bound():
            search(run, run.seed + 2**32)
    return first + rounds.result()
