"""A plan's business case: its cash flow, its parts and its risks."""
