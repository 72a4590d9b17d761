"""Finds a command, and runs a plain line at once."""

from collections.abc import Callable
from importlib import import_module

from egpgen.cli.console import reporting
from egpgen.cli.shortcut import plain_arguments

# Each command's file, in the order of the help.
HOMES = {
    "build": "build",
    "solve": "solve",
    "payoff": "tradeoffs",
    "pareto": "tradeoffs",
    "frontier": "tradeoffs",
    "show": "show",
    "audit": "audit",
    "diff": "exchange",
    "convert": "exchange",
    "batch": "batch",
    "solvers": "helpers",
    "init": "helpers",
    "schema": "helpers",
}


def command_named(name: str) -> Callable[..., None]:
    return reporting(getattr(import_module(f"egpgen.cli.{HOMES[name]}"), name))


def run_if_plain(words: list[str]) -> bool:
    """Whether it ran. If not, the line needs typer."""
    command = command_named(words[0]) if words and words[0] in HOMES else None
    if command is None or (arguments := plain_arguments(command, words[1:])) is None:
        return False
    try:
        command(**arguments)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    return True
