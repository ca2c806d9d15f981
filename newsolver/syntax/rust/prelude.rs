// A model of the standard library: only what decides the traits below.
// Fields are simplified, so a search through them may take less depth than rustc's.

pub mod marker {
    #[rustc_coinductive]
    pub trait Sized {}
    pub trait Copy: Clone {}
    pub unsafe auto trait Send {}
    pub unsafe auto trait Sync {}
    pub auto trait Unpin {}

    // An enum, so that it is sized whatever T is.
    pub enum PhantomData<T: ?Sized> { Of(T) }
    #[derive(Clone, Copy)]
    pub struct PhantomPinned;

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

    impl<T: ?Sized> Copy for &T {}
    impl<T: ?Sized> Copy for *const T {}
    impl<T: ?Sized> Copy for *mut T {}
    impl<T: ?Sized> Copy for PhantomData<T> {}
    impl<T: Copy, const N: usize> Copy for [T; N] {}
}

pub mod clone {
    pub trait Clone: Sized {}

    impl<T: ?Sized> Clone for &T {}
    impl<T: ?Sized> Clone for *const T {}
    impl<T: ?Sized> Clone for *mut T {}
    impl<T: ?Sized> Clone for PhantomData<T> {}
    impl<T: Clone, const N: usize> Clone for [T; N] {}
}

pub mod option {
    #[derive(Clone, Copy)]
    pub enum Option<T> { None, Some(T) }
}

pub mod result {
    #[derive(Clone, Copy)]
    pub enum Result<T, E> { Ok(T), Err(E) }
}

pub mod ptr {
    pub struct NonNull<T: ?Sized>(*const T);
    impl<T: ?Sized> Clone for NonNull<T> {}
    impl<T: ?Sized> Copy for NonNull<T> {}

    pub struct Unique<T: ?Sized>(NonNull<T>, PhantomData<T>);
    unsafe impl<T: Send + ?Sized> Send for Unique<T> {}
    unsafe impl<T: Sync + ?Sized> Sync for Unique<T> {}
}

pub mod alloc {
    // The allocator: cloning it takes a level of depth.
    #[derive(Clone, Copy)]
    pub struct Global;
}

pub mod boxed {
    pub struct Box<T: ?Sized>(Unique<T>);
    impl<T: ?Sized> Unpin for Box<T> {}
    impl<T: Clone> Clone for Box<T> where Global: Clone {}
    impl<T: Clone> Clone for Box<[T]> where Global: Clone {}
    impl Clone for Box<str> {}
}

pub mod vec {
    pub struct RawVecInner(Unique<u8>, usize);
    pub struct RawVec<T>(RawVecInner, PhantomData<T>);
    pub struct Vec<T>(RawVec<T>, usize);
    impl<T: Clone> Clone for Vec<T> where Global: Clone {}
}

pub mod string {
    #[derive(Clone)]
    pub struct String(Vec<u8>);
}

pub mod cell {
    pub struct UnsafeCell<T: ?Sized>(T);
    impl<T: ?Sized> !Sync for UnsafeCell<T> {}

    pub struct Cell<T: ?Sized>(UnsafeCell<T>);
    unsafe impl<T: ?Sized + Send> Send for Cell<T> {}
    impl<T: ?Sized> !Sync for Cell<T> {}
    impl<T: Copy> Clone for Cell<T> {}

    pub struct RefCell<T: ?Sized>(Cell<isize>, UnsafeCell<T>);
    unsafe impl<T: ?Sized + Send> Send for RefCell<T> {}
    impl<T: ?Sized> !Sync for RefCell<T> {}
    impl<T: Clone> Clone for RefCell<T> {}
}

pub mod rc {
    pub struct RcInner<T: ?Sized>(Cell<usize>, T);
    pub struct Rc<T: ?Sized>(NonNull<RcInner<T>>);
    impl<T: ?Sized> !Send for Rc<T> {}
    impl<T: ?Sized> !Sync for Rc<T> {}
    impl<T: ?Sized> Unpin for Rc<T> {}
    impl<T: ?Sized> Clone for Rc<T> where Global: Clone {}
}

pub mod sync {
    pub struct ArcInner<T: ?Sized>(UnsafeCell<usize>, T);
    pub struct Arc<T: ?Sized>(NonNull<ArcInner<T>>);
    unsafe impl<T: ?Sized + Sync + Send> Send for Arc<T> {}
    unsafe impl<T: ?Sized + Sync + Send> Sync for Arc<T> {}
    impl<T: ?Sized> Unpin for Arc<T> {}
    impl<T: ?Sized> Clone for Arc<T> where Global: Clone {}

    pub struct Mutex<T: ?Sized>(UnsafeCell<u32>, UnsafeCell<u8>, UnsafeCell<T>);
    unsafe impl<T: ?Sized + Send> Send for Mutex<T> {}
    unsafe impl<T: ?Sized + Send> Sync for Mutex<T> {}
}
