"""Dates and clock times, as people type them. Each function raises ValueError with the mend."""

import datetime
import math
import re
from contextlib import suppress

from planner.core.scenario.feed import seconds_of
from planner.core.words import plain

# In English, Spanish, French, German, Italian and Portuguese. Any start of one will do, from three letters.
_MONTHS = (
    "january enero janvier januar gennaio janeiro",
    "february febrero fevrier februar febbraio fevereiro",
    "march marzo mars marz maerz mrz marco",
    "april abril avril aprile",
    "may mayo mai maggio maio",
    "june junio juin juni giugno junho",
    "july julio juillet juli luglio julho",
    "august agosto aout",
    "september septiembre septembre settembre setembro",
    "october octubre octobre oktober ottobre outubro",
    "november noviembre novembre novembro",
    "december diciembre decembre dezember dicembre dezembro",
)
_A_DATE = "Write it as year, month and day, such as 2026-03-10"
_TIME_OF_DAY = re.compile(r"[T\s]+\d\d?:\d\d.*")
_CLOCK = re.compile(
    r"(\d{1,2})(?:\s*[.:h,]?\s*([0-5]\d)(?:[.:]([0-5]\d))?)?\s*(?:([ap])\.?\s?m\.?|h|hrs?|uhr|o'clock)?"
)
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00"}


def _month_of(word: str) -> int | None:
    fitting = [rank for rank, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    return fitting[0] if len(fitting) == 1 and len(word) >= 3 else None


def _readings(text: str) -> list[tuple[int, int, int]]:
    """Each year, month and day that it could mean."""
    numbers = re.findall(r"\d+", text)
    values = [int(number[:9]) for number in numbers]
    # A weekday comes first, and the Spanish for Tuesday begins as March does.
    months = [month for word in re.findall("[a-z]+", plain(text)) if (month := _month_of(word))][-1:]
    if len(numbers) + len(months) != 3:
        return []
    if len(numbers[0]) == 4:
        return [(values[0], *months, *values[1:])]  # type: ignore[list-item]
    year = values[-1] + 2000 * (len(numbers[-1]) == 2)
    if months:
        return [(year, months[0], values[0])]
    # Whoever writes a date with points puts the day first.
    return [(year, values[1], values[0]), *[(year, values[0], values[1])] * ("." not in text)]


def as_date(value: object) -> str:
    text = _TIME_OF_DAY.sub("", str(value).strip()).removesuffix(".0")
    with suppress(ValueError):
        return datetime.date.fromisoformat(text).isoformat()
    dates = set()
    for reading in _readings(text):
        with suppress(ValueError):
            dates.add(datetime.date(*reading))
    if len(dates) > 1:
        first, second = sorted(dates)
        raise ValueError(f"It could be {first.day} {first:%B} or {second.day} {second:%B}. Write {first} or {second}")
    if not dates or (date := dates.pop()).year < 1900:
        raise ValueError(_A_DATE)
    return date.isoformat()


def as_clock(value: object, midnight: str = "00:00") -> str:
    """`midnight` is what that word, and 12 am, mean."""
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    if not math.isnan(seconds_of(text)):
        return text
    text = text.lower().replace("midnight", midnight).removeprefix("12 " * text.lower().endswith(("noon", "night")))
    found = _CLOCK.fullmatch(_NAMED_TIMES.get(text, text))
    if not found or (found[4] and not 1 <= int(found[1]) <= 12) or int(found[1]) > 47:
        raise ValueError("Write it as hours and minutes, such as 07:30")
    hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    clock = f"{hours:02}:{found[2] or '00'}" + f":{found[3]}" * bool(found[3])
    return midnight if found[4] and clock == "00:00" else clock
