"""The pieces that only the Expansion page has."""
