"""A solve that fails. The command catches it without loading the rest."""


class SolveError(RuntimeError):
    """The worker failed, through no fault in the input."""
