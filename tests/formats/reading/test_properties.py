import random
import re

import pytest
from hypothesis import given

from egpgen.formats.kinds import FORMATS, extension
from egpgen.formats.reading import read_model
from egpgen.formats.writing.write import write_model
from egpgen.support.errors import InputError
from tests.formats.reading.reading import FIXED, LP, MPS, columns_of, models, read, rows_of

pytestmark = pytest.mark.slow

_JUNK = [
    *[
        "\n",
        "\t",
        "+",
        "-",
        ":",
        "<=",
        "=",
        "[",
        "]",
        "(",
        "*",
        "\\",
        "\\*",
        "*\\",
        "$",
        ".",
        "e",
        "1e999",
        "1e308",
        "-1e30",
        "inf",
        "nan",
        "\x0c",
        "\xa0",
        "ſ",
        "İ",
        "²",
    ],
    *[" ", "'MARKER'", "RHS", "RANGES", "OBJSENSE", "ENDATA", "End", "free", "bin", "st", "BV"],
]


@pytest.mark.parametrize("format", FORMATS)
@given(model=models())
def test_written_models_read_back_exactly_and_without_quirks(tmp_path, format, model):
    written = write_model(model, tmp_path / f"m{extension(format)}", format=format)
    found, expected = read_model(written.path), written.layout.model
    assert (found.format, found.quirks) == (format, ())
    assert (columns_of(found.model), rows_of(found.model)) == (
        columns_of(expected),
        rows_of(expected),
    )
    assert (found.model.maximize, found.model.offset) == (expected.maximize, 0)


def mutated(text, chance):
    pieces = re.split(chance.choice([r"(\s+)", r"(\n)", r"(?<=.)"]), text)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(pieces))
        junk = chance.choice([_JUNK, pieces, [""]])
        pieces[at] = chance.choice(["", pieces[at]]) + chance.choice(junk)
    return "".join(pieces)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (MPS.replace("BOUNDS", " rhs cost 1\nRANGES\n r cap 2\nBOUNDS\n BV bnd y"), "m.mps"),
        (FIXED.replace("need", "n  d"), "m.mps"),
        (LP.replace("End", " y free\nGenerals\n x\nEnd").replace("cap:", "1 <="), "m.lp"),
    ],
    ids=FORMATS,
)
def test_mutated_files_give_a_model_or_a_located_error(tmp_path, text, name):
    chance, problems, read_well = random.Random(1), [], 0
    for _ in range(1000):
        try:
            model = read(tmp_path, mutated(text, chance), name).model
        except InputError as error:
            problems += error.problems
        else:
            read_well += 1
            assert all(abs(value) < float("inf") for value in (*model.cost, *model.matrix.values))
    assert all(problem.location.line and problem.remedy and str(problem) for problem in problems)
    assert min(read_well, len(problems)) > 20


@pytest.mark.parametrize(("text", "name"), [(MPS, "m.mps"), (FIXED, "m.mps"), (LP, "m.lp")])
def test_every_truncation_is_refused(tmp_path, text, name):
    for length in range(len(text.rstrip())):
        with pytest.raises(InputError):
            read(tmp_path, text[:length], name)
