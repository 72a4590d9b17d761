"""Stand-ins for a solver program, which misbehave on purpose."""

import os
import sys
import time

import pytest

SHELL = f"#!/bin/sh\nPATH=$PATH:{os.defpath}\n"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="the fakes are shell scripts")


def install(monkeypatch, folder, solver, script):
    path = folder / f"fake-{solver}"
    path.write_text(f"{SHELL}{script}\n")
    path.chmod(0o755)
    monkeypatch.chdir(folder)  # A fake writes its solution when asked for its version too.
    monkeypatch.setenv(f"EGPGEN_{solver.upper()}", str(path))
    return path


def writing(text):
    """A script that leaves this text as its solution."""
    return f"cat > solution.txt <<'END'\n{text}END"


def hanging(pid_file):
    """A wrapper script, as some packages install, whose own child never ends."""
    return f"sleep 600 &\necho $! > '{pid_file}.new'\nmv '{pid_file}.new' '{pid_file}'\nwait"


def eventually(condition):
    for _ in range(12_000):
        if condition():
            return True
        time.sleep(0.01)
    return False


def has_ended(pid_file):
    # A process that nobody has waited for is still listed, in the state Z.
    pid = int(pid_file.read_text())
    try:
        os.kill(pid, 0)
        with open(f"/proc/{pid}/stat") as stat:  # noqa: PTH123
            return stat.read().rpartition(") ")[2].startswith("Z")
    except ProcessLookupError:
        return True
    except FileNotFoundError:
        return False
