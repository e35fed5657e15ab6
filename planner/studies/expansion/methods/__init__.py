"""One module for each method, and what they share."""
