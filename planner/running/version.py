"""Which program gave an answer. A checkout changes without a new version number, so this is a digest."""

import hashlib
from functools import cache
from pathlib import Path

from planner.core.paths import APP_FOLDER, PACKAGE

# Named by what is left out, so that a new or moved file counts by itself.
_ONLY_SHOWS = {"cli", "ui", "maps", "exports", "bundled"}
_NEVER_READ = {"build", "README.md"}


def digest_of(package: Path, data: Path) -> str:
    """Of all the code and the bundled data that can change an answer. A wheel's is its checkout's, on any system."""
    digest = hashlib.sha256()
    for root, pattern, left_out in ((package, "*.py", _ONLY_SHOWS), (data, "*.*", _NEVER_READ)):
        for name in sorted(path.relative_to(root).as_posix() for path in root.rglob(pattern) if path.is_file()):
            if name.partition("/")[0] not in left_out and "/." not in f"/{name}":
                digest.update(name.encode() + (root / name).read_bytes().replace(b"\r", b""))
    return digest.hexdigest()


@cache
def program_version() -> str:
    return digest_of(PACKAGE, APP_FOLDER / "data")
