"""Seeded, made-up inputs. Each function fills a folder and returns its specification.

Tables are written a row at a time, because the benchmark's own process must stay small.
"""

import csv
import shutil
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, groupby, islice
from pathlib import Path
from random import Random

SMALL, LARGE = 50, 50_000  # goals
TERMS_PER_GOAL = 20
WEEKS = 52
WIDE_FOODS, WIDE_NUTRIENTS = 8790, 46

_MODELS = Path(__file__).parent / "models"
_SEED = 7
_STEP = 10  # the length of a band's first step on each side


def bands(folder: Path, goals: int) -> Path:
    _write(folder / "terms.csv", ["goal", "item", "coef"], _terms(goals))
    _write(folder / "goals.csv", ["goal", "low", "high", "weight"], _limits(goals))
    return _model("bands", folder)


def longhand(folder: Path, goals: int) -> Path:
    """The model of `bands` without tables: every variable and goal has its own lines."""
    spec = folder / "longhand.yaml"
    with spec.open("w", encoding="utf-8") as out:
        out.write("achievement: {lambda: 0.5}\nvariables:\n")
        out.writelines(f"  i{item}: {{upper: 10}}\n" for item in range(_item_count(goals)))
        out.write("goals:\n")
        for (goal, low, high, weight), terms in _goals_with_terms(goals):
            out.write(
                f"  {goal}:\n"
                f"    expr: {' + '.join(f'{coef} {item}' for _, item, coef in terms)}\n"
                f"    under: [{{at: {low}, slope: 1}}, {{at: {low - _STEP:.2f}, slope: 2}}]\n"
                f"    over: [{{at: {high}, slope: 1}}, {{at: {high + _STEP:.2f}, slope: 2}}]\n"
                f"    weight: {weight}\n"
            )
    return spec


def bands_solution(folder: Path, goals: int) -> Path:
    """A feasible point of `bands`, as a name and a value on each line."""
    path, random = folder / "point.sol", Random(_SEED)
    amounts: dict[str, float] = {}
    worst = 0.0
    with path.open("w", encoding="utf-8") as out:
        for (goal, low, high, weight), terms in _goals_with_terms(goals):
            value = sum(
                coef * amounts.setdefault(item, random.uniform(0, 10)) for _, item, coef in terms
            )
            under, over = max(low - value, 0.0), max(value - high, 0.0)
            pieces = {
                "under1": min(under, _STEP),
                "under2": max(under - _STEP, 0.0),
                "inside": min(max(value, low), high) - low,
                "over1": min(over, _STEP),
                "over2": max(over - _STEP, 0.0),
            }
            out.writelines(f"{piece}_band.{goal} {size!r}\n" for piece, size in pieces.items())
            worst = max(worst, weight * (under + over + pieces["under2"] + pieces["over2"]))
        out.writelines(f"x_amount.{item} {amount!r}\n" for item, amount in amounts.items())
        out.write(f"D_level1 {worst!r}\n")
    return path


def ration(folder: Path, scenarios: int) -> Path:
    """24 foods by 11 nutrients, and a table of scenarios that vary the budget and lambda."""
    random = Random(_SEED)
    foods = [f"Food {number}" for number in range(24)]
    needs = {f"Nutrient {n} (mg)": round(10 ** random.uniform(0, 3.3), 1) for n in range(11)}

    def content(need: float) -> float:
        return 0 if random.random() < 0.15 else round(need * random.uniform(0.01, 0.3), 2)

    contents = ([food, *map(content, needs.values())] for food in foods)
    prices = ([food, random.randrange(500, 3000, 50)] for food in foods)
    settings = (
        [f"s{number}", round(random.uniform(0.1, 0.4), 4), round(random.uniform(0.05, 0.95), 2)]
        for number in range(scenarios)
    )
    _write(folder / "foods.csv", ["food", *needs], contents)
    _write(folder / "prices.csv", ["food", "per_tonne"], prices)
    _write(folder / "needs.csv", ["group", *needs], [["adult", *needs.values()]])
    _write(folder / "scenarios.csv", ["name", "budget", "lambda"], settings)
    return _model("ration", folder)


def wide(folder: Path, foods: int, source: Path | None = None) -> Path:
    """A code, a description and 46 nutrients for each food: made up, or the top of `source`."""
    rows = _made_up_foods() if source is None else _read(source)
    header = next(rows)
    _write(folder / "foods.csv", header, islice(rows, foods))
    nutrients = header[2 : 2 + WIDE_NUTRIENTS]
    _write(folder / "needs.csv", ["nutrient", "amount"], ([name, 100] for name in nutrients))
    return _model("wide", folder)


def lag(folder: Path, products: int) -> Path:
    random = Random(_SEED)
    names = [f"product{number}" for number in range(products)]
    facts = (
        [name, random.randint(120, 200), random.randint(20, 80), round(random.uniform(0.1, 3), 2)]
        for name in names
    )
    demand = ([name, t + 1, random.randint(10, 120)] for name in names for t in range(WEEKS))
    _write(folder / "products.csv", ["product", "capacity", "reserve", "hours"], facts)
    _write(folder / "demand.csv", ["product", "week", "units"], demand)
    return _model("lag", folder)


_Term = tuple[str, str, float]
_Limits = tuple[str, float, float, int]


def _item_count(goals: int) -> int:
    return max(2 * TERMS_PER_GOAL, round(0.4 * goals))


def _terms(goals: int) -> Iterator[_Term]:
    random, items = Random(_SEED), range(_item_count(goals))
    for goal in range(goals):
        for item in sorted(random.sample(items, TERMS_PER_GOAL)):
            yield f"g{goal}", f"i{item}", random.randint(1_000, 100_000) / 10_000


def _limits(goals: int) -> Iterator[_Limits]:
    random = Random(_SEED + 1)
    for goal in range(goals):
        low = random.randint(30_000, 70_000)
        high = low + random.randint(low // 50, low // 5)
        yield f"g{goal}", low / 100, high / 100, random.randint(1, 5)


def _goals_with_terms(goals: int) -> Iterator[tuple[_Limits, list[_Term]]]:
    runs = (list(run) for _, run in groupby(_terms(goals), lambda term: term[0]))
    return zip(_limits(goals), runs, strict=True)


def _made_up_foods() -> Iterator[list[str]]:
    """Without end. As in real food tables, text is quoted and cells are blank or 0."""
    random = Random(_SEED)
    yield ["code", "description", *(f"Nutrient_{n}_(µg)" for n in range(WIDE_NUTRIENTS))]
    for code in count(1001):
        cells = (
            random.choices(["", "0", f"{10 ** random.uniform(-2, 3):.3g}"], [15, 20, 65])[0]
            for _ in range(WIDE_NUTRIENTS)
        )
        yield [f"{code:05}", f'FOOD {code},RAW,1" PIECES', *cells]


def _model(name: str, folder: Path) -> Path:
    return Path(shutil.copy(_MODELS / f"{name}.yaml", folder))


def _read(path: Path) -> Iterator[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as stream:
        yield from csv.reader(stream)


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(chain([header], rows))
