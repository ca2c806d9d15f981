"""Rust files of any size, each growing in one way."""


def _lines(size, line):
    return "\n".join(map(line, range(size))) + "\n"


def items(size):
    def line(i):
        return (
            f"trait T{i} {{ type Out: Copy; fn get(&self) -> Self::Out; }}\n"
            f"struct S{i}<A>(Vec<A>);\n"
            f"impl<A: Copy> T{i} for S{i}<A> {{ type Out = A; fn get(&self) -> A {{ self.0[0] }} }}"
        )

    return _lines(size, line)


def impls_of_one_trait(size):
    head = "trait T<A> {} struct W<A>(A);\n"
    return head + _lines(size, lambda i: f"struct S{i}; impl<A> T<A> for W<(S{i}, A)> {{}}")


def statements(size):
    def line(i):
        return f"let v{i + 1} = same(v{i}) + {i}; list.push(Some(v{i}).map(|x| x * 2));"

    head = "fn same<T: Copy>(t: T) -> T { t }\nfn f() { let (v0, mut list) = (0u64, Vec::new());\n"
    return head + _lines(size, line) + "}"


def undecided_literals(size):
    return "fn f() { let v0 = 0;\n" + _lines(size, lambda i: f"let v{i + 1} = v{i} + {i};") + "}"


CRATES = (items, impls_of_one_trait, statements, undecided_literals)
