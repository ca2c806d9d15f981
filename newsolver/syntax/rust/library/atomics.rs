// Atomics. Each stands for the integer type that `Holds` gives it.

mod sync::atomic {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    enum Ordering { Relaxed, Release, Acquire, AcqRel, SeqCst }
    fn fence(order: Ordering);
    #[private]
    trait Holds { type Value; }
    type ValueOf<A> = <A as Holds>::Value;
    #[derive(Debug, Default)]
    struct AtomicUsize { value: UnsafeCell<(usize,)> }
    impl Holds for AtomicUsize { type Value = usize; }
    impl From<usize> for AtomicUsize {}
    #[derive(Debug, Default)]
    struct AtomicU8 { value: UnsafeCell<(u8,)> }
    impl Holds for AtomicU8 { type Value = u8; }
    impl From<u8> for AtomicU8 {}
    #[derive(Debug, Default)]
    struct AtomicU16 { value: UnsafeCell<(u16,)> }
    impl Holds for AtomicU16 { type Value = u16; }
    impl From<u16> for AtomicU16 {}
    #[derive(Debug, Default)]
    struct AtomicU32 { value: UnsafeCell<(u32,)> }
    impl Holds for AtomicU32 { type Value = u32; }
    impl From<u32> for AtomicU32 {}
    #[derive(Debug, Default)]
    struct AtomicU64 { value: UnsafeCell<(u64,)> }
    impl Holds for AtomicU64 { type Value = u64; }
    impl From<u64> for AtomicU64 {}
    #[derive(Debug, Default)]
    struct AtomicIsize { value: UnsafeCell<(isize,)> }
    impl Holds for AtomicIsize { type Value = isize; }
    impl From<isize> for AtomicIsize {}
    #[derive(Debug, Default)]
    struct AtomicI8 { value: UnsafeCell<(i8,)> }
    impl Holds for AtomicI8 { type Value = i8; }
    impl From<i8> for AtomicI8 {}
    #[derive(Debug, Default)]
    struct AtomicI16 { value: UnsafeCell<(i16,)> }
    impl Holds for AtomicI16 { type Value = i16; }
    impl From<i16> for AtomicI16 {}
    #[derive(Debug, Default)]
    struct AtomicI32 { value: UnsafeCell<(i32,)> }
    impl Holds for AtomicI32 { type Value = i32; }
    impl From<i32> for AtomicI32 {}
    #[derive(Debug, Default)]
    struct AtomicI64 { value: UnsafeCell<(i64,)> }
    impl Holds for AtomicI64 { type Value = i64; }
    impl From<i64> for AtomicI64 {}
    #[derive(Debug, Default)]
    struct AtomicBool { value: UnsafeCell<(bool,)> }
    impl Holds for AtomicBool { type Value = bool; }
    impl From<bool> for AtomicBool {}
    #[each(Trait: Send Sync)]
    #[each(Atomic: AtomicUsize AtomicU8 AtomicU16 AtomicU32 AtomicU64 AtomicIsize AtomicI8 AtomicI16 AtomicI32 AtomicI64 AtomicBool)]
    unsafe impl Trait for Atomic where Global: Copy {}
    #[each(Atomic: AtomicUsize AtomicU8 AtomicU16 AtomicU32 AtomicU64 AtomicIsize AtomicI8 AtomicI16 AtomicI32 AtomicI64 AtomicBool)]
    impl RefUnwindSafe for Atomic {}
    #[each(Atomic: AtomicUsize AtomicU8 AtomicU16 AtomicU32 AtomicU64 AtomicIsize AtomicI8 AtomicI16 AtomicI32 AtomicI64 AtomicBool)]
    impl Atomic {
        fn new(value: ValueOf<Self>) -> Self;
        fn into_inner(self) -> ValueOf<Self>;
        fn load(&self, order: Ordering) -> ValueOf<Self>;
        fn store(&self, value: ValueOf<Self>, order: Ordering);
        fn swap(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
        fn fetch_and(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
        fn fetch_or(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
        fn fetch_xor(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
        fn compare_exchange(&self, old: ValueOf<Self>, new: ValueOf<Self>, success: Ordering, failure: Ordering) -> Result<ValueOf<Self>, ValueOf<Self>>;
        fn compare_exchange_weak(&self, old: ValueOf<Self>, new: ValueOf<Self>, success: Ordering, failure: Ordering) -> Result<ValueOf<Self>, ValueOf<Self>>;
    }
    #[each(Atomic: AtomicUsize AtomicU8 AtomicU16 AtomicU32 AtomicU64 AtomicIsize AtomicI8 AtomicI16 AtomicI32 AtomicI64)]
    impl Atomic {
        fn fetch_add(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
        fn fetch_sub(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
        fn fetch_max(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
        fn fetch_min(&self, value: ValueOf<Self>, order: Ordering) -> ValueOf<Self>;
    }
}
