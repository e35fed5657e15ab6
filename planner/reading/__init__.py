"""Internal. From users' files to a scenario."""
