"""The fixtures that use functions, against independent solutions."""

import csv
import itertools

import numpy as np
import pytest

import egpgen
from tests.helpers import FIXTURES, need_package, shared


def solved(name, solver):
    return egpgen.solve(FIXTURES / name / f"{name}.yaml", solver=solver)


@pytest.mark.slow
def test_the_reservoir_is_within_its_error_of_the_quadratic_optimum(solver):
    optimize = need_package("scipy.optimize", "test")
    with (FIXTURES / "reservoir" / "flows.csv").open() as file:
        inflow, demand = np.array([row[1:] for row in csv.reader(file)][1:], float).T
    stored, total = 300 + inflow.cumsum(), np.tri(len(inflow))
    best = optimize.minimize(
        lambda release: (np.diff(release) ** 2).sum() + max(400 - stored[-1] + release.sum(), 0),
        demand + 20,
        method="SLSQP",
        bounds=[(least, 80) for least in demand],
        constraints=optimize.LinearConstraint(total, stored - 420, stored - 250),
    ).fun
    assert best * 0.9999 <= solved("reservoir", solver).objective <= best * 1.005


def test_the_fair_roster_is_even_and_then_cheap(solver):
    # Fifteen shifts for four leave one of them with three, and that is the dearest.
    goals = solved("fair-roster", solver).goals
    assert (goals["fair"].value, goals["wages"].value) == (1, 3 * 120 + 4 * (100 + 110 + 90))


def test_the_feed_is_the_cheapest_of_every_choice_of_orders(solver):
    optimize = need_package("scipy.optimize", "test")
    calcium, phosphorus = np.array([0.6, 1.3, 3, 15]), np.array([3.6, 11, 6.5, 2.4])
    rows = [1.5 * phosphorus - calcium, calcium - 2 * phosphorus, [-110, -155, -450, -170]]
    mixes = (
        optimize.linprog(
            [0.22, 0.17, 0.48, 0.26], rows, [0, 0, -180_000], [[1] * 4], [1000], bounds
        )
        for bounds in itertools.product([(0, 0), (100, None)], repeat=4)
    )
    cheapest = min(mix.fun for mix in mixes if mix.success)
    assert solved("feed", solver).goals["cost"].value == pytest.approx(cheapest)


def test_the_grant_cuts_the_two_largest_requests(solver):
    grants = solved("meta-goals", solver).variables
    assert list(grants.values()) == pytest.approx([280, 190, 150, 100])


def test_the_published_workforce_model_needs_no_helper_variable(solver):
    folder = shared("data/cases/workforce")
    spec = egpgen.Builder()
    spec.table("shifts", file=str(folder / "shifts.csv"))
    spec.table("available", file=str(folder / "available.csv"), key=["worker", "shift"])
    spec.set("workers", "distinct(available.worker)")
    spec.variable("x", for_="(w, s) in available", type="binary")
    spec.expression(
        "load", "sum(x[w, s] for s in shifts if (w, s) in available)", for_="w in workers"
    )
    spec.goal(
        "cover",
        "sum(x[w, s] for w in workers if (w, s) in available)",
        for_="s in shifts",
        under={"at": "s.need", "slope": 1},
        over={"at": "s.need", "hard": True},
    )
    spec.goal(
        "fair", minimize="max(load[w] for w in workers) - min(load[w] for w in workers)", priority=2
    )
    result = egpgen.solve(spec.achievement(levels={1: {"relative_tolerance": 0.2}}), solver=solver)
    assert (result.levels[0].best, result.levels[0].objective) == pytest.approx((6, 7))
    assert result.goals["fair"].value == pytest.approx(1)
