// Operators, calls, ranges and numbers.

mod ops {
    trait Add<Rhs = Self> { type Output; fn add(self, rhs: Rhs) -> Self::Output; }
    trait Sub<Rhs = Self> { type Output; fn sub(self, rhs: Rhs) -> Self::Output; }
    trait Mul<Rhs = Self> { type Output; fn mul(self, rhs: Rhs) -> Self::Output; }
    trait Div<Rhs = Self> { type Output; fn div(self, rhs: Rhs) -> Self::Output; }
    trait Rem<Rhs = Self> { type Output; fn rem(self, rhs: Rhs) -> Self::Output; }
    trait BitAnd<Rhs = Self> { type Output; fn bitand(self, rhs: Rhs) -> Self::Output; }
    trait BitOr<Rhs = Self> { type Output; fn bitor(self, rhs: Rhs) -> Self::Output; }
    trait BitXor<Rhs = Self> { type Output; fn bitxor(self, rhs: Rhs) -> Self::Output; }
    trait Shl<Rhs = Self> { type Output; fn shl(self, rhs: Rhs) -> Self::Output; }
    trait Shr<Rhs = Self> { type Output; fn shr(self, rhs: Rhs) -> Self::Output; }
    trait Neg { type Output; fn neg(self) -> Self::Output; }
    trait Not { type Output; fn not(self) -> Self::Output; }
    trait AddAssign<Rhs = Self> { fn add_assign(&mut self, rhs: Rhs); }
    trait SubAssign<Rhs = Self> { fn sub_assign(&mut self, rhs: Rhs); }
    trait MulAssign<Rhs = Self> { fn mul_assign(&mut self, rhs: Rhs); }
    trait DivAssign<Rhs = Self> { fn div_assign(&mut self, rhs: Rhs); }
    trait RemAssign<Rhs = Self> { fn rem_assign(&mut self, rhs: Rhs); }
    trait BitAndAssign<Rhs = Self> { fn bitand_assign(&mut self, rhs: Rhs); }
    trait BitOrAssign<Rhs = Self> { fn bitor_assign(&mut self, rhs: Rhs); }
    trait BitXorAssign<Rhs = Self> { fn bitxor_assign(&mut self, rhs: Rhs); }
    trait ShlAssign<Rhs = Self> { fn shl_assign(&mut self, rhs: Rhs); }
    trait ShrAssign<Rhs = Self> { fn shr_assign(&mut self, rhs: Rhs); }

    #[each(Trait: Add Sub Mul Div Rem)]
    #[each(Left: T &T)]
    #[each(Right: T &T)]
    #[each(T: numbers)]
    impl Trait<Right> for Left { type Output = T; }
    #[each(Trait: BitAnd BitOr BitXor)]
    #[each(Left: T &T)]
    #[each(Right: T &T)]
    #[each(T: integers bool)]
    impl Trait<Right> for Left { type Output = T; }
    #[each(Trait: Shl Shr)]
    #[each(Left: T &T)]
    #[each(Right: U &U)]
    #[each(T: integers)]
    #[each(U: integers)]
    impl Trait<Right> for Left { type Output = T; }
    #[each(Operand: T &T)]
    #[each(T: signed floats)]
    impl Neg for Operand { type Output = T; }
    #[each(Operand: T &T)]
    #[each(T: integers bool)]
    impl Not for Operand { type Output = T; }
    impl Not for ! { type Output = !; }
    #[each(Trait: AddAssign SubAssign MulAssign DivAssign RemAssign)]
    #[each(Right: T &T)]
    #[each(T: numbers)]
    impl Trait<Right> for T {}
    #[each(Trait: BitAndAssign BitOrAssign BitXorAssign)]
    #[each(Right: T &T)]
    #[each(T: integers bool)]
    impl Trait<Right> for T {}
    #[each(Trait: ShlAssign ShrAssign)]
    #[each(Right: U &U)]
    #[each(T: integers)]
    #[each(U: integers)]
    impl Trait<Right> for T {}

    trait Drop { fn drop(&mut self); }
    trait Deref { type Target: ?Sized; fn deref(&self) -> &Self::Target; }
    trait DerefMut: Deref { fn deref_mut(&mut self) -> &mut Self::Target; }
    impl<T: ?Sized> Deref for &T { type Target = T; }
    impl<T: ?Sized> Deref for &mut T { type Target = T; }
    impl<T: ?Sized> !DerefMut for &T {}
    impl<T: ?Sized> DerefMut for &mut T {}
    trait Index<Idx: ?Sized> { type Output: ?Sized; fn index(&self, index: Idx) -> &Self::Output; }
    trait IndexMut<Idx: ?Sized>: Index<Idx> { fn index_mut(&mut self, index: Idx) -> &mut Self::Output; }

    #[fundamental]
    trait FnOnce<Args> { type Output; }
    #[fundamental]
    trait FnMut<Args>: FnOnce<Args> {}
    #[fundamental]
    trait Fn<Args>: FnMut<Args> {}
    #[each(Trait: Fn FnMut)]
    impl<A, F: ?Sized + Fn<A>> Trait<A> for &F {}
    impl<A, F: ?Sized + Fn<A>> FnOnce<A> for &F { type Output = F::Output; }
    impl<A, F: ?Sized + FnMut<A>> FnMut<A> for &mut F {}
    impl<A, F: ?Sized + FnMut<A>> FnOnce<A> for &mut F { type Output = F::Output; }
    #[each(Trait: Fn FnMut)]
    impl<A, F: Trait<A> + ?Sized> Trait<A> for Box<F> {}
    impl<A, F: FnOnce<A> + ?Sized> FnOnce<A> for Box<F> { type Output = F::Output; }

    trait CoerceUnsized<T: ?Sized> {}
    #[each(Pointer: Box Rc Arc rc::Weak sync::Weak NonNull)]
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<Pointer<U>> for Pointer<T> {}
    #[each(Guard: Ref RefMut)]
    impl<'b, T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<Guard<'b, U>> for Guard<'b, T> {}
    #[each(Wrapper: Pin Cell RefCell UnsafeCell)]
    impl<T: CoerceUnsized<U>, U> CoerceUnsized<Wrapper<U>> for Wrapper<T> {}
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<&U> for &T {}
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<*const U> for &T {}
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<&U> for &mut T {}
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<&mut U> for &mut T {}
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<*const U> for *const T {}
    #[each(Mutability: const mut)]
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<*Mutability U> for &mut T {}
    #[each(Mutability: const mut)]
    impl<T: ?Sized + Unsize<U>, U: ?Sized> CoerceUnsized<*Mutability U> for *mut T {}

    trait Try: FromResidual<Self::Residual> { type Output; type Residual; }
    trait FromResidual<R> {}
    impl<T> Try for Option<T> { type Output = T; type Residual = Option<Infallible>; }
    impl<T> FromResidual<Option<Infallible>> for Option<T> {}
    impl<T, E> Try for Result<T, E> { type Output = T; type Residual = Result<Infallible, E>; }
    impl<T, E, F: From<E>> FromResidual<Result<Infallible, E>> for Result<T, F> {}
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    enum ControlFlow<B, C = ()> { Continue(C), Break(B) }
    impl<B, C> Try for ControlFlow<B, C> { type Output = C; type Residual = ControlFlow<B, Infallible>; }
    impl<B, C> FromResidual<ControlFlow<B, Infallible>> for ControlFlow<B, C> {}

    #[short]
    #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    struct Range<Idx> { start: Idx, end: Idx }
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct RangeInclusive<Idx> { start: Idx, end: Idx }
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct RangeFrom<Idx> { start: Idx }
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct RangeTo<Idx> { end: Idx }
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct RangeToInclusive<Idx> { end: Idx }
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    struct RangeFull;
    #[each(Ranged: Range RangeInclusive RangeFrom RangeTo RangeToInclusive)]
    impl<Idx: PartialOrd> Ranged<Idx> {
        fn contains<U: ?Sized + PartialOrd<Idx>>(&self, item: &U) -> bool where Idx: PartialOrd<U>;
    }
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    enum Bound<T> { Included(T), Excluded(T), Unbounded }
    trait RangeBounds<T: ?Sized> {
        fn start_bound(&self) -> Bound<&T>;
        fn end_bound(&self) -> Bound<&T>;
    }
    impl<T> RangeBounds<T> for (Bound<T>, Bound<T>) {}
    impl<'a, T: ?Sized + 'a> RangeBounds<T> for (Bound<&'a T>, Bound<&'a T>) {}
    #[each(Ranged: Range RangeInclusive)]
    impl<Idx: PartialOrd> Ranged<Idx> { fn is_empty(&self) -> bool; }
    impl<Idx> RangeInclusive<Idx> {
        fn new(start: Idx, end: Idx) -> Self;
        fn start(&self) -> &Idx;
        fn end(&self) -> &Idx;
        fn into_inner(self) -> (Idx, Idx);
    }
    impl<T: ?Sized> RangeBounds<T> for RangeFull {}
    #[each(Ranged: Range RangeInclusive RangeFrom RangeTo RangeToInclusive)]
    #[each(End: T &T)]
    impl<T> RangeBounds<T> for Ranged<End> {}
    #[each(Ranged: Range RangeInclusive RangeFrom)]
    impl<A: Step> Iterator for Ranged<A> { type Item = A; }
    #[each(Ranged: Range RangeInclusive RangeFrom)]
    impl<A: Step> FusedIterator for Ranged<A> {}
    #[each(Ranged: Range RangeInclusive)]
    impl<A: Step> DoubleEndedIterator for Ranged<A> {}
    #[each(T: usize u8 u16 u32 isize i8 i16 i32)]
    impl ExactSizeIterator for Range<T> {}
    #[each(T: u8 u16 i8 i16)]
    impl ExactSizeIterator for RangeInclusive<T> {}
}

mod num {
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct ParseIntError { kind: u8 }
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct ParseFloatError { kind: u8 }
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct TryFromIntError { kind: () }
    impl From<Infallible> for TryFromIntError {}
    impl From<!> for TryFromIntError {}

    #[each(T: integers)]
    impl T {
        const MIN: T;
        const MAX: T;
        const BITS: u32;
        fn pow(self, exponent: u32) -> T;
        fn count_ones(self) -> u32;
        fn leading_zeros(self) -> u32;
        fn trailing_zeros(self) -> u32;
        fn rotate_left(self, n: u32) -> T;
        fn rotate_right(self, n: u32) -> T;
        fn rem_euclid(self, rhs: T) -> T;
        fn checked_add(self, rhs: T) -> Option<T>;
        fn checked_sub(self, rhs: T) -> Option<T>;
        fn checked_mul(self, rhs: T) -> Option<T>;
        fn checked_div(self, rhs: T) -> Option<T>;
        fn wrapping_add(self, rhs: T) -> T;
        fn wrapping_sub(self, rhs: T) -> T;
        fn wrapping_mul(self, rhs: T) -> T;
        fn saturating_add(self, rhs: T) -> T;
        fn saturating_sub(self, rhs: T) -> T;
        fn saturating_mul(self, rhs: T) -> T;
        fn from_str_radix(text: &str, radix: u32) -> Result<T, ParseIntError>;
    }
    #[each(T: signed floats)]
    impl T {
        fn abs(self) -> T;
        fn signum(self) -> T;
    }
    #[each(T: floats)]
    impl T {
        const MIN: T;
        const MAX: T;
        const EPSILON: T;
        const INFINITY: T;
        const NEG_INFINITY: T;
        const NAN: T;
        fn sqrt(self) -> T;
        fn powi(self, n: i32) -> T;
        fn powf(self, n: T) -> T;
        fn exp(self) -> T;
        fn ln(self) -> T;
        fn sin(self) -> T;
        fn cos(self) -> T;
        fn tan(self) -> T;
        fn floor(self) -> T;
        fn ceil(self) -> T;
        fn round(self) -> T;
        fn max(self, other: T) -> T;
        fn min(self, other: T) -> T;
        fn is_nan(self) -> bool;
        fn total_cmp(&self, other: &T) -> Ordering;
    }
    impl bool {
        fn then<T, F: FnOnce() -> T>(self, f: F) -> Option<T>;
        fn then_some<T>(self, t: T) -> Option<T>;
    }
    impl char {
        fn is_alphabetic(self) -> bool;
        fn is_alphanumeric(self) -> bool;
        fn is_numeric(self) -> bool;
        fn is_whitespace(self) -> bool;
        fn is_uppercase(self) -> bool;
        fn is_lowercase(self) -> bool;
        fn is_digit(self, radix: u32) -> bool;
        fn to_digit(self, radix: u32) -> Option<u32>;
        fn len_utf8(self) -> usize;
        fn from_u32(code: u32) -> Option<char>;
    }
    #[each(T: char u8)]
    impl T {
        fn is_ascii(&self) -> bool;
        fn is_ascii_digit(&self) -> bool;
        fn is_ascii_alphabetic(&self) -> bool;
        fn to_ascii_uppercase(&self) -> T;
        fn to_ascii_lowercase(&self) -> T;
    }

    #[each(T: numbers)]
    impl From<bool> for T {}
    #[each(T: u16 u32 u64 u128 usize i16 i32 i64 i128 isize floats char)]
    impl From<u8> for T {}
    #[each(T: u32 u64 u128 usize i32 i64 i128 f32 f64 f128)]
    impl From<u16> for T {}
    #[each(T: u64 u128 i64 i128 f64 f128)]
    impl From<u32> for T {}
    #[each(T: u128 i128)]
    impl From<u64> for T {}
    #[each(T: i16 i32 i64 i128 isize floats)]
    impl From<i8> for T {}
    #[each(T: i32 i64 i128 isize f32 f64 f128)]
    impl From<i16> for T {}
    #[each(T: i64 i128 f64 f128)]
    impl From<i32> for T {}
    impl From<i64> for i128 {}
    #[each(T: f64 f128)]
    #[each(U: f16 f32)]
    impl From<U> for T {}
    impl From<f64> for f128 {}
    #[each(T: u32 u64 u128)]
    impl From<char> for T {}

    impl TryFrom<u8> for i8 { type Error = TryFromIntError; }
    #[each(T: u8 i8 i16 isize)]
    impl TryFrom<u16> for T { type Error = TryFromIntError; }
    #[each(T: u8 u16 usize i8 i16 i32 isize)]
    impl TryFrom<u32> for T { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 usize i8 i16 i32 i64 isize)]
    impl TryFrom<u64> for T { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 u64 usize signed)]
    impl TryFrom<u128> for T { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 u64 u128 signed)]
    impl TryFrom<usize> for T { type Error = TryFromIntError; }
    #[each(T: unsigned)]
    impl TryFrom<i8> for T { type Error = TryFromIntError; }
    #[each(T: unsigned i8)]
    impl TryFrom<i16> for T { type Error = TryFromIntError; }
    #[each(T: unsigned i8 i16 isize)]
    impl TryFrom<i32> for T { type Error = TryFromIntError; }
    #[each(T: unsigned i8 i16 i32 isize)]
    impl TryFrom<i64> for T { type Error = TryFromIntError; }
    #[each(T: unsigned i8 i16 i32 i64 isize)]
    impl TryFrom<i128> for T { type Error = TryFromIntError; }
    #[each(T: unsigned i8 i16 i32 i64 i128)]
    impl TryFrom<isize> for T { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 u64 u128 i8 i16 i32 i64 i128)]
    impl TryFrom<T> for bool { type Error = TryFromIntError; }
    impl TryFrom<u32> for char { type Error = CharTryFromError; }
    #[each(T: u8 u16 usize)]
    impl TryFrom<char> for T { type Error = TryFromCharError; }
}

mod char {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct CharTryFromError { kind: () }
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct TryFromCharError { kind: () }
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct ParseCharError { kind: u8 }
}

mod f32::consts {
    const PI: f32;
    const E: f32;
}

mod f64::consts {
    const PI: f64;
    const E: f64;
}
