"""The New scenario page: from files, from a drawing, or from the bundled data of Spain."""
