"""How two models differ in meaning, whatever their format, order and spacing."""

from egpgen.diff.comparison import compare
from egpgen.diff.difference import Difference
from egpgen.diff.operand import Operand, read_operand

__all__ = ["Difference", "Operand", "compare", "read_operand"]
