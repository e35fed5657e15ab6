"""Runs tasks in warm worker processes, and keeps their answers."""

import atexit
import math
import os
import threading
import time
from collections import defaultdict, deque
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from planner import studies
from planner.core.paths import home
from planner.core.scenario.faults import InputError
from planner.core.solving.result import Result
from planner.running import compiling
from planner.running.failure import SolveError
from planner.running.job import Job
from planner.running.pipe import WorkerProcess
from planner.running.task import Task
from planner.store import demo
from planner.store.finished_runs import RunStore

_SECONDS_TO_OBEY_STOP = 1.2
_SECONDS_OVER_LIMIT = 10.0

_SECONDS_OF_A_QUICK_SOLVE = 1.5
_MOST_OVERRUNNING = 3

# Someone waits for it; it is one of many; or nobody has asked for it yet.
Priority = Literal["now", "batch", "idle"]


@dataclass
class _Lane:
    """Workers of one kind. Each lane has its own queue, so a quick solve never waits behind a long one."""

    most_workers: int
    niceness: int
    seconds_kept_idle: float  # An idle worker holds 200 MB.
    always_kept: int = 0
    kept_ready: int = 0  # So many are warmed for the page that is open.
    expected: str | None = None  # That page's study.
    waiting: deque[Job] = field(default_factory=deque)
    workers: int = 0
    idle: int = 0
    overrunning: int = 0  # Quick solves that turned out long. They do not count against the limit.


class Pool:
    def __init__(self, store: RunStore, cores: int | None = None) -> None:
        cores = cores or min(os.cpu_count() or 1, 4)
        self._store = store
        self._lanes = {
            "quick": _Lane(cores, 0, 60, always_kept=1, kept_ready=1),
            # A lever's solve starts in the second while the first still hears its Stop. A demo needs the memory more.
            "long": _Lane(cores, 5, 600, kept_ready=1 if demo.is_on() else min(cores, 2)),
            "batch": _Lane(cores, 10, 30),
            "idle": _Lane(1, 19, 1),
        }
        self._unfinished: dict[str, Job] = {}
        self._processes: list[WorkerProcess] = []
        self._changed = threading.Condition()
        self._compiling: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
        self._preparing = threading.Lock()
        self._interpreting = threading.Lock()
        self._closed = False

    def finished(self, task: Task) -> Job | None:
        """The kept run of this very task, if there is one."""
        content = self._store.get(task.key)
        if content is None:
            return None
        return Job.answered(task, content if task.analysis else Result.from_dict(content))

    def submit(self, task: Task, priority: Priority = "now") -> Job:
        """Reuses a finished run of the same task, or joins one that is under way."""
        with self._changed:
            job = self._unfinished.get(task.key) or self.finished(task) or Job(task)
            job.watchers += 1
            lane = self._lane_for(task, priority)
            if job.state == "queued" and job not in lane.waiting:
                self._unfinished[task.key] = job
                lane.waiting.append(job)
                self._hire_if_needed(lane)
                self._changed.notify_all()
            return job

    def hurry(self, job: Job) -> None:
        """Someone looks at an empty page. If a quick solve waits for the compiler, another core tries without."""
        task, has_a_core = job.task, self._lanes["quick"].most_workers > 1
        may_differ = task.options.iterations is None  # Plain Python rounds a little differently.
        if job.is_waiting and task.is_quick and may_differ and has_a_core:
            threading.Thread(target=self._interpret, args=(job,), daemon=True).start()

    def _interpret(self, job: Job) -> None:
        with self._interpreting:
            is_worth_it = job.is_waiting and not compiling.is_compiled(job.task.scenario.study)
            if is_worth_it and (result := compiling.proved_meanwhile(job)):
                self._store.put(job.task.key, result.to_dict())
                with self._changed:
                    if job.is_waiting:
                        job.result = result
                        del self._unfinished[job.task.key]
                        self._finish(job)

    def expect(self, task: Task) -> None:
        """Has workers ready for the likes of it before a lever moves, though the answer came from the store."""
        with self._changed:
            lane = self._lane_for(task, "now")
            lane.expected = task.scenario.study
            while lane.workers < lane.kept_ready and not self._closed:
                self._hire(lane)
            self._changed.notify_all()

    def stop(self, job: Job) -> None:
        """The job ends with its best plan so far, and is never reused."""
        with self._changed:
            if job.state == "done" or job.stopped_at is not None:
                return
            job.stopped_at = time.monotonic()
            del self._unfinished[job.task.key]
            if job.state != "running":
                self._finish(job)

    def leave(self, job: Job) -> Job:
        """Stop, for one watcher: if others wait for the job it goes on, and this one gets its best plan so far."""
        with self._changed:
            if job.watchers <= 1 or job.state == "done":
                self.stop(job)
                return job
            job.watchers -= 1
            own = Job(job.task, result=job.result, stopped_at=time.monotonic())
            self._finish(own)
            return own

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

    def _lane_for(self, task: Task, priority: Priority) -> _Lane:
        return self._lanes[priority if priority != "now" else "quick" if task.is_quick else "long"]

    def _hire_if_needed(self, lane: _Lane) -> None:
        queued = sum(job.state == "queued" for job in lane.waiting)
        if queued > lane.idle and lane.workers < lane.most_workers + min(lane.overrunning, _MOST_OVERRUNNING):
            self._hire(lane)

    def _hire(self, lane: _Lane) -> None:
        lane.workers += 1
        lane.idle += 1
        threading.Thread(target=self._serve, args=(lane,), daemon=True).start()

    def _start_process(self, lane: _Lane) -> WorkerProcess:
        with self._changed:
            process = WorkerProcess(lane.niceness)
            self._processes = [process, *(other for other in self._processes if other.is_alive)]
            if self._closed:
                process.kill()
            return process

    def _serve(self, lane: _Lane) -> None:
        process, readied = self._start_process(lane), set[str]()
        while job := self._next_work(lane, readied):
            if not process.is_alive:
                process = self._start_process(lane)
            if isinstance(job, str):
                self._warm(process, job)
                readied.add(job)  # Even if that failed: the next job reports it.
                continue
            kind, content = self._warm(process, job.task.scenario.study)
            if kind == "done" and studies.get(job.task.scenario.study).needs_preparing(job.task.scenario):
                kind, content = self._prepare(process, job)
            if kind == "done" and self._begin(job):
                kind, content = self._run(process, job, lane)
            self._conclude(job, kind, content, lane)
            readied = set(process.warmed if process.is_alive else ())
        process.kill()

    def _next_work(self, lane: _Lane, readied: set[str]) -> Job | str | None:
        """A job, or else the study to get ready for. None if the worker is to leave."""
        with self._changed:
            leaves_at = time.monotonic() + lane.seconds_kept_idle
            while not self._closed:
                if not lane.waiting and time.monotonic() > leaves_at and lane.workers > lane.always_kept:
                    lane.workers -= 1
                    lane.idle -= 1
                    break
                if not lane.waiting and lane.expected and lane.expected not in readied:
                    return lane.expected
                if not lane.waiting:
                    self._changed.wait(lane.seconds_kept_idle)
                elif (job := lane.waiting.popleft()).state == "queued":
                    job.state = "preparing"
                    lane.idle -= 1
                    return job
            return None

    def _warm(self, process: WorkerProcess, study: str) -> tuple[str, Any]:
        if study in process.warmed:
            return "done", None
        # One worker compiles, and the others then load its code.
        with threading.Lock() if compiling.is_compiled(study) else self._compiling[study]:
            process.send("warm", study)
            kind, content = process.receive()
        if kind == "done":
            process.warmed.add(study)
            compiling.note_compiled(study)
        return kind, content

    def _prepare(self, process: WorkerProcess, job: Job) -> tuple[str, Any]:
        with self._preparing:  # The next worker then finds the work done.
            process.send("prepare", job.task.scenario)
            while (reply := process.receive(timeout=0.05))[0] in ("progress", "silent"):
                job.prepared = reply[1] or job.prepared
                if job.state == "done":
                    process.kill()
                    return "done", None
        return reply

    def _begin(self, job: Job) -> bool:
        with self._changed:
            if job.state == "preparing":
                job.state, job.started_at = "running", time.monotonic()
            return job.state == "running"

    def _run(self, process: WorkerProcess, job: Job, lane: _Lane) -> tuple[str, Any]:
        process.send("run", job.task)
        if lane is self._lanes["quick"]:
            if ending := self._follow(process, job, _SECONDS_OF_A_QUICK_SOLVE):
                return ending
            self._count_overrun(lane, 1)
        latest_end = 1.1 * (job.task.complete_options.time_limit or math.inf) + _SECONDS_OVER_LIMIT
        ending = self._follow(process, job, latest_end)
        if lane is self._lanes["quick"]:
            self._count_overrun(lane, -1)
        if not ending:
            process.kill()
        return ending or ("failed", "it hung, far past its time limit")

    def _count_overrun(self, lane: _Lane, change: int) -> None:
        with self._changed:
            lane.overrunning += change
            self._hire_if_needed(lane)

    def _follow(self, process: WorkerProcess, job: Job, seconds: float) -> tuple[str, Any] | None:
        """None if the job still runs after so many seconds."""
        while job.seconds <= seconds or job.stopped_at is not None:
            kind, content = process.receive(timeout=0.05)
            if kind == "progress":
                job.report(content)
            elif kind != "silent":
                return kind, content
            if job.stopped_at is not None:
                process.send("stop")
                if time.monotonic() > job.stopped_at + _SECONDS_TO_OBEY_STOP:
                    process.kill()
                    return "done", job.result
        return None

    def _conclude(self, job: Job, kind: str, content: Any, lane: _Lane) -> None:
        if kind == "starved":
            # Kept, it would be every later visitor's answer. Whoever asks for it can do better.
            kind, job.is_rough = "done", lane is self._lanes["idle"]
        if kind == "done" and job.state != "done" and job.stopped_at is None and not job.is_rough:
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
        job.end()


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
