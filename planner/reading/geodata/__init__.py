"""Files with geometry, their coordinates, and the networks that their lines form."""
