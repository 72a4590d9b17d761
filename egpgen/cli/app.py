"""Puts the commands together."""

from collections.abc import Callable
from typing import Annotated

import typer

from egpgen.cli import audit, batch, build, exchange, helpers, show, solve, tradeoffs
from egpgen.cli.console import reporting
from egpgen.cli.shortcut import plain_arguments
from egpgen.version import __version__

app = typer.Typer(
    help="Compile goal programs to MPS and LP files, solve them and check the answer.",
    epilog="Start with: egpgen init demo && egpgen solve demo/goals.yaml",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"egpgen {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


_COMMANDS: tuple[Callable[..., None], ...] = (
    build.build,
    solve.solve,
    tradeoffs.payoff,
    tradeoffs.pareto,
    tradeoffs.frontier,
    show.show,
    audit.audit,
    exchange.diff,
    exchange.convert,
    batch.batch,
    helpers.solvers,
    helpers.init,
    helpers.schema,
)
COMMANDS = {command.__name__: reporting(command) for command in _COMMANDS}
for command in COMMANDS.values():
    app.command()(command)


def run(words: list[str]) -> None:
    command = COMMANDS.get(words[0]) if words else None
    if command is None or (arguments := plain_arguments(command, words[1:])) is None:
        app(prog_name="egpgen")
        return
    try:
        command(**arguments)
    except typer.Exit as stop:
        raise SystemExit(stop.exit_code) from None
    except KeyboardInterrupt:
        raise SystemExit(130) from None
