"""Internal. What every study shares."""
