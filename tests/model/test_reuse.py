"""What a batch reuses between scenarios must never show in its files or messages."""

import io
import random
import warnings
from functools import partial

import numpy as np
import pytest

import egpgen
from egpgen.model.reuse import Memory, reusable
from tests.helpers import FIXTURES, spec_file

# A parameter in every place that can hold one.
SPEC = """
    parameters:
      {weeks: 3, extra: 1, most: 9, least: 0, rate: 2, budget: 50, floor: 1, aim: 20, steep: 2,
       jump: 0, weight: 1, norm: 4, pick: a, skip: c, field: cost, shift: 0, blank: 0, far: 30,
       derived: "rate + sum(i.cost for i in items if i != skip)"}
    tables:
      items: {file: items.csv, missing: blank}
      links: {file: links.csv, key: [item, part]}
    sets:
      periods: 1..weeks
    variables:
      spare: {for: n in 1..extra, upper: 4}
      x: {for: "i in items, t in periods", lower: least, upper: most}
      y: {type: integer, upper: 7}
    expressions:
      spent: {for: t in periods, expr: "sum(i[field] * x[i, t] for i in items) + shift"}
    constraints:
      total: sum(spent[t] for t in periods) <= budget
      ranged: floor <= rate * y + x[pick, 1] <= 40
      halves: y <= sum(spare[n] for n in 1..extra) <= x[pick, 1] + floor
      some: {for: i in items if i != skip, expr: "x[i, 1] <= derived"}
    goals:
      output:
        for: i in items
        expr: sum(k.size * x[i, 1] for k in links if k.item == i)
        target: aim
        under: [{at: 100%, slope: 1.5}, {at: 50%, slope: steep, jump: jump}]
        over: [{at: 150%, slope: 1}, {at: aim + far, hard: true}]
        weight: weight
        normalize: norm
      whole: y + spent[1] >= 3
"""
BASE = f"""
      demand: {{rows: demand_*, weight: weight}}
      spending: row("cost") + y <= budget
    base: {FIXTURES / "repair" / "plant.lp"}
"""
# What is rewritten after the expansion, with numbers that get the model rescaled.
CONVERTED = (
    SPEC.replace("      y: {type", "      on: {type: binary}\n      y: {type").replace(
        "    constraints:\n",
        """      peak: "max(x[i, 1] for i in items) + abs(y - rate)"
    constraints:
      lot: {when: "on", expr: "y >= floor"}
      share: x["a", 1] / (y + 1) <= 1e6 * budget
""",
    )
    + """      even: {expr: "peak <= aim / 1e4", power: 2}
      few: missed(whole) + on <= rate
"""
)
TABLES = {
    "items": "item,cost,time\na,1,4\nb,2,\nc,3,6\n",
    "other_items": "item,cost,time\nc,5,1\nd,2,2\na,1,3\n",
    "links": "item,part,size\na,p,1\na,q,2\nb,p,3\nC,p,1\nA,p,1\n",
}
# Some values make a scenario fail, or warn.
VALUES = {
    "weeks": [1, 2, 0],
    "extra": [2, 3],
    "most": [5, 1e16],
    "least": [1, -2],
    "rate": [3, 0],
    "budget": [60, 7.25],
    "floor": [2, 40],
    "aim": [10, 33],
    "steep": [1, 3],
    "jump": [2],
    "weight": [0, 3, 1e308],
    "norm": [2, 1e-3],
    "pick": ["c", "z"],
    "skip": ["a", "none"],
    "field": ["time", "colour"],
    "shift": [1],
    "blank": [5],
    "far": [40],
    "derived": [8],
    "lambda": [0, 0.5, 1],
    "items": ["other_items.csv"],
}


def wandering_scenarios(count):
    """Each differs from the one before in a value or two, so that most steps can be reused."""
    draw, current = random.Random(5), {}
    for number in range(count):
        if current and draw.random() < 0.7:
            del current[draw.choice(list(current))]
        if len(current) < 4:
            name = draw.choice(list(VALUES))
            current[name] = draw.choice(VALUES[name])
        yield {"name": f"s{number}", **dict.fromkeys(VALUES), **current}


def built_alone(spec, scenario, format, formulation):
    given = {key: value for key, value in scenario.items() if value is not None and key != "name"}
    tables = {"items": given.pop("items")} if "items" in given else {}
    lambda_, stream = given.pop("lambda", None), io.BytesIO()
    loaded = egpgen.load(spec, parameters=given, tables=tables, lambda_=lambda_)
    model = egpgen.build(loaded, formulation=formulation)
    egpgen.write(model, stream, format=format, map="map.json" if format == "fixed-mps" else None)
    return stream.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formulation", "text", "count"),
    [("compact", SPEC, 120), ("paper", SPEC.rstrip() + BASE, 120), ("compact", CONVERTED, 40)],
    ids="abc",
)
def test_each_scenario_is_what_it_would_be_alone(tmp_path, monkeypatch, formulation, text, count):
    monkeypatch.chdir(tmp_path)
    spec = spec_file(tmp_path, text, **TABLES)
    scenarios, formats = list(wandering_scenarios(count)), ["lp", "mps", "fixed-mps"]
    with warnings.catch_warnings(action="ignore"):
        options = {"formats": formats, "formulation": formulation}
        done = egpgen.batch(spec, "out", scenarios=scenarios, **options)
    assert count / 12 < len(done.failed) < 0.6 * count
    for scenario, entry in zip(scenarios, done.scenarios, strict=True):
        with warnings.catch_warnings(action="always", record=True) as caught:
            try:
                alone = [built_alone(spec, scenario, format, formulation) for format in formats]
            except egpgen.InputError as error:
                alone = error.problems[0].message.replace(f"{tmp_path}/", "")
        if entry["error"]:
            assert alone in entry["error"]
            continue
        paths = (f"{scenario['name']}{ending}" for ending in (".lp", ".mps", ".fixed.mps"))
        assert [(tmp_path / "out" / path).read_bytes() for path in paths] == alone
        told = {str(warning.message).replace(f"{tmp_path}/", "") for warning in caught}
        assert set(entry["warnings"]) == told


def test_a_step_runs_again_only_when_its_inputs_differ():
    memory, runs, one = Memory(), [], object()
    for inputs in [
        (one, np.array([1.0]), "a"),
        (one, np.array([1.0]), "a"),
        (one, np.array([1]), "a"),
        (one, np.array([1]), "b"),
        (object(), np.array([1]), "b"),
    ]:
        memory.reused("step", inputs, lambda: runs.append(None))
    assert len(runs) == 4


def test_small_inputs_are_recalled_when_they_come_round_and_large_ones_are_not():
    for size, expected in ((10, 2), (200_000, 4)):
        memory, runs = Memory(), []
        for value in (1, 2, 1, 2):
            memory.recalled("step", (np.full(size, value),), partial(runs.append, None))
        assert len(runs) == expected


def test_a_reusable_series_is_kept_only_for_a_memory_and_only_if_small():
    runs = []

    @reusable
    def series(numbers):
        runs.append(None)
        yield from numbers[:2].tolist()

    def runs_for(numbers):
        runs.clear()
        assert list(series(numbers)) == list(series(numbers.copy())) == [0, 1]
        return len(runs)

    assert runs_for(np.arange(5)) == 2
    with Memory().serving():
        assert (runs_for(np.arange(5)), runs_for(np.arange(10**6))) == (1, 2)
