"""The version number that people see."""

import tomllib

from planner.core.paths import PACKAGE


def version() -> str:
    """A checkout runs without being installed, and may be newer than what is, so its own file goes first."""
    if (file := PACKAGE.parent / "pyproject.toml").is_file():
        project = tomllib.loads(file.read_text(encoding="utf-8")).get("project", {})
        if project.get("name") == "rail-planner":
            return str(project["version"])
    from importlib import metadata  # It is slow to load.

    try:
        return metadata.version("rail-planner")
    except metadata.PackageNotFoundError:
        return "(version unknown)"
