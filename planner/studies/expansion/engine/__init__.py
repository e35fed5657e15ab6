"""The compiled loops: simulated annealing over incremental shortest paths, and Benders cuts."""
