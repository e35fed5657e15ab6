"""The server's end of one worker process."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from planner.core.paths import PACKAGE

Message = tuple[str, Any]


class WorkerProcess:
    def __init__(self, niceness: int, environment: dict[str, str] | None = None) -> None:
        # Not multiprocessing: its children would import the main module, which under Streamlit is a page.
        start = f"import gc, sys; gc.disable(); sys.path.append({str(PACKAGE.parent)!r})"
        start += "; from planner.running.worker import main; main()"
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", start, str(niceness)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"} | (environment or {}),
        )
        self._replies: queue.Queue[Message] = queue.Queue()
        self.warmed: set[str] = set()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, kind: str, content: Any = None) -> None:
        assert self._process.stdin
        # A dead worker is reported by the listener.
        with suppress(OSError, ValueError):
            pickle.dump((kind, content), self._process.stdin)
            self._process.stdin.flush()

    def receive(self, timeout: float | None = None) -> Message:
        try:
            return self._replies.get(timeout=timeout)
        except queue.Empty:
            return "silent", None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _listen(self) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdin, self._process.stdout as replies:
            while True:
                self._replies.put(pickle.load(replies))
        self.kill()
        self._replies.put(("failed", "its process was ended, perhaps for lack of memory"))
