"""From a GTFS zip to arrays."""
