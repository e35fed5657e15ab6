"""The pieces that only the Timetable page has."""
