// Marker traits, cloning, comparing and converting.

mod marker {
    #[rustc_coinductive]
    #[fundamental]
    trait Sized {}
    trait Unsize<T: ?Sized> {}
    trait Copy: Clone {}
    unsafe auto trait Send {}
    unsafe auto trait Sync {}
    auto trait Unpin {}

    // An enum, so that it is sized whatever T is.
    enum PhantomData<T: ?Sized> { Of(T) }
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct PhantomPinned;

    impl<T: ?Sized> !Send for *const T {}
    impl<T: ?Sized> !Send for *mut T {}
    unsafe impl<T: Sync + ?Sized> Send for &T {}
    impl<T: ?Sized> !Sync for *const T {}
    impl<T: ?Sized> !Sync for *mut T {}

    impl !Unpin for PhantomPinned {}
    impl<T: ?Sized> Unpin for &T {}
    impl<T: ?Sized> Unpin for &mut T {}
    impl<T: ?Sized> Unpin for *const T {}
    impl<T: ?Sized> Unpin for *mut T {}

    #[each(Trait: Clone Copy)]
    #[each(T: numbers bool char !)]
    impl Trait for T {}
    #[each(Trait: Clone Copy)]
    impl<T: ?Sized> Trait for &T {}
    #[each(Trait: Clone Copy Debug Pointer PartialEq Eq PartialOrd Ord Hash)]
    #[each(Mutability: const mut)]
    impl<T: ?Sized> Trait for *Mutability T {}
    #[each(Trait: Clone Copy Debug Default PartialEq Eq PartialOrd Ord Hash)]
    impl<T: ?Sized> Trait for PhantomData<T> {}
    #[each(Trait: Clone Copy Debug Eq PartialOrd Ord Hash)]
    impl<T: Trait, const N: usize> Trait for [T; N] {}
}

mod panic {
    auto trait UnwindSafe {}
    auto trait RefUnwindSafe {}
    #[derive(Debug, Default)]
    struct AssertUnwindSafe<T>(T);

    impl<T: ?Sized> !UnwindSafe for &mut T {}
    impl<T: RefUnwindSafe + ?Sized> UnwindSafe for &T {}
    #[each(Mutability: const mut)]
    impl<T: RefUnwindSafe + ?Sized> UnwindSafe for *Mutability T {}
    impl<T: UnwindSafe + ?Sized> UnwindSafe for Unique<T> {}
    #[each(Shared: NonNull Rc Arc)]
    impl<T: RefUnwindSafe + ?Sized> UnwindSafe for Shared<T> {}
    impl<T: RefUnwindSafe + ?Sized> RefUnwindSafe for Rc<T> {}
    impl<T: ?Sized> !RefUnwindSafe for UnsafeCell<T> {}
    #[each(Trait: UnwindSafe RefUnwindSafe)]
    impl<T> Trait for AssertUnwindSafe<T> {}
    impl<T> Deref for AssertUnwindSafe<T> { type Target = T; }
    impl<T> DerefMut for AssertUnwindSafe<T> {}
    impl<R, F: FnOnce() -> R> FnOnce<()> for AssertUnwindSafe<F> { type Output = R; }
    impl<F: Future> Future for AssertUnwindSafe<F> { type Output = F::Output; }

    fn catch_unwind<F: FnOnce() -> R + UnwindSafe, R>(f: F) -> Result<R, Box<dyn Any + Send>>;
    fn panic_any<M: 'static + Any + Send>(message: M) -> !;
    fn panic_fmt(message: Arguments<'_>) -> !;
}

mod clone {
    trait Clone: Sized {
        fn clone(&self) -> Self;
        fn clone_from(&mut self, source: &Self) {}
    }
    impl<T: ?Sized> !Clone for &mut T {}
}

mod default {
    trait Default: Sized { fn default() -> Self; }
    #[each(T: numbers bool char &str)]
    impl Default for T {}
    impl Default for &mut str {}
    impl<T> Default for &[T] {}
    impl<T> Default for &mut [T] {}
    impl<T> Default for *const T {}
    impl<T> Default for *mut T {}
    impl<T> Default for [T; 0] {}
    #[each(N: 1..=32)]
    impl<T: Default> Default for [T; N] {}
    #[each(Trait: Default Debug Eq Ord Hash)]
    #[tuples(0)]
    impl<$[T: Trait]> Trait for ($[T]) {}
}

mod cmp {
    trait PartialEq<Rhs: ?Sized = Self> {
        fn eq(&self, other: &Rhs) -> bool;
        fn ne(&self, other: &Rhs) -> bool {}
    }
    trait Eq: PartialEq<Self> {}
    trait PartialOrd<Rhs: ?Sized = Self>: PartialEq<Rhs> {
        fn partial_cmp(&self, other: &Rhs) -> Option<Ordering>;
        fn lt(&self, other: &Rhs) -> bool {}
        fn le(&self, other: &Rhs) -> bool {}
        fn gt(&self, other: &Rhs) -> bool {}
        fn ge(&self, other: &Rhs) -> bool {}
    }
    trait Ord: Eq + PartialOrd<Self> {
        fn cmp(&self, other: &Self) -> Ordering;
        fn max(self, other: Self) -> Self where Self: Sized {}
        fn min(self, other: Self) -> Self where Self: Sized {}
        fn clamp(self, min: Self, max: Self) -> Self where Self: Sized {}
    }
    #[short]
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Ordering { Less, Equal, Greater }
    impl Ordering {
        fn reverse(self) -> Ordering;
        fn then(self, other: Ordering) -> Ordering;
        fn then_with<F: FnOnce() -> Ordering>(self, f: F) -> Ordering;
    }
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Reverse<T>(T);
    fn max<T: Ord>(a: T, b: T) -> T;
    fn min<T: Ord>(a: T, b: T) -> T;

    #[each(Trait: PartialEq PartialOrd Debug Display)]
    #[each(T: numbers bool char str !)]
    impl Trait for T {}
    #[each(Trait: Eq Ord Hash)]
    #[each(T: integers bool char str !)]
    impl Trait for T {}
    #[each(Trait: PartialEq PartialOrd)]
    #[tuples(0)]
    impl<$[T: Trait]> Trait for ($[T]) {}
    #[each(Trait: PartialEq PartialOrd)]
    impl<A: ?Sized + Trait<B>, B: ?Sized> Trait<&B> for &A {}
    #[each(Trait: PartialEq PartialOrd)]
    impl<A: ?Sized + Trait<B>, B: ?Sized> Trait<&mut B> for &mut A {}
    impl<A: ?Sized + PartialEq<B>, B: ?Sized> PartialEq<&mut B> for &A {}
    impl<A: ?Sized + PartialEq<B>, B: ?Sized> PartialEq<&B> for &mut A {}
    #[each(Trait: Eq Ord Hash Debug Display LowerHex UpperHex Binary Octal LowerExp UpperExp)]
    impl<T: ?Sized + Trait> Trait for &T {}
    #[each(Trait: Eq Ord Hash Debug Display LowerHex UpperHex Binary Octal LowerExp UpperExp)]
    impl<T: ?Sized + Trait> Trait for &mut T {}
    #[each(Trait: Eq PartialOrd Ord Hash Debug)]
    impl<T: Trait> Trait for [T] {}

    impl<T: PartialEq<U>, U> PartialEq<[U]> for [T] {}
    #[each(Other: [U;N] [U] &[U])]
    impl<T: PartialEq<U>, U, const N: usize> PartialEq<Other> for [T; N] {}
    impl<T: PartialEq<U>, U, const N: usize> PartialEq<&mut [U]> for [T; N] {}
    #[each(Slice: [T] &[T] Vec<T>)]
    impl<T: PartialEq<U>, U, const N: usize> PartialEq<[U; N]> for Slice {}
    impl<T: PartialEq<U>, U, const N: usize> PartialEq<[U; N]> for &mut [T] {}
}

mod hash {
    trait Hash {
        fn hash<H: Hasher>(&self, state: &mut H);
        fn hash_slice<H: Hasher>(data: &[Self], state: &mut H) where Self: Sized {}
    }
    trait Hasher {
        fn finish(&self) -> u64;
        fn write(&mut self, bytes: &[u8]);
        fn write_u8(&mut self, i: u8) {}
        fn write_u32(&mut self, i: u32) {}
        fn write_u64(&mut self, i: u64) {}
        fn write_usize(&mut self, i: usize) {}
    }
    trait BuildHasher {
        type Hasher: Hasher;
        fn build_hasher(&self) -> Self::Hasher;
    }
    #[derive(Clone, Debug, Default)]
    struct RandomState { keys: u64 }
    #[derive(Clone, Debug, Default)]
    struct DefaultHasher { state: u64 }
    impl RandomState { fn new() -> RandomState; }
    impl DefaultHasher { fn new() -> DefaultHasher; }
    impl Hasher for DefaultHasher {}
    impl<H: Hasher + ?Sized> Hasher for &mut H {}
    impl<H: Hasher + ?Sized> Hasher for Box<H> {}
    impl BuildHasher for RandomState { type Hasher = DefaultHasher; }
}

mod convert {
    trait From<T>: Sized { fn from(value: T) -> Self; }
    trait Into<T>: Sized { fn into(self) -> T; }
    trait TryFrom<T>: Sized {
        type Error;
        fn try_from(value: T) -> Result<Self, Self::Error>;
    }
    trait TryInto<T>: Sized {
        type Error;
        fn try_into(self) -> Result<T, Self::Error>;
    }
    trait AsRef<T: ?Sized> { fn as_ref(&self) -> &T; }
    trait AsMut<T: ?Sized> { fn as_mut(&mut self) -> &mut T; }
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Infallible {}
    fn identity<T>(x: T) -> T;

    impl<T> From<T> for T {}
    #[rustc_reservation_impl]
    impl<T> From<!> for T {}
    impl From<!> for Infallible {}
    impl<T, U: From<T>> Into<U> for T {}
    impl<T, U: Into<T>> TryFrom<U> for T { type Error = Infallible; }
    impl<T, U: TryFrom<T>> TryInto<U> for T { type Error = U::Error; }
    #[tuples(1)]
    impl<E> From<[E; $N]> for ($[E_]) {}
    #[tuples(1)]
    impl<E> From<($[E_])> for [E; $N] {}

    impl<T: ?Sized + AsRef<U>, U: ?Sized> AsRef<U> for &T {}
    impl<T: ?Sized + AsRef<U>, U: ?Sized> AsRef<U> for &mut T {}
    impl<T: ?Sized + AsMut<U>, U: ?Sized> AsMut<U> for &mut T {}
    #[each(Trait: AsRef AsMut)]
    impl<T> Trait<[T]> for [T] {}
    #[each(Trait: AsRef AsMut Borrow BorrowMut)]
    impl<T, const N: usize> Trait<[T]> for [T; N] {}
    #[each(Trait: AsRef AsMut)]
    impl Trait<str> for str {}
    impl AsRef<[u8]> for str {}
    impl<T: Copy, const N: usize> TryFrom<&[T]> for [T; N] { type Error = TryFromSliceError; }
    impl<T: Copy, const N: usize> TryFrom<&mut [T]> for [T; N] { type Error = TryFromSliceError; }
    impl<'a, T, const N: usize> TryFrom<&'a [T]> for &'a [T; N] { type Error = TryFromSliceError; }
    impl<'a, T, const N: usize> TryFrom<&'a mut [T]> for &'a mut [T; N] { type Error = TryFromSliceError; }
}

mod borrow {
    trait Borrow<Borrowed: ?Sized> { fn borrow(&self) -> &Borrowed; }
    trait BorrowMut<Borrowed: ?Sized>: Borrow<Borrowed> { fn borrow_mut(&mut self) -> &mut Borrowed; }
    trait ToOwned {
        type Owned: Borrow<Self>;
        fn to_owned(&self) -> Self::Owned;
        fn clone_into(&self, target: &mut Self::Owned) {}
    }
    #[each(Trait: Borrow BorrowMut)]
    impl<T: ?Sized> Trait<T> for T {}
    #[each(Trait: Borrow BorrowMut)]
    impl<T: ?Sized> Trait<T> for &mut T {}
    impl<T: ?Sized> Borrow<T> for &T {}
    impl<T: Clone> ToOwned for T { type Owned = T; }
    impl<T: Clone> ToOwned for [T] { type Owned = Vec<T>; }
    impl ToOwned for str { type Owned = String; }

    enum Cow<'a, B: ?Sized + 'a> where B: ToOwned { Borrowed(&'a B), Owned(<B as ToOwned>::Owned) }
    impl<B: ?Sized + ToOwned> Cow<'_, B> {
        fn into_owned(self) -> B::Owned;
        fn to_mut(&mut self) -> &mut B::Owned;
    }
    impl<B: ?Sized + ToOwned> Clone for Cow<'_, B> {}
    impl<B: ?Sized + ToOwned> Deref for Cow<'_, B> { type Target = B; }
    #[each(Trait: AsRef Borrow)]
    impl<B: ?Sized + ToOwned> Trait<B> for Cow<'_, B> {}
    #[each(Trait: Debug Display)]
    impl<B: ?Sized + Trait + ToOwned> Trait for Cow<'_, B> where B::Owned: Trait {}
    impl<B: ?Sized + ToOwned> Default for Cow<'_, B> where B::Owned: Default {}
    #[each(Trait: Eq PartialOrd Ord Hash)]
    impl<B: ?Sized + Trait + ToOwned> Trait for Cow<'_, B> {}
    impl<B: ?Sized + PartialEq<C> + ToOwned, C: ?Sized + ToOwned> PartialEq<Cow<'_, C>> for Cow<'_, B> {}
    #[each(Text: str &str String)]
    impl PartialEq<Text> for Cow<'_, str> {}
    #[each(Text: str &str String)]
    impl PartialEq<Cow<'_, str>> for Text {}
    #[each(Other: Vec<U> &[U])]
    impl<T: PartialEq<U> + Clone, U> PartialEq<Other> for Cow<'_, [T]> {}
    impl<T: PartialEq<U> + Clone, U> PartialEq<&mut [U]> for Cow<'_, [T]> {}
    #[each(Text: str String)]
    impl<'a> From<&'a Text> for Cow<'a, str> {}
    impl From<String> for Cow<'_, str> {}
    #[each(Owner: String Box<str>)]
    impl From<Cow<'_, str>> for Owner {}
    #[each(Slice: [T] Vec<T>)]
    impl<'a, T: Clone> From<&'a Slice> for Cow<'a, [T]> {}
    impl<'a, T: Clone, const N: usize> From<&'a [T; N]> for Cow<'a, [T]> {}
    impl<T: Clone> From<Vec<T>> for Cow<'_, [T]> {}
    impl<T: Clone> From<Cow<'_, [T]>> for Box<[T]> {}
    #[each(Part: char &str String)]
    impl FromIterator<Part> for Cow<'_, str> {}
    impl<T: Clone> FromIterator<T> for Cow<'_, [T]> {}
    impl<'a> Add<&'a str> for Cow<'a, str> { type Output = Self; }
    impl Add for Cow<'_, str> { type Output = Self; }
    impl<'a> AddAssign<&'a str> for Cow<'a, str> {}
    impl AddAssign for Cow<'_, str> {}
}

mod any {
    trait Any: 'static { fn type_id(&self) -> TypeId; }
    impl<T: 'static + ?Sized> Any for T {}
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct TypeId { id: u128 }
    impl TypeId { fn of<T: ?Sized + 'static>() -> TypeId; }
    #[each(Bounds: Any Any+Send Any+Send+Sync)]
    impl Debug for dyn Bounds {}
    #[each(Others: 'static Send Send+Sync)]
    impl dyn Any + Others {
        fn is<T: Any>(&self) -> bool;
        fn downcast_ref<T: Any>(&self) -> Option<&T>;
        fn downcast_mut<T: Any>(&mut self) -> Option<&mut T>;
    }
    #[each(Bounds: Any Any+Send Any+Send+Sync)]
    impl Box<dyn Bounds> { fn downcast<T: Any>(self) -> Result<Box<T>, Self>; }
    fn type_name<T: ?Sized>() -> &'static str;
    fn type_name_of_val<T: ?Sized>(value: &T) -> &'static str;
}
