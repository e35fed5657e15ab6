"""Internal. Solves in worker processes: queues, sweeps and clusters."""
