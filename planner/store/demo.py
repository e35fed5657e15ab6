"""The limits of a demo, and its visitors' private workspaces."""

import hashlib
import os
import time
from contextlib import suppress
from pathlib import Path

from planner.core.paths import home

MOST_SECONDS = 15.0  # For one solve.
MOST_UPLOAD_MB = 5
MOST_SAVED = 30
MOST_SWEEP_POINTS = 12
HOURS_KEPT = 2  # After the last visit.
_SWITCH = "PLANNER_DEMO"


def is_on() -> bool:
    return os.environ.get(_SWITCH) == "1"


def switch_on() -> None:
    """For this process and its workers. The owner's own saved work is then out of reach."""
    os.environ.update({_SWITCH: "1", "PLANNER_HOME": str(home() / "demo")})


def workspace_file(secret: str) -> Path:
    """Each call counts as a visit."""
    path = home() / "visitors" / f"{hashlib.sha256(secret.encode()).hexdigest()[:32]}.sqlite"
    with suppress(OSError):
        os.utime(path)
    return path


def expire() -> list[Path]:
    """Deletes the workspaces that nobody has visited for a while, and returns their files."""
    expired = []
    for path in (home() / "visitors").glob("*.sqlite*"):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - 3600 * HOURS_KEPT:
                path.unlink()
                expired.append(path)
    return expired
