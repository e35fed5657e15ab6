"""Internal. All that we write for others."""
