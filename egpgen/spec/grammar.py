"""The keys of a specification, stated once for both validation and the JSON Schema."""

from collections.abc import Callable
from typing import Any

from egpgen.spec import declarations as declared
from egpgen.spec.nodes import Entries, Node, Scalar
from egpgen.spec.parser import parse_expression, parse_loops, parse_set
from egpgen.spec.shapes import ByKind, ListOf, Named, Record, Rows, Schema, Shape, Single
from egpgen.support.errors import suggest


class _Declared:
    """A value together with the name it is declared under."""

    def __init__(self, build: Callable[[Scalar, Any], Any], value: Shape) -> None:
        self.build, self.value = build, value

    def read(self, node: Node, key: Scalar) -> Any:
        return self.build(key, self.value.read(node, key))

    def schema(self) -> Schema:
        return self.value.schema()


def _one_of(*words: str) -> Single:
    def convert(node: Scalar) -> str:
        if node.text.lower() not in words:
            remedy = suggest(node.text, words)
            if node.text.lower() in ("lexicographic", "preemptive"):
                remedy = "give the goals a priority each; levels are always solved in order"
            raise node.error(f"'{node.text}' is not one of {', '.join(words)}", remedy)
        return node.text.lower()

    return Single(" or ".join(words), {"enum": list(words)}, convert)


def _flag(node: Scalar) -> bool:
    if node.text.lower() not in ("true", "false", "yes", "no"):
        raise node.error(f"'{node.text}' is not true or false", "write true or false")
    return node.text.lower() in ("true", "yes")


def _row_number(node: Scalar) -> int:
    if not (node.text.isdecimal() and len(node.text) < 10 and int(node.text) > 0):
        raise node.error(f"'{node.text}' is not a row number", "count rows from 1")
    return int(node.text)


_TEXT = Single("text", {"type": ["string", "number", "boolean"]}, lambda node: node)
_NUMBER = Single("a number or an expression", {"type": ["number", "string"]}, parse_expression)
_EXPRESSION = Single("an expression", {"type": ["string", "number"]}, parse_expression)
_LOOPS = Single("indices, as in 'f in foods'", {"type": "string"}, parse_loops)
_FOR = _LOOPS, "one member for each combination, as in 'f in foods, t in weeks if t > 1'"
_DESCRIPTION = _TEXT, "a note for readers"

_TABLE = Record(
    declared.TableSource,
    {
        "file": (_TEXT, "a CSV, workbook or Parquet file, relative to the specification"),
        "rows": (Rows(), "the rows themselves, instead of a file"),
        "key": (ListOf(_TEXT), "the columns that identify a row; default the first, [] for none"),
        "sheet": (_TEXT, "the sheet of a workbook"),
        "range": (_TEXT, "a part of the sheet: cells such as B4:F30, a name or an Excel table"),
        "missing": (
            ByKind(_NUMBER, Named(_Declared(declared.Missing, _NUMBER))),
            "the value of a blank cell; or one for each column, as in {min: 0, max: inf}",
        ),
        "dates": (_one_of("day-first", "month-first"), "how to read 05/01/2026"),
        "delimiter": (_TEXT, "the character between cells, where it cannot be detected"),
        "decimal": (_TEXT, "the decimal mark, '.' or ',', where it cannot be detected"),
        "encoding": (_TEXT, "the text encoding, where it cannot be detected"),
        "header_row": (
            Single("a row number", {"type": "integer", "minimum": 1}, _row_number),
            "the row of the column names, where it cannot be detected",
        ),
    },
)
_SET = ByKind(Single("a list or a range", {"type": "string"}, parse_set), ListOf(_TEXT))
_VARIABLE = Record(
    declared.Variable,
    {
        "for": _FOR,
        "type": (_one_of("continuous", "integer", "binary"), "default continuous"),
        "lower": (_NUMBER, "the lower bound; default 0, or -inf for none"),
        "upper": (_NUMBER, "the upper bound; default none"),
        "description": _DESCRIPTION,
    },
)


def _statement(meaning: str, **more: tuple[Shape, str]) -> Record:
    fields = {"for": _FOR, "expr": (_EXPRESSION, meaning), **more, "description": _DESCRIPTION}
    return Record(declared.Statement, fields, required=("expr",), short="expr")


_STEPS = ListOf(
    Record(
        declared.Step,
        {
            "at": (_NUMBER, "the breakpoint, in the goal's unit or as a percentage of its target"),
            "slope": (_NUMBER, "the penalty for each unit from here to the next step"),
            "jump": (_NUMBER, "a penalty paid once, strictly past the breakpoint"),
            "hard": (Single("true or false", {"type": "boolean"}, _flag), "never to be passed"),
            "priority": (_NUMBER, "on a first step: the priority of its side"),
        },
        required=("at",),
    )
)


def _from_target(slope: Scalar) -> tuple[declared.Step]:
    at = Scalar("100%", slope.source, slope.line, slope.column)
    return (declared.Step(slope, parse_expression(at), parse_expression(slope)),)


_SIDE = ByKind(Single("steps, or a slope", _NUMBER.schema(), _from_target), _STEPS)
_SIDES = {
    "under": (_SIDE, "the steps below the satisfied interval, moving down; or one slope"),
    "over": (_SIDE, "the steps above the satisfied interval, moving up; or one slope"),
}
_SIDED = ByKind(
    _NUMBER,
    Record(declared.Sided, {side: (_NUMBER, f"for a miss {side}; default 1") for side in _SIDES}),
)
_BIG_M = _NUMBER, "the furthest that a value is assumed to lie from a breakpoint"
_WHEN = _EXPRESSION, "a binary variable, or 'not' one: the constraint holds only then"
_POWER = Record(
    declared.Power,
    {
        "exponent": (_NUMBER, "at least 1"),
        "error": (_NUMBER, "the share by which the pieces may overstate the power; default 0.005"),
        "from": (_NUMBER, "the least deviation that the pieces follow so closely"),
        "to": (_NUMBER, "the largest deviation that they follow"),
    },
    required=("exponent",),
    short="exponent",
)
_GOAL = Record(
    declared.Goal,
    {
        "for": _FOR,
        "expr": (_EXPRESSION, "a linear expression, or a comparison such as 'x + y >= 100'"),
        "minimize": (_EXPRESSION, "an expression to make as small as possible"),
        "maximize": (_EXPRESSION, "an expression to make as large as possible"),
        "ideal": (_NUMBER, "its best value; by default a solver finds it, where it is needed"),
        "rows": (ListOf(_TEXT), "names or patterns of base rows to turn into goals"),
        "target": (_NUMBER, "what percentages refer to"),
        **_SIDES,
        "scale": (_TEXT, "the name of a shared scale"),
        "per": (_NUMBER, "the divisor at which a ratio's miss is measured"),
        "power": (_POWER, "the penalty is the deviation to this power"),
        "weight": (_SIDED, "multiplies the penalty; default 1"),
        "normalize": (_NUMBER, "none, percent, euclidean, range or a positive number"),
        "priority": (_SIDED, "the level, from 1, the highest and the default"),
        "big_m": _BIG_M,
        "description": _DESCRIPTION,
    },
    short="expr",
    synonyms={"normalise": "normalize", "minimise": "minimize", "maximise": "maximize"},
)
_LEVEL = {
    "method": (_one_of("weighted", "chebyshev", "extended"), "default weighted"),
    "lambda": (_NUMBER, "from 0, the worst penalty alone, to 1, the total alone"),
    "tolerance": (_NUMBER, "how much later levels may worsen a level's achievement"),
    "relative_tolerance": (_NUMBER, "the same, as a fraction of the achievement"),
    "goal_tolerance": (_NUMBER, "the most that later levels may add to any one goal's penalty"),
}
_ACHIEVEMENT = Record(
    declared.Achievement,
    {**_LEVEL, "levels": (Named(Record(declared.Achievement, _LEVEL)), "overrides by priority")},
)


class _Table:
    """A table's record; or just its file, or just its rows."""

    def read(self, node: Node, key: Scalar) -> Any:
        if isinstance(node, Scalar):
            return declared.TableSource(key, file=_TEXT.read(node, key))
        if isinstance(node, Entries):
            return _TABLE.read(node, key)
        return declared.TableSource(key, rows=Rows().read(node, key))

    def schema(self) -> Schema:
        return {"anyOf": [_TABLE.schema(), {"type": "string"}, Rows().schema()]}


def _document(key: Scalar, **fields: Any) -> declared.Document:
    fields.pop("$schema", None)
    return declared.Document(key, **fields)


DOCUMENT = Record(
    _document,
    {
        "name": (_TEXT, "the model's name; default the file's"),
        "description": _DESCRIPTION,
        "parameters": (Named(_Declared(declared.Parameter, _TEXT)), "numbers, text, expressions"),
        "tables": (Named(_Table()), "data, from files or written in place"),
        "sets": (Named(_Declared(declared.Set, _SET)), "a list, 1..52, columns(t), distinct(t.c)"),
        "variables": (Named(_VARIABLE), "what is to be decided"),
        "expressions": (Named(_statement("a linear expression")), "named linear expressions"),
        "constraints": (Named(_statement("a comparison", when=_WHEN)), "what must hold"),
        "scales": (Named(Record(declared.Scale, _SIDES)), "steps that goals share"),
        "goals": (Named(_GOAL), "the goals by name, as in {profit: 3 x + 2 y >= 100}"),
        "achievement": (_ACHIEVEMENT, "how penalties are combined"),
        "big_m": _BIG_M,
        "base": (_TEXT, "an MPS or LP file to start from"),
        "$schema": (_TEXT, "for editors; ignored"),
    },
    required=("goals",),
)


def json_schema() -> Schema:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "egpgen specification",
        **DOCUMENT.schema(),
    }
