import functools
import re
import shlex
import subprocess
import sys
from typing import Annotated

import pytest
import typer
from typer.testing import CliRunner

from egpgen.cli.app import for_typer
from egpgen.cli.commands import HOMES, command_named
from egpgen.cli.parameters import Option
from egpgen.cli.shortcut import plain_arguments

COMMANDS = {name: command_named(name) for name in HOMES}
EXAMPLES = [
    line
    for command in COMMANDS.values()
    for line in re.findall(r"egpgen ([^&>\n]+)", command.__doc__.partition("Example")[2])
]


def by_typer(command, words):
    """What the command receives, with its defaults, or None if it is not called."""
    app, calls = typer.Typer(), [None]
    app.command()(functools.wraps(command)(lambda **given: calls.append(given)))
    CliRunner().invoke(app, words)
    return calls[-1]


@pytest.mark.parametrize(
    "line",
    [
        *EXAMPLES,
        "solve --gap=1e-2 --threads 2 --threads 3 --set a=1 --set=b=2 'a b.yaml' --lambda -1",
        "batch a --jobs 2 b -o --solve",
    ],
)
def test_a_plain_line_is_read_as_typer_reads_it(line):
    name, *words = shlex.split(line)
    command = COMMANDS[name]
    given, defaults = plain_arguments(command, words), command.__wrapped__.__defaults__ or ()
    expected = by_typer(for_typer(name), words)
    assert dict(zip(reversed(expected), reversed(defaults), strict=False)) | given == expected


@pytest.mark.parametrize(
    "line",
    [
        "",
        "a b",
        "a --help",
        "a --gap",
        "a --gap x",
        "a --threads 1.5",
        "a --json=1",
        "-- a",
        "a -ob",
    ],
)
def test_all_else_is_left_to_typer(line):
    assert plain_arguments(COMMANDS["solve"], line.split()) is None


def test_a_type_that_typer_reads_in_its_own_way_is_left_to_it():
    def command(pair: Annotated[tuple[int, int], Option(help="")]):
        pass

    assert plain_arguments(command, ["--pair", "12"]) is None


def test_a_plain_line_does_not_load_typer(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "egpgen", "init", str(tmp_path / "demo")]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "egpgen.cli.shortcut" in imported
    assert "typer" not in imported.replace(str(tmp_path), "")
