// Slices, arrays and vectors.

mod slice {
    impl<T> [T] {
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn first(&self) -> Option<&T>;
        fn last(&self) -> Option<&T>;
        fn first_mut(&mut self) -> Option<&mut T>;
        fn last_mut(&mut self) -> Option<&mut T>;
        fn split_first(&self) -> Option<(&T, &[T])>;
        fn split_last(&self) -> Option<(&T, &[T])>;
        fn split_at(&self, middle: usize) -> (&[T], &[T]);
        fn split_at_mut(&mut self, middle: usize) -> (&mut [T], &mut [T]);
        fn get<I: SliceIndex<Self>>(&self, index: I) -> Option<&I::Output>;
        fn get_mut<I: SliceIndex<Self>>(&mut self, index: I) -> Option<&mut I::Output>;
        fn as_ptr(&self) -> *const T;
        fn as_mut_ptr(&mut self) -> *mut T;
        fn iter(&self) -> Iter<'_, T>;
        fn iter_mut(&mut self) -> IterMut<'_, T>;
        fn windows(&self, size: usize) -> Windows<'_, T>;
        fn chunks(&self, size: usize) -> Chunks<'_, T>;
        fn swap(&mut self, a: usize, b: usize);
        fn reverse(&mut self);
        fn fill(&mut self, value: T) where T: Clone;
        fn contains(&self, value: &T) -> bool where T: PartialEq;
        fn starts_with(&self, start: &[T]) -> bool where T: PartialEq;
        fn ends_with(&self, end: &[T]) -> bool where T: PartialEq;
        fn binary_search(&self, value: &T) -> Result<usize, usize> where T: Ord;
        fn sort(&mut self) where T: Ord;
        fn sort_unstable(&mut self) where T: Ord;
        fn sort_by<F: FnMut(&T, &T) -> Ordering>(&mut self, compare: F);
        fn sort_unstable_by<F: FnMut(&T, &T) -> Ordering>(&mut self, compare: F);
        fn sort_by_key<K, F>(&mut self, f: F) where F: FnMut(&T) -> K, K: Ord;
        fn copy_from_slice(&mut self, source: &[T]) where T: Copy;
        fn clone_from_slice(&mut self, source: &[T]) where T: Clone;
        fn to_vec(&self) -> Vec<T> where T: Clone;
        fn into_vec(self: Box<Self>) -> Vec<T>;
        fn join<Separator>(&self, separator: Separator) -> <Self as Join<Separator>>::Output where Self: Join<Separator>;
        fn concat<Item: ?Sized>(&self) -> <Self as Concat<Item>>::Output where Self: Concat<Item>;
    }
    fn from_ref<T>(value: &T) -> &[T];
    unsafe fn from_raw_parts<'a, T>(start: *const T, length: usize) -> &'a [T];

    trait Join<Separator> { type Output; }
    impl<S: Borrow<str>> Join<&str> for [S] { type Output = String; }
    #[each(Separator: &T &[T])]
    impl<T: Clone, V: Borrow<[T]>> Join<Separator> for [V] { type Output = Vec<T>; }
    trait Concat<Item: ?Sized> { type Output; }
    impl<S: Borrow<str>> Concat<str> for [S] { type Output = String; }
    impl<T: Clone, V: Borrow<[T]>> Concat<T> for [V] { type Output = Vec<T>; }

    unsafe trait SliceIndex<T: ?Sized> { type Output: ?Sized; }
    impl<T> SliceIndex<[T]> for usize { type Output = T; }
    #[each(Ranged: Range<usize> RangeInclusive<usize> RangeFrom<usize> RangeTo<usize> RangeToInclusive<usize> RangeFull)]
    impl<T> SliceIndex<[T]> for Ranged { type Output = [T]; }
    #[each(Ranged: Range<usize> RangeInclusive<usize> RangeFrom<usize> RangeTo<usize> RangeToInclusive<usize> RangeFull)]
    impl SliceIndex<str> for Ranged { type Output = str; }
    #[each(Sequence: [T] Vec<T>)]
    impl<T, I: SliceIndex<[T]>> Index<I> for Sequence { type Output = I::Output; }
    #[each(Sequence: [T] Vec<T>)]
    impl<T, I: SliceIndex<[T]>> IndexMut<I> for Sequence {}

    #[short]
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { items: &'a [T] }
    #[short]
    #[derive(Debug)]
    struct IterMut<'a, T: 'a> { items: &'a mut [T] }
    impl<'a, T> Iter<'a, T> { fn as_slice(&self) -> &'a [T]; }
    #[each(Source: Iter IterMut)]
    impl<T> AsRef<[T]> for Source<'_, T> {}
    #[each(Source: Iter IterMut vec_deque::Iter vec_deque::IterMut btree_set::Iter hash_set::Iter)]
    impl<T> Default for Source<'_, T> {}
    #[each(Source: Iter option::Iter result::Iter vec_deque::Iter btree_set::Iter hash_set::Iter)]
    impl<'a, T> Iterator for Source<'a, T> { type Item = &'a T; }
    #[each(Source: IterMut option::IterMut result::IterMut vec_deque::IterMut)]
    impl<'a, T> Iterator for Source<'a, T> { type Item = &'a mut T; }
    #[derive(Debug)]
    struct Windows<'a, T: 'a> { items: &'a [T] }
    #[derive(Debug)]
    struct Chunks<'a, T: 'a> { items: &'a [T] }
    #[each(Source: Windows Chunks)]
    impl<'a, T> Iterator for Source<'a, T> { type Item = &'a [T]; }
    #[each(Source: Iter Windows Chunks option::Iter result::Iter vec_deque::Iter btree_set::Iter hash_set::Iter)]
    impl<T> Clone for Source<'_, T> {}
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    #[each(Source: Iter IterMut Windows Chunks Drain option::Iter option::IterMut result::Iter result::IterMut vec_deque::Iter vec_deque::IterMut btree_set::Iter)]
    impl<T> Trait for Source<'_, T> {}
    #[each(Sequence: [T] Vec<T>)]
    impl<'a, T> IntoIterator for &'a Sequence { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    #[each(Sequence: [T] Vec<T>)]
    impl<'a, T> IntoIterator for &'a mut Sequence { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; }
    impl<T> !Iterator for [T] {}
    impl<T> !Iterator for Box<[T]> {}
    impl<T> !Iterator for &Box<[T]> {}
    impl<T> !Iterator for &mut Box<[T]> {}
}

mod array {
    impl<T, const N: usize> [T; N] {
        fn map<F: FnMut(T) -> U, U>(self, f: F) -> [U; N];
        fn as_slice(&self) -> &[T];
        fn as_mut_slice(&mut self) -> &mut [T];
    }
    fn from_fn<T, const N: usize, F: FnMut(usize) -> T>(f: F) -> [T; N];
    impl<T, I, const N: usize> Index<I> for [T; N] where [T]: Index<I> { type Output = <[T] as Index<I>>::Output; }
    impl<T, I, const N: usize> IndexMut<I> for [T; N] where [T]: IndexMut<I> {}
    #[derive(Clone, Copy, Debug)]
    struct TryFromSliceError { kind: () }
    impl From<Infallible> for TryFromSliceError {}
    #[derive(Clone, Debug)]
    struct IntoIter<T, const N: usize> { items: [T; N] }
    impl<T, const N: usize> Iterator for IntoIter<T, N> { type Item = T; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator Default Drop)]
    impl<T, const N: usize> Trait for IntoIter<T, N> {}
    impl<T, const N: usize> IntoIterator for [T; N] { type Item = T; type IntoIter = IntoIter<T, N>; }
    impl<'a, T, const N: usize> IntoIterator for &'a [T; N] { type Item = &'a T; type IntoIter = slice::Iter<'a, T>; }
    impl<'a, T, const N: usize> IntoIterator for &'a mut [T; N] { type Item = &'a mut T; type IntoIter = slice::IterMut<'a, T>; }
}

mod vec {
    #[private]
    struct Capacity { value: (usize,) }
    #[private]
    struct RawVecInner { pointer: Unique<u8>, capacity: Capacity }
    #[private]
    struct RawVec<T> { inner: RawVecInner, owns: PhantomData<T> }
    #[derive(Debug, Eq, PartialOrd, Ord, Hash)]
    struct Vec<T> { buffer: RawVec<T>, length: usize }
    impl<T> Vec<T> {
        fn new() -> Self;
        fn with_capacity(capacity: usize) -> Self;
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn capacity(&self) -> usize;
        fn reserve(&mut self, more: usize);
        fn push(&mut self, value: T);
        fn pop(&mut self) -> Option<T>;
        fn insert(&mut self, index: usize, value: T);
        fn remove(&mut self, index: usize) -> T;
        fn swap_remove(&mut self, index: usize) -> T;
        fn clear(&mut self);
        fn truncate(&mut self, length: usize);
        fn append(&mut self, other: &mut Self);
        fn split_off(&mut self, at: usize) -> Self;
        fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
        fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_, T>;
        fn as_slice(&self) -> &[T];
        fn as_mut_slice(&mut self) -> &mut [T];
        fn as_ptr(&self) -> *const T;
        fn as_mut_ptr(&mut self) -> *mut T;
        fn into_boxed_slice(self) -> Box<[T]>;
    }
    impl<T: Clone> Vec<T> {
        fn resize(&mut self, length: usize, value: T);
        fn extend_from_slice(&mut self, other: &[T]);
    }
    impl<T: PartialEq> Vec<T> { fn dedup(&mut self); }
    fn from_elem<T: Clone>(value: T, length: usize) -> Vec<T>;
    fn from_array<T, const N: usize>(values: [T; N]) -> Vec<T>;

    impl<T: Clone> Clone for Vec<T> where Global: Clone {}
    #[each(Trait: Default Drop DerefMut)]
    impl<T> Trait for Vec<T> {}
    impl<T> Deref for Vec<T> { type Target = [T]; }
    #[each(Trait: AsRef AsMut Borrow BorrowMut)]
    impl<T> Trait<[T]> for Vec<T> {}
    #[each(Trait: AsRef AsMut)]
    impl<T> Trait<Vec<T>> for Vec<T> {}
    #[each(Other: Vec<U> [U] &[U])]
    impl<T: PartialEq<U>, U> PartialEq<Other> for Vec<T> {}
    impl<T: PartialEq<U>, U> PartialEq<&mut [U]> for Vec<T> {}
    impl<T: PartialEq<U>, U, const N: usize> PartialEq<&[U; N]> for Vec<T> {}
    #[each(Slice: [T] &[T])]
    impl<T: PartialEq<U>, U> PartialEq<Vec<U>> for Slice {}
    impl<T: PartialEq<U>, U> PartialEq<Vec<U>> for &mut [T] {}
    impl<T: Clone> From<&[T]> for Vec<T> {}
    impl<T: Clone> From<&mut [T]> for Vec<T> {}
    impl<T: Clone, const N: usize> From<&[T; N]> for Vec<T> {}
    impl<T: Clone, const N: usize> From<&mut [T; N]> for Vec<T> {}
    #[each(Sequence: Vec VecDeque)]
    impl<T, const N: usize> From<[T; N]> for Sequence<T> {}
    #[each(Source: Box<[T]> VecDeque<T>)]
    impl<T> From<Source> for Vec<T> {}
    #[each(Text: &str String)]
    impl From<Text> for Vec<u8> {}
    impl<T, const N: usize> TryFrom<Vec<T>> for [T; N] { type Error = Vec<T>; }
    #[each(Trait: FromIterator Extend)]
    #[each(Sequence: Vec VecDeque)]
    impl<T> Trait<T> for Sequence<T> {}
    #[each(Sequence: Vec VecDeque)]
    impl<'a, T: Copy + 'a> Extend<&'a T> for Sequence<T> {}

    #[short]
    #[derive(Clone, Debug)]
    struct IntoIter<T> { items: Vec<T> }
    #[each(Trait: Default Drop)]
    impl<T> Trait for IntoIter<T> {}
    impl<T> IntoIterator for Vec<T> { type Item = T; type IntoIter = IntoIter<T>; }
    #[derive(Debug)]
    struct Drain<'a, T: 'a> { items: slice::Iter<'a, T>, from: NonNull<Vec<T>> }
    impl<T> Iterator for Drain<'_, T> { type Item = T; }
    impl<T> Drop for Drain<'_, T> {}
    #[each(Trait: Send Sync)]
    impl<T: Trait> Trait for Drain<'_, T> {}
    #[each(Source: IntoIter<T> Drain<'_,T>)]
    impl<T> AsRef<[T]> for Source {}
}
