"""The `planner` command."""

import dataclasses
import json
import signal
import socket
import sys
import threading
from importlib.metadata import version
from typing import Annotated, Any

import typer

from planner import studies
from planner.core import solving
from planner.core.certainty import certainty
from planner.core.faults import Fault, InputError
from planner.core.paths import APP_FOLDER
from planner.core.result import Result
from planner.core.run import Options
from planner.core.scenario import Scenario
from planner.core.words import count, listing, number, quoted
from planner.files import scenarios

_NO_PLAN, _BAD_INPUT = 1, 2

commands = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

Source = Annotated[str, typer.Argument(metavar="SCENARIO", help="A scenario file, or an example's name.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a setting. VALUE is JSON, or else text.")
]


def _show_version(asked: bool) -> None:
    if asked:
        print(version("rail-planner"))
        raise typer.Exit


@commands.callback()
def _planner(
    _: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_show_version)] = False,
) -> None:
    """Rail Planner: what to build with the money you have."""


@commands.command()
def app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next free one.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "localhost",
) -> None:
    """Start the web app."""
    from planner.ui.server import serve

    try:
        family, _, _, _, address = socket.getaddrinfo(host, port or 0, type=socket.SOCK_STREAM)[-1]
        socket.create_server(address[:2], family=family).close()
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "not an address"
        where = f"{host}, port {port}" if port else host
        raise InputError(
            Fault(f"the app cannot listen on {where}: {cause}", "Choose another --port or --host")
        ) from None
    serve(APP_FOLDER / "app.py", host, port)


@commands.command()
def examples(as_json: AsJson = False) -> None:
    """List the bundled examples."""
    listed = scenarios.examples()
    if as_json:
        _print_json([dataclasses.asdict(example) for example in listed])
        return
    width = max(len(example.name) for example in listed)
    for example in listed:
        print(f"{example.name:{width}}  {example.study:10}  {example.title}")


@commands.command()
def check(source: Source, changes: Changes = None, as_json: AsJson = False) -> None:
    """Report every fault in a scenario. With --json, print it as it was understood."""
    scenario = _load(source, changes)
    if as_json:
        _print_json(scenario.to_dict())
    else:
        sizes = listing(f"{name} ({count(len(rows), 'row')})" for name, rows in scenario.tables.items())
        print(f"{scenario.name} has no faults. It is a {scenario.study} scenario with {sizes}.")


@commands.command()
def solve(
    source: Source,
    method: Annotated[str, typer.Option(help="One of the study's methods.")] = "auto",
    time_limit: Annotated[float | None, typer.Option(help="In seconds. Each study has its own default.")] = None,
    seed: Annotated[int, typer.Option(help="For the search's random choices.")] = 0,
    iterations: Annotated[int | None, typer.Option(help="Search so many rounds; it then repeats exactly.")] = None,
    changes: Changes = None,
    as_json: AsJson = False,
) -> None:
    """Find the best plan. Ctrl-C stops early and keeps the best plan so far."""
    scenario = _load(source, changes)
    study = studies.get(scenario.study)
    options = solving.complete_options(study, Options(method, time_limit, seed, iterations))
    notice = threading.Timer(3, _say, ["Compiling the search loops. This happens only once."])
    notice.daemon = True
    notice.start()
    study.warm_up()
    notice.cancel()
    stop = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        result = solving.solve(study, scenario, options, stop, _ProgressPrinter())
    finally:
        signal.signal(signal.SIGINT, usual)
    _report(scenario, result, as_json)


@commands.command()
def score(
    source: Source,
    plan: Annotated[str, typer.Argument(metavar="RESULT", help="A result file, made elsewhere or by hand.")],
    changes: Changes = None,
    as_json: AsJson = False,
) -> None:
    """Check and score a plan."""
    scenario = _load(source, changes)
    tables = scenarios.read_plan_tables(plan, scenario.study)
    _report(scenario, solving.score(studies.get(scenario.study), scenario, tables), as_json)


def _load(source: str, changes: list[str] | None) -> Scenario:
    settings = {}
    for change in changes or []:
        key, equals, text = change.partition("=")
        if not equals:
            raise InputError(Fault(f"--set {quoted(change)} has no value", "Write it as KEY=VALUE, such as budget=80"))
        try:
            settings[key.strip()] = json.loads(text)
        except (ValueError, RecursionError):
            settings[key.strip()] = text
    return scenarios.load(source, settings)


class _ProgressPrinter:
    def __init__(self) -> None:
        self._next_second = 1.0

    def __call__(self, result: Result) -> None:
        if result.objective is not None and result.seconds >= self._next_second:
            self._next_second = result.seconds + 2
            bound = "" if result.bound is None else f", bound {number(result.bound, 7)}"
            _say(f"{result.seconds:5.0f} s  best {number(result.objective, 7)}{bound}")


def _report(scenario: Scenario, result: Result, as_json: bool) -> None:
    if as_json:
        _print_json(result.to_dict())
    else:
        if result.has_plan and result.objective is not None:
            answer = studies.get(scenario.study).answer(scenario, result)
            print(answer.sentence)
            for figure in answer.figures:
                print(f"  {figure.label}: {figure.value}")
            print(f"  Objective: {number(result.objective, 7)}")
        print(f"{certainty(result)}.", *result.messages, sep="\n")
    if not result.has_plan:
        raise typer.Exit(_NO_PLAN)


def _print_json(content: Any) -> None:
    print(json.dumps(content, indent=1, allow_nan=False))


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def main() -> None:
    # A town's name must not crash a console that cannot show it.
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        commands(prog_name="planner")
    except InputError as error:
        _say(str(error))
        sys.exit(_BAD_INPUT)
