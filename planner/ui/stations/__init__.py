"""The pieces that only the Stations page has."""
