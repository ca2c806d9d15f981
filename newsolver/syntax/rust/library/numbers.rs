// Numbers, beyond their operators.

mod num {
    #[each(T: integers)]
    impl T {
        fn min_value() -> T;
        fn max_value() -> T;
        fn count_zeros(self) -> u32;
        fn leading_ones(self) -> u32;
        fn trailing_ones(self) -> u32;
        fn ilog2(self) -> u32;
        fn ilog10(self) -> u32;
        fn swap_bytes(self) -> T;
        fn reverse_bits(self) -> T;
        fn to_be(self) -> T;
        fn to_le(self) -> T;
        fn wrapping_neg(self) -> T;
        fn isqrt(self) -> T;
        fn from_be(value: T) -> T;
        fn from_le(value: T) -> T;
        fn div_euclid(self, rhs: T) -> T;
        fn wrapping_div(self, rhs: T) -> T;
        fn wrapping_rem(self, rhs: T) -> T;
        fn saturating_div(self, rhs: T) -> T;
        fn midpoint(self, rhs: T) -> T;
        fn wrapping_shl(self, n: u32) -> T;
        fn wrapping_shr(self, n: u32) -> T;
        fn wrapping_pow(self, n: u32) -> T;
        fn saturating_pow(self, n: u32) -> T;
        fn checked_neg(self) -> Option<T>;
        fn checked_rem(self, rhs: T) -> Option<T>;
        fn checked_div_euclid(self, rhs: T) -> Option<T>;
        fn checked_rem_euclid(self, rhs: T) -> Option<T>;
        fn checked_shl(self, n: u32) -> Option<T>;
        fn checked_shr(self, n: u32) -> Option<T>;
        fn checked_pow(self, n: u32) -> Option<T>;
        fn overflowing_neg(self) -> (T, bool);
        fn overflowing_add(self, rhs: T) -> (T, bool);
        fn overflowing_sub(self, rhs: T) -> (T, bool);
        fn overflowing_mul(self, rhs: T) -> (T, bool);
        fn overflowing_div(self, rhs: T) -> (T, bool);
        fn overflowing_rem(self, rhs: T) -> (T, bool);
        fn overflowing_shl(self, n: u32) -> (T, bool);
        fn overflowing_shr(self, n: u32) -> (T, bool);
        fn overflowing_pow(self, n: u32) -> (T, bool);
    }
    #[each(T: unsigned)]
    impl T {
        fn is_power_of_two(self) -> bool;
        fn next_power_of_two(self) -> T;
        fn checked_next_power_of_two(self) -> Option<T>;
        fn abs_diff(self, rhs: T) -> T;
        fn div_ceil(self, rhs: T) -> T;
        fn next_multiple_of(self, rhs: T) -> T;
    }
    #[each(T: signed)]
    impl T {
        fn is_negative(self) -> bool;
        fn is_positive(self) -> bool;
        fn wrapping_abs(self) -> T;
        fn saturating_abs(self) -> T;
        fn saturating_neg(self) -> T;
        fn checked_abs(self) -> Option<T>;
    }
    #[each(T: u8 i8)]
    #[each(to: to_be_bytes to_le_bytes to_ne_bytes)]
    impl T { fn to(self) -> [u8; 1]; }
    #[each(T: u8 i8)]
    #[each(from: from_be_bytes from_le_bytes from_ne_bytes)]
    impl T { fn from(bytes: [u8; 1]) -> T; }
    #[each(T: u16 i16)]
    #[each(to: to_be_bytes to_le_bytes to_ne_bytes)]
    impl T { fn to(self) -> [u8; 2]; }
    #[each(T: u16 i16)]
    #[each(from: from_be_bytes from_le_bytes from_ne_bytes)]
    impl T { fn from(bytes: [u8; 2]) -> T; }
    #[each(T: u32 i32 f32)]
    #[each(to: to_be_bytes to_le_bytes to_ne_bytes)]
    impl T { fn to(self) -> [u8; 4]; }
    #[each(T: u32 i32 f32)]
    #[each(from: from_be_bytes from_le_bytes from_ne_bytes)]
    impl T { fn from(bytes: [u8; 4]) -> T; }
    #[each(T: u64 i64 usize isize f64)]
    #[each(to: to_be_bytes to_le_bytes to_ne_bytes)]
    impl T { fn to(self) -> [u8; 8]; }
    #[each(T: u64 i64 usize isize f64)]
    #[each(from: from_be_bytes from_le_bytes from_ne_bytes)]
    impl T { fn from(bytes: [u8; 8]) -> T; }
    #[each(T: u128 i128)]
    #[each(to: to_be_bytes to_le_bytes to_ne_bytes)]
    impl T { fn to(self) -> [u8; 16]; }
    #[each(T: u128 i128)]
    #[each(from: from_be_bytes from_le_bytes from_ne_bytes)]
    impl T { fn from(bytes: [u8; 16]) -> T; }
    impl i8 { fn unsigned_abs(self) -> u8; }
    impl i16 { fn unsigned_abs(self) -> u16; }
    impl i32 { fn unsigned_abs(self) -> u32; }
    impl i64 { fn unsigned_abs(self) -> u64; }
    impl i128 { fn unsigned_abs(self) -> u128; }
    impl isize { fn unsigned_abs(self) -> usize; }
    #[each(T: u8 char)]
    impl T {
        fn is_ascii_alphanumeric(&self) -> bool;
        fn is_ascii_control(&self) -> bool;
        fn is_ascii_graphic(&self) -> bool;
        fn is_ascii_hexdigit(&self) -> bool;
        fn is_ascii_lowercase(&self) -> bool;
        fn is_ascii_uppercase(&self) -> bool;
        fn is_ascii_punctuation(&self) -> bool;
        fn is_ascii_whitespace(&self) -> bool;
        fn make_ascii_lowercase(&mut self);
        fn make_ascii_uppercase(&mut self);
        fn eq_ignore_ascii_case(&self, other: &T) -> bool;
    }
    #[each(T: f32 f64)]
    impl T {
        const MIN_POSITIVE: T;
        const DIGITS: u32;
        const MANTISSA_DIGITS: u32;
        const RADIX: u32;
        const MAX_EXP: i32;
        const MIN_EXP: i32;
        const MAX_10_EXP: i32;
        const MIN_10_EXP: i32;
        fn acos(self) -> T;
        fn acosh(self) -> T;
        fn asin(self) -> T;
        fn asinh(self) -> T;
        fn atan(self) -> T;
        fn atanh(self) -> T;
        fn cbrt(self) -> T;
        fn cosh(self) -> T;
        fn sinh(self) -> T;
        fn tanh(self) -> T;
        fn exp2(self) -> T;
        fn exp_m1(self) -> T;
        fn ln_1p(self) -> T;
        fn log2(self) -> T;
        fn log10(self) -> T;
        fn fract(self) -> T;
        fn trunc(self) -> T;
        fn recip(self) -> T;
        fn to_degrees(self) -> T;
        fn to_radians(self) -> T;
        fn abs_sub(self, other: T) -> T;
        fn atan2(self, other: T) -> T;
        fn copysign(self, other: T) -> T;
        fn div_euclid(self, other: T) -> T;
        fn rem_euclid(self, other: T) -> T;
        fn hypot(self, other: T) -> T;
        fn log(self, other: T) -> T;
        fn clamp(self, first: T, second: T) -> T;
        fn mul_add(self, first: T, second: T) -> T;
        fn is_finite(self) -> bool;
        fn is_infinite(self) -> bool;
        fn is_normal(self) -> bool;
        fn is_subnormal(self) -> bool;
        fn is_sign_negative(self) -> bool;
        fn is_sign_positive(self) -> bool;
        fn sin_cos(self) -> (T, T);
        fn classify(self) -> FpCategory;
    }
    impl f32 { fn to_bits(self) -> u32; fn from_bits(bits: u32) -> f32; }
    impl f64 { fn to_bits(self) -> u64; fn from_bits(bits: u64) -> f64; }
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    enum FpCategory { Nan, Infinite, Zero, Subnormal, Normal }

    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Wrapping<T>(T);
    #[each(Trait: Display Binary Octal LowerHex UpperHex)]
    impl<T: Trait> Trait for Wrapping<T> {}
    #[each(Trait: Add Sub Mul Div Rem BitAnd BitOr BitXor)]
    #[each(Left: Wrapping<T> &Wrapping<T>)]
    #[each(Right: Wrapping<T> &Wrapping<T>)]
    #[each(T: integers)]
    impl Trait<Right> for Left { type Output = Wrapping<T>; }
    #[each(Trait: AddAssign SubAssign MulAssign DivAssign RemAssign BitAndAssign BitOrAssign BitXorAssign)]
    #[each(Right: Wrapping<T> &Wrapping<T> T &T)]
    #[each(T: integers)]
    impl Trait<Right> for Wrapping<T> {}
    #[each(Trait: Shl Shr)]
    #[each(Left: Wrapping<T> &Wrapping<T>)]
    #[each(Right: usize &usize)]
    #[each(T: integers)]
    impl Trait<Right> for Left { type Output = Wrapping<T>; }
    #[each(Trait: ShlAssign ShrAssign)]
    #[each(Right: usize &usize)]
    #[each(T: integers)]
    impl Trait<Right> for Wrapping<T> {}
    #[each(Trait: Neg Not)]
    #[each(Left: Wrapping<T> &Wrapping<T>)]
    #[each(T: integers)]
    impl Trait for Left { type Output = Wrapping<T>; }
    #[each(Trait: Sum Product)]
    #[each(Right: Wrapping<T> &Wrapping<T>)]
    #[each(T: integers)]
    impl Trait<Right> for Wrapping<T> {}
}

mod f32 {
    const MIN: f32;
    const MAX: f32;
    const EPSILON: f32;
    const INFINITY: f32;
    const NEG_INFINITY: f32;
    const NAN: f32;
    const MIN_POSITIVE: f32;
}

mod f64 {
    const MIN: f64;
    const MAX: f64;
    const EPSILON: f64;
    const INFINITY: f64;
    const NEG_INFINITY: f64;
    const NAN: f64;
    const MIN_POSITIVE: f64;
}

mod num {
    unsafe trait ZeroablePrimitive: Sized + Copy {}
    #[each(T: integers char)]
    unsafe impl ZeroablePrimitive for T {}
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct NonZero<T: ZeroablePrimitive> { value: T }
    type NonZeroU8 = NonZero<u8>;
    type NonZeroU16 = NonZero<u16>;
    type NonZeroU32 = NonZero<u32>;
    type NonZeroU64 = NonZero<u64>;
    type NonZeroU128 = NonZero<u128>;
    type NonZeroUsize = NonZero<usize>;
    type NonZeroI8 = NonZero<i8>;
    type NonZeroI16 = NonZero<i16>;
    type NonZeroI32 = NonZero<i32>;
    type NonZeroI64 = NonZero<i64>;
    type NonZeroI128 = NonZero<i128>;
    type NonZeroIsize = NonZero<isize>;
    impl<T: ZeroablePrimitive> NonZero<T> {
        fn new(value: T) -> Option<Self>;
        unsafe fn new_unchecked(value: T) -> Self;
        fn get(self) -> T;
    }
    #[each(Trait: Display Binary Octal LowerHex UpperHex LowerExp UpperExp)]
    impl<T: ZeroablePrimitive + Trait> Trait for NonZero<T> {}
    impl<T: ZeroablePrimitive> From<NonZero<T>> for T {}
    #[each(T: integers)]
    impl TryFrom<T> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: integers)]
    impl FromStr for NonZero<T> { type Err = ParseIntError; }
    #[each(Right: NonZero<T> T)]
    impl<T: ZeroablePrimitive + BitOr<Output = T>> BitOr<Right> for NonZero<T> { type Output = Self; }
    impl<T: ZeroablePrimitive + BitOr<Output = T>> BitOr<NonZero<T>> for T { type Output = NonZero<T>; }
    #[each(Right: NonZero<T> T)]
    impl<T: ZeroablePrimitive> BitOrAssign<Right> for NonZero<T> where Self: BitOr<Right, Output = Self> {}
    #[each(Operand: NonZero<T> &NonZero<T>)]
    #[each(T: signed)]
    impl Neg for Operand { type Output = NonZero<T>; }
    #[each(Trait: Div Rem)]
    #[each(T: unsigned)]
    impl Trait<NonZero<T>> for T { type Output = T; }
    #[each(Trait: DivAssign RemAssign)]
    #[each(T: unsigned)]
    impl Trait<NonZero<T>> for T {}
    #[each(T: u16 u32 u64 u128 usize i16 i32 i64 i128 isize)]
    impl From<NonZero<u8>> for NonZero<T> {}
    #[each(T: i8)]
    impl TryFrom<NonZero<u8>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: u32 u64 u128 usize i32 i64 i128)]
    impl From<NonZero<u16>> for NonZero<T> {}
    #[each(T: u8 i8 i16 isize)]
    impl TryFrom<NonZero<u16>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: u64 u128 i64 i128)]
    impl From<NonZero<u32>> for NonZero<T> {}
    #[each(T: u8 u16 usize i8 i16 i32 isize)]
    impl TryFrom<NonZero<u32>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: u128 i128)]
    impl From<NonZero<u64>> for NonZero<T> {}
    #[each(T: u8 u16 u32 usize i8 i16 i32 i64 isize)]
    impl TryFrom<NonZero<u64>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 u64 usize i8 i16 i32 i64 i128 isize)]
    impl TryFrom<NonZero<u128>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 isize)]
    impl TryFrom<NonZero<usize>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: i16 i32 i64 i128 isize)]
    impl From<NonZero<i8>> for NonZero<T> {}
    #[each(T: u8 u16 u32 u64 u128 usize)]
    impl TryFrom<NonZero<i8>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: i32 i64 i128 isize)]
    impl From<NonZero<i16>> for NonZero<T> {}
    #[each(T: u8 u16 u32 u64 u128 usize i8)]
    impl TryFrom<NonZero<i16>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: i64 i128)]
    impl From<NonZero<i32>> for NonZero<T> {}
    #[each(T: u8 u16 u32 u64 u128 usize i8 i16 isize)]
    impl TryFrom<NonZero<i32>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: i128)]
    impl From<NonZero<i64>> for NonZero<T> {}
    #[each(T: u8 u16 u32 u64 u128 usize i8 i16 i32 isize)]
    impl TryFrom<NonZero<i64>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 u64 u128 usize i8 i16 i32 i64 isize)]
    impl TryFrom<NonZero<i128>> for NonZero<T> { type Error = TryFromIntError; }
    #[each(T: u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128)]
    impl TryFrom<NonZero<isize>> for NonZero<T> { type Error = TryFromIntError; }
}
