import functools
import re
import shlex

import pytest
import typer
from typer.testing import CliRunner

from egpgen.cli.app import COMMANDS
from egpgen.cli.shortcut import plain_arguments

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
    expected = by_typer(command, words)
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
