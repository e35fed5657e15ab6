"""A file for each method, and the mixed-integer model."""
