"""The trips of a feed that cannot be used, and why."""

import numpy as np

from planner.core.geometry import Flags, Ints
from planner.core.words import count, listing
from planner.reading.files import limits
from planner.reading.gtfs.columns import UNKNOWN, Columns


class Losses:
    def __init__(self, trip_ids: list[str]) -> None:
        self._ids, self._unlisted = trip_ids, 0
        self.trips: Flags = np.zeros(len(trip_ids), bool)
        self._causes: list[tuple[int, str]] = []
        self.notes: list[str] = []

    @property
    def total(self) -> int:
        return int(self.trips.sum()) + self._unlisted

    def blame(self, file: Columns, trips: Ints, rows: Ints | None = None) -> None:
        """Leaves out each of the trips whose row in that file is flawed. By default, each row has one trip."""
        rows = np.arange(len(trips)) if rows is None else rows
        for flawed, cause in file.flaws():
            hit = np.unique(trips[np.append(flawed, False)[rows] & (trips != UNKNOWN)])
            hit = hit[~self.trips[hit]]
            self.trips[hit] = True
            self._add([self._ids[trip] for trip in hit], cause)

    def add_unlisted(self, file: Columns, rows: Flags) -> None:
        """Rows of trips that trips.txt does not have."""
        if rows.any():
            ids = list(dict.fromkeys(file.mapped("trip_id", lambda text: text or "no id", object)[rows]))
            self._unlisted += len(ids)
            self._add(ids, file.complaint(rows, "trip_id", "which is not in trips.txt"))

    def _add(self, ids: list[str], cause: str) -> None:
        if ids:
            self._causes.append((len(ids), cause))
            self.notes.append(f"{count(len(ids), 'trip is', 'trips are')} left out ({listing(ids, most=5)}). {cause}.")

    def check(self) -> None:
        if self._causes:
            limits.check_losses(self.total, len(self._ids) + self._unlisted, "trip", max(self._causes)[1])
