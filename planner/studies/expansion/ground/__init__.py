"""Where links run over the terrain, and what that costs."""
