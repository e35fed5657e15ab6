"""The pieces that only the Freight page has."""
