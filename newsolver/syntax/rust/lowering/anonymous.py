"""The constants that stand in types: array lengths, const arguments and discriminants."""

from newsolver.logic.rust_items.bodies import Literal, LiteralKind, Underscore
from newsolver.logic.rust_items.items import ConstantItem, FunctionItem, Generics, Written
from newsolver.logic.rust_items.traits import INTEGERS, SELF
from newsolver.logic.types.terms import (
    PARAMETERS,
    STATIC,
    Gap,
    Kind,
    Term,
    leaves,
    scalar,
    substitute,
)
from newsolver.syntax.rust.lowering.constants import lone_path, named_value, value_of
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.objects import ObjectLowering
from newsolver.syntax.rust.parsing import tree


class ConstantLowering(ObjectLowering):
    def __init__(self) -> None:
        super().__init__()
        #: Each item that has a body, with that body and the context inside it.
        self.bodies: list[tuple[FunctionItem | ConstantItem, tree.BodySyntax, Context]] = []
        #: By the identity of their syntax, which may be lowered several times.
        self.anonymous: dict[int, ConstantItem] = {}
        self._unevaluated: dict[object, Term] = {}

    def constant(self, written: tree.Type, of: Term, context: Context) -> Term:
        """With `ERROR` for `of`, its type is left for the caller to check."""
        if isinstance(written, tree.Path):
            return self._named_constant(written, of, context)
        if not isinstance(written, tree.ConstantExpression) or not written.body:
            return context.unmodelled(written.span, "this as a constant")
        if isinstance(written.body.body.value, Underscore) and context.holes is not None:
            return context.hole()
        path = lone_path(written.body)
        if path and context.constant_named(path.lone_name):
            return self._named_constant(path, of, context)
        words = [each.text for each in written.tokens]
        in_scope = [name for name in context.parameters if name[0] != "'"]
        is_generic = in_scope or context.self_type is SELF
        if is_generic and any(each == "Self" or each in in_scope for each in words):
            return context.unmodelled(written.span, "constant expressions with generic parameters")
        self.anonymous_constant(written, of, context)
        if (value := value_of(written.body, context.scope)) is not None:
            return scalar(value)
        return self._unknown_value(written, [e for e in words if e not in "{}"], context)

    def anonymous_constant(
        self, written: tree.ConstantExpression, of: Term, context: Context, variant: str = ""
    ) -> None:
        """Its body is checked as that of any constant."""
        assert written.body
        node = written.body.body.value
        is_plain = (
            isinstance(node, Literal) and node.kind is LiteralKind.INTEGER and not node.suffix
        )
        if id(written) in self.anonymous or (is_plain and of.name in INTEGERS):
            return
        item = ConstantItem(
            variant, written.span, Generics(), Written(of, written.span), has_body=True
        )
        # A constant cannot depend on a lifetime, so any will do.
        regions = leaves(context.self_type or STATIC, PARAMETERS)
        own = context.self_type and substitute(context.self_type, dict.fromkeys(regions, STATIC))
        if own and context.defines_a_type:
            item.part_of = own.name
        self.anonymous[id(written)] = item
        inside = Context(context.scope, self_type=own, self_trait=context.self_trait)
        self.bodies.append((item, written.body, inside))

    def type_of_parameter(self, name: str | None, context: Context) -> Term | None:
        """That of the const parameter with this name, if there is one."""
        declared = context.constant_named(name)
        return self.type(declared.const_type, context) if declared and declared.const_type else None

    def _named_constant(self, path: tree.Path, of: Term, context: Context) -> Term:
        """The parser takes a lone name among generic arguments for a type."""
        if path.lone_name == "_" and context.holes is not None:
            return context.hole()
        names = [each.name for each in path.segments]
        if own := self.type_of_parameter(path.lone_name, context):
            value = context.parameters[names[0]]
        else:
            found = None if path.base else context.scope.resolve(names, "values", path.span)
            item = found.definition.syntax if found and found.definition.sort == "const" else None
            if not found or not isinstance(item, tree.Constant):
                return self.unknown("constant", path, context, found)
            own = self.type(item.type, Context(found.definition.scope))
            text = named_value(path, context.scope)
            value = self._unknown_value(path, names, context) if text is None else scalar(text)
        if Kind.SCALAR is own.kind is of.kind and own is not of:
            context.slip(path.span, None, f"the constant `{names[-1]}` is not of type `{of.name}`")
        return value

    def _unknown_value(self, written: tree.Type, words: list[str], context: Context) -> Term:
        """The same words in the same scope have the same value."""
        key = tuple(words), context.scope, context.self_type if "Self" in words else None
        if key not in self._unevaluated:
            unknown: Gap = context.unmodelled(written.span, "the value of this constant").name
            text = " ".join(words)[:60] if "$" in unknown.text else unknown.text
            self._unevaluated[key] = Term(Kind.CONSTANT, unknown._replace(text=text))
        return self._unevaluated[key]
