"""Runs tasks in warm worker processes, and keeps their answers."""

import atexit
import math
import os
import threading
import time
from collections import defaultdict, deque
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from planner.core.faults import InputError
from planner.core.paths import home
from planner.core.result import Result
from planner.workspace.process import WorkerProcess
from planner.workspace.runs import RunStore
from planner.workspace.tasks import Task

_SECONDS_TO_OBEY_STOP = 1.5
_SECONDS_OVER_LIMIT = 10.0

State = Literal["queued", "preparing", "running", "done"]


class SolveError(RuntimeError):
    """The worker failed, through no fault in the input."""


@dataclass(eq=False)
class Job:
    task: Task
    state: State = "queued"
    result: Any = None  # The best so far while it runs. An analysis gives rows.
    error: Exception | None = None
    stopped_at: float | None = None
    started_at: float | None = None
    watchers: int = 0
    submitted_at: float = field(default_factory=time.monotonic)
    _done: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds(self) -> float:
        return 0.0 if self.started_at is None else time.monotonic() - self.started_at

    @property
    def age(self) -> float:
        return time.monotonic() - self.submitted_at

    @classmethod
    def answered(cls, task: Task, result: Any) -> "Job":
        job = cls(task, "done", result)
        job._done.set()
        return job

    def wait(self, timeout: float | None = None) -> bool:
        return self._done.wait(timeout)


@dataclass
class _Lane:
    """Workers of one priority. Background ones yield the cores to a solve that someone is waiting for."""

    background: bool
    most_workers: int
    waiting: deque[Job] = field(default_factory=deque)
    workers: int = 0
    idle: int = 0


class Pool:
    def __init__(self, store: RunStore, cores: int | None = None) -> None:
        cores = cores or min(os.cpu_count() or 1, 4)
        self._store = store
        self._lanes = {False: _Lane(False, cores + 1), True: _Lane(True, cores)}
        self._unfinished: dict[str, Job] = {}
        self._processes: list[WorkerProcess] = []
        self._changed = threading.Condition()
        self._compiling: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
        self._compiled: set[str] = set()
        self._closed = False

    def finished(self, task: Task) -> Job | None:
        """The kept run of this very task, if there is one."""
        content = self._store.get(task.key)
        if content is None:
            return None
        return Job.answered(task, content if task.analysis else Result.from_dict(content))

    def submit(self, task: Task, background: bool = False) -> Job:
        """Reuses a finished run of the same task, or joins one that is under way."""
        with self._changed:
            job = self._unfinished.get(task.key) or self.finished(task) or Job(task)
            job.watchers += 1
            lane = self._lanes[background]
            if job.state == "queued" and job not in lane.waiting:
                self._unfinished[task.key] = job
                lane.waiting.append(job)
                if len(lane.waiting) > lane.idle and lane.workers < lane.most_workers:
                    self._hire(lane)
                self._changed.notify_all()
            return job

    def warm(self, study: str) -> None:
        """Has a worker ready before the first lever moves, though the opening answer came from the store."""
        with self._changed:
            if not (self._lanes[False].workers or self._closed):
                self._hire(self._lanes[False], study)

    def stop(self, job: Job) -> None:
        """The job ends with its best plan so far, and is never reused."""
        with self._changed:
            if job.state == "done" or job.stopped_at is not None:
                return
            job.stopped_at = time.monotonic()
            del self._unfinished[job.task.key]
            if job.state != "running":
                self._finish(job)

    def release(self, job: Job) -> None:
        """One watcher no longer needs the job. It stops when nobody does."""
        with self._changed:
            job.watchers -= 1
            if job.watchers <= 0:
                self.stop(job)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for job in list(self._unfinished.values()):
                self.stop(job)
            for process in self._processes:
                process.kill()
            self._changed.notify_all()

    def _hire(self, lane: _Lane, study: str | None = None) -> None:
        lane.workers += 1
        lane.idle += 1
        threading.Thread(target=self._serve, args=(lane, study), daemon=True).start()

    def _start_process(self, lane: _Lane) -> WorkerProcess:
        with self._changed:
            process = WorkerProcess(lane.background)
            self._processes = [process, *(other for other in self._processes if other.is_alive)]
            if self._closed:
                process.kill()
            return process

    def _serve(self, lane: _Lane, first_study: str | None) -> None:
        process = self._start_process(lane)
        if first_study:
            self._warm(process, first_study)
        while job := self._next_job(lane):
            if not process.is_alive:
                process = self._start_process(lane)
            kind, content = self._warm(process, job.task.scenario.study)
            if kind == "done" and self._begin(job):
                kind, content = self._run(process, job)
            self._conclude(job, kind, content, lane)

    def _next_job(self, lane: _Lane) -> Job | None:
        with self._changed:
            while not self._closed:
                if not lane.waiting:
                    self._changed.wait()
                elif (job := lane.waiting.popleft()).state == "queued":
                    job.state = "preparing"
                    lane.idle -= 1
                    return job
            return None

    def _warm(self, process: WorkerProcess, study: str) -> tuple[str, Any]:
        if study in process.warmed:
            return "done", None
        # One worker compiles, and the others then load its code.
        with threading.Lock() if study in self._compiled else self._compiling[study]:
            process.send("warm", study)
            kind, content = process.receive()
        if kind == "done":
            process.warmed.add(study)
            self._compiled.add(study)
        return kind, content

    def _begin(self, job: Job) -> bool:
        with self._changed:
            if job.state == "preparing":
                job.state, job.started_at = "running", time.monotonic()
            return job.state == "running"

    def _run(self, process: WorkerProcess, job: Job) -> tuple[str, Any]:
        process.send("run", job.task)
        latest_end = 1.1 * (job.task.complete_options.time_limit or math.inf) + _SECONDS_OVER_LIMIT
        while True:
            kind, content = process.receive(timeout=0.05)
            if kind == "progress":
                job.result = content
            elif kind != "silent":
                return kind, content
            if job.stopped_at is not None:
                process.send("stop")
                if time.monotonic() > job.stopped_at + _SECONDS_TO_OBEY_STOP:
                    process.kill()
                    return "done", job.result
            elif job.seconds > latest_end:
                process.kill()
                return "failed", "it hung, far past its time limit"

    def _conclude(self, job: Job, kind: str, content: Any, lane: _Lane) -> None:
        if kind == "done" and job.stopped_at is None:
            self._store.put(job.task.key, content if job.task.analysis else content.to_dict())
        with self._changed:
            lane.idle += 1
            if job.state == "done":
                return
            if kind == "done":
                job.result = content
            elif kind == "refused":
                job.error = InputError(content)
            else:
                job.error = SolveError(
                    f"The solve ended early because {content}. Try again, or try a smaller scenario."
                )
            if job.stopped_at is None:
                del self._unfinished[job.task.key]
            self._finish(job)

    def _finish(self, job: Job) -> None:
        if job.stopped_at is not None and not job.task.analysis:
            options = job.task.options
            result = job.result or Result(job.task.scenario.study, options.method, "no_plan", seed=options.seed)
            if result.status == "no_plan":
                result = replace(result, messages=["Stopped before a plan was found."])
            job.result = result
        job.state = "done"
        job._done.set()


_shared: dict[str, Pool] = {}
_sharing = threading.Lock()


def shared_pool() -> Pool:
    """This process's pool, on the user's store of runs."""
    with _sharing:
        folder = home()
        if str(folder) not in _shared:
            _shared[str(folder)] = Pool(RunStore(folder))
            atexit.register(_shared[str(folder)].close)
        return _shared[str(folder)]
