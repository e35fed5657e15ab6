"""The compiled scoring and bounding that the methods share. The scorer uses none of it."""
