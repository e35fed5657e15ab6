"""Internal. New scenarios for which the analyst brings no tables."""
