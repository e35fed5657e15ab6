"""The objective as tables, and the compiled loops over them."""
