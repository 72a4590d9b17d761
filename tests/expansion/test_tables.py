"""A table's settings and keys, as a specification sees them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.expansion.indexing.keys import Pool
from tests.expansion.programs import goal_terms, program_of, refusal

JOIN = """
    tables: {a: a.csv, b: {file: b.csv, key: [], %s}}
    variables: {x: {for: r in a}}
    goals: {g: {for: r in a, expr: "(1 + sum(u.v for u in b if u.k == r)) * x[r] >= 1"}}
"""
EACH = """
    parameters: {most: 9}
    tables: {t: {%s}}
    variables: {x: {for: r in t}}
    goals: {g: "sum((%s) * x[r] for r in t) >= 1"}
"""


def joined(folder, ours, theirs, settings=""):
    """What each key of ours gets of the values 10, 20, ... and the warnings."""
    a = "k,z\n" + "".join(f'"{key}",1\n' for key in ours)
    b = "k,v\n" + "".join(f'"{key}",{n}0\n' for n, key in enumerate(theirs, 1))
    program = program_of(folder, JOIN % settings, a=a, b=b)
    terms = goal_terms(program)
    assert list(terms) == [f"g[{key}]" for key in ours]
    return [row[f"x{name[1:]}"] - 1 for name, row in terms.items()], list(
        map(str, program.warnings)
    )


@pytest.mark.parametrize(
    "spellings",
    [
        "2026-01-25|2026-01-25 00:00:00|2026-01-25T00:00|2026/1/25|25/01/2026|1/25/26|25.1.2026"
        "|25-Jan-26|25 January 2026|Jan 25th, 2026|Sunday, January 25, 2026|25. Januar 2026"
        "|25 janv. 2026|25 de enero de 2026|2026年1月25日|1/25/2026 12:00 AM",
        "2026-01-05|05.01.2026|5.1.2026|05.01.26",
        "2026-01-05 18:30:00|2026-01-05T18:30|5 Jan 2026 6:30 pm|2026-01-05 18:30:00.000",
        "2026-01-05T18:30Z|2026-01-05 19:30:00+01:00|2026-01-05 13:30 -0500",
        "05/01/2026|5/1/2026|5-1-2026|5/1/26",
        "2026-03|March 2026|Mar-2026|03/2026|2026/03",
        "08:00|8:00|08:00:00|8:00 AM|8am",
        "Nord|\u200eNord|No\u00adrd|\u202aNord\u202c|Nord\u200d",
    ],
)
def test_spellings_of_one_key(spellings):
    pool = Pool()
    assert len(set(pool.identities(pool.codes(spellings.split("|"))).tolist())) == 1


@given(st.lists(st.lists(st.sampled_from(["a", "b", "c", "d", "e", "7", "7.0"]), max_size=6)))
def test_a_column_of_keys_is_coded_as_its_keys_are_one_by_one(columns):
    together, alone = Pool(), Pool()
    for column in columns:
        assert together.codes(column).tolist() == [*map(alone.code, column)]
    assert together.texts == alone.texts
    assert together.codes(alone.texts).tolist() == [*range(len(alone.texts))]


def test_codes_that_look_like_dates_stay_apart():
    texts = "1.2.10 1.02.10 10-11-12 31/02/2026 31/2/2026 2024/25 2024-25 Mar Market.2026 2026-03"
    pool = Pool()
    assert len(set(pool.identities(pool.codes(texts.split())).tolist())) == len(texts.split())


@pytest.mark.parametrize(
    ("ours", "theirs", "settings"),
    [
        (["2026-01-05", "2026-01-13"], ["05/01/2026", "13/01/2026"], ""),
        (["2026-05-01", "2026-01-13"], ["05/01/2026", "01/13/2026"], "dates: day-first"),
        (["2026-01-05", "2026-01-06"], ["1/5/2026", "1/6/2026"], "dates: month-first"),
        (["05/01/2026", "13/01/2026"], ["01/05/2026", "01/13/2026"], ""),
        (["05/01/2026", "06/01/2026"], ["05/01/2026", "06/01/2026", "13/01/2026"], ""),
        (["05/01/2026", "06/02/2026"], ["5/1/2026", "6/2/2026"], ""),
    ],
)
def test_dates_join_in_any_settled_spelling(tmp_path, ours, theirs, settings):
    assert joined(tmp_path, ours, theirs, settings) == ([10, 20], [])


def test_an_open_date_is_read_as_it_matches_with_a_warning(tmp_path):
    values, [warning] = joined(tmp_path, ["2026-01-05", "2026-01-06"], ["1/5/2026", "1/6/2026"])
    assert (values, "read month-first" in warning, "dates:" in warning) == ([10, 20], True, True)
    values, [warning] = joined(tmp_path, ["2026-01-05", "2026-05-01"], ["1/5/2026"])
    assert (values, "dates:" in warning) == ([0, 0], True)


@pytest.mark.parametrize(
    "pair",
    [
        ("Zürich", "Zurich"),
        ("Łódź", "Lodz"),
        ("St John's", "St John’s"),
        ("North-East", "North – East"),
        ("North-East", "north east"),
        ("1000", "1,000"),
        ("1000000", "1 000 000"),
        ("2026-01-05", "2026-01-05T00:00:00Z"),
    ],
)
def test_keys_that_look_alike_are_warned_of(tmp_path, pair):
    values, [warning] = joined(tmp_path, [pair[0], "B"], [pair[1], "B"])
    assert (values, f"'{pair[1]}' and '{pair[0]}'" in warning) == ([0, 20], True)


@pytest.mark.parametrize("pair", [("A-", "A"), ("1-12", "11-2"), ("市", "是"), ("かき", "かぎ")])
def test_other_keys_are_not(tmp_path, pair):
    assert joined(tmp_path, [pair[0], "B"], [pair[1], "B"]) == ([0, 20], [])


def test_a_column_is_found_by_its_date(tmp_path):
    text = EACH % ("file: t.csv", "r['2026-01-13'] + r['5 Jan 2026']")
    program = program_of(tmp_path, text, t="k,05/01/2026,13/01/2026\na,1,2\n")
    assert goal_terms(program) == {"g": {"x[a]": 3}}


def test_times_stay_keys(tmp_path):
    text = EACH % ("file: t.csv", "2 if r >= '9:00' and r != '10:00 PM' else 1")
    program = program_of(tmp_path, text, t="k,v\n8:00,1\n10:00,1\n22:00,1\n")
    assert (list(goal_terms(program)["g"].values()), program.warnings) == ([1, 2, 1], ())


def test_rows_without_a_key_are_numbered(tmp_path):
    text = EACH % ("file: t.csv, key: []", "r * sum(r[c] for c in columns(t))")
    program = program_of(tmp_path, text, t="v,w\n5,1\n5,1\n")
    assert goal_terms(program) == {"g": {"x[1]": 6, "x[2]": 12}}
    assert "key: []" in refusal(tmp_path, EACH % ("file: t.csv", "1"))[0].remedy


def test_blanks_have_a_value_by_column(tmp_path):
    table = "k,Min,max,other\na,,5,\nb,2,,\n"
    settings = "file: t.csv, missing: {min: 1, max: most}"
    program = program_of(tmp_path, EACH % (settings, "r.min + r.max"), t=table)
    assert goal_terms(program) == {"g": {"x[a]": 6, "x[b]": 11}}
    assert "'other' is blank" in refusal(tmp_path, EACH % (settings, "r.other"))[0].message
    [problem] = refusal(tmp_path, EACH % ("file: t.csv, missing: {maxi: 0}", "1"))
    assert "'max'" in problem.remedy


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("Fruit, a,1 b,2 Grain, c,5 d,7", ["'Fruit'"]),
        ("a,1 Note:, b,2 c,9", ["'Note:'"]),
        ("a, b,1 c, d,2", []),
    ],
)
def test_missing_makes_no_heading_a_member_in_silence(tmp_path, rows, named):
    text = EACH % ("file: t.csv, missing: 0", "r.v")
    program = program_of(tmp_path, text, t="\n".join(["k,v", *rows.split()]))
    assert [warning.message.split()[0] for warning in program.warnings] == named


def test_a_column_with_both_orders_is_warned_of(tmp_path):
    table = "k,v\n13/01/2026,1\n01/14/2026,2\n05/01/2026,9\n"
    [warning] = program_of(tmp_path, EACH % ("file: t.csv", "r.v"), t=table).warnings
    assert "others month-first" in warning.message


def test_only_a_used_column_is_doubted(tmp_path):
    table = 'k,v,w\na,"1,200",1\n'
    assert program_of(tmp_path, EACH % ("file: t.csv", "r.w"), t=table).warnings == ()
    [warning] = program_of(tmp_path, EACH % ("file: t.csv", "r.v")).warnings
    assert "read as 1200" in warning.message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("k,v\na,1\nb,2\nc,4\n,7\n", "adds up"),
        ("k,v\na,1\n\nname,value\nb,2\n", "starts a block"),
        ("k,v\nFruit,\na,1\n", "if it is a heading"),
        ("x,y\nk,v\na,1\n", "header_row: 2"),
    ],
)
def test_an_error_starts_with_its_cause(tmp_path, table, words):
    assert words in str(refusal(tmp_path, EACH % ("file: t.csv", "r.v"), t=table)[0])


@pytest.mark.parametrize("row", ["{k: a, v: 1,200}", "{v: 1,5, k: a}", "{k: Smith, Jo, v: 1}"])
def test_a_comma_does_not_cut_a_cell_in_silence(tmp_path, row):
    assert "comma" in refusal(tmp_path, EACH % (f"rows: [{row}]", "r.v"))[0].message


def test_columns_may_be_numbers_in_place(tmp_path):
    program = program_of(tmp_path, EACH % ("rows: [{k: a, 1: 5,2: 7}]", "r[2]"))
    assert goal_terms(program) == {"g": {"x[a]": 7}}
