// Strings, formatting, paths, and input and output.

mod str {
    impl str {
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn as_bytes(&self) -> &[u8];
        fn as_ptr(&self) -> *const u8;
        fn chars(&self) -> Chars<'_>;
        fn char_indices(&self) -> CharIndices<'_>;
        fn bytes(&self) -> Bytes<'_>;
        fn lines(&self) -> Lines<'_>;
        fn split_whitespace(&self) -> SplitWhitespace<'_>;
        fn split<P: Pattern>(&self, pattern: P) -> Split<'_, P>;
        fn split_once<P: Pattern>(&self, pattern: P) -> Option<(&str, &str)>;
        fn split_at(&self, middle: usize) -> (&str, &str);
        fn get<I: SliceIndex<str>>(&self, index: I) -> Option<&I::Output>;
        fn trim(&self) -> &str;
        fn trim_start(&self) -> &str;
        fn trim_end(&self) -> &str;
        fn contains<P: Pattern>(&self, pattern: P) -> bool;
        fn starts_with<P: Pattern>(&self, pattern: P) -> bool;
        fn ends_with<P: Pattern>(&self, pattern: P) -> bool;
        fn find<P: Pattern>(&self, pattern: P) -> Option<usize>;
        fn strip_prefix<P: Pattern>(&self, pattern: P) -> Option<&str>;
        fn strip_suffix<P: Pattern>(&self, pattern: P) -> Option<&str>;
        fn replace<P: Pattern>(&self, pattern: P, with: &str) -> String;
        fn repeat(&self, count: usize) -> String;
        fn to_uppercase(&self) -> String;
        fn to_lowercase(&self) -> String;
        fn parse<F: FromStr>(&self) -> Result<F, F::Err>;
    }
    fn from_utf8(bytes: &[u8]) -> Result<&str, Utf8Error>;
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct Utf8Error { valid: usize }
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct ParseBoolError;
    #[each(Text: str String)]
    impl<I: SliceIndex<str>> Index<I> for Text { type Output = I::Output; }
    #[each(Text: str String)]
    impl<I: SliceIndex<str>> IndexMut<I> for Text {}

    trait FromStr: Sized {
        type Err;
        fn from_str(text: &str) -> Result<Self, Self::Err>;
    }
    #[each(T: integers)]
    impl FromStr for T { type Err = ParseIntError; }
    #[each(T: f16 f32 f64)]
    impl FromStr for T { type Err = ParseFloatError; }
    impl FromStr for bool { type Err = ParseBoolError; }
    impl FromStr for char { type Err = ParseCharError; }
    #[each(T: String PathBuf)]
    impl FromStr for T { type Err = Infallible; }

    #[derive(Clone, Debug)]
    struct Chars<'a> { text: &'a str }
    #[derive(Clone, Debug)]
    struct CharIndices<'a> { text: &'a str }
    #[derive(Clone, Debug)]
    struct Bytes<'a> { text: &'a str }
    #[short]
    #[derive(Clone, Debug)]
    #[short]
    struct Lines<'a> { text: &'a str }
    #[derive(Clone, Debug)]
    struct SplitWhitespace<'a> { text: &'a str }
    #[derive(Clone)]
    struct Split<'a, P: Pattern> { text: &'a str, pattern: P }
    impl<'a> Chars<'a> { fn as_str(&self) -> &'a str; }
    impl Iterator for Chars<'_> { type Item = char; }
    impl Iterator for CharIndices<'_> { type Item = (usize, char); }
    impl Iterator for Bytes<'_> { type Item = u8; }
    #[each(Source: Lines SplitWhitespace)]
    impl<'a> Iterator for Source<'a> { type Item = &'a str; }
    impl<'a, P: Pattern> Iterator for Split<'a, P> { type Item = &'a str; }
    #[each(Trait: DoubleEndedIterator FusedIterator)]
    #[each(Source: Chars CharIndices Bytes Lines SplitWhitespace)]
    impl Trait for Source<'_> {}
    impl ExactSizeIterator for Bytes<'_> {}
    #[each(Trait: FusedIterator Debug)]
    impl<P: Pattern> Trait for Split<'_, P> {}
    #[each(P: char &[char])]
    impl DoubleEndedIterator for Split<'_, P> {}
    impl<F: FnMut(char) -> bool> DoubleEndedIterator for Split<'_, F> {}
}

mod str::pattern {
    trait Pattern: Sized {}
    #[each(T: char &str &&str &String &[char])]
    impl Pattern for T {}
    #[each(T: [char;N] &[char;N])]
    impl<const N: usize> Pattern for T {}
    impl<F: FnMut(char) -> bool> Pattern for F {}
}

mod string {
    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct String { bytes: Vec<u8> }
    impl String {
        fn new() -> String;
        fn with_capacity(capacity: usize) -> String;
        fn from_utf8(bytes: Vec<u8>) -> Result<String, FromUtf8Error>;
        fn from_utf8_lossy(bytes: &[u8]) -> Cow<'_, str>;
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn as_str(&self) -> &str;
        fn as_bytes(&self) -> &[u8];
        fn push(&mut self, character: char);
        fn push_str(&mut self, text: &str);
        fn pop(&mut self) -> Option<char>;
        fn insert(&mut self, index: usize, character: char);
        fn remove(&mut self, index: usize) -> char;
        fn clear(&mut self);
        fn truncate(&mut self, length: usize);
        fn into_bytes(self) -> Vec<u8>;
        fn into_boxed_str(self) -> Box<str>;
    }
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct FromUtf8Error { bytes: Vec<u8> }
    trait ToString { fn to_string(&self) -> String; }
    impl<T: Display + ?Sized> ToString for T {}
    #[each(Trait: Display DerefMut)]
    impl Trait for String {}
    impl Deref for String { type Target = str; }
    #[each(Trait: AsRef AsMut Borrow BorrowMut)]
    impl Trait<str> for String {}
    impl AsRef<[u8]> for String {}
    #[each(Text: str &str)]
    impl PartialEq<Text> for String {}
    #[each(Text: str &str)]
    impl PartialEq<String> for Text {}
    #[each(Source: &str &String char Box<str>)]
    impl From<Source> for String {}
    impl From<&mut str> for String {}
    impl TryFrom<Vec<u8>> for String { type Error = FromUtf8Error; }
    #[each(Trait: FromIterator Extend)]
    #[each(Part: char &char &str String Box<str> Cow<'_,str>)]
    impl Trait<Part> for String {}
    impl Add<&str> for String { type Output = String; }
    impl AddAssign<&str> for String {}
}

mod fmt {
    trait Debug { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait Display { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait Pointer { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait LowerHex { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait UpperHex { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait Binary { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait Octal { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait LowerExp { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    trait UpperExp { fn fmt(&self, f: &mut Formatter<'_>) -> Result; }
    #[each(Trait: LowerHex UpperHex Binary Octal LowerExp UpperExp)]
    #[each(T: integers)]
    impl Trait for T {}
    #[each(Trait: LowerExp UpperExp)]
    #[each(T: f16 f32 f64)]
    impl Trait for T {}
    impl<T: ?Sized> Pointer for &T {}
    impl<T: ?Sized> Pointer for &mut T {}

    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Error;
    type Result = result::Result<(), Error>;
    #[derive(Clone, Copy, Debug)]
    struct Arguments<'a> { values: &'a [*const ()] }
    impl Display for Arguments<'_> {}
    fn format(arguments: Arguments<'_>) -> String;

    trait Write {
        fn write_str(&mut self, text: &str) -> Result;
        fn write_char(&mut self, character: char) -> Result {}
        fn write_fmt(&mut self, arguments: Arguments<'_>) -> Result {}
    }
    #[each(T: String Formatter<'_>)]
    impl Write for T {}
    impl<W: Write + ?Sized> Write for &mut W {}
    struct Formatter<'a> { output: &'a mut (dyn Write + 'a) }
    impl<'a> Formatter<'a> {
        fn write_str(&mut self, text: &str) -> Result;
        fn write_fmt(&mut self, arguments: Arguments<'_>) -> Result;
        fn pad(&mut self, text: &str) -> Result;
        fn alternate(&self) -> bool;
        fn debug_struct<'b>(&'b mut self, name: &str) -> DebugStruct<'b, 'a>;
        fn debug_tuple<'b>(&'b mut self, name: &str) -> DebugTuple<'b, 'a>;
        fn debug_list<'b>(&'b mut self) -> DebugList<'b, 'a>;
    }
    struct DebugStruct<'a, 'b: 'a> { formatter: &'a mut Formatter<'b> }
    struct DebugTuple<'a, 'b: 'a> { formatter: &'a mut Formatter<'b> }
    struct DebugList<'a, 'b: 'a> { formatter: &'a mut Formatter<'b> }
    impl DebugStruct<'_, '_> { fn field(&mut self, name: &str, value: &dyn Debug) -> &mut Self; }
    impl DebugTuple<'_, '_> { fn field(&mut self, value: &dyn Debug) -> &mut Self; }
    impl DebugList<'_, '_> {
        fn entry(&mut self, value: &dyn Debug) -> &mut Self;
        fn entries<D: Debug, I: IntoIterator<Item = D>>(&mut self, values: I) -> &mut Self;
    }
    #[each(Builder: DebugStruct DebugTuple DebugList)]
    impl Builder<'_, '_> { fn finish(&mut self) -> Result; }
}

mod path {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Path { bytes: [u8] }
    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct PathBuf { text: OsString }
    impl Path {
        fn exists(&self) -> bool;
        fn parent(&self) -> Option<&Path>;
        fn join<P: AsRef<Path>>(&self, path: P) -> PathBuf;
        fn to_path_buf(&self) -> PathBuf;
        fn to_str(&self) -> Option<&str>;
    }
    impl PathBuf {
        fn new() -> PathBuf;
        fn as_path(&self) -> &Path;
        fn push<P: AsRef<Path>>(&mut self, path: P);
    }
    impl Deref for PathBuf { type Target = Path; }
    impl DerefMut for PathBuf {}
    impl Borrow<Path> for PathBuf {}
    impl ToOwned for Path { type Owned = PathBuf; }
    #[each(T: Path PathBuf str String)]
    impl AsRef<Path> for T {}
    #[each(T: String OsString)]
    impl From<T> for PathBuf {}
    #[each(Trait: FromIterator Extend)]
    impl<P: AsRef<Path>> Trait<P> for PathBuf {}
}
