// Input, output and files.

mod io {
    #[derive(Debug)]
    struct Error { cause: Box<dyn error::Error + Send + Sync> }
    impl Error {
        fn new<E: Into<Box<dyn error::Error + Send + Sync>>>(kind: ErrorKind, error: E) -> Error;
        fn other<E: Into<Box<dyn error::Error + Send + Sync>>>(error: E) -> Error;
        fn kind(&self) -> ErrorKind;
    }
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum ErrorKind { NotFound, PermissionDenied, AlreadyExists, WouldBlock, InvalidInput, InvalidData, TimedOut, Interrupted, UnexpectedEof, Other }
    impl Display for ErrorKind {}
    impl From<ErrorKind> for Error {}
    type Result<T> = result::Result<T, Error>;
    trait Read {
        fn read(&mut self, buffer: &mut [u8]) -> Result<usize>;
        fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> {}
        fn read_to_end(&mut self, buffer: &mut Vec<u8>) -> Result<usize> {}
        fn read_to_string(&mut self, buffer: &mut String) -> Result<usize> {}
    }
    #[short]
    trait Write {
        fn write(&mut self, bytes: &[u8]) -> Result<usize>;
        fn flush(&mut self) -> Result<()>;
        fn write_all(&mut self, bytes: &[u8]) -> Result<()> {}
        fn write_fmt(&mut self, arguments: Arguments<'_>) -> Result<()> {}
    }
    #[each(Trait: Read BufRead Write)]
    impl<T: Trait + ?Sized> Trait for &mut T {}
    #[each(Trait: Read BufRead Write)]
    impl<T: Trait + ?Sized> Trait for Box<T> {}
    #[each(T: &[u8] VecDeque<u8> Stdin &Stdin)]
    impl Read for T {}
    #[each(T: Vec<u8> VecDeque<u8> Stdout &Stdout Stderr &Stderr)]
    impl Write for T {}
    impl Write for &mut [u8] {}
    #[derive(Debug)]
    struct Stdin { handle: u8 }
    #[derive(Debug)]
    struct Stdout { handle: u8 }
    #[derive(Debug)]
    struct Stderr { handle: u8 }
    impl Stdin { fn read_line(&self, buffer: &mut String) -> Result<usize>; }
    trait BufRead: Read {
        fn fill_buf(&mut self) -> Result<&[u8]>;
        fn consume(&mut self, amount: usize);
        fn read_line(&mut self, buffer: &mut String) -> Result<usize> {}
        fn lines(self) -> Lines<Self> where Self: Sized {}
    }
    #[each(T: &[u8] VecDeque<u8>)]
    impl BufRead for T {}
    #[derive(Debug)]
    struct Lines<R> { reader: R }
    impl<R: BufRead> Iterator for Lines<R> { type Item = Result<String>; }
    #[derive(Debug)]
    struct BufReader<R: ?Sized> { buffer: Box<[u8]>, reader: R }
    impl<R: Read> BufReader<R> { fn new(reader: R) -> Self; }
    #[each(Trait: Read BufRead)]
    impl<R: Read + ?Sized> Trait for BufReader<R> {}
    #[derive(Clone, Debug, Default, PartialEq, Eq)]
    struct Cursor<T> { inner: T, position: u64 }
    impl<T> Cursor<T> {
        fn new(inner: T) -> Self;
        fn into_inner(self) -> T;
        fn position(&self) -> u64;
    }
    #[each(Trait: Read BufRead)]
    impl<T: AsRef<[u8]>> Trait for Cursor<T> {}
    #[each(T: Vec<u8> Box<[u8]>)]
    impl Write for Cursor<T> {}
    #[each(T: Vec<u8> [u8])]
    impl Write for Cursor<&mut T> {}
    impl<const N: usize> Write for Cursor<[u8; N]> {}
    fn stdin() -> Stdin;
    fn stdout() -> Stdout;
    fn stderr() -> Stderr;
    fn _print(arguments: Arguments<'_>);
}

mod io::prelude {
    use io::Read;
    use io::BufRead;
    use io::Write;
}

mod fs {
    #[derive(Debug)]
    struct File { handle: i32 }
    impl File {
        fn open<P: AsRef<Path>>(path: P) -> io::Result<File>;
        fn create<P: AsRef<Path>>(path: P) -> io::Result<File>;
    }
    #[each(Trait: Read Write)]
    #[each(T: File &File Arc<File>)]
    impl Trait for T {}
    fn read_to_string<P: AsRef<Path>>(path: P) -> io::Result<String>;
}
