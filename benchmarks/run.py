"""Races egpgen against other modelling tools, and prints the figures as Markdown."""

import argparse
import sys
import tempfile
from importlib import import_module
from importlib.metadata import PackageNotFoundError
from pathlib import Path

import measure
from bench import Bench
from programs import TOOLS
from report import Target, setting, verdicts

# Each file in cases/ lists its CASES: functions from a Bench to a Section of the report.
CASES = {
    case.__name__: case
    for path in sorted(Path(__file__).with_name("cases").glob("*.py"))
    for case in import_module(f"cases.{path.stem}").CASES
}


def main() -> None:
    arguments = _arguments()
    try:
        print(setting([*TOOLS, "NumPy", "Polars", "highspy"]))
    except PackageNotFoundError as error:
        sys.exit(f"{error.name} is not installed. In the checkout, run: pip install -e '.[peers]'")
    measure.counts_cpu = arguments.cpu
    repeats = arguments.repeats or (1 if arguments.quick else 3)
    targets: list[Target] = []
    for name in arguments.cases or CASES:
        print(f"Running {name}...", file=sys.stderr)
        with tempfile.TemporaryDirectory(prefix="egpgen-benchmark-") as root:
            section = CASES[name](Bench(Path(root), repeats, arguments.quick, arguments.foods))
        print(f"\n{section.markdown()}", flush=True)
        targets += section.targets
    # The targets are set for the full sizes.
    if targets and not arguments.quick:
        print(f"\n{verdicts(targets).markdown()}")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of: {', '.join(CASES)}")
    parser.add_argument("--quick", action="store_true", help="small sizes, once, without verdicts")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    parser.add_argument("--repeats", type=int, metavar="N", help="runs for each median (3)")
    parser.add_argument(
        "--foods", type=Path, metavar="FILE", help="the USDA's abbreviated table as CSV, for wide"
    )
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.cases if name not in CASES]:
        parser.error(f"there is no case '{unknown[0]}'; choose from: {', '.join(CASES)}")
    if arguments.repeats is not None and arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if arguments.foods is not None and not arguments.foods.is_file():
        parser.error(f"there is no file {arguments.foods}")
    return arguments


if __name__ == "__main__":
    main()
