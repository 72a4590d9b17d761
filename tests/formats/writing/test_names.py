import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.formats.kinds import FORMATS
from egpgen.formats.writing.layout import lay_out
from egpgen.model.labels import CONSTRAINT, VARIABLE, Family, Labels, Role
from egpgen.support.arrays import Coded
from tests.formats.models import diet, family, in_roles, labelled
from tests.helpers import linear_model


def names(labels, format="mps"):
    return lay_out(labelled(labels), format).column_names()


def variables(*families):
    return Labels.of(families, VARIABLE)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (["Beans", "São Paulo", "Energy (kcal)"], ["Beans", "Sao_Paulo", "Energy_kcal"]),
        (["a b", "a_b", "a_b_2"], ["a_b_3", "a_b", "a_b_2"]),
        (["-1", "1", "1.5", "-0.5", "01"], ["m1", "1", "1_5", "m0_5", "01"]),
        (["Москва", "北京", "", "%"], ["Moskva", "BeiJing", "_", "__2"]),
        ([("a", "b.c"), ("a.b", "c")], ["a.b_c", "a_b.c"]),
    ],
)
def test_keys_stay_readable(keys, expected):
    assert names(variables(family("variable", "v", *keys))) == [f"x_v.{key}" for key in expected]


def test_a_dot_only_ever_separates():
    labels = variables(family("variable", "a.b"), family("variable", "a", "b"))
    assert names(labels) == ["x_a_b", "x_a.b"]


def test_long_keys_keep_both_ends():
    first, second = names(
        variables(family("variable", "v", "k" * 500 + "north", "k" * 500 + "south"))
    )
    assert first.startswith("x_v.kkk")
    assert (first[-5:], second[-5:]) == ("north", "south")


def test_a_member_has_one_stem_in_all_its_roles():
    goals = [family("goal", "g", "a b", "a_b")]
    labels = Labels.concat([Labels.of(goals, Role("under1")), Labels.of(goals, Role("over1"))])
    assert names(labels) == ["under1_g.a_b_2", "under1_g.a_b", "over1_g.a_b_2", "over1_g.a_b"]


def test_fixed_names_tell_role_and_member():
    assert names(diet().columns, "fixed-mps") == [
        *("x_rBeans", "x_Rice_w", "x_crates"),
        *("u1Protei", "u1pProte", "u1Energy", "u1pEnerg"),
    ]
    stock = family("variable", "stock", ("widget", "week9"), ("widget", "week12"))
    assert names(variables(stock), "fixed-mps") == ["x_widwe9", "x_widw12"]


def test_safe_foreign_names_are_kept_and_win_every_clash():
    foreign = Labels.verbatim(["x[1]", "x_1", "x_a", "E1", "inflow"])
    layout = lay_out(labelled(Labels.concat([foreign, variables(family("variable", "a"))])), "lp")
    assert layout.column_names() == ["x_1_2", "x_1", "x_a", "x_E1", "x_inflow", "x_a_2"]
    assert layout.row_names()[3] == "E1"


def test_what_the_writer_adds_gives_way():
    rows = {"r": (1, {}, 2), "r.lo": (0, {}, 0), "objective": (0, {}, 0)}
    layout = lay_out(linear_model({"objective.constant": (0, 0, 1)}, rows, offset=1), "lp")
    assert layout.column_names() == ["objective.constant", "objective.constant_2"]
    assert layout.row_names() == ["r.lo_2", "r.hi", "r.lo", "objective"]
    assert layout.model.objective_name == "objective_2"


def test_only_the_used_part_of_a_vocabulary_is_read():
    class Vocabulary(list):
        def __iter__(self):
            raise AssertionError("the whole vocabulary was read")

    key = Coded(np.array([2]), Vocabulary(["a", "b", "c d"]))
    assert names(variables(Family("variable", "v", 1, (key,)))) == ["x_v.c_d"]


@pytest.mark.parametrize("format", ["mps", "fixed-mps"])
def test_many_rivals_for_one_name(format):
    keys = [f"{'same' * 30}{number}{'same' * 30}" for number in range(12_000)]
    assert len(set(names(variables(family("variable", "v", *keys)), format))) == len(keys)


_TEXT = st.one_of(st.text("ax_. 2-é", max_size=5), st.text(max_size=3).map(lambda t: "k" * 120 + t))
_MEMBERS = st.dictionaries(_TEXT, st.lists(_TEXT, unique=True, max_size=4), min_size=1, max_size=4)
_FOREIGN = st.lists(_TEXT.map("x_{}".format) | _TEXT.map("u1_{}".format) | _TEXT, unique=True)


@given(_FOREIGN, _MEMBERS, _MEMBERS, st.sampled_from(FORMATS))
def test_names_are_legal_distinct_and_blind_to_the_goals(foreign, declared, goals, format):
    def families(kind, members):
        return [family(kind, name, *keys) for name, keys in members.items()]

    start = [
        Labels.verbatim(foreign),
        Labels.of(families("variable", declared), VARIABLE),
        Labels.of(families("constraint", declared), CONSTRAINT),
    ]
    roles = Role("u1"), Role("under1"), Role("under1.past"), Role("x"), Role("x", "again")
    model = labelled(Labels.concat([*start, in_roles(families("goal", goals), *roles)]))
    layout = lay_out(replace(model, row_upper=model.row_lower + 1, offset=1.0), format)
    longest = 8 if format == "fixed-mps" else 100
    for given_names in (layout.column_names(), [*layout.row_names(), layout.model.objective_name]):
        assert len(set(given_names)) == len(given_names)
        assert all(re.fullmatch(r"[A-Za-z][\w.]*", name, re.ASCII) for name in given_names)
        assert max(map(len, given_names)) <= longest
    alone = names(Labels.concat(start), format)
    assert layout.column_names()[: len(alone)] == alone


def test_several_long_keys_keep_the_ends_of_the_whole():
    member = ("first" + "a" * 500, "b" * 500, "c" * 500 + "last")
    expected = "x_v.first" + "a" * 45 + ".." + "c" * 22 + "last"
    assert names(variables(family("variable", "v", member))) == [expected]


def test_a_large_family_is_named_member_by_member():
    members = [(f"item {item}", str(week)) for item in range(400) for week in range(52)]
    expected = [f"x_v.item_{item}.{week}" for item in range(400) for week in range(52)]
    assert names(variables(family("variable", "v", *members))) == expected
