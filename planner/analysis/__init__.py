"""Internal. What is asked of plans, in any study."""
