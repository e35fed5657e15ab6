"""What the analyst does on the map, as changes to the scenario."""
