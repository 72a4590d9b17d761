"""How two models differ in meaning, whatever their format, order and spacing."""

from egpgen.diffing.comparison import compare
from egpgen.diffing.difference import Difference
from egpgen.diffing.operand import Operand, read_operand

__all__ = ["Difference", "Operand", "compare", "read_operand"]
