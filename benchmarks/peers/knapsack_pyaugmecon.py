"""Writes the Pareto set of one of PyAUGMECON's own knapsacks as JSON: NAME WORKERS OUTPUT."""

import json
import multiprocessing
import sys
from pathlib import Path

from pyaugmecon import PyAugmecon, PyAugmeconConfig
from pyaugmecon.example_models import kp_model


def main(name: str, workers: str, output: str) -> None:
    multiprocessing.set_start_method("spawn", force=True)  # Forked workers fail.
    quiet = dict.fromkeys(("write_csv", "progress_bar", "log_to_console"), False)
    logs = str(Path(output).with_name("logs"))
    settings = PyAugmeconConfig(
        workers=int(workers), solver_name="highs", artifact_folder=logs, **quiet
    )
    found = PyAugmecon(kp_model(name, int(name[0])), settings).solve()
    Path(output).write_text(json.dumps(found.points))


if __name__ == "__main__":
    main(*sys.argv[1:])
