"""Which studies' loops are compiled, and an answer while they are not."""

from contextlib import suppress
from pathlib import Path

from planner.core import paths
from planner.core.solving.result import Result
from planner.running.job import Job
from planner.running.pipe import WorkerProcess
from planner.running.version import program_version


def _note(study: str) -> tuple[Path, str]:
    return paths.cache() / "compiled" / f"{study}.txt", f"{program_version()} {paths.PACKAGE}"


def is_compiled(study: str) -> bool:
    """A guess. If it is wrong, some work is done twice, or an answer comes later."""
    path, text = _note(study)
    with suppress(OSError, UnicodeError):
        return path.read_text(encoding="utf-8") == text
    return False


def note_compiled(study: str) -> None:
    path, text = _note(study)
    with suppress(OSError, UnicodeError):
        path.write_text(text, encoding="utf-8")


def proved_meanwhile(job: Job) -> Result | None:
    """Runs the loops as plain Python until the job's own worker is ready. For a small case, that beats the compiler.

    At a hundredth of the speed, only a proved answer is as good as that worker's.
    """
    process = WorkerProcess(0, {"NUMBA_DISABLE_JIT": "1", "PYTHONWARNINGS": "ignore"})
    try:
        process.send("run", job.task)
        while job.is_waiting:
            kind, content = process.receive(timeout=0.05)
            if kind not in ("progress", "silent"):
                return content if kind == "done" and content.status == "optimal" else None
        return None
    finally:
        process.kill()
