"""Internal. Finished runs, worker processes and sweeps."""
