// Boxes, shared pointers, cells and locks.

mod ptr {
    struct NonNull<T: ?Sized> { pointer: *const T }
    #[each(Trait: Clone Copy Debug Pointer PartialEq Eq PartialOrd Ord Hash)]
    impl<T: ?Sized> Trait for NonNull<T> {}
    impl<T: ?Sized> From<&T> for NonNull<T> {}
    impl<T: ?Sized> From<&mut T> for NonNull<T> {}
    impl<T: ?Sized> NonNull<T> {
        fn new(pointer: *mut T) -> Option<Self>;
        unsafe fn new_unchecked(pointer: *mut T) -> Self;
        fn as_ptr(self) -> *mut T;
        unsafe fn as_ref<'a>(&self) -> &'a T;
        unsafe fn as_mut<'a>(&mut self) -> &'a mut T;
    }
    impl<T> NonNull<T> { fn dangling() -> Self; }

    #[private]
    struct Unique<T: ?Sized> { pointer: NonNull<T>, owns: PhantomData<T> }
    unsafe impl<T: Send + ?Sized> Send for Unique<T> {}
    unsafe impl<T: Sync + ?Sized> Sync for Unique<T> {}

    #[each(Mutability: const mut)]
    impl<T: ?Sized> *Mutability T {
        fn is_null(self) -> bool;
        fn cast<U>(self) -> *Mutability U;
        unsafe fn add(self, count: usize) -> Self where T: Sized;
        unsafe fn offset(self, count: isize) -> Self where T: Sized;
        unsafe fn read(self) -> T where T: Sized;
        unsafe fn as_ref<'a>(self) -> Option<&'a T>;
    }
    impl<T: ?Sized> *mut T { unsafe fn write(self, value: T) where T: Sized; }
    fn null<T>() -> *const T;
    fn null_mut<T>() -> *mut T;
    fn eq<T: ?Sized>(a: *const T, b: *const T) -> bool;
    unsafe fn read<T>(source: *const T) -> T;
    unsafe fn write<T>(target: *mut T, value: T);
    unsafe fn drop_in_place<T: ?Sized>(target: *mut T);
}

mod mem {
    fn drop<T>(value: T);
    fn forget<T>(value: T);
    fn size_of<T>() -> usize;
    fn align_of<T>() -> usize;
    fn size_of_val<T: ?Sized>(value: &T) -> usize;
    fn align_of_val<T: ?Sized>(value: &T) -> usize;
    fn needs_drop<T: ?Sized>() -> bool;
    fn swap<T>(a: &mut T, b: &mut T);
    fn replace<T>(target: &mut T, value: T) -> T;
    fn take<T: Default>(target: &mut T) -> T;
    unsafe fn zeroed<T>() -> T;
    unsafe fn transmute<Src, Dst>(source: Src) -> Dst;
    unsafe fn transmute_copy<Src, Dst>(source: &Src) -> Dst;
    fn discriminant<T>(value: &T) -> Discriminant<T>;
    struct Discriminant<T> { tag: isize, of: fn(T) -> T }
    #[each(Trait: Clone Copy Debug PartialEq Eq Hash)]
    impl<T> Trait for Discriminant<T> {}

    #[private]
    #[derive(Clone, Copy)]
    struct MaybeDangling<T: ?Sized> { value: T }
    #[derive(Clone, Copy, Default)]
    struct ManuallyDrop<T: ?Sized> { value: MaybeDangling<T> }
    #[each(Trait: Debug PartialEq Eq PartialOrd Ord Hash)]
    impl<T: ?Sized + Trait> Trait for ManuallyDrop<T> {}
    impl<T: ?Sized> Deref for ManuallyDrop<T> { type Target = T; }
    impl<T: ?Sized> DerefMut for ManuallyDrop<T> {}
    impl<T> ManuallyDrop<T> {
        fn new(value: T) -> Self;
        fn into_inner(slot: Self) -> T;
    }
    struct MaybeUninit<T> { value: ManuallyDrop<T> }
    #[each(Trait: Clone Copy)]
    impl<T: Copy> Trait for MaybeUninit<T> {}
    impl<T> Debug for MaybeUninit<T> {}
    impl<T> MaybeUninit<T> {
        fn new(value: T) -> Self;
        fn uninit() -> Self;
        fn as_mut_ptr(&mut self) -> *mut T;
        unsafe fn assume_init(self) -> T;
    }
}

mod hint {
    fn black_box<T>(value: T) -> T;
    unsafe fn unreachable_unchecked() -> !;
}

mod alloc {
    // The allocator. A bound on it stands for any that always holds, but takes a level of depth.
    #[private]
    #[derive(Clone, Copy)]
    struct Global;
}

mod boxed {
    #[fundamental]
    struct Box<T: ?Sized> { pointer: Unique<T> }
    impl<T> Box<T> {
        fn new(value: T) -> Self;
        fn pin(value: T) -> Pin<Box<T>>;
    }
    impl<T: ?Sized> Box<T> {
        fn leak<'a>(boxed: Self) -> &'a mut T;
        fn into_raw(boxed: Self) -> *mut T;
        fn into_pin(boxed: Self) -> Pin<Self>;
        unsafe fn from_raw(raw: *mut T) -> Self;
    }
    impl<T: Clone> Clone for Box<T> where Global: Clone {}
    impl<T: Clone> Clone for Box<[T]> where Global: Clone {}
    impl Clone for Box<str> {}
    impl<T: ?Sized> DerefMut for Box<T> {}
    #[each(Trait: AsMut BorrowMut)]
    impl<T: ?Sized> Trait<T> for Box<T> {}
    impl<T: ?Sized> From<Box<T>> for Pin<Box<T>> {}
    impl From<Box<str>> for Box<[u8]> {}
    #[each(Part: char &char &str String Box<str> Cow<'_,str>)]
    impl FromIterator<Part> for Box<str> {}
    impl<T> IntoIterator for Box<[T]> { type Item = T; type IntoIter = vec::IntoIter<T>; }
    impl<'a, T> IntoIterator for &'a Box<[T]> { type Item = &'a T; type IntoIter = slice::Iter<'a, T>; }
    impl<'a, T> IntoIterator for &'a mut Box<[T]> { type Item = &'a mut T; type IntoIter = slice::IterMut<'a, T>; }
    impl<T, const N: usize> TryFrom<Vec<T>> for Box<[T; N]> { type Error = Vec<T>; }

    #[each(Owner: Box Rc Arc)]
    impl<T: ?Sized> Unpin for Owner<T> where Global: Copy {}
    #[each(Trait: Pointer Drop)]
    #[each(Owner: Box Rc Arc)]
    impl<T: ?Sized> Trait for Owner<T> {}
    #[each(Trait: Debug Display PartialEq Eq PartialOrd Ord Hash)]
    #[each(Owner: Box Rc Arc)]
    impl<T: ?Sized + Trait> Trait for Owner<T> {}
    #[each(Owner: Box Rc Arc)]
    impl<T: ?Sized> Deref for Owner<T> { type Target = T; }
    #[each(Trait: AsRef Borrow)]
    #[each(Owner: Box Rc Arc)]
    impl<T: ?Sized> Trait<T> for Owner<T> {}
    #[each(Owner: Box Rc Arc)]
    impl<T: Default> Default for Owner<T> {}
    #[each(Owner: Box Rc Arc)]
    impl<T> Default for Owner<[T]> {}
    #[each(Owner: Box Rc Arc)]
    impl Default for Owner<str> {}
    #[each(Owner: Box Rc Arc)]
    impl<T> From<T> for Owner<T> {}
    #[each(Owner: Box Rc Arc)]
    #[each(Text: &str String)]
    impl From<Text> for Owner<str> {}
    #[each(Owner: Box Rc Arc)]
    impl From<&mut str> for Owner<str> {}
    #[each(Owner: Box Rc Arc)]
    impl<T: Clone> From<&[T]> for Owner<[T]> {}
    #[each(Owner: Box Rc Arc)]
    impl<T: Clone> From<&mut [T]> for Owner<[T]> {}
    #[each(Owner: Box Rc Arc)]
    impl<T> From<Vec<T>> for Owner<[T]> {}
    #[each(Owner: Box Rc Arc)]
    impl<T, const N: usize> From<[T; N]> for Owner<[T]> {}
    #[each(Owner: Box Rc Arc)]
    impl<T> FromIterator<T> for Owner<[T]> {}
    #[each(Owner: Box Rc Arc)]
    impl<T, const N: usize> TryFrom<Owner<[T]>> for Owner<[T; N]> { type Error = Owner<[T]>; }
}

mod rc {
    #[private]
    struct RcInner<T: ?Sized> { count: Cell<usize>, value: T }
    struct Rc<T: ?Sized> { pointer: NonNull<RcInner<T>> }
    #[short]
    struct Weak<T: ?Sized> { pointer: NonNull<RcInner<T>> }
    #[each(Trait: Send Sync)]
    #[each(Shared: Rc Weak)]
    impl<T: ?Sized> !Trait for Shared<T> {}
    #[each(Shared: Rc Arc rc::Weak sync::Weak)]
    impl<T: ?Sized> Clone for Shared<T> where Global: Clone {}
    #[each(Shared: Rc Arc)]
    impl<T: ?Sized> From<Box<T>> for Shared<T> {}
    #[each(Shared: Rc Arc)]
    impl From<Shared<str>> for Shared<[u8]> {}
    #[each(Shared: Rc Arc)]
    impl<T> Shared<T> {
        fn new(value: T) -> Self;
        fn pin(value: T) -> Pin<Self>;
        fn try_unwrap(this: Self) -> Result<T, Self>;
    }
    #[each(Shared: Rc Arc)]
    impl<T: ?Sized> Shared<T> {
        fn strong_count(this: &Self) -> usize;
        fn ptr_eq(this: &Self, other: &Self) -> bool;
        fn get_mut(this: &mut Self) -> Option<&mut T>;
    }
    impl<T: ?Sized> Rc<T> { fn downgrade(this: &Self) -> Weak<T>; }
    impl<T: ?Sized> Weak<T> { fn upgrade(&self) -> Option<Rc<T>>; }
    impl<T> Weak<T> { fn new() -> Self; }
    #[each(Trait: Debug Drop)]
    #[each(Shared: rc::Weak sync::Weak)]
    impl<T: ?Sized> Trait for Shared<T> {}
    #[each(Shared: rc::Weak sync::Weak)]
    impl<T> Default for Shared<T> {}
}

mod cell {
    #[derive(Default)]
    struct UnsafeCell<T: ?Sized> { value: T }
    impl<T: ?Sized> !Sync for UnsafeCell<T> {}
    impl<T: ?Sized> Debug for UnsafeCell<T> {}
    impl<T: ?Sized> UnsafeCell<T> { fn get(&self) -> *mut T; }

    #[derive(Default)]
    struct Cell<T: ?Sized> { value: UnsafeCell<T> }
    impl<T: Copy> Clone for Cell<T> {}
    #[each(Trait: Debug PartialEq Eq PartialOrd Ord)]
    impl<T: Copy + Trait> Trait for Cell<T> {}
    impl<T> Cell<T> {
        fn set(&self, value: T);
        fn replace(&self, value: T) -> T;
    }
    impl<T: Copy> Cell<T> { fn get(&self) -> T; }
    impl<T: Default> Cell<T> { fn take(&self) -> T; }

    #[derive(Default)]
    struct RefCell<T: ?Sized> { borrows: Cell<isize>, value: UnsafeCell<T> }
    impl<T: Clone> Clone for RefCell<T> {}
    #[each(Trait: Debug PartialEq Eq PartialOrd Ord)]
    impl<T: ?Sized + Trait> Trait for RefCell<T> {}
    impl<T: ?Sized> RefCell<T> {
        fn borrow(&self) -> Ref<'_, T>;
        fn borrow_mut(&self) -> RefMut<'_, T>;
        fn get_mut(&mut self) -> &mut T;
    }
    impl<T> RefCell<T> { fn replace(&self, value: T) -> T; }
    impl<T: Default> RefCell<T> { fn take(&self) -> T; }

    #[each(Shared: Cell RefCell)]
    unsafe impl<T: ?Sized + Send> Send for Shared<T> {}
    #[each(Shared: Cell RefCell)]
    impl<T: ?Sized> !Sync for Shared<T> {}
    #[each(Shared: UnsafeCell Cell RefCell Mutex RwLock)]
    impl<T> From<T> for Shared<T> {}
    #[each(Shared: UnsafeCell Cell RefCell)]
    impl<T> Shared<T> {
        fn new(value: T) -> Self;
        fn into_inner(self) -> T;
    }

    struct Ref<'b, T: ?Sized + 'b> { value: NonNull<T>, borrows: &'b Cell<isize> }
    struct RefMut<'b, T: ?Sized + 'b> { value: NonNull<T>, borrows: &'b Cell<isize>, of: PhantomData<&'b mut T> }
    #[each(Guard: Ref RefMut MutexGuard RwLockReadGuard RwLockWriteGuard)]
    impl<T: ?Sized> Deref for Guard<'_, T> { type Target = T; }
    #[each(Guard: RefMut MutexGuard RwLockWriteGuard)]
    impl<T: ?Sized> DerefMut for Guard<'_, T> {}
    #[each(Trait: Debug Display)]
    #[each(Guard: Ref RefMut MutexGuard RwLockReadGuard RwLockWriteGuard)]
    impl<T: ?Sized + Trait> Trait for Guard<'_, T> {}
}

mod sync {
    #[private]
    struct ArcInner<T: ?Sized> { count: AtomicUsize, value: T }
    struct Arc<T: ?Sized> { pointer: NonNull<ArcInner<T>> }
    struct Weak<T: ?Sized> { pointer: NonNull<ArcInner<T>> }
    #[each(Trait: Send Sync)]
    #[each(Shared: Arc Weak)]
    unsafe impl<T: ?Sized + Sync + Send> Trait for Shared<T> {}
    impl<T: ?Sized> Arc<T> { fn downgrade(this: &Self) -> Weak<T>; }
    impl<T: ?Sized> Weak<T> { fn upgrade(&self) -> Option<Arc<T>>; }
    impl<T> Weak<T> { fn new() -> Self; }

    #[private]
    struct Futex { state: AtomicU32 }
    #[derive(Default)]
    struct Mutex<T: ?Sized> { lock: Futex, value: UnsafeCell<T> }
    #[derive(Default)]
    struct RwLock<T: ?Sized> { lock: Futex, value: UnsafeCell<T> }
    #[each(Lock: Mutex RwLock)]
    unsafe impl<T: ?Sized + Send> Send for Lock<T> {}
    unsafe impl<T: ?Sized + Send> Sync for Mutex<T> {}
    unsafe impl<T: ?Sized + Send + Sync> Sync for RwLock<T> {}
    #[each(Trait: UnwindSafe RefUnwindSafe)]
    #[each(Lock: Mutex RwLock)]
    impl<T: ?Sized> Trait for Lock<T> {}
    #[each(Lock: Mutex RwLock)]
    impl<T: ?Sized + Debug> Debug for Lock<T> {}
    #[each(Lock: Mutex RwLock)]
    impl<T> Lock<T> {
        fn new(value: T) -> Self;
        fn into_inner(self) -> LockResult<T>;
    }
    impl<T: ?Sized> Mutex<T> { fn lock(&self) -> LockResult<MutexGuard<'_, T>>; }
    impl<T: ?Sized> RwLock<T> {
        fn read(&self) -> LockResult<RwLockReadGuard<'_, T>>;
        fn write(&self) -> LockResult<RwLockWriteGuard<'_, T>>;
    }
    struct MutexGuard<'a, T: ?Sized + 'a> { lock: &'a Mutex<T> }
    struct RwLockReadGuard<'a, T: ?Sized + 'a> { value: NonNull<T>, state: &'a AtomicUsize }
    struct RwLockWriteGuard<'a, T: ?Sized + 'a> { lock: &'a RwLock<T> }
    #[each(Guard: MutexGuard RwLockReadGuard RwLockWriteGuard)]
    impl<T: ?Sized> !Send for Guard<'_, T> {}
    #[each(Guard: MutexGuard RwLockReadGuard RwLockWriteGuard)]
    unsafe impl<T: ?Sized + Sync> Sync for Guard<'_, T> {}
    #[each(Guard: MutexGuard RwLockReadGuard RwLockWriteGuard)]
    impl<T: ?Sized> Drop for Guard<'_, T> {}
    struct PoisonError<T> { guard: T }
    #[each(Trait: Debug Display Error)]
    impl<T> Trait for PoisonError<T> {}
    type LockResult<T> = Result<T, PoisonError<T>>;

    #[derive(Clone, Debug, PartialEq, Eq)]
    struct OnceLock<T> { once: (Futex,), value: UnsafeCell<MaybeUninit<T>>, owns: PhantomData<T> }
    unsafe impl<T: Send> Send for OnceLock<T> {}
    unsafe impl<T: Sync + Send> Sync for OnceLock<T> {}
    impl<T: UnwindSafe> UnwindSafe for OnceLock<T> {}
    impl<T: RefUnwindSafe + UnwindSafe> RefUnwindSafe for OnceLock<T> {}
    impl<T> From<T> for OnceLock<T> {}
    #[each(Trait: Default Drop)]
    impl<T> Trait for OnceLock<T> {}
    impl<T> OnceLock<T> {
        fn new() -> Self;
        fn get(&self) -> Option<&T>;
        fn set(&self, value: T) -> Result<(), T>;
        fn get_or_init<F: FnOnce() -> T>(&self, make: F) -> &T;
    }
}

mod pin {
    #[fundamental]
    #[derive(Clone, Copy, Debug)]
    struct Pin<Ptr> { pointer: Ptr }
    impl<Ptr: Deref> Deref for Pin<Ptr> { type Target = Ptr::Target; }
    impl<Ptr: DerefMut> DerefMut for Pin<Ptr> where Ptr::Target: Unpin {}
    #[each(Trait: Display Pointer)]
    impl<Ptr: Trait> Trait for Pin<Ptr> {}
    #[each(Trait: Eq Ord Hash)]
    impl<Ptr: Deref> Trait for Pin<Ptr> where Ptr::Target: Trait {}
    #[each(Trait: PartialEq PartialOrd)]
    impl<Ptr: Deref, Q: Deref> Trait<Pin<Q>> for Pin<Ptr> where Ptr::Target: Trait<Q::Target> {}
    #[each(Owner: Box Rc Arc)]
    impl<T: ?Sized> Default for Pin<Owner<T>> where Owner<T>: Default {}
    impl<Ptr: Deref> Pin<Ptr> where Ptr::Target: Unpin {
        fn new(pointer: Ptr) -> Pin<Ptr>;
        fn into_inner(pin: Pin<Ptr>) -> Ptr;
    }
    impl<Ptr: Deref> Pin<Ptr> {
        unsafe fn new_unchecked(pointer: Ptr) -> Pin<Ptr>;
        fn as_ref(&self) -> Pin<&Ptr::Target>;
    }
    impl<Ptr: DerefMut> Pin<Ptr> {
        fn as_mut(&mut self) -> Pin<&mut Ptr::Target>;
        fn set(&mut self, value: Ptr::Target) where Ptr::Target: Sized;
    }
    impl<'a, T: ?Sized> Pin<&'a T> { fn get_ref(self) -> &'a T; }
    impl<'a, T: ?Sized> Pin<&'a mut T> {
        fn into_ref(self) -> Pin<&'a T>;
        fn get_mut(self) -> &'a mut T where T: Unpin;
        unsafe fn get_unchecked_mut(self) -> &'a mut T;
        unsafe fn map_unchecked_mut<U: ?Sized, F: FnOnce(&mut T) -> &mut U>(self, f: F) -> Pin<&'a mut U>;
    }
}
