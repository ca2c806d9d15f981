// What a program takes from C and from the operating system.

mod ffi {
    type c_char = i8;
    type c_schar = i8;
    type c_uchar = u8;
    type c_short = i16;
    type c_ushort = u16;
    type c_int = i32;
    type c_uint = u32;
    type c_long = i64;
    type c_ulong = u64;
    type c_longlong = i64;
    type c_ulonglong = u64;
    type c_float = f32;
    type c_double = f64;
    #[derive(Debug)]
    enum c_void { __First, __Second }

    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct CStr { bytes: [i8] }
    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct CString { bytes: Box<[u8]> }
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct NulError { bytes: Vec<u8> }
    #[each(Trait: Display Error)]
    impl Trait for NulError {}
    impl CStr {
        unsafe fn from_ptr<'a>(start: *const c_char) -> &'a CStr;
        fn as_ptr(&self) -> *const c_char;
        fn to_bytes(&self) -> &[u8];
        fn to_bytes_with_nul(&self) -> &[u8];
        fn to_str(&self) -> Result<&str, Utf8Error>;
    }
    impl CString {
        fn new<T: Into<Vec<u8>>>(text: T) -> Result<CString, NulError>;
        fn as_bytes(&self) -> &[u8];
        fn as_c_str(&self) -> &CStr;
    }
    impl Drop for CString {}
    impl Deref for CString { type Target = CStr; }
    impl Borrow<CStr> for CString {}
    impl ToOwned for CStr { type Owned = CString; }
    #[each(T: CStr CString)]
    impl AsRef<CStr> for T {}

    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct OsStr { bytes: [u8] }
    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct OsString { buffer: (Vec<u8>,) }
    impl OsStr {
        fn new<S: AsRef<OsStr> + ?Sized>(text: &S) -> &OsStr;
        fn to_str(&self) -> Option<&str>;
    }
    impl OsString {
        fn new() -> OsString;
        fn as_os_str(&self) -> &OsStr;
    }
    impl Deref for OsString { type Target = OsStr; }
    impl DerefMut for OsString {}
    impl Borrow<OsStr> for OsString {}
    impl ToOwned for OsStr { type Owned = OsString; }
    #[each(T: OsStr OsString Path PathBuf str String)]
    impl AsRef<OsStr> for T {}
    #[each(T: OsStr OsString Cow<'_,OsStr>)]
    impl AsRef<Path> for T {}
    #[each(Owned: OsString PathBuf)]
    impl<T: ?Sized + AsRef<OsStr>> From<&T> for Owned {}
}

// Conversions and comparisons between paths and the strings of C and of the system.
mod ffi {
    #[each(Source: &'a~CStr CString &'a~CString)]
    impl<'a> From<Source> for Cow<'a, CStr> {}
    #[each(Source: Cow<'_,CStr> Box<CStr>)]
    impl From<Source> for CString {}
    #[each(Owner: Box Rc Arc)]
    #[each(Source: &CStr &mut~CStr CString)]
    impl From<Source> for Owner<CStr> {}
    impl From<Cow<'_, CStr>> for Box<CStr> {}
    impl Clone for Box<CStr> {}
    #[each(Source: &'a~OsStr OsString &'a~OsString)]
    impl<'a> From<Source> for Cow<'a, OsStr> {}
    #[each(Source: Cow<'_,OsStr> Box<OsStr>)]
    impl From<Source> for OsString {}
    #[each(Owner: Box Rc Arc)]
    #[each(Source: &OsStr &mut~OsStr OsString)]
    impl From<Source> for Owner<OsStr> {}
    impl From<Cow<'_, OsStr>> for Box<OsStr> {}
    impl Clone for Box<OsStr> {}
    #[each(Source: &'a~Path PathBuf &'a~PathBuf)]
    impl<'a> From<Source> for Cow<'a, Path> {}
    #[each(Source: Cow<'_,Path> Box<Path>)]
    impl From<Source> for PathBuf {}
    #[each(Owner: Box Rc Arc)]
    #[each(Source: &Path &mut~Path PathBuf)]
    impl From<Source> for Owner<Path> {}
    impl From<Cow<'_, Path>> for Box<Path> {}
    impl Clone for Box<Path> {}
    #[each(T: &CStr &OsStr Box<CStr> Box<OsStr> Rc<CStr> Arc<CStr>)]
    impl Default for T {}
    impl From<&CStr> for CString {}
    impl From<CString> for Vec<u8> {}
    impl From<Vec<NonZero<u8>>> for CString {}
    impl From<NulError> for io::Error {}
    #[each(T: String PathBuf)]
    impl From<T> for OsString {}
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct IntoStringError { text: CString }
    #[each(Trait: Display Error)]
    impl Trait for IntoStringError {}
    impl TryFrom<CString> for String { type Error = IntoStringError; }
    impl<'a> TryFrom<&'a OsStr> for &'a str { type Error = Utf8Error; }
    impl FromStr for CString { type Err = NulError; }
    impl FromStr for OsString { type Err = Infallible; }
    impl fmt::Write for OsString {}
    #[each(Trait: Extend FromIterator)]
    #[each(Part: OsString &OsStr Cow<'_,OsStr>)]
    impl Trait<Part> for OsString {}
    impl<S: Borrow<OsStr>> Join<&OsStr> for [S] { type Output = OsString; }
    impl Index<RangeFrom<usize>> for CStr { type Output = CStr; }
    impl Index<RangeFull> for CString { type Output = CStr; }
    impl Index<RangeFull> for OsString { type Output = OsStr; }
    impl IndexMut<RangeFull> for OsString {}

    #[each(Left: CStr CString Cow<'_,CStr>)]
    impl PartialEq<&CStr> for Left {}
    #[each(Left: CString Cow<'_,CStr>)]
    impl PartialEq<CStr> for Left {}
    #[each(Left: CStr Cow<'_,CStr>)]
    impl PartialEq<CString> for Left {}
    #[each(Left: CStr CString)]
    impl PartialEq<Cow<'_, CStr>> for Left {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Cow<'_,OsStr> Path &Path PathBuf Cow<'_,Path>)]
    impl Trait<Other> for OsString {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Cow<'_,OsStr> Path &Path PathBuf Cow<'_,Path>)]
    impl Trait<OsString> for Other {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Cow<'_,OsStr> Path &Path Cow<'_,Path>)]
    impl Trait<Other> for PathBuf {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Cow<'_,OsStr> Path &Path Cow<'_,Path>)]
    impl Trait<PathBuf> for Other {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Path &Path)]
    impl Trait<Other> for Cow<'_, OsStr> {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Path &Path)]
    impl Trait<Cow<'_, OsStr>> for Other {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Path &Path)]
    impl Trait<Other> for Cow<'_, Path> {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: OsStr &OsStr Path &Path)]
    impl Trait<Cow<'_, Path>> for Other {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: Path &Path)]
    impl Trait<Other> for OsStr {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: Path &Path)]
    impl Trait<OsStr> for Other {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: Path)]
    impl Trait<Other> for &OsStr {}
    #[each(Trait: PartialEq PartialOrd)]
    #[each(Other: Path)]
    impl Trait<&OsStr> for Other {}
    #[each(Left: OsStr OsString)]
    impl PartialOrd<str> for Left {}
    #[each(Left: OsStr OsString Path PathBuf)]
    impl PartialEq<str> for Left {}
    #[each(Right: OsStr OsString Path PathBuf)]
    impl PartialEq<Right> for str {}
    #[each(Left: Path PathBuf)]
    impl PartialEq<String> for Left {}
    #[each(Right: Path PathBuf)]
    impl PartialEq<Right> for String {}
    impl PartialEq<&str> for OsString {}
    impl PartialEq<OsString> for &str {}
}

mod os {
}

mod os::raw {
    use ffi::c_char;
    use ffi::c_schar;
    use ffi::c_uchar;
    use ffi::c_short;
    use ffi::c_ushort;
    use ffi::c_int;
    use ffi::c_uint;
    use ffi::c_long;
    use ffi::c_ulong;
    use ffi::c_longlong;
    use ffi::c_ulonglong;
    use ffi::c_float;
    use ffi::c_double;
    use ffi::c_void;
}

mod path {
    #[derive(Clone, Debug)]
    struct Iter<'a> { rest: &'a Path }
    impl<'a> Iterator for Iter<'a> { type Item = &'a OsStr; }
    #[each(Trait: DoubleEndedIterator FusedIterator)]
    impl Trait for Iter<'_> {}
    #[each(T: Path OsStr)]
    impl AsRef<T> for Iter<'_> {}
    #[each(T: Path PathBuf)]
    impl<'a> IntoIterator for &'a T { type Item = &'a OsStr; type IntoIter = Iter<'a>; }
    impl Path {
        fn iter(&self) -> Iter<'_>;
        fn new<S: AsRef<OsStr> + ?Sized>(text: &S) -> &Path;
        fn as_os_str(&self) -> &OsStr;
        fn extension(&self) -> Option<&OsStr>;
        fn file_name(&self) -> Option<&OsStr>;
        fn file_stem(&self) -> Option<&OsStr>;
        fn is_absolute(&self) -> bool;
        fn is_dir(&self) -> bool;
        fn is_file(&self) -> bool;
    }
}

mod env {
    #[derive(Debug)]
    struct Args { rest: vec::IntoIter<OsString>, local: *const () }
    impl Iterator for Args { type Item = String; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator)]
    impl Trait for Args {}
    fn args() -> Args;
    #[derive(Clone, Debug, PartialEq, Eq)]
    enum VarError { NotPresent, NotUnicode(OsString) }
    #[each(Trait: Display Error)]
    impl Trait for VarError {}
    fn var<K: AsRef<OsStr>>(name: K) -> Result<String, VarError>;
}

mod time {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Instant { since: Duration }
    impl Instant {
        fn now() -> Instant;
        fn elapsed(&self) -> Duration;
        fn duration_since(&self, earlier: Instant) -> Duration;
    }
    #[each(Trait: Add Sub)]
    impl Trait<Duration> for Instant { type Output = Instant; }
    impl Sub for Instant { type Output = Duration; }
    #[each(Trait: AddAssign SubAssign)]
    impl Trait<Duration> for Instant {}
}

mod thread {
    struct LocalKey<T: 'static> { get: fn() -> *const T }
    impl<T: 'static> Debug for LocalKey<T> {}
    impl<T: 'static> LocalKey<T> { fn with<F: FnOnce(&T) -> R, R>(&'static self, f: F) -> R; }
    impl<T: 'static> LocalKey<Cell<T>> {
        fn get(&'static self) -> T where T: Copy;
        fn set(&'static self, value: T);
    }
    impl<T: 'static> LocalKey<RefCell<T>> { fn set(&'static self, value: T); }
    // What `thread_local!` stands for.
    fn local_key<T: 'static>(make: fn() -> T) -> LocalKey<T>;
    fn panicking() -> bool;
}
