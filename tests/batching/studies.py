"""A small study whose answers are known by hand, and ways to look at a batch's folder."""

import json
import sys
import time

# The budget buys budget / price units of the cheaper item, and each unit short of 10 costs 1.
SPEC = """\
parameters: {budget: 8, need: 10}
tables:
  items: {file: items.csv, key: item}
variables:
  buy: {for: i in items}
constraints:
  cost: sum(i.price * buy[i] for i in items) <= budget
goals:
  enough: sum(buy[i] for i in items) >= need
"""
ITEMS = "item,price\nrice,2\nbeans,4\n"
RANKED = """\
parameters: {cap: 10}
variables: {x: , y: }
constraints: {total: x + y <= cap}
goals:
  first: {expr: x >= 8, priority: 1}
  second: {expr: y >= 5, priority: 2}
"""


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def contents(folder):
    """Everything in a folder, hidden files too."""
    paths = folder.rglob("*")
    return {p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in paths}


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


def objectives(done):
    return {record["name"]: record["objective"] for record in done.records()}


def statuses(done):
    return {entry["name"]: entry["status"] for entry in done.scenarios}


def command(*arguments):
    return [sys.executable, "-m", "egpgen", "batch", *map(str, arguments)]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found
