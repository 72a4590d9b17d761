from pathlib import Path

import pytest

import egpgen
from tests.helpers import FIXTURES, need_solver


@pytest.fixture(scope="session")
def production():
    return egpgen.solve(FIXTURES / "production/production.yaml", solver=need_solver("highs"))


@pytest.fixture(scope="session")
def kinds():
    return egpgen.solve(Path(__file__).with_name("kinds.yaml"), solver=need_solver("highs"))


@pytest.fixture(scope="session")
def dated():
    """Three indices, of which one is dates and one is codes that only look like numbers."""
    days = [{"day": f"2026-03-{day:02}", "need": day} for day in range(1, 6)]
    spec = {
        "tables": {"days": {"rows": days}},
        "sets": {"codes": ["007", "=1+1"], "sizes": "1..2"},
        "variables": {"history": {"for": "c in codes, d in days, s in sizes", "upper": 1}},
        "goals": {
            "need": {
                "for": "d in days",
                "expr": "sum(history[c, d, s] for c in codes for s in sizes) = d.need",
            }
        },
    }
    return egpgen.solve(spec, solver=need_solver("highs"))
