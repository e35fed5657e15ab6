"""What a scenario is: its tables, its settings and its faults."""
