import csv

import numpy as np
import pytest

from egpgen.analysis.checking.session import Session
from egpgen.diffing import compare, read_operand
from egpgen.formats.reading import read_model
from egpgen.formats.writing.write import write_model
from tests.helpers import need_package, need_solver, shared

pytestmark = pytest.mark.slow

_NETLIB = "25fv47 adlittle afiro blend boeing2 capri e226 forplan kb2 recipe"
FILES = [
    *(f"miplib/{name}.mps.gz" for name in ("egout", "flugpl", "lseu", "p0033")),
    *(f"netlib/{name}.mps.gz" for name in _NETLIB.split()),
]


@pytest.mark.parametrize("file", FILES)
def test_mps_to_lp_to_mps_keeps_the_optimum(tmp_path, file):
    optima = dict(csv.reader(shared("data/optima.csv").read_text().splitlines()))
    original = read_operand(shared(f"data/{file}"))
    model = original.model
    for path in (tmp_path / "m.lp", tmp_path / "m.mps"):
        write_model(model, path)
        model, _, quirks = read_model(path)
        assert (quirks, compare(original, model)) == ((), [])
    optimum = Session(need_solver("highs")).solve(model).objective
    assert optimum == pytest.approx(float(optima[file]), rel=1e-8)


@pytest.mark.parametrize("file", FILES)
def test_the_model_equals_highspys(file):
    highspy = need_package("highspy", "judges")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(shared(f"data/{file}")))
    theirs, ours = highs.getLp(), read_model(shared(f"data/{file}")).model
    by_column, entries = ours.matrix.transposed(), theirs.a_matrix_
    their_columns = np.repeat(np.arange(theirs.num_col_), np.diff(entries.start_))
    order = np.lexsort((entries.index_, their_columns))
    integer = [kind == highspy.HighsVarType.kInteger for kind in theirs.integrality_]
    for mine, expected in (
        (by_column.starts, entries.start_),
        (by_column.columns, np.array(entries.index_)[order]),
        (by_column.values, np.array(entries.value_)[order]),
        (ours.cost, theirs.col_cost_),
        (ours.lower, theirs.col_lower_),
        (ours.upper, theirs.col_upper_),
        (ours.row_lower, theirs.row_lower_),
        (ours.row_upper, theirs.row_upper_),
        (ours.integer, integer or False),
        (ours.offset, theirs.offset_),
        (ours.columns.names(), theirs.col_names_),
        (ours.rows.names(), theirs.row_names_),
    ):
        np.testing.assert_array_equal(mine, expected)
