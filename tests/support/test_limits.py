"""Past a limit, the refusal comes before the memory is taken."""

import gzip
import sys

import pytest

import egpgen
from tests.helpers import run_cli, spec_file

pytestmark = pytest.mark.slow

GOAL = "variables: {x: }\ngoals: {g: x >= 1}\n"
LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(50))


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (700_000_000, 700_000_000))


def refuses(path, limit, **environment):
    run = run_cli(
        "build", path, "-o", path.with_suffix(".lp"), preexec_fn=cap_memory, env=environment
    )
    assert run.returncode == 2, run.stderr
    assert f"EGPGEN_MAX_{limit}" in run.stderr
    assert "Traceback" not in run.stderr


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
CASES = {
    "yaml nesting": ("NESTING", "spec.yaml", "goals: " + "[" * 100_000),
    "json nesting": ("NESTING", "spec.json", "[" * 100_000),
    "toml nesting": ("NESTING", "spec.toml", "goals = " + "[" * 100_000),
    "parentheses": ("NESTING", "spec.yaml", GOAL + "constraints: {c: " + "(" * 9999 + "x}"),
    "signs": ("NESTING", "spec.yaml", GOAL + "constraints: {c: " + "-" * 9999 + "x <= 1}"),
    "suffixes": ("NESTING", "spec.yaml", GOAL + "constraints: {c: x" + ".a" * 9999 + " <= 1}"),
    "aliases": ("ALIASED_NODES", "spec.yaml", LAUGHS),
    "range": ("SET_SIZE", "spec.yaml", GOAL + "sets: {s: 1..1e12}"),
    "product": (
        "COMBINATIONS",
        "spec.yaml",
        GOAL + "constraints: {c: {for: 'a in 1..1e5, b in 1..1e5', expr: x <= 1}}",
    ),
    "product of three": (
        "COMBINATIONS",
        "spec.yaml",
        GOAL + "constraints: {c: {for: 'a in 1..5000, b in 1..5000, c in 1..5000', expr: x <= 1}}",
    ),
    "nested sums": (
        "COMBINATIONS",
        "spec.yaml",
        GOAL + "expressions: {e: sum(sum(x for a in 1..1e5) for b in 1..1e5)}",
    ),
    "join": (
        "COMBINATIONS",
        "spec.yaml",
        GOAL + "expressions: {e: sum(x for a in 1..1e5 for b in 1..1e5 if 0 * a == 0 * b)}",
    ),
    "terms": (
        "TERMS",
        "spec.yaml",
        "variables: {x: {for: i in 1..1e5}}\nexpressions: {e: 'sum(x[i] for i in 1..1e5)'}\n"
        "goals: {g: {for: i in 1..1e5, expr: e >= i}}",
    ),
}


@linux_only
@pytest.mark.parametrize("case", CASES)
def test_an_oversized_specification_is_refused_under_a_memory_cap(tmp_path, case):
    limit, name, text = CASES[case]
    refuses(spec_file(tmp_path, text, name), limit)


@linux_only
@pytest.mark.parametrize("key", ["base: big.mps.gz", "tables: {t: big.mps.gz}"])
def test_a_gzip_bomb_is_refused_under_a_memory_cap(tmp_path, key):
    (tmp_path / "big.mps.gz").write_bytes(gzip.compress(b" " * 10_000_000) * 110)
    refuses(spec_file(tmp_path, GOAL + key), "UNPACKED_BYTES")


def test_a_limit_follows_its_setting(monkeypatch):
    spec = {"variables": {"x": {"for": "i in 1..20"}}, "goals": {"g": "x[1] >= 1"}}
    monkeypatch.setenv("EGPGEN_MAX_SET_SIZE", "19")
    with pytest.raises(egpgen.LimitError, match="20 members, over the limit of 19"):
        egpgen.build(spec)
    monkeypatch.setenv("EGPGEN_MAX_SET_SIZE", "20")
    assert egpgen.build(spec).columns == 21


def test_python_data_that_holds_itself_meets_the_nesting_limit():
    spec = {"goals": {}}
    spec["goals"]["g"] = spec
    with pytest.raises(egpgen.LimitError):
        egpgen.load(spec)
