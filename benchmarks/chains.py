"""What chaining the big-Ms costs in solving time, with each solver at its defaults."""

import random
import resource
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from egpgen.api.specification import document_of
from egpgen.expansion.expand import expand
from egpgen.formats.writing.write import write_model
from egpgen.formulation.formulator import Formulator
from tests.oracle.trial import at_defaults

JUMPS, VARIABLES, MODELS = 16, 8, 8


def overtime(seed: int, upper: float) -> dict:
    """Demands that pull the variables up, and workloads that pay a jump past their capacity."""
    draw = random.Random(seed)

    def terms() -> str:
        return " + ".join(f"{draw.randint(1, 9)} x{j}" for j in draw.sample(range(VARIABLES), 3))

    goals = {}
    for n in range(JUMPS):
        step = {"at": draw.randint(60, 140), "slope": 1, "jump": draw.randint(20, 90)}
        goals[f"load{n}"] = {"expr": terms(), "over": [step]}
        goals[f"demand{n}"] = {"expr": f"{terms()} >= {draw.randint(80, 160)}", "weight": 2}
    return {"variables": {f"x{j}": {"upper": upper} for j in range(VARIABLES)}, "goals": goals}


def timed(formulator: Formulator, solver: str, path: Path) -> tuple[float, float | None]:
    write_model(formulator.model(formulator.program.levels[0]), path)
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    found = at_defaults(solver, path)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, found


def main() -> None:
    print("| CPU seconds (wrong or unfinished) | Bounds of 200 | 1e7, unchained | 1e7, chained |")
    print("|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for solver in ("highs", "cbc", "glpk"):
            seconds, wrong = [0.0] * 3, [0] * 3
            for seed in range(MODELS):
                tight, loose = (
                    Formulator(expand(document_of(overtime(seed, u)))) for u in (200, 1e7)
                )
                ways = tight.unconditioned(), loose.unconditioned(), loose
                runs = [timed(way, solver, Path(folder, "model.mps")) for way in ways]
                for n, (spent, found) in enumerate(runs):
                    seconds[n] += spent
                    wrong[n] += not found or abs(found / runs[0][1] - 1) > 2e-4
            cells = (f"{spent:.1f} ({count})" for spent, count in zip(seconds, wrong, strict=True))
            print(f"| {solver} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
