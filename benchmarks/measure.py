"""Runs commands as whole processes, and measures their wall time and peak memory.

A child's peak memory starts from its parent's, so this process imports nothing heavy and holds
no table: whatever needs more runs as a child too.
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypeVar

Command = Sequence[str | Path]
Key = TypeVar("Key")

# A program without cached bytecode would be timed compiling itself, which no installed one does.
_ENVIRONMENT = {
    name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"
}
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024

counts_cpu = False  # instead of wall time


class Job(NamedTuple):
    """`output` is removed before each run, so that no run finds its work already done."""

    command: Command
    output: Path | None = None
    repeats: int = 1


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def race(jobs: Mapping[Key, Job]) -> dict[Key, Cost]:
    """Each job's median cost. Jobs take turns, so that a slow spell falls on all alike."""
    costs: dict[Key, list[Cost]] = {key: [] for key in jobs}
    for turn in range(max(job.repeats for job in jobs.values())):
        for key, job in jobs.items():
            if turn < job.repeats:
                costs[key].append(run(job))
    return {key: Cost(*map(median, zip(*runs, strict=True))) for key, runs in costs.items()}


def run(job: Job) -> Cost:
    if job.output is not None:
        _remove(job.output)
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(
            job.command, stdout=subprocess.DEVNULL, stderr=errors, env=_ENVIRONMENT
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime if counts_cpu else time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode or (job.output is not None and not job.output.exists()):
            errors.seek(0)
            raise _failure(job.command, errors.read())
    return Cost(seconds, usage.ru_maxrss * _RSS_UNIT / 1e6)


def output_of(command: Command) -> bytes:
    """What a command prints, unmeasured."""
    done = subprocess.run(command, capture_output=True, env=_ENVIRONMENT)
    if done.returncode:
        raise _failure(command, done.stderr)
    return done.stdout


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _failure(command: Command, errors: bytes) -> SystemExit:
    return SystemExit(f"failed: {shlex.join(map(str, command))}\n{errors.decode(errors='replace')}")
