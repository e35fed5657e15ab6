"""The map scripts that let maps draw with no network, copied unchanged."""

from pathlib import Path

from packages import LEAFLET, Cache

FILES = {
    "leaflet.js": (LEAFLET, "dist/leaflet.js"),
    "leaflet.css": (LEAFLET, "dist/leaflet.css"),
    "leaflet.LICENSE.txt": (LEAFLET, "LICENSE"),
}


def build(cache: Cache, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for filename, (package, member) in FILES.items():
        (folder / filename).write_bytes(cache.read(package, member))
