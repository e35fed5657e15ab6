"""A plan for people: its sentence, map and charts."""
