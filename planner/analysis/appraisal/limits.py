"""How many draws an appraisal makes. The command's help reads this without loading the rest."""

DRAWS, MOST_DRAWS = 2000, 100_000
