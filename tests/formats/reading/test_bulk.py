"""Reading in arrays gives just what reading line by line gives: model, findings or error."""

import random
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given

from egpgen.formats.kinds import FORMATS, extension
from egpgen.formats.reading import read_model, words
from egpgen.formats.reading.draft import Draft
from egpgen.formats.writing.write import write_model
from egpgen.support.errors import InputError
from tests.formats.reading.reading import models, saved
from tests.formats.reading.test_benchmark_files import FILES
from tests.formats.reading.test_exports import GUROBI
from tests.formats.reading.test_properties import mutated
from tests.helpers import shared

LP = """\
Minimize
 cost: 2 a + 3 b - c + 4.5 d
   - 1e3 f +2 g -0.5 h + 7
Subject To
 r1: a + 2 b >= 1
 r2: - a - 2.5 é + k + k <= -4
 r3:
+1 a
-2 m
= +3
 r4: 3 b + n(1,2) + o[a-b]
   + .5 c >= 0
 r5: a <= 1e30
 r6: b - c = 2
Bounds
 0 <= a <= 5
 -inf <= b <= +inf
 c free
 d >= -2
 -Infinity <= f
 g = 3
 h <= 1e30
 k <= 4
Generals
 a b
 d
Binaries
 m k
End
"""
FIXED = """\
NAME          SOUND
ROWS
 N  cost
 G  need
 L  cap
 E  same
 N  spare
COLUMNS
    a         cost                 1   need                 2
    a         cap                  1
    M1        'MARKER'                 'INTORG'
    b         cost                 3   same                -1
    c         spare              1e3
    M2        'MARKER'                 'INTEND'
    d         need                .5
    d         cap                  2   same                 1
    f         cap                  4
RHS
    rhs       need                 4   cap                  9
    rhs       cost                 2
RANGES
    rng       same                -2
    rng       cap                  3
BOUNDS
 UP bnd       a                   -5
 MI bnd       b
 UI bnd       b                 1e30
 BV bnd       d
 FX bnd       f                    2
ENDATA
"""
FREE = re.sub(" +", " ", FIXED)


def outcome(path, block, fewest):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(words, "BLOCK", block)
        patch.setattr(words, "FEWEST", fewest)
        try:
            model, format, quirks = read_model(path)
        except InputError as error:
            return error.problems
    arrays = [*model.matrix, model.cost, model.lower, model.upper, model.integer]
    arrays += model.row_lower, model.row_upper, model.offset, model.maximize
    labels = [
        (part.names(), part.families[0].lines.tolist()) for part in (model.rows, model.columns)
    ]
    return format, quirks, labels, model.objective_name, [np.asarray(a).tolist() for a in arrays]


def assert_paths_agree(path, *blocks):
    careful = outcome(path, 1 << 20, 10**9)
    for block in blocks:
        assert outcome(path, block, 1) == careful, path.read_bytes()[:2000].decode(errors="replace")


@pytest.mark.parametrize(
    ("text", "name"), [(LP, "m.lp"), (FIXED, "m.mps"), (FREE, "m.mps")], ids=["lp", "fixed", "free"]
)
def test_the_samples_are_read_in_bulk(tmp_path, monkeypatch, text, name):
    calls = Counter()

    def counted(real):
        def method(*arguments):
            real(*arguments)
            calls[real] += 1

        return method

    for method in ("add_rows", "add_terms", "bound_columns"):
        monkeypatch.setattr(Draft, method, counted(getattr(Draft, method)))
    path = saved(tmp_path, text.replace("1e30\n r6", "9\n r6"), name)
    assert_paths_agree(path, 10_000)
    assert len(calls) == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "name"),
    [(LP, "m.lp"), (GUROBI + LP, "m.lp"), (FIXED, "m.mps"), (FREE, "m.mps")],
    ids=["lp", "gurobi", "fixed", "free"],
)
def test_mutated_files(tmp_path, text, name):
    chance = random.Random(2)
    for _ in range(200):
        path = saved(tmp_path, mutated(text, chance), name)
        assert_paths_agree(path, chance.choice([1, 40, 100, 10_000]))


@pytest.mark.slow
@pytest.mark.parametrize("format", FORMATS)
@given(model=models())
def test_generated_files(tmp_path, format, model):
    path = write_model(model, tmp_path / f"m{extension(format)}", format=format).path
    assert_paths_agree(path, 60, 10_000)


@pytest.mark.slow
@pytest.mark.parametrize("file", FILES)
def test_netlib_and_miplib(tmp_path, file):
    path = shared(f"data/{file}")
    assert_paths_agree(path, 3000, words.BLOCK)
    assert_paths_agree(write_model(read_model(path).model, tmp_path / "m.lp").path, 3000)


def test_numbers_are_read_to_the_last_digit():
    chance = random.Random(3)
    texts = [
        f"{chance.uniform(-1, 1) * 10 ** chance.randint(-5, 15):+.{n % 18}f}" for n in range(5000)
    ]
    texts += ["1.", ".5", "-0", "007", "1e-7", "123456789012345", "9007199254740993"]
    found = words.Words(" ".join(texts), 1).numbers(np.arange(len(texts)))
    assert found.tolist() == [*map(float, texts)]
