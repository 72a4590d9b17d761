"""Functions of variables. Each gives a linear expression for every row of the frame."""

from egpgen.expansion.indexing.frames import Frame
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.linear import Linear
from egpgen.spec.syntax import Call, Tree
from egpgen.support.arrays import Ints, Numbers


def absolute(context: Context, tree: Tree, frame: Frame, value: Linear) -> Linear:
    raise context.needs_constant(tree, value)


def extreme(
    context: Context, tree: Tree, frame: Frame, function: str, candidates: Linear, owners: Ints
) -> Linear:
    """`function` is max or min. `owners` rises, and names each candidate's row of the frame."""
    raise context.needs_constant(tree, candidates)


def power(context: Context, tree: Tree, frame: Frame, base: Linear, exponent: Numbers) -> Linear:
    message = f"cannot raise {context.variable_in(base)} to a power, because it is a variable"
    raise context.error(tree, message, "models are linear: use powers of numbers only")


def ratio(
    context: Context, tree: Tree, frame: Frame, dividend: Numbers | Linear, divisor: Linear
) -> Linear:
    message = f"cannot divide by {context.variable_in(divisor)}, because it is a variable"
    raise context.error(tree, message, "models are linear: divide by numbers only")


def of_goal(context: Context, tree: Call, frame: Frame) -> Linear:
    """penalty(g) or missed(g). The one argument is not yet evaluated."""
    raise context.error(tree, "a goal is not a value", "use the goal's expression")
