"""Counts the wrong answers on random models of mixed magnitudes, by an exact oracle."""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from tests.oracle import exact, trial
from tests.oracle.cases import random_case

SOLVERS = "highs", "cbc", "glpk"
WAYS = "Exported file", "`solve`", "`frontier`"


def tried(seed: int) -> list[list[trial.Verdict]]:
    """The file goes to every solver. `solve` and `frontier` take the solvers in turn."""
    case = random_case(seed)
    truth, solver = exact.optima(case), SOLVERS[seed % len(SOLVERS)]
    with tempfile.TemporaryDirectory() as folder:
        files = trial.exported(case, truth, SOLVERS, Path(folder, "model.mps"))
    return [list(files.values()), [trial.solved(case, truth, solver)], [trial.traced(case, solver)]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=3000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.models)
    counts = [[0, 0, 0] for _ in WAYS]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for seed, ways in zip(seeds, pool.map(tried, seeds, chunksize=10), strict=True):
            for way, row, verdicts in zip(WAYS, counts, ways, strict=True):
                wrong = [verdict for verdict in verdicts if not verdict.is_right]
                if wrong:
                    row[all(verdict.warnings for verdict in wrong)] += 1
                    rights = [verdict.is_right for verdict in verdicts]
                    print(f"{seed}, {way}, {rights}: {wrong[0]}"[:300], file=sys.stderr)
                row[2] += any(verdict.warnings for verdict in verdicts)
    print(f"| Of {len(seeds):,} models | Wrong, unwarned | Wrong, warned | Warned |")
    print("|---|--:|--:|--:|")
    for way, row in zip(WAYS, counts, strict=True):
        print(f"| {way} | {' | '.join(f'{n} ({n / len(seeds):.1%})' for n in row)} |")


if __name__ == "__main__":
    main()
