// Iterators and their adapters.

mod iter {
    trait Iterator {
        type Item;
        fn next(&mut self) -> Option<Self::Item>;
        fn size_hint(&self) -> (usize, Option<usize>) {}
        fn nth(&mut self, n: usize) -> Option<Self::Item> {}
        fn count(self) -> usize where Self: Sized {}
        fn last(self) -> Option<Self::Item> where Self: Sized {}
        fn by_ref(&mut self) -> &mut Self where Self: Sized {}
        fn step_by(self, step: usize) -> StepBy<Self> where Self: Sized {}
        fn skip(self, n: usize) -> Skip<Self> where Self: Sized {}
        fn take(self, n: usize) -> Take<Self> where Self: Sized {}
        fn enumerate(self) -> Enumerate<Self> where Self: Sized {}
        fn peekable(self) -> Peekable<Self> where Self: Sized {}
        fn fuse(self) -> Fuse<Self> where Self: Sized {}
        fn rev(self) -> Rev<Self> where Self: Sized + DoubleEndedIterator {}
        fn cycle(self) -> Cycle<Self> where Self: Sized + Clone {}
        fn copied<'a, T: Copy + 'a>(self) -> Copied<Self> where Self: Sized + Iterator<Item = &'a T> {}
        fn cloned<'a, T: Clone + 'a>(self) -> Cloned<Self> where Self: Sized + Iterator<Item = &'a T> {}
        fn chain<U>(self, other: U) -> Chain<Self, U::IntoIter> where Self: Sized, U: IntoIterator<Item = Self::Item> {}
        fn zip<U>(self, other: U) -> Zip<Self, U::IntoIter> where Self: Sized, U: IntoIterator {}
        fn map<B, F>(self, f: F) -> Map<Self, F> where Self: Sized, F: FnMut(Self::Item) -> B {}
        fn filter<P>(self, p: P) -> Filter<Self, P> where Self: Sized, P: FnMut(&Self::Item) -> bool {}
        fn filter_map<B, F>(self, f: F) -> FilterMap<Self, F> where Self: Sized, F: FnMut(Self::Item) -> Option<B> {}
        fn skip_while<P>(self, p: P) -> SkipWhile<Self, P> where Self: Sized, P: FnMut(&Self::Item) -> bool {}
        fn take_while<P>(self, p: P) -> TakeWhile<Self, P> where Self: Sized, P: FnMut(&Self::Item) -> bool {}
        fn map_while<B, P>(self, p: P) -> MapWhile<Self, P> where Self: Sized, P: FnMut(Self::Item) -> Option<B> {}
        fn inspect<F>(self, f: F) -> Inspect<Self, F> where Self: Sized, F: FnMut(&Self::Item) {}
        fn scan<S, B, F>(self, state: S, f: F) -> Scan<Self, S, F> where Self: Sized, F: FnMut(&mut S, Self::Item) -> Option<B> {}
        fn flat_map<U, F>(self, f: F) -> FlatMap<Self, U, F> where Self: Sized, U: IntoIterator, F: FnMut(Self::Item) -> U {}
        fn flatten(self) -> Flatten<Self> where Self: Sized, Self::Item: IntoIterator {}
        fn collect<B: FromIterator<Self::Item>>(self) -> B where Self: Sized {}
        fn sum<S>(self) -> S where Self: Sized, S: Sum<Self::Item> {}
        fn product<P>(self) -> P where Self: Sized, P: Product<Self::Item> {}
        fn for_each<F>(self, f: F) where Self: Sized, F: FnMut(Self::Item) {}
        fn fold<B, F>(self, first: B, f: F) -> B where Self: Sized, F: FnMut(B, Self::Item) -> B {}
        fn reduce<F>(self, f: F) -> Option<Self::Item> where Self: Sized, F: FnMut(Self::Item, Self::Item) -> Self::Item {}
        fn try_fold<B, F, R>(&mut self, first: B, f: F) -> R where Self: Sized, F: FnMut(B, Self::Item) -> R, R: Try<Output = B> {}
        fn try_for_each<F, R>(&mut self, f: F) -> R where Self: Sized, F: FnMut(Self::Item) -> R, R: Try<Output = ()> {}
        fn all<F>(&mut self, f: F) -> bool where Self: Sized, F: FnMut(Self::Item) -> bool {}
        fn any<F>(&mut self, f: F) -> bool where Self: Sized, F: FnMut(Self::Item) -> bool {}
        fn find<P>(&mut self, p: P) -> Option<Self::Item> where Self: Sized, P: FnMut(&Self::Item) -> bool {}
        fn find_map<B, F>(&mut self, f: F) -> Option<B> where Self: Sized, F: FnMut(Self::Item) -> Option<B> {}
        fn rposition<P: FnMut(Self::Item) -> bool>(&mut self, is_wanted: P) -> Option<usize> where Self: Sized + ExactSizeIterator + DoubleEndedIterator {}
        fn position<P>(&mut self, p: P) -> Option<usize> where Self: Sized, P: FnMut(Self::Item) -> bool {}
        fn max(self) -> Option<Self::Item> where Self: Sized, Self::Item: Ord {}
        fn min(self) -> Option<Self::Item> where Self: Sized, Self::Item: Ord {}
        fn max_by_key<B: Ord, F>(self, f: F) -> Option<Self::Item> where Self: Sized, F: FnMut(&Self::Item) -> B {}
        fn min_by_key<B: Ord, F>(self, f: F) -> Option<Self::Item> where Self: Sized, F: FnMut(&Self::Item) -> B {}
        fn max_by<F>(self, f: F) -> Option<Self::Item> where Self: Sized, F: FnMut(&Self::Item, &Self::Item) -> Ordering {}
        fn min_by<F>(self, f: F) -> Option<Self::Item> where Self: Sized, F: FnMut(&Self::Item, &Self::Item) -> Ordering {}
        fn partition<B, F>(self, f: F) -> (B, B) where Self: Sized, B: Default + Extend<Self::Item>, F: FnMut(&Self::Item) -> bool {}
        fn unzip<A, B, As, Bs>(self) -> (As, Bs) where As: Default + Extend<A>, Bs: Default + Extend<B>, Self: Sized + Iterator<Item = (A, B)> {}
        fn eq<I>(self, other: I) -> bool where I: IntoIterator, Self::Item: PartialEq<I::Item>, Self: Sized {}
        fn ne<I>(self, other: I) -> bool where I: IntoIterator, Self::Item: PartialEq<I::Item>, Self: Sized {}
        fn lt<I>(self, other: I) -> bool where I: IntoIterator, Self::Item: PartialOrd<I::Item>, Self: Sized {}
        fn le<I>(self, other: I) -> bool where I: IntoIterator, Self::Item: PartialOrd<I::Item>, Self: Sized {}
        fn gt<I>(self, other: I) -> bool where I: IntoIterator, Self::Item: PartialOrd<I::Item>, Self: Sized {}
        fn ge<I>(self, other: I) -> bool where I: IntoIterator, Self::Item: PartialOrd<I::Item>, Self: Sized {}
        fn cmp<I>(self, other: I) -> Ordering where I: IntoIterator<Item = Self::Item>, Self::Item: Ord, Self: Sized {}
        fn partial_cmp<I>(self, other: I) -> Option<Ordering> where I: IntoIterator, Self::Item: PartialOrd<I::Item>, Self: Sized {}
    }
    trait DoubleEndedIterator: Iterator {
        fn next_back(&mut self) -> Option<Self::Item>;
        fn nth_back(&mut self, n: usize) -> Option<Self::Item> {}
        fn rfold<B, F: FnMut(B, Self::Item) -> B>(self, first: B, f: F) -> B where Self: Sized {}
        fn rfind<P: FnMut(&Self::Item) -> bool>(&mut self, is_wanted: P) -> Option<Self::Item> where Self: Sized {}
        fn try_rfold<B, F: FnMut(B, Self::Item) -> R, R: Try<Output = B>>(&mut self, first: B, f: F) -> R where Self: Sized {}
    }
    trait ExactSizeIterator: Iterator { fn len(&self) -> usize {} }
    trait FusedIterator: Iterator {}
    trait IntoIterator {
        type Item;
        type IntoIter: Iterator<Item = Self::Item>;
        fn into_iter(self) -> Self::IntoIter;
    }
    trait FromIterator<A>: Sized { fn from_iter<T: IntoIterator<Item = A>>(iter: T) -> Self; }
    trait Extend<A> { fn extend<T: IntoIterator<Item = A>>(&mut self, iter: T); }
    trait Sum<A = Self>: Sized { fn sum<I: Iterator<Item = A>>(iter: I) -> Self; }
    trait Product<A = Self>: Sized { fn product<I: Iterator<Item = A>>(iter: I) -> Self; }
    trait Step: Clone + PartialOrd + Sized {}

    impl<I: Iterator> IntoIterator for I { type Item = I::Item; type IntoIter = I; }
    impl<I: Iterator + ?Sized> Iterator for &mut I { type Item = I::Item; }
    impl<I: Iterator + ?Sized> Iterator for Box<I> { type Item = I::Item; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    impl<I: Trait + ?Sized> Trait for &mut I {}
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    impl<I: Trait + ?Sized> Trait for Box<I> {}
    #[each(T: integers char)]
    impl Step for T {}
    #[each(Trait: Sum Product)]
    #[each(Item: T &T)]
    #[each(T: numbers)]
    impl Trait<Item> for T {}
    #[each(Trait: Sum Product FromIterator)]
    impl<T: Trait<U>, U> Trait<Option<U>> for Option<T> {}
    #[each(Trait: Sum Product FromIterator)]
    impl<T: Trait<U>, U, E> Trait<Result<U, E>> for Result<T, E> {}
    #[tuples(0)]
    impl<$[A] $[C: Default + Extend<A>]> FromIterator<($[A])> for ($[C]) {}
    #[tuples(0)]
    impl<$[A] $[C: Extend<A>]> Extend<($[A])> for ($[C]) {}

    #[derive(Clone, Debug)]
    struct StepBy<I> { iter: I }
    #[derive(Clone, Debug)]
    struct Skip<I> { iter: I }
    #[derive(Clone, Debug)]
    struct Take<I> { iter: I }
    #[derive(Clone, Debug, Default)]
    struct Fuse<I> { iter: I }
    #[derive(Clone, Debug)]
    struct Peekable<I: Iterator> { iter: I, peeked: Option<I::Item> }
    impl<I: Iterator> Peekable<I> { fn peek(&mut self) -> Option<&I::Item>; }
    #[each(Adapter: StepBy Skip Take Fuse Peekable)]
    impl<I: Iterator> Iterator for Adapter<I> { type Item = I::Item; }
    #[derive(Clone, Debug, Default)]
    struct Enumerate<I> { iter: I }
    impl<I: Iterator> Iterator for Enumerate<I> { type Item = (usize, I::Item); }
    #[derive(Clone, Debug, Default)]
    struct Rev<I> { iter: I }
    impl<I: DoubleEndedIterator> Iterator for Rev<I> { type Item = I::Item; }
    #[derive(Clone, Debug)]
    struct Cycle<I> { iter: I }
    impl<I: Clone + Iterator> Iterator for Cycle<I> { type Item = I::Item; }
    #[each(Adapter: StepBy Skip Take Enumerate)]
    impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Adapter<I> {}
    #[each(Adapter: Fuse Peekable Rev)]
    impl<I: DoubleEndedIterator> DoubleEndedIterator for Adapter<I> {}
    #[each(Adapter: StepBy Skip Take Enumerate Fuse Peekable)]
    impl<I: ExactSizeIterator> ExactSizeIterator for Adapter<I> {}
    #[each(Adapter: Skip Take Enumerate Peekable)]
    impl<I: FusedIterator> FusedIterator for Adapter<I> {}
    #[each(Trait: ExactSizeIterator FusedIterator)]
    impl<I: Trait + DoubleEndedIterator> Trait for Rev<I> {}
    impl<I: Iterator> FusedIterator for Fuse<I> {}
    impl<I: Clone + Iterator> FusedIterator for Cycle<I> {}

    #[derive(Clone, Debug, Default)]
    struct Copied<I> { iter: I }
    #[derive(Clone, Debug, Default)]
    struct Cloned<I> { iter: I }
    impl<'a, I: Iterator<Item = &'a T>, T: Copy + 'a> Iterator for Copied<I> { type Item = T; }
    impl<'a, I: Iterator<Item = &'a T>, T: Clone + 'a> Iterator for Cloned<I> { type Item = T; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    impl<'a, I: Trait<Item = &'a T>, T: Copy + 'a> Trait for Copied<I> {}
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    impl<'a, I: Trait<Item = &'a T>, T: Clone + 'a> Trait for Cloned<I> {}

    #[derive(Clone, Debug, Default)]
    struct Chain<A, B> { a: A, b: B }
    impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Chain<A, B> { type Item = A::Item; }
    #[each(Trait: DoubleEndedIterator FusedIterator)]
    impl<A: Trait, B: Trait<Item = A::Item>> Trait for Chain<A, B> {}
    #[derive(Clone, Debug)]
    struct Zip<A, B> { a: A, b: B }
    impl<A: Iterator, B: Iterator> Iterator for Zip<A, B> { type Item = (A::Item, B::Item); }
    #[each(Trait: ExactSizeIterator FusedIterator)]
    impl<A: Trait, B: Trait> Trait for Zip<A, B> {}
    impl<A: DoubleEndedIterator + ExactSizeIterator, B: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Zip<A, B> {}

    #[derive(Clone)]
    struct Map<I, F> { iter: I, f: F }
    impl<B, I: Iterator, F: FnMut(I::Item) -> B> Iterator for Map<I, F> { type Item = B; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    impl<B, I: Trait, F: FnMut(I::Item) -> B> Trait for Map<I, F> {}
    #[derive(Clone)]
    struct Filter<I, P> { iter: I, p: P }
    #[derive(Clone)]
    struct SkipWhile<I, P> { iter: I, p: P }
    #[derive(Clone)]
    struct TakeWhile<I, P> { iter: I, p: P }
    #[each(Adapter: Filter SkipWhile TakeWhile)]
    impl<I: Iterator, P: FnMut(&I::Item) -> bool> Iterator for Adapter<I, P> { type Item = I::Item; }
    #[each(Adapter: Filter SkipWhile TakeWhile)]
    impl<I: FusedIterator, P: FnMut(&I::Item) -> bool> FusedIterator for Adapter<I, P> {}
    impl<I: DoubleEndedIterator, P: FnMut(&I::Item) -> bool> DoubleEndedIterator for Filter<I, P> {}
    #[derive(Clone)]
    struct FilterMap<I, F> { iter: I, f: F }
    #[derive(Clone)]
    struct MapWhile<I, F> { iter: I, f: F }
    #[each(Adapter: FilterMap MapWhile)]
    impl<B, I: Iterator, F: FnMut(I::Item) -> Option<B>> Iterator for Adapter<I, F> { type Item = B; }
    #[each(Trait: DoubleEndedIterator FusedIterator)]
    impl<B, I: Trait, F: FnMut(I::Item) -> Option<B>> Trait for FilterMap<I, F> {}
    #[derive(Clone)]
    struct Inspect<I, F> { iter: I, f: F }
    impl<I: Iterator, F: FnMut(&I::Item)> Iterator for Inspect<I, F> { type Item = I::Item; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    impl<I: Trait, F: FnMut(&I::Item)> Trait for Inspect<I, F> {}
    #[each(Adapter: Map Filter SkipWhile TakeWhile FilterMap MapWhile Inspect)]
    impl<I: Debug, F> Debug for Adapter<I, F> {}
    #[derive(Clone)]
    struct Scan<I, S, F> { iter: I, f: F, state: S }
    impl<B, I: Iterator, S, F: FnMut(&mut S, I::Item) -> Option<B>> Iterator for Scan<I, S, F> { type Item = B; }
    impl<I: Debug, S: Debug, F> Debug for Scan<I, S, F> {}

    struct FlatMap<I, U: IntoIterator, F> { iter: Map<I, F>, front: Option<U::IntoIter> }
    impl<I: Iterator, U: IntoIterator, F: FnMut(I::Item) -> U> Iterator for FlatMap<I, U, F> { type Item = U::Item; }
    impl<I: FusedIterator, U: IntoIterator, F: FnMut(I::Item) -> U> FusedIterator for FlatMap<I, U, F> {}
    impl<I: DoubleEndedIterator, U: IntoIterator<IntoIter: DoubleEndedIterator>, F: FnMut(I::Item) -> U> DoubleEndedIterator for FlatMap<I, U, F> {}
    impl<I: Clone, U: Clone + IntoIterator<IntoIter: Clone>, F: Clone> Clone for FlatMap<I, U, F> {}
    impl<I: Debug, U: IntoIterator<IntoIter: Debug>, F> Debug for FlatMap<I, U, F> {}
    struct Flatten<I: Iterator<Item: IntoIterator>> { iter: I, front: Option<<I::Item as IntoIterator>::IntoIter> }
    impl<I: Iterator, U: Iterator> Iterator for Flatten<I> where I::Item: IntoIterator<IntoIter = U, Item = U::Item> { type Item = U::Item; }
    impl<I: FusedIterator, U: Iterator> FusedIterator for Flatten<I> where I::Item: IntoIterator<IntoIter = U, Item = U::Item> {}
    impl<I: DoubleEndedIterator, U: DoubleEndedIterator> DoubleEndedIterator for Flatten<I> where I::Item: IntoIterator<IntoIter = U, Item = U::Item> {}
    #[each(Trait: Clone Debug)]
    impl<I: Trait + Iterator, U: Trait + Iterator> Trait for Flatten<I> where I::Item: IntoIterator<IntoIter = U, Item = U::Item> {}
    impl<I: Default + Iterator<Item: IntoIterator>> Default for Flatten<I> {}

    struct Empty<T> { of: PhantomData<fn() -> T> }
    #[each(Trait: Clone Debug Default)]
    impl<T> Trait for Empty<T> {}
    #[derive(Clone, Debug)]
    struct Once<T> { item: Option<T> }
    #[each(Source: Empty Once option::IntoIter result::IntoIter vec::IntoIter vec_deque::IntoIter btree_set::IntoIter)]
    impl<T> Iterator for Source<T> { type Item = T; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    #[each(Source: Empty Once option::IntoIter result::IntoIter vec::IntoIter vec_deque::IntoIter btree_set::IntoIter)]
    impl<T> Trait for Source<T> {}
    #[derive(Clone, Debug)]
    struct Repeat<T> { item: T }
    impl<T: Clone> Iterator for Repeat<T> { type Item = T; }
    #[each(Trait: DoubleEndedIterator FusedIterator)]
    impl<T: Clone> Trait for Repeat<T> {}
    #[derive(Clone, Copy)]
    struct RepeatWith<F> { f: F }
    impl<T, F: FnMut() -> T> Iterator for RepeatWith<F> { type Item = T; }
    impl<T, F: FnMut() -> T> FusedIterator for RepeatWith<F> {}
    #[derive(Clone)]
    struct FromFn<F> { f: F }
    impl<T, F: FnMut() -> Option<T>> Iterator for FromFn<F> { type Item = T; }
    #[each(Source: RepeatWith FromFn)]
    impl<F> Debug for Source<F> {}
    #[derive(Clone)]
    struct Successors<T, F> { next: Option<T>, f: F }
    impl<T, F: FnMut(&T) -> Option<T>> Iterator for Successors<T, F> { type Item = T; }
    impl<T, F: FnMut(&T) -> Option<T>> FusedIterator for Successors<T, F> {}
    impl<T: Debug, F> Debug for Successors<T, F> {}
    fn empty<T>() -> Empty<T>;
    fn once<T>(value: T) -> Once<T>;
    fn repeat<T: Clone>(value: T) -> Repeat<T>;
    fn repeat_with<T, F: FnMut() -> T>(f: F) -> RepeatWith<F>;
    #[short]
    fn from_fn<T, F: FnMut() -> Option<T>>(f: F) -> FromFn<F>;
    fn successors<T, F: FnMut(&T) -> Option<T>>(first: Option<T>, f: F) -> Successors<T, F>;
    fn zip<A: IntoIterator, B: IntoIterator>(a: A, b: B) -> Zip<A::IntoIter, B::IntoIter>;
}
