"""The pieces that only the Metro page has."""
