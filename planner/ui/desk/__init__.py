"""A visitor's work on one scenario, which outlives the browser's session."""
