"""The `network_design` study."""
