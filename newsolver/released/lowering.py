"""A function of the Rust reader that has since become a method."""

from newsolver.logic.types.terms import ERROR, Term
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.mentions import Lowering
from newsolver.syntax.rust.parsing import tree


def constant_value(written: tree.ConstantExpression, context: Context) -> Term:
    return Lowering().constant(written, ERROR, context)
