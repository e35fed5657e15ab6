"""Maps, charts and reports, described with no drawing library in sight."""
