"""Speed, memory and quality, measured against their targets."""
