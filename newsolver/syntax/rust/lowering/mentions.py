"""What the paths and types in a body mean."""

from newsolver.logic.rust_items.bodies import (
    Annotation,
    Arguments,
    Associated,
    Binding,
    ConstParameter,
    Constructor,
    Meaning,
    Name,
    TraitsInScope,
    Unknown,
    Value,
)
from newsolver.logic.rust_items.traits import USIZE
from newsolver.logic.types.terms import ERROR, Kind, Term
from newsolver.syntax.rust.lowering.constants import lone_path
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.impls import ImplLowering
from newsolver.syntax.rust.lowering.names import Definition, Namespace, Scope
from newsolver.syntax.rust.lowering.types import PRIMITIVES
from newsolver.syntax.rust.parsing import tree


class Lowering(ImplLowering):
    def resolve_body(
        self, written: tree.BodySyntax, outer: Context, block_scopes: dict[tree.BlockItems, Scope]
    ) -> None:
        written.body.module = outer.scope.module().prefix
        contexts: dict[Scope, tuple[Context, TraitsInScope]] = {}

        def is_hidden(mention: tree.Mention, scope: Scope) -> bool:
            assert mention.local and mention.local_block
            own = block_scopes.get(mention.local_block, outer.scope)
            return own is not scope and scope.hides(mention.local.name, "values", own)

        for mention in written.mentions:
            scope = block_scopes.get(mention.block, outer.scope)
            if scope not in contexts:
                names, incomplete = scope.traits()
                own = {outer.self_trait.name} if outer.self_trait else set()
                context = outer.in_block(scope).inferring(written.body.holes)
                contexts[scope] = context, TraitsInScope(names | own, incomplete)
            context, traits = contexts[scope]
            node, syntax = mention.node, mention.syntax
            if isinstance(node, Annotation):
                if isinstance(syntax, tree.ConstantExpression):
                    node.type = self.constant(syntax, USIZE, context)
                else:
                    node.type = self.type(syntax, context)
                continue
            assert isinstance(syntax, tree.Path)
            if isinstance(node, Binding):
                if self._is_constant(syntax, context):
                    node.constant = Name(node.span, self.meaning(syntax, "pattern", context))
            elif mention.local and not mention.local.constant and not is_hidden(mention, scope):
                node.meaning = mention.local.same_as or mention.local
            else:
                node.meaning, node.traits = self.meaning(syntax, mention.role, context), traits

    def _is_constant(self, path: tree.Path, context: Context) -> bool:
        """Whether a lone name in a pattern is a constant or a unit variant, and no new local."""
        name = path.segments[0].name
        scopes = context.scope.lexical()
        if not any(name in s.values or name in s.imports or "*" in s.imports for s in scopes):
            return False
        with context.trying():
            count = len(context.scope.unit.unmodelled)
            found = context.scope.resolve([name], "values", path.span)
            is_imported = len(context.scope.unit.unmodelled) == count
        return bool(found and is_imported and found.definition.sort != "fn")

    def meaning(self, path: tree.Path, role: str, context: Context) -> Meaning:
        *before, last = path.segments
        first = path.segments[0].name
        if role == "method":
            return Associated(ERROR, last.name, self._turbofish(last, context))
        is_parameter = (
            context.has_type(first) if before or role == "struct" else context.constant_named(first)
        )
        if path.base or first == "Self" or is_parameter:
            return self._relative(path, role, context)
        namespace: Namespace = "types" if role == "struct" else "values"
        found = context.scope.resolve([each.name for each in path.segments], namespace, path.span)
        if found and found.used == len(path.segments) and found.definition.sort != "unknown":
            return self._defined(found.definition, path, context)
        if found and found.definition.sort == "trait" and found.used == len(before):
            of = context.hole()
            trait_ref = self.trait_ref(path._replace(segments=before), of, context, infers=True)
            return Associated(of, last.name, self._turbofish(last, context), trait_ref)
        names_a_type = found and found.definition.sort not in ("mod", "unknown")
        if names_a_type or (len(before) == 1 and first in PRIMITIVES):
            return self._relative(path, role, context)
        code = {"struct": "E0422", "pattern": "E0531"}.get(role)
        unknown = self.unknown("name", path, context, found, code)
        return Unknown("", is_an_error=True) if unknown is ERROR else Unknown(unknown.name.problem)

    def _defined(self, definition: Definition, path: tree.Path, context: Context) -> Meaning:
        *before, last = path.segments
        if definition.sort in ("fn", "const"):
            return Value(definition.name, self._turbofish(last, context))
        if enum := definition.parent:
            has_arguments = before and before[-1].arguments
            of = self.applied(enum, before[-1] if has_arguments else last, context, infers=True)
            return Constructor(of, definition.name)
        return Constructor(self.path_type(path, context, infers_arguments=True), None)

    def _relative(self, path: tree.Path, role: str, context: Context) -> Meaning:
        """A path that starts from a type."""
        *before, last = path.segments
        if not before and not path.base:
            if of := self.type_of_parameter(last.name, context):
                return ConstParameter(of)
            return Constructor(self.path_type(path, context), None)
        if role == "struct":
            with context.trying():
                is_a_type = self.path_type(path, context).kind not in (Kind.GAP, Kind.ERROR)
            if is_a_type:
                return Constructor(self.path_type(path, context), None)
        trait_ref: Term | None = None
        if before:
            of = self.path_type(path._replace(segments=before), context, infers_arguments=True)
        else:
            assert path.base
            of = self.type(path.base, context)
            trait_ref = path.trait and self.trait_ref(path.trait, of, context, infers=True)
        return Associated(of, last.name, self._turbofish(last, context), trait_ref)

    def _turbofish(self, segment: tree.Segment, context: Context) -> Arguments:
        if not segment.arguments:
            return Arguments()
        lifetimes = (self.region(each, context, each.span) for each in segment.arguments.lifetimes)
        types = (self._argument(each, context) for each in segment.arguments.types)
        return Arguments(tuple(lifetimes), tuple(types))

    def _argument(self, written: tree.Type, context: Context) -> Annotation:
        if isinstance(written, tree.ConstantExpression) and written.body:
            term, path = self.constant(written, ERROR, context), lone_path(written.body)
            value = written.body.body if id(written) in self.anonymous else None
            own = path and self.type_of_parameter(path.lone_name, context)
            return Annotation(written.span, term, value, own or ERROR)
        name = written.lone_name if isinstance(written, tree.Path) else None
        if name and not context.has_type(name) and name not in ("_", "Self", *PRIMITIVES):
            with context.trying():
                is_a_type = context.scope.resolve([name], "types", written.span)
                is_a_value = context.scope.resolve([name], "values", written.span)
            if not is_a_type and (is_a_value or name in context.parameters):
                term = self.constant(written, ERROR, context)
                own = self.type_of_parameter(name, context)
                return Annotation(written.span, term, None, own or ERROR)
        return Annotation(written.span, self.type(written, context))
