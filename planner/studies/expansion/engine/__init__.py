"""The compiled loops: simulated annealing over incremental shortest paths."""
