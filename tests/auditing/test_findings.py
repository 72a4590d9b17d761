import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import egpgen
from egpgen.auditing.findings import CODES
from egpgen.formats.reading.quirks import KINDS
from tests.auditing.cases import CASES, FALLING, SPEC, audited, codes, saved_input
from tests.formats.reading import test_quirks
from tests.formats.reading.reading import LP, MPS, edited, saved
from tests.helpers import FIXTURES, ROOT, shared


@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_each_finding_is_raised_and_its_near_miss_is_not(tmp_path, case):
    code, where, text, old, raising, sound = case
    findings = audited(tmp_path, edited(text, old, raising)).findings
    (found,) = [found for found in findings if found.code == code]
    assert found.where.startswith(str(tmp_path))
    assert where in found.where
    assert found.remedy
    assert code not in codes(audited(tmp_path, edited(text, old, sound)))


@pytest.mark.parametrize("case", test_quirks.CASES, ids=[case[0] for case in test_quirks.CASES])
def test_each_disputed_construct_is_a_finding(tmp_path, case):
    code, _, text, old, raising, sound = case
    assert codes(audited(tmp_path, edited(text, old, raising))).count(code) == 1
    assert code not in codes(audited(tmp_path, edited(text, old, sound)))


def test_upper_case_extension(tmp_path):
    assert codes(egpgen.audit(saved(tmp_path, LP, "m.LP"))) == ["upper-case-extension"]
    assert codes(egpgen.audit(saved(tmp_path, LP, "M.lp"))) == []


def test_every_code_is_tested_and_documented():
    from tests.auditing.test_cross_check import CASES as SOLVED

    tested = {case[0] for case in (*CASES, *SOLVED, *test_quirks.CASES)} | {"upper-case-extension"}
    assert tested == set(CODES)
    manual = (ROOT / "docs" / "auditing.md").read_text(encoding="utf-8")
    documented = {
        code: severity
        for names, severity in re.findall(r"(?m)^\| (`.*?`) \| (error|warning|note) \|", manual)
        for code in re.findall(r"`(.+?)`", names)
    }
    assert documented == {code: kind.severity for code, kind in CODES.items()}
    assert set(KINDS) < set(CODES)


def _assert_sound(spec, folder):
    for formulation in ("compact", "paper"):
        assert codes(egpgen.audit(spec, formulation=formulation), "error", "warning") == []
        model = egpgen.build(spec, formulation=formulation)
        for name, format in (("a.mps", "mps"), ("b.mps.gz", "fixed-mps"), ("c.lp", "lp")):
            path, *_ = egpgen.write(model, folder / name, format=format)
            assert codes(egpgen.audit(path), "error", "warning") == []


@pytest.mark.filterwarnings("ignore:.*fixed MPS rounds")
@pytest.mark.parametrize(
    "path", ["fixtures/increasing.yaml", "fixtures/decreasing.yaml", "templates/starter/goals.yaml"]
)
def test_a_sound_specification_and_its_files_are_clean(tmp_path, path):
    _assert_sound(ROOT / path, tmp_path)


@pytest.mark.filterwarnings("ignore:.*fixed MPS rounds")
def test_real_data_is_clean(tmp_path):
    _assert_sound(shared("examples/ration.yaml"), tmp_path)
    for name in ("netlib/afiro", "netlib/adlittle", "netlib/capri", "miplib/egout", "miplib/lseu"):
        assert codes(egpgen.audit(shared(f"data/{name}.mps.gz"))) == []


def test_the_filler_row_that_egpgen_writes_is_no_finding(tmp_path):
    egpgen.convert(
        saved(tmp_path, "NAME m\nROWS\n N c\nCOLUMNS\n x c 1\nRHS\nENDATA\n"), tmp_path / "m.lp"
    )
    assert codes(egpgen.audit(tmp_path / "m.lp")) == []


def test_like_findings_are_grouped_by_family():
    variables = {name: {"for": "i in n"} for name in "abcdefg"}
    spec = {"sets": {"n": "1..3000"}, "variables": variables, "goals": {"goal": "a[1] >= 1"}}
    findings = egpgen.audit(spec).findings
    assert [found.count for found in findings] == [2999, 3000, 3000, 3000, 9000]
    assert "a[2] is in no constraint" in findings[0].message
    assert "2,998 more like it: a[3], a[4]" in findings[0].message


def test_like_constructs_and_warnings_are_grouped(tmp_path):
    (found,) = audited(tmp_path, edited(LP, "3 y", "3 y" + "\n + x" * 500)).findings
    assert (found.code, found.count) == ("repeated-term", 500)
    steps = "{expr: y, over: [{at: 1, slope: 1}, {at: 2, jump: 1}], big_m: 9}"
    audit = audited(tmp_path, SPEC + "".join(f"  g{n}: {steps}\n" for n in range(30)))
    assert (audit.findings[0].code, audit.findings[0].count) == ("doubtful-input", 30)
    assert len(audit.findings) < 10


def test_a_base_file_brings_its_own_findings_once(tmp_path):
    base = saved(tmp_path, edited(MPS, "x cap 1", "x cap 1 cap 1"))
    (found,) = audited(tmp_path, 'base: model.mps\ngoals:\n  g: row("cost") <= 3\n').findings
    assert (found.code, found.where) == ("repeated-term", f"{base}:8")


def test_every_level_is_covered_without_a_solver(tmp_path, monkeypatch):
    monkeypatch.setenv("EGPGEN_HIGHS", str(tmp_path / "absent"))
    audit = audited(tmp_path, SPEC + "  late: {expr: 1e-12 x + y >= 5, priority: 3}\n")
    assert codes(audit) == ["tiny-coefficient"]


def test_other_checks_go_on_without_a_big_m(tmp_path):
    text = edited(edited(FALLING, ", big_m: 100", ""), "  y:", "  y:\n  z:")
    assert codes(audited(tmp_path, text)) == ["missing-big-m", "unused-variable"]


def test_bad_input_is_still_refused(tmp_path):
    with pytest.raises(egpgen.InputError, match="did you mean 'paper'"):
        egpgen.audit(saved_input(tmp_path, SPEC), formulation="papr")
    with pytest.raises(egpgen.InputError, match="cannot read"):
        egpgen.audit(Path("absent.mps"))


def test_it_reads_well_in_a_terminal_and_a_notebook():
    audit = egpgen.audit(
        {
            "variables": {"x": {"for": "i in s"}},
            "sets": {"s": ["a", "<b>"]},
            "goals": {"g": 'x["a"] >= 1'},
        }
    )
    assert "warning [unused-variable]" in str(audit)
    assert repr(audit) == "<Audit: 0 errors, 1 warning, 0 notes>"
    assert "x[&lt;b&gt;]" in audit._repr_html_()
    assert isinstance(egpgen.audit(FIXTURES / "increasing.yaml"), egpgen.Audit)


_FACTORS = st.sampled_from([0, 0.1, -0.3, 1, -1, 3, 1 / 3, -7e4, 1e-3])
_ROWS = st.lists(st.tuples(_FACTORS, _FACTORS, _FACTORS), min_size=1, max_size=6)


@given(_ROWS, st.tuples(*[st.integers(0, 10**6)] * 3), st.data())
def test_a_model_with_a_known_point_gets_no_claim_that_the_point_refutes(rows, point, data):
    def comparison(row):
        terms = " + ".join(
            f"({factor!r}) * {name}" for factor, name in zip(row, "xyz", strict=True)
        )
        value = sum(factor * at for factor, at in zip(row, point, strict=True))
        return f"{terms} {data.draw(st.sampled_from(['<=', '=', '>=']))} {value!r}"

    types = st.sampled_from(["continuous", "integer"])
    spec = {
        "variables": {name: {"upper": 10**6, "type": data.draw(types)} for name in "xyz"},
        "constraints": {f"c{n}": comparison(row) for n, row in enumerate(rows)},
        "goals": {f"g{n}": comparison(row[::-1]) for n, row in enumerate(rows)},
    }
    audit = egpgen.audit(spec)
    assert codes(audit, "error") == []
    assert "goal-never-met" not in codes(audit)
