"""Sparse models written with `if`, whose cost must follow their matches."""

from pathlib import Path
from random import Random

from bench import Bench
from measure import Job, race, run
from programs import EGPGEN
from report import Section, Target, figures, ratios

_NETWORK = """
tables: {arcs: {file: arcs.csv, key: [i, j, p]}}
sets: {N: distinct(arcs.j), P: distinct(arcs.p)}
variables: {x: {for: a in arcs}}
goals:
  served:
    for: n in N, p in P
    expr: SUM >= 5
"""
_PERIODS = """
sets: {T: 1..SIZE}
variables: {x: {for: t in T, upper: 10}}
goals:
  served:
    for: t in T
    expr: SUM >= 7
"""
# Each model, and the smaller of its two sizes, in nodes or periods.
_MODELS = {
    "in a table": (
        _NETWORK.replace("SUM", "sum(x[i, n, p] for i in N if (i, n, p) in arcs)"),
        2000,
    ),
    "a join with or": (
        _NETWORK.replace("SUM", "sum(x[a] for a in arcs if (a.i == n or a.j == n) and a.p == p)"),
        600,
    ),
    "a window": (_PERIODS.replace("SUM", "sum(x[s] for s in T if s <= t and s >= t - 6)"), 8000),
    "priorities": (_PERIODS.replace("SUM", "x[t]") + "    priority: t\n", 5000),
}
_ARCS_PER_NODE = 50


def sparse(bench: Bench) -> Section:
    rows, targets = [], []
    for name, (text, full) in _MODELS.items():
        small, large = (_job(bench, text, bench.size(full) * times) for times in (1, 10))
        run(small)
        before, after = race({"small": small, "large": large}).values()
        rows.append([name, *figures(before), *figures(after), *ratios(after, before)])
        targets += [
            Target(f"{name}, ten times the size: time", after.seconds / before.seconds, 12),
            Target(f"{name}, ten times the size: memory", after.megabytes / before.megabytes, 12),
            Target(f"{name}: memory against 150 MB", before.megabytes / 150, 1),
        ]
    header = ["Model", "Small, s", "Small, MB", "Large, s", "Large, MB", "Time", "Memory"]
    return Section("Sparse models at ten times the size", header, rows, targets=targets)


def _job(bench: Bench, text: str, size: int) -> Job:
    folder = bench.folder(size)
    spec, output = folder / "sparse.yaml", folder / "sparse.mps"
    spec.write_text(text.replace("SIZE", str(size)), encoding="utf-8")
    if "arcs" in text:
        _write_arcs(folder / "arcs.csv", size)
    dialect = ["--dialect", "gurobi"] if "priority" in text else []
    return Job([*EGPGEN, "build", spec, "-o", output, *dialect], output, bench.repeats)


def _write_arcs(path: Path, nodes: int) -> None:
    random = Random(7)
    with path.open("w", encoding="utf-8") as out:
        out.write("i,j,p\n")
        for j in range(nodes):
            for pair in random.sample(range(10 * nodes), _ARCS_PER_NODE):
                out.write(f"n{pair // 10},n{j},p{pair % 10}\n")


CASES = (sparse,)
