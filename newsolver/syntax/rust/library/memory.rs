// Raw memory, and the rarer members of pointers and cells.

mod ptr {
    #[each(Mutability: const mut)]
    impl<T: ?Sized> *Mutability T {
        unsafe fn sub(self, count: usize) -> Self where T: Sized;
        fn wrapping_add(self, count: usize) -> Self where T: Sized;
        fn wrapping_sub(self, count: usize) -> Self where T: Sized;
        unsafe fn byte_add(self, count: usize) -> Self;
        unsafe fn byte_sub(self, count: usize) -> Self;
        unsafe fn read_unaligned(self) -> T where T: Sized;
        unsafe fn read_volatile(self) -> T where T: Sized;
        unsafe fn copy_to(self, target: *mut T, count: usize) where T: Sized;
        unsafe fn copy_to_nonoverlapping(self, target: *mut T, count: usize) where T: Sized;
        fn wrapping_offset(self, count: isize) -> Self where T: Sized;
        unsafe fn offset_from(self, origin: *const T) -> isize where T: Sized;
        fn align_offset(self, align: usize) -> usize where T: Sized;
        fn addr(self) -> usize;
    }
    impl<T: ?Sized> *const T { fn cast_mut(self) -> *mut T; }
    impl<T: ?Sized> *mut T {
        fn cast_const(self) -> *const T;
        unsafe fn as_mut<'a>(self) -> Option<&'a mut T>;
        unsafe fn drop_in_place(self);
        unsafe fn write_bytes(self, byte: u8, count: usize) where T: Sized;
        unsafe fn replace(self, value: T) -> T where T: Sized;
        unsafe fn write_unaligned(self, value: T) where T: Sized;
        unsafe fn write_volatile(self, value: T) where T: Sized;
        unsafe fn copy_from(self, source: *const T, count: usize) where T: Sized;
        unsafe fn copy_from_nonoverlapping(self, source: *const T, count: usize) where T: Sized;
    }
    impl<T: ?Sized> NonNull<T> { fn cast<U>(self) -> NonNull<U>; }
    unsafe fn read_unaligned<T>(source: *const T) -> T;
    unsafe fn read_volatile<T>(source: *const T) -> T;
    unsafe fn write_unaligned<T>(target: *mut T, value: T);
    unsafe fn write_volatile<T>(target: *mut T, value: T);
    unsafe fn copy<T>(source: *const T, target: *mut T, count: usize);
    unsafe fn copy_nonoverlapping<T>(source: *const T, target: *mut T, count: usize);
    unsafe fn write_bytes<T>(target: *mut T, byte: u8, count: usize);
    unsafe fn swap<T>(a: *mut T, b: *mut T);
    unsafe fn replace<T>(target: *mut T, value: T) -> T;
    fn from_ref<T: ?Sized>(value: &T) -> *const T;
    fn from_mut<T: ?Sized>(value: &mut T) -> *mut T;
    fn slice_from_raw_parts<T>(start: *const T, length: usize) -> *const [T];
    fn slice_from_raw_parts_mut<T>(start: *mut T, length: usize) -> *mut [T];
}

mod mem {
    unsafe fn uninitialized<T>() -> T;
    #[each(Trait: AsRef AsMut)]
    #[each(Parts: [MaybeUninit<T>] [MaybeUninit<T>;N])]
    impl<T, const N: usize> Trait<Parts> for MaybeUninit<[T; N]> {}
    impl<T, const N: usize> From<[MaybeUninit<T>; N]> for MaybeUninit<[T; N]> {}
    impl<T, const N: usize> From<MaybeUninit<[T; N]>> for [MaybeUninit<T>; N] {}
    impl<T: ?Sized> ManuallyDrop<T> { unsafe fn drop(slot: &mut Self); }
    impl<T> ManuallyDrop<T> { unsafe fn take(slot: &mut Self) -> T; }
    impl<T> MaybeUninit<T> {
        fn zeroed() -> Self;
        fn as_ptr(&self) -> *const T;
        fn write(&mut self, value: T) -> &mut T;
        unsafe fn assume_init_read(&self) -> T;
        unsafe fn assume_init_ref(&self) -> &T;
        unsafe fn assume_init_mut(&mut self) -> &mut T;
        unsafe fn assume_init_drop(&mut self);
    }
}

mod hint {
    fn spin_loop();
}

mod alloc {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct Layout { size: usize, align: (usize,) }
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct LayoutError;
    #[each(Trait: Display Error)]
    impl Trait for LayoutError {}
    impl Layout {
        fn new<T>() -> Layout;
        fn for_value<T: ?Sized>(value: &T) -> Layout;
        fn array<T>(length: usize) -> Result<Layout, LayoutError>;
        fn from_size_align(size: usize, align: usize) -> Result<Layout, LayoutError>;
        unsafe fn from_size_align_unchecked(size: usize, align: usize) -> Layout;
        fn size(&self) -> usize;
        fn align(&self) -> usize;
    }
    unsafe fn alloc(layout: Layout) -> *mut u8;
    unsafe fn realloc(start: *mut u8, layout: Layout, size: usize) -> *mut u8;
    unsafe fn dealloc(start: *mut u8, layout: Layout);
    fn handle_alloc_error(layout: Layout) -> !;
}

mod rc {
    #[each(Shared: Rc Arc)]
    impl<T: ?Sized> Shared<T> {
        fn as_ptr(this: &Self) -> *const T;
        fn into_raw(this: Self) -> *const T;
        unsafe fn from_raw(raw: *const T) -> Self;
        fn weak_count(this: &Self) -> usize;
    }
    #[each(Shared: Rc Arc)]
    impl<T> Shared<T> { fn into_inner(this: Self) -> Option<T>; }
}

mod cell {
    impl<T: ?Sized> Cell<T> {
        fn as_ptr(&self) -> *mut T;
        fn get_mut(&mut self) -> &mut T;
        fn from_mut(value: &mut T) -> &Cell<T>;
    }
    impl<T> AsRef<[Cell<T>]> for Cell<[T]> {}
    #[each(Parts: [Cell<T>] [Cell<T>;N])]
    impl<T, const N: usize> AsRef<Parts> for Cell<[T; N]> {}
    impl<T> Cell<[T]> { fn as_slice_of_cells(&self) -> &[Cell<T>]; }
    impl<T> Cell<T> { fn swap(&self, other: &Self); }
    impl<T: ?Sized> UnsafeCell<T> { fn get_mut(&mut self) -> &mut T; }
    impl<T: ?Sized> RefCell<T> { fn as_ptr(&self) -> *mut T; }
    impl<'b, T: ?Sized> Ref<'b, T> {
        fn clone(this: &Self) -> Self;
        fn map<U: ?Sized, F: FnOnce(&T) -> &U>(this: Self, f: F) -> Ref<'b, U>;
    }
    impl<'b, T: ?Sized> RefMut<'b, T> {
        fn map<U: ?Sized, F: FnOnce(&mut T) -> &mut U>(this: Self, f: F) -> RefMut<'b, U>;
    }

    #[derive(Clone, Debug, PartialEq, Eq)]
    struct OnceCell<T> { value: UnsafeCell<Option<T>> }
    impl<T> !Sync for OnceCell<T> {}
    impl<T> Default for OnceCell<T> {}
    impl<T> From<T> for OnceCell<T> {}
    impl<T> OnceCell<T> {
        fn new() -> Self;
        fn get(&self) -> Option<&T>;
        fn set(&self, value: T) -> Result<(), T>;
        fn get_or_init<F: FnOnce() -> T>(&self, make: F) -> &T;
    }
}

mod sync {
    impl<T: ?Sized> Mutex<T> {
        fn get_mut(&mut self) -> LockResult<&mut T>;
        fn try_lock(&self) -> Result<MutexGuard<'_, T>, TryLockError<MutexGuard<'_, T>>>;
    }
    impl<T> PoisonError<T> { fn into_inner(self) -> T; }
    enum TryLockError<T> { Poisoned(PoisonError<T>), WouldBlock }
    #[each(Trait: Debug Display Error)]
    impl<T> Trait for TryLockError<T> {}
    impl<T> From<PoisonError<T>> for TryLockError<T> {}

    #[derive(Debug)]
    struct Once { state: Futex }
    #[each(Trait: UnwindSafe RefUnwindSafe)]
    impl Trait for Once {}
    impl Once {
        fn new() -> Once;
        fn call_once<F: FnOnce()>(&self, f: F);
    }
}

mod pin {
    impl<'a, T: ?Sized> Pin<&'a T> {
        unsafe fn map_unchecked<U: ?Sized, F: FnOnce(&T) -> &U>(self, f: F) -> Pin<&'a U>;
    }
}

mod panic {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Location<'a> { file: &'a str }
    impl Display for Location<'_> {}
    impl<'a> Location<'a> {
        fn caller() -> &'static Location<'static>;
        fn file(&self) -> &'a str;
        fn line(&self) -> u32;
        fn column(&self) -> u32;
    }
    fn resume_unwind(payload: Box<dyn Any + Send>) -> !;
}
