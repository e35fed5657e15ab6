"""Reading a GTFS feed, and writing it again with shifted times."""
