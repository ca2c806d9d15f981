pub struct Z; pub struct S<N>(N); pub trait D { type O; } impl D for Z { type O = u8; } impl<N: D> D for S<N> { type O = (N::O, N::O); }
fn s<T: Send>() {} pub fn f() { s::<<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<S<Z>>>>>>>>>>>>>>>>>>>>>>>>>>>>>> as D>::O>() }
