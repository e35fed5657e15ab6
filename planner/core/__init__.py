"""Internal. What every study shares: scenarios, results, limits, geometry and the solver."""
