import io
import json
import random
import tomllib

import jsonschema
import pytest
import yaml

import egpgen
from egpgen.spec.grammar import json_schema
from tests.expansion.programs import refusal
from tests.helpers import FIXTURES, ROOT, spec_file

YAML = """\
name: café
sets: {s: [no, on, 01]}
variables:
  x: {for: i in s, upper: 1e3}
  café:
goals:
  g:
    expr: sum(x[i] for i in s) + 2 café
    under: [{at: 5000, slope: 1}, {at: 10, hard: true}]
    normalize: 2
"""
TOML = """\
name = "café"  # [not a table]
sets.s = ["no", 'on', \"\"\"01\"\"\"]
[variables]
x = { for = "i in s", upper = 1e3 }
"café" = {}
[goals.g]
expr = '''
sum(x[i] for i in s)
  + 2 café'''
normalise = 2
[[goals.g.under]]
at = 5_000
slope = 1
[[goals.g.under]]
at = 10
hard = true
"""
JSON = """\
{"$schema": "egpgen.schema.json", "name": "caf\\u00e9", "sets": {"s": ["no", "on", "01"]},
\t"variables": {"x": {"for": "i in s", "upper": 1e3}, "café": null},
 "goals": {"g": {"expr": "sum(x[i] for i in s) + 2 café", "normalize": 2,
   "under": [{"at": 5000, "slope": 1}, {"at": 10, "hard": true}]}}}
"""
DOCUMENTS = {"spec.yaml": YAML, "spec.toml": TOML, "spec.json": JSON}


def written(path):
    stream = io.BytesIO()
    egpgen.write(path, stream, format="lp")
    return [line for line in stream.getvalue().decode().splitlines() if not line.startswith("\\")]


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_language_encoding_and_line_end_gives_one_model(tmp_path, name, encoding, line_end):
    (tmp_path / name).write_bytes(DOCUMENTS[name].replace("\n", line_end).encode(encoding))
    lines = written(tmp_path / name)
    assert lines == written(spec_file(tmp_path, YAML, "plain.yaml"))
    assert " 0 <= x_x.01 <= 1000" in lines
    assert " 0 <= x_x.no <= 1000" in lines


def test_non_breaking_spaces_may_stand_for_any_space(tmp_path):
    pasted = spec_file(tmp_path, YAML.replace(" ", "\u00a0"), "pasted.yaml")
    assert written(pasted) == written(spec_file(tmp_path, YAML))


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "column", "words"),
    [
        ("spec.yaml", "upper", "uper", 4, 20, "did you mean 'upper'"),
        ("spec.toml", "upper", "uper", 4, 23, "did you mean 'upper'"),
        ("spec.json", "upper", "uper", 2, 39, "did you mean 'upper'"),
        ("spec.yaml", "2 café", "2 cafe", 8, 36, "did you mean 'café'"),
        ("spec.toml", "2 café", "2 cafe", 9, 7, "did you mean 'café'"),
        ("spec.json", "2 café", "2 cafe", 3, 52, "did you mean 'café'"),
        ("spec.toml", "at = 10", "at = 6000", 15, 6, "go from 5000 to 6000"),
        ("spec.yaml", "  café:", "  café:\n  café:", 6, 3, "first on line 5"),
        ("spec.json", '"café": null', '"x": null', 2, 54, "is repeated"),
        ("spec.toml", "slope = 1", "slope = 1\nslope = 2", 14, 10, "not TOML"),
        ("spec.json", "null}", "null 1}", 2, 67, "not JSON"),
        ("spec.yaml", "  café:", "\tcafé:", 5, 1, "not tabs"),
        ("spec.yaml", "normalize: 2", "normalize: 2\n    normalise: 2", 11, 5, "given twice"),
        ("spec.yaml", "normalize: 2", "normalize:", 10, 5, "has no value"),
        ("spec.yaml", "normalize: 2", "normalize: [2]", 10, 16, "not a list"),
        (
            "spec.yaml",
            "normalize: 2",
            "normalize: !!python/name:os.system",
            10,
            16,
            "not supported",
        ),
        ("spec.yaml", "normalize: 2", "normalize: *n", 10, 16, "alias"),
        ("spec.yaml", "normalize: 2", "normalize: 2\n---\na: 1", 11, 1, "second document"),
        ("spec.yaml", "normalize: 2", "normalize: \x01", 10, 16, "U+0001"),
        ("spec.yaml", "true", "maybe", 9, 50, "not true or false"),
        ("spec.yaml", "1e3", "cap[i].max", 4, 30, 'upper: "cap[i].max"'),
        ("spec.yaml", "1e3", 'cap["a", i] + 1, lower: 0', 4, 30, "upper: 'cap[\"a\", i] + 1'"),
        ("spec.yaml", "i in s,", "i in s, j in s,", 4, 20, 'for: "i in s, j in s"'),
        ("spec.yaml", "1e3", "1,000", 4, 29, "no grouping commas"),
    ],
)
def test_a_mistake_has_its_line_column_and_remedy(tmp_path, name, old, new, line, column, words):
    problem = refusal(tmp_path, DOCUMENTS[name].replace(old, new), name)[0]
    assert words in str(problem)
    assert problem.location[1:] == (line, column)


def test_several_mistakes_come_in_one_run(tmp_path):
    text = YAML.replace("upper", "uper").replace("2 café", "2 +").replace("slope", "slop")
    assert [problem.location.line for problem in refusal(tmp_path, text)] == [4, 8, 9]


@pytest.mark.parametrize("text", ["", "# nothing", "[1, 2]", "name: x", "goals:", "goals: {}"])
def test_a_document_without_goals_is_refused(tmp_path, text):
    assert "goal" in str(refusal(tmp_path, text)[0])


def test_anchors_and_merges_are_followed(tmp_path):
    text = """
        variables: {x: {upper: 1}}
        goals:
          a: &shared {expr: x, under: [{at: 3, slope: 1}], weight: 2}
          b: {weight: 5, <<: *shared}
        """
    assert egpgen.solve(spec_file(tmp_path, text)).objective == pytest.approx(2 * (2 + 5))


SPECIFICATIONS = [
    *sorted(FIXTURES.rglob("*.yaml")),
    *FIXTURES.rglob("*.toml"),
    ROOT / "templates/starter/goals.yaml",
]


@pytest.mark.parametrize("path", SPECIFICATIONS, ids=lambda path: path.name)
def test_the_schema_accepts_the_fixtures_and_refuses_an_unknown_key(path):
    parse = tomllib.loads if path.suffix == ".toml" else yaml.safe_load
    document = json.loads(json.dumps(parse(path.read_text("utf-8"))))
    jsonschema.validate(document, json_schema())
    document["goals"]["extra"] = {"expr": "x", "wieght": 1}
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document, json_schema())


PIECES = [
    *"[]{}(),:.-*/%\"'`#=<> \n",
    "for",
    " in ",
    " if ",
    "inf",
    "0",
    "1e400",
    "null",
    "..",
    "é",
    "sum(",
]


@pytest.mark.filterwarnings("ignore::egpgen.EgpgenWarning")
@pytest.mark.parametrize("path", SPECIFICATIONS, ids=lambda path: path.name)
@pytest.mark.slow
def test_a_damaged_specification_gives_a_model_or_a_located_error(path, tmp_path):
    for neighbour in path.parent.glob("*.*"):
        (tmp_path / neighbour.name).write_bytes(neighbour.read_bytes())
    lines = [
        line for line in path.read_text("utf-8").splitlines() if not line.strip().startswith("#")
    ]
    text, chance = "\n".join(lines), random.Random(path.name)
    words, problems = text.replace("[", " ").replace("]", " ").split(), []
    for _ in range(150):
        start = chance.randrange(len(text))
        piece = chance.choice(chance.choice([PIECES, words, [""]]))
        damaged = text[:start] + piece + text[start + chance.choice([0, 1, 4]) :]
        try:
            egpgen.build(spec_file(tmp_path, damaged, path.name), dialect="gurobi")
        except egpgen.InputError as error:
            problems.append(error.problems[0])
    assert problems
    assert all(problem.location for problem in problems)


def test_a_null_lower_bound_is_refused_and_a_null_upper_one_is_none():
    def spec(**bounds):
        return egpgen.Builder().variable("x", **bounds).goal("g", "x >= 1e6")

    assert egpgen.build(spec(upper=None)).columns == 2
    with pytest.raises(egpgen.InputError, match="write 0, or -inf"):
        egpgen.load(spec(lower=None))


def test_an_empty_table_is_blamed_for_the_missing_variables(tmp_path):
    text = "tables: {t: t.csv}\nvariables: {x: {for: r in t}}\ngoals: {g: 1 >= 0}"
    with pytest.raises(egpgen.InputError, match="the variable 'x' has no members"):
        egpgen.build(spec_file(tmp_path, text, t="key,size\n"))
