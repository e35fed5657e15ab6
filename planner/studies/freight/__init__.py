"""Which container trains should run each week? `week` is that study, and `design` the balanced network at its core."""
