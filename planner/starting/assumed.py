"""What every new study borrows from the examples that were fitted in Spain."""

from typing import Any

from planner.core.paths import EXAMPLES
from planner.reading.files.text import read_json

_FITTED_ON = {"stations": "madrid-valladolid-forecast", "expansion": "spain-forecast", "metro": "seville-forecast"}
UNCHECKED = (
    "Trips are estimated from population and distance, with the settings that were fitted in Spain. They are "
    "unchecked here until counts are added, and can be out several times either way."
)
SPANISH_PRICES = "Costs, speeds and the value of time are assumptions made for Spain, in euros. Put in your own."


def settings_of(study: str) -> dict[str, Any]:
    return dict(read_json(EXAMPLES / f"{_FITTED_ON[study]}.json")["settings"])


def in_round_figures(amount: float) -> float:
    return float(f"{amount:.2g}")
