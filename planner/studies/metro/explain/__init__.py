"""What is wrong with a scenario, or why it has no plan."""
