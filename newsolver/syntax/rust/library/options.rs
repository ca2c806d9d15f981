// `Option`, `Result` and errors.

mod option {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Option<T> { None, Some(T) }
    impl<T> Option<T> {
        fn is_some(&self) -> bool;
        fn is_none(&self) -> bool;
        fn is_some_and(self, f: impl FnOnce(T) -> bool) -> bool;
        fn as_ref(&self) -> Option<&T>;
        fn as_mut(&mut self) -> Option<&mut T>;
        fn as_deref(&self) -> Option<&T::Target> where T: Deref;
        fn as_deref_mut(&mut self) -> Option<&mut T::Target> where T: DerefMut;
        fn expect(self, message: &str) -> T;
        fn unwrap(self) -> T;
        fn unwrap_or(self, default: T) -> T;
        fn unwrap_or_else<F: FnOnce() -> T>(self, f: F) -> T;
        fn unwrap_or_default(self) -> T where T: Default;
        fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Option<U>;
        fn map_or<U, F: FnOnce(T) -> U>(self, default: U, f: F) -> U;
        fn map_or_else<U, D: FnOnce() -> U, F: FnOnce(T) -> U>(self, default: D, f: F) -> U;
        fn ok_or<E>(self, error: E) -> Result<T, E>;
        fn ok_or_else<E, F: FnOnce() -> E>(self, error: F) -> Result<T, E>;
        fn and<U>(self, other: Option<U>) -> Option<U>;
        fn and_then<U, F: FnOnce(T) -> Option<U>>(self, f: F) -> Option<U>;
        fn filter<P: FnOnce(&T) -> bool>(self, p: P) -> Self;
        fn or(self, other: Option<T>) -> Option<T>;
        fn or_else<F: FnOnce() -> Option<T>>(self, f: F) -> Option<T>;
        fn zip<U>(self, other: Option<U>) -> Option<(T, U)>;
        fn take(&mut self) -> Option<T>;
        fn replace(&mut self, value: T) -> Option<T>;
        fn insert(&mut self, value: T) -> &mut T;
        fn get_or_insert(&mut self, value: T) -> &mut T;
        fn get_or_insert_with<F: FnOnce() -> T>(&mut self, f: F) -> &mut T;
        fn iter(&self) -> Iter<'_, T>;
        fn iter_mut(&mut self) -> IterMut<'_, T>;
    }
    impl<T> Option<&T> {
        fn copied(self) -> Option<T> where T: Copy;
        fn cloned(self) -> Option<T> where T: Clone;
    }
    impl<T> Option<&mut T> {
        fn copied(self) -> Option<T> where T: Copy;
        fn cloned(self) -> Option<T> where T: Clone;
    }
    impl<T> Option<Option<T>> { fn flatten(self) -> Option<T>; }
    impl<T, E> Option<Result<T, E>> { fn transpose(self) -> Result<Option<T>, E>; }
    impl<T> Default for Option<T> {}
    impl<T> From<T> for Option<T> {}
    impl<'a, T> From<&'a Option<T>> for Option<&'a T> {}
    impl<'a, T> From<&'a mut Option<T>> for Option<&'a mut T> {}

    #[derive(Clone, Debug)]
    struct IntoIter<T> { item: Option<T> }
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { item: Option<&'a T> }
    #[derive(Debug)]
    struct IterMut<'a, T: 'a> { item: Option<&'a mut T> }
    impl<T> IntoIterator for Option<T> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T> IntoIterator for &'a Option<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    impl<'a, T> IntoIterator for &'a mut Option<T> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; }
}

mod result {
    #[short]
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Result<T, E> { Ok(T), Err(E) }
    impl<T, E> Result<T, E> {
        fn is_ok(&self) -> bool;
        fn is_err(&self) -> bool;
        fn ok(self) -> Option<T>;
        fn err(self) -> Option<E>;
        fn as_ref(&self) -> Result<&T, &E>;
        fn as_mut(&mut self) -> Result<&mut T, &mut E>;
        fn expect(self, message: &str) -> T where E: Debug;
        fn unwrap(self) -> T where E: Debug;
        fn expect_err(self, message: &str) -> E where T: Debug;
        fn unwrap_err(self) -> E where T: Debug;
        fn unwrap_or(self, default: T) -> T;
        fn unwrap_or_else<F: FnOnce(E) -> T>(self, f: F) -> T;
        fn unwrap_or_default(self) -> T where T: Default;
        fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Result<U, E>;
        fn map_err<F, O: FnOnce(E) -> F>(self, f: O) -> Result<T, F>;
        fn map_or<U, F: FnOnce(T) -> U>(self, default: U, f: F) -> U;
        fn and<U>(self, other: Result<U, E>) -> Result<U, E>;
        fn and_then<U, F: FnOnce(T) -> Result<U, E>>(self, f: F) -> Result<U, E>;
        fn or<F>(self, other: Result<T, F>) -> Result<T, F>;
        fn or_else<F, O: FnOnce(E) -> Result<T, F>>(self, f: O) -> Result<T, F>;
        fn iter(&self) -> Iter<'_, T>;
    }
    impl<T, E> Result<Option<T>, E> { fn transpose(self) -> Option<Result<T, E>>; }

    #[derive(Clone, Debug)]
    struct IntoIter<T> { item: Option<T> }
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { item: Option<&'a T> }
    #[derive(Debug)]
    struct IterMut<'a, T: 'a> { item: Option<&'a mut T> }
    impl<T, E> IntoIterator for Result<T, E> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T, E> IntoIterator for &'a Result<T, E> { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    impl<'a, T, E> IntoIterator for &'a mut Result<T, E> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; }
}

mod error {
    #[short]
    trait Error: Debug + Display {
        fn source(&self) -> Option<&(dyn Error + 'static)> {}
        fn description(&self) -> &str {}
        fn cause(&self) -> Option<&dyn Error> {}
    }
    #[each(Trait: Display Error)]
    #[each(T: Infallible fmt::Error io::Error ParseIntError ParseFloatError ParseBoolError ParseCharError TryFromIntError TryFromSliceError CharTryFromError TryFromCharError Utf8Error FromUtf8Error RecvError)]
    impl Trait for T {}
    impl Error for ! {}
    impl<T: Error> Error for Box<T> {}
    impl<T: Error + ?Sized> Error for &T {}
    impl<T: Error + ?Sized> Error for Arc<T> {}
    impl<'a, E: Error + 'a> From<E> for Box<dyn Error + 'a> {}
    impl<'a, E: Error + Send + Sync + 'a> From<E> for Box<dyn Error + Send + Sync + 'a> {}
    #[each(Text: &str String Cow<'_,str>)]
    #[each(Bounds: Error Error+Send+Sync)]
    impl<'a> From<Text> for Box<dyn Bounds + 'a> {}
    #[each(Others: 'static Send Send+Sync)]
    impl dyn Error + Others {
        fn is<T: Error + 'static>(&self) -> bool;
        fn downcast_ref<T: Error + 'static>(&self) -> Option<&T>;
    }
}

mod process {
    trait Termination {}
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    struct ExitCode { code: u8 }
    impl ExitCode {
        const SUCCESS: ExitCode;
        const FAILURE: ExitCode;
    }
    impl From<u8> for ExitCode {}
    #[each(T: () ! Infallible ExitCode)]
    impl Termination for T {}
    impl<T: Termination, E: Debug> Termination for Result<T, E> {}
    fn exit(code: i32) -> !;
    fn abort() -> !;
}
