"""What a click on the line does."""

from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.core.showing.layers import Click
from planner.core.solving.run import Change
from planner.studies.stations.problem import build
from planner.studies.stations.show.layers import LINE_KEY, PIN_KEY


def _with_pins(scenario: Scenario, pins: list[float]) -> list[Row]:
    """With `sites_only` a pin is also a listed site, and stays one when it is lifted."""
    rows = [row for row in scenario.tables.get("sites", []) if row["km"] not in pins]
    lifted = [{**row, "choice": None} for row in rows if row.get("choice") == "force"]
    kept = [row for row in rows if row.get("choice") != "force"] + (lifted if scenario.settings["sites_only"] else [])
    return kept + [{"km": km, "choice": "force"} for km in pins]


def unpin_all(scenario: Scenario) -> Change | None:
    pinned = any(row.get("choice") == "force" for row in scenario.tables.get("sites", []))
    return Change("Unpin", {"sites": _with_pins(scenario, [])}) if pinned else None


def clicked(scenario: Scenario, click: Click) -> Change | None:
    """Lifts the pin that was hit, or pins a station. The nearest pins make way if there is no room or money."""
    if click.key not in (LINE_KEY, PIN_KEY):
        return None
    problem = build(scenario)
    km, _ = problem.rail.nearest(problem.space.points_from_map(click.xy)[0])
    farthest_first = sorted(problem.pins, key=lambda pin: -abs(pin - km))
    if click.key == PIN_KEY:
        return Change("Unpin", {"sites": _with_pins(scenario, farthest_first[:-1])})
    if problem.settings.sites_only and problem.sites:
        km = min(problem.sites, key=lambda site: abs(site - km))
    else:
        km = min(round(km, 1 if problem.rail.length > 20 else 3), problem.rail.length)
    kept = [pin for pin in farthest_first if abs(pin - km) >= problem.spacing]
    asked = problem.settings.new_stations
    while kept and (problem.reach(len(kept) + 1) < 0 or (asked is not None and len(kept) >= asked)):
        kept.pop()
    return Change(f"Pin km {km:g}", {"sites": _with_pins(scenario, sorted([*kept, km]))})
