"""Numbers as spreadsheets spell them: with a decimal point or comma, and with or without thousands marks."""

import re
from collections.abc import Iterable

from planner.core.faults import Fault, InputError
from planner.core.words import quoted

_SPACES = " \u00a0\u202f\u2009'’"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+)"
    return re.compile(rf"[-+−]?(?=[{decimal}]?\d){whole}(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("−", "-", "," + _SPACES), ",": str.maketrans("−,", "-.", "." + _SPACES)}


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that the file's numbers show. Raises if they show both, or could mean either."""
    proof: dict[str, str] = {}
    unclear = []
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                proof.setdefault(marks[0], cell)
            elif marks:
                unclear.append(cell)
    mend = 'Name the decimal mark, as in {"path": ..., "decimal": ","}'
    if len(proof) == 2:
        problem = f"the file has both {quoted(proof['.'])} and {quoted(proof[','])}, with different decimal marks"
        raise InputError(Fault(problem, "Write every number the same way"))
    if proof:
        return next(iter(proof))
    # Where commas part the columns, points are decimal points.
    if doubtful := [cell for cell in unclear if delimiter != "," or "," in cell]:
        raise InputError(Fault(f"{quoted(doubtful[0])} could be in thousands or have three decimals", mend))
    return "."


def as_python(cell: str, decimal: str) -> str:
    """What is no number is left as it is, for the table's own check to name."""
    return cell.translate(_TO_PYTHON[decimal]) if _PATTERNS[decimal].fullmatch(cell) else cell
