"""The parts of every study's page."""
