"""The commands as a typer program, which gives help, completion and the errors of usage."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, cast, get_args

import typer

from egpgen.cli.commands import HOMES, command_named
from egpgen.cli.parameters import Argument, Option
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


def for_typer(name: str) -> Callable[..., None]:
    """The command, with its parameters declared in typer's own terms."""
    command: Any = command_named(name)
    signature = inspect.signature(command)
    parameters = [
        parameter.replace(annotation=_annotation(*get_args(parameter.annotation)))
        for parameter in signature.parameters.values()
    ]
    command.__signature__ = signature.replace(parameters=parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return cast(Callable[..., None], command)


def _annotation(kind: Any, own: Argument | Option) -> Any:
    if isinstance(own, Argument):
        return Annotated[kind, typer.Argument(metavar=own.metavar, help=own.help)]
    words = (own.metavar or "").split("|")
    offered = (lambda: words) if len(words) > 1 else None
    option = typer.Option(*own.flags, metavar=own.metavar, help=own.help, autocompletion=offered)
    return Annotated[kind, option]


for _name in HOMES:
    app.command()(for_typer(_name))
