"""A file for each method, and the tables of costs that they share."""
