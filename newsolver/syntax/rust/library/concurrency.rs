// Futures, threads and channels.

mod future {
    trait Future {
        type Output;
        fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output>;
    }
    trait IntoFuture {
        type Output;
        type IntoFuture: Future<Output = Self::Output>;
        fn into_future(self) -> Self::IntoFuture;
    }
    impl<F: Future> IntoFuture for F { type Output = F::Output; type IntoFuture = F; }
    impl<F: ?Sized + Future + Unpin> Future for &mut F { type Output = F::Output; }
    impl<F: ?Sized + Future + Unpin> Future for Box<F> { type Output = F::Output; }
    impl<P: DerefMut<Target: Future>> Future for Pin<P> { type Output = <P::Target as Future>::Output; }
    #[derive(Clone, Debug)]
    struct Ready<T> { value: Option<T> }
    impl<T> Unpin for Ready<T> {}
    struct Pending<T> { of: PhantomData<fn() -> T> }
    #[each(Trait: Clone Debug)]
    impl<T> Trait for Pending<T> {}
    #[each(Source: Ready Pending)]
    impl<T> Future for Source<T> { type Output = T; }
    fn ready<T>(value: T) -> Ready<T>;
    fn pending<T>() -> Pending<T>;
}

mod task {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Poll<T> { Ready(T), Pending }
    impl<T> Poll<T> {
        fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Poll<U>;
        fn is_ready(&self) -> bool;
        fn is_pending(&self) -> bool;
    }
    impl<T> From<T> for Poll<T> {}
    impl<T, E> Try for Poll<Result<T, E>> { type Output = Poll<T>; type Residual = Result<Infallible, E>; }
    impl<T, E> Try for Poll<Option<Result<T, E>>> { type Output = Poll<Option<T>>; type Residual = Result<Infallible, E>; }
    #[each(Inner: Result<T,F> Option<Result<T,F>>)]
    impl<T, E, F: From<E>> FromResidual<Result<Infallible, E>> for Poll<Inner> {}
    #[derive(Debug)]
    struct Context<'a> { waker: &'a Waker, local: *mut (), invariant: fn(&'a ()) -> &'a () }
    impl<'a> Context<'a> {
        fn from_waker(waker: &'a Waker) -> Self;
        fn waker(&self) -> &'a Waker;
    }
    #[derive(Clone, Debug)]
    struct Waker { data: usize }
    impl Drop for Waker {}
    impl Waker {
        fn noop() -> &'static Waker;
        fn wake(self);
        fn wake_by_ref(&self);
    }
}

mod thread {
    struct JoinHandle<T> { result: Arc<UnsafeCell<Option<T>>> }
    #[each(Trait: Send Sync Debug)]
    impl<T> Trait for JoinHandle<T> {}
    impl<T> JoinHandle<T> { fn join(self) -> Result<T>; }
    type Result<T> = result::Result<T, Box<dyn Any + Send + 'static>>;
    fn spawn<F, T>(f: F) -> JoinHandle<T> where F: FnOnce() -> T + Send + 'static, T: Send + 'static;
    fn sleep(duration: Duration);
    fn yield_now();
}

mod time {
    #[private]
    struct Nanoseconds { in_range: (u32,) }
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Duration { seconds: u64, rest: Nanoseconds }
    impl Duration {
        fn new(seconds: u64, nanoseconds: u32) -> Duration;
        fn subsec_nanos(&self) -> u32;
        fn from_secs(seconds: u64) -> Duration;
        fn from_millis(milliseconds: u64) -> Duration;
        fn as_secs(&self) -> u64;
        fn as_millis(&self) -> u128;
    }
    #[each(Trait: Add Sub)]
    impl Trait for Duration { type Output = Duration; }
    #[each(Trait: AddAssign SubAssign Sum)]
    impl Trait for Duration {}
    impl Sum<&Duration> for Duration {}
    #[each(Trait: Mul Div)]
    impl Trait<u32> for Duration { type Output = Duration; }
    #[each(Trait: MulAssign DivAssign)]
    impl Trait<u32> for Duration {}
    impl Mul<Duration> for u32 { type Output = Duration; }
}

mod sync::mpsc {
    #[private]
    struct Channel<T> { flavor: ((*const T,),) }
    struct Sender<T> { channel: Channel<T> }
    struct Receiver<T> { channel: Channel<T> }
    #[each(End: Sender Receiver)]
    impl<T: Send> Send for End<T> {}
    impl<T: Send> Sync for Sender<T> {}
    impl<T> !Sync for Receiver<T> {}
    #[each(Trait: Debug UnwindSafe RefUnwindSafe)]
    #[each(End: Sender Receiver)]
    impl<T> Trait for End<T> {}
    impl<T> Clone for Sender<T> {}
    impl<T> Sender<T> { fn send(&self, value: T) -> Result<(), SendError<T>>; }
    impl<T> Receiver<T> {
        fn recv(&self) -> Result<T, RecvError>;
        fn iter(&self) -> Iter<'_, T>;
    }
    fn channel<T>() -> (Sender<T>, Receiver<T>);
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct SendError<T>(T);
    #[each(Trait: Debug Display Error)]
    impl<T> Trait for SendError<T> {}
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct RecvError;
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { receiver: &'a Receiver<T> }
    #[derive(Debug)]
    struct IntoIter<T> { receiver: Receiver<T> }
    #[each(Source: Iter<'_,T> IntoIter<T>)]
    impl<T> Iterator for Source { type Item = T; }
    impl<T> IntoIterator for Receiver<T> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T> IntoIterator for &'a Receiver<T> { type Item = T; type IntoIter = Iter<'a, T>; }
}
