"""The `freight` study."""
