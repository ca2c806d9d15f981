// The rarer members of slices, strings and collections.

mod slice {
    impl<T> [T] {
        unsafe fn get_unchecked<I: SliceIndex<[T]>>(&self, index: I) -> &I::Output;
        unsafe fn get_unchecked_mut<I: SliceIndex<[T]>>(&mut self, index: I) -> &mut I::Output;
        fn binary_search_by<'a, F: FnMut(&'a T) -> cmp::Ordering>(&'a self, f: F) -> Result<usize, usize>;
        fn binary_search_by_key<'a, B: Ord, F: FnMut(&'a T) -> B>(&'a self, key: &B, f: F) -> Result<usize, usize>;
        fn partition_point<P: FnMut(&T) -> bool>(&self, is_before: P) -> usize;
        fn chunks_mut(&mut self, size: usize) -> ChunksMut<'_, T>;
        fn chunks_exact(&self, size: usize) -> ChunksExact<'_, T>;
        fn chunks_exact_mut(&mut self, size: usize) -> ChunksExactMut<'_, T>;
        fn copy_within<R: RangeBounds<usize>>(&mut self, source: R, target: usize) where T: Copy;
        fn fill_with<F: FnMut() -> T>(&mut self, f: F);
        fn repeat(&self, count: usize) -> Vec<T> where T: Copy;
        fn swap_with_slice(&mut self, other: &mut [T]);
        fn rotate_left(&mut self, count: usize);
        fn rotate_right(&mut self, count: usize);
        fn sort_unstable_by_key<K: Ord, F: FnMut(&T) -> K>(&mut self, f: F);
        fn sort_by_cached_key<K: Ord, F: FnMut(&T) -> K>(&mut self, f: F);
        fn split_first_mut(&mut self) -> Option<(&mut T, &mut [T])>;
        fn split_last_mut(&mut self) -> Option<(&mut T, &mut [T])>;
    }
    impl [u8] {
        fn is_ascii(&self) -> bool;
        fn eq_ignore_ascii_case(&self, other: &[u8]) -> bool;
    }
    impl str {
        fn is_ascii(&self) -> bool;
        fn eq_ignore_ascii_case(&self, other: &str) -> bool;
    }
    unsafe fn from_raw_parts_mut<'a, T>(start: *mut T, length: usize) -> &'a mut [T];
    impl<T> SliceIndex<[T]> for (Bound<usize>, Bound<usize>) { type Output = [T]; }
    impl SliceIndex<str> for (Bound<usize>, Bound<usize>) { type Output = str; }
    fn from_mut<T>(value: &mut T) -> &mut [T];
    #[derive(Debug)]
    struct ChunksMut<'a, T: 'a> { items: &'a mut [T] }
    #[derive(Debug)]
    struct ChunksExact<'a, T: 'a> { items: &'a [T] }
    #[derive(Debug)]
    struct ChunksExactMut<'a, T: 'a> { items: &'a mut [T] }
    impl<'a, T> Iterator for ChunksExact<'a, T> { type Item = &'a [T]; }
    #[each(Source: ChunksMut ChunksExactMut)]
    impl<'a, T> Iterator for Source<'a, T> { type Item = &'a mut [T]; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator)]
    #[each(Source: ChunksMut ChunksExact ChunksExactMut)]
    impl<T> Trait for Source<'_, T> {}
    impl<T> Clone for ChunksExact<'_, T> {}
    impl<'a, T> ChunksExact<'a, T> { fn remainder(&self) -> &'a [T]; }
    impl<'a, T> IterMut<'a, T> {
        fn as_slice(&self) -> &[T];
        fn into_slice(self) -> &'a mut [T];
    }
}

mod vec {
    impl<T> Vec<T> {
        unsafe fn set_len(&mut self, length: usize);
        unsafe fn from_raw_parts(start: *mut T, length: usize, capacity: usize) -> Self;
        fn resize_with<F: FnMut() -> T>(&mut self, length: usize, f: F);
        fn retain_mut<F: FnMut(&mut T) -> bool>(&mut self, f: F);
        fn dedup_by<F: FnMut(&mut T, &mut T) -> bool>(&mut self, f: F);
        fn dedup_by_key<F: FnMut(&mut T) -> K, K: PartialEq>(&mut self, f: F);
        fn leak<'a>(self) -> &'a mut [T];
    }
    #[each(Owner: Vec VecDeque BinaryHeap)]
    impl<T> Owner<T> {
        fn reserve_exact(&mut self, more: usize);
        fn shrink_to(&mut self, capacity: usize);
        fn shrink_to_fit(&mut self);
    }
    #[each(Owner: VecDeque BinaryHeap)]
    impl<T> Owner<T> {
        fn capacity(&self) -> usize;
        fn reserve(&mut self, more: usize);
    }
    impl<T> Drain<'_, T> { fn as_slice(&self) -> &[T]; }
    impl<T> IntoIter<T> {
        fn as_slice(&self) -> &[T];
        fn as_mut_slice(&mut self) -> &mut [T];
    }
}

mod collections::vec_deque {
    impl<T> VecDeque<T> {
        fn append(&mut self, other: &mut Self);
        fn as_slices(&self) -> (&[T], &[T]);
        fn as_mut_slices(&mut self) -> (&mut [T], &mut [T]);
        fn make_contiguous(&mut self) -> &mut [T];
        fn contains(&self, value: &T) -> bool where T: PartialEq;
        fn get_mut(&mut self, index: usize) -> Option<&mut T>;
        fn front_mut(&mut self) -> Option<&mut T>;
        fn back_mut(&mut self) -> Option<&mut T>;
        fn insert(&mut self, index: usize, value: T);
        fn remove(&mut self, index: usize) -> Option<T>;
        fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
        fn swap(&mut self, first: usize, second: usize);
        fn truncate(&mut self, length: usize);
    }
}

mod collections::binary_heap {
    impl<T> BinaryHeap<T> {
        fn clear(&mut self);
        fn into_vec(self) -> Vec<T>;
    }
}

mod collections::linked_list {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct LinkedList<T> { head: Option<NonNull<T>>, owns: PhantomData<Box<(T,)>> }
    #[each(Trait: Send Sync)]
    unsafe impl<T: Trait> Trait for LinkedList<T> {}
    #[each(Trait: Default Drop)]
    impl<T> Trait for LinkedList<T> {}
    #[each(Trait: FromIterator Extend)]
    impl<T> Trait<T> for LinkedList<T> {}
    impl<'a, T: 'a + Copy> Extend<&'a T> for LinkedList<T> {}
    impl<T, const N: usize> From<[T; N]> for LinkedList<T> {}
    impl<T> LinkedList<T> {
        fn new() -> Self;
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn clear(&mut self);
        fn append(&mut self, other: &mut Self);
        fn front(&self) -> Option<&T>;
        fn back(&self) -> Option<&T>;
        fn push_front(&mut self, value: T);
        fn push_back(&mut self, value: T);
        fn pop_front(&mut self) -> Option<T>;
        fn pop_back(&mut self) -> Option<T>;
        fn iter(&self) -> Iter<'_, T>;
        fn iter_mut(&mut self) -> IterMut<'_, T>;
    }
    impl<T> IntoIterator for LinkedList<T> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T> IntoIterator for &'a LinkedList<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    impl<'a, T> IntoIterator for &'a mut LinkedList<T> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; }
    #[derive(Clone, Debug)]
    struct IntoIter<T> { items: LinkedList<T> }
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { items: &'a [T] }
    #[derive(Debug)]
    struct IterMut<'a, T: 'a> { items: &'a mut [T] }
    impl<T> Iterator for IntoIter<T> { type Item = T; }
    impl<'a, T> Iterator for Iter<'a, T> { type Item = &'a T; }
    impl<'a, T> Iterator for IterMut<'a, T> { type Item = &'a mut T; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator Default)]
    #[each(Source: IntoIter<T> Iter<'_,T> IterMut<'_,T>)]
    impl<T> Trait for Source {}
    impl<T> Clone for Iter<'_, T> {}
}

mod collections::hash_map {
    impl<K, V, S> HashMap<K, V, S> {
        fn capacity(&self) -> usize;
        fn hasher(&self) -> &S;
        fn with_hasher(hasher: S) -> Self;
        fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self;
    }
    impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
        fn reserve(&mut self, more: usize);
        fn shrink_to_fit(&mut self);
        fn get_key_value<Q: ?Sized>(&self, key: &Q) -> Option<(&K, &V)> where K: Borrow<Q>, Q: Hash + Eq;
        fn remove_entry<Q: ?Sized>(&mut self, key: &Q) -> Option<(K, V)> where K: Borrow<Q>, Q: Hash + Eq;
    }
    impl<'a, K, V> VacantEntry<'a, K, V> { fn key(&self) -> &K; }
    impl<'a, K, V> OccupiedEntry<'a, K, V> {
        fn key(&self) -> &K;
        fn insert(&mut self, value: V) -> V;
        fn remove(self) -> V;
    }
}

mod collections::hash_set {
    impl<T, S> HashSet<T, S> {
        fn capacity(&self) -> usize;
        fn with_hasher(hasher: S) -> Self;
        fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self;
        fn retain<F: FnMut(&T) -> bool>(&mut self, f: F);
    }
    impl<T: Eq + Hash, S: BuildHasher> HashSet<T, S> {
        fn reserve(&mut self, more: usize);
        fn is_disjoint(&self, other: &Self) -> bool;
        fn is_subset(&self, other: &Self) -> bool;
        fn is_superset(&self, other: &Self) -> bool;
    }
}

mod collections::btree_map {
    impl<K, V> BTreeMap<K, V> {
        fn clear(&mut self);
        fn append(&mut self, other: &mut Self) where K: Ord;
        fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, f: F) where K: Ord;
        fn first_key_value(&self) -> Option<(&K, &V)> where K: Ord;
        fn last_key_value(&self) -> Option<(&K, &V)> where K: Ord;
        fn pop_first(&mut self) -> Option<(K, V)> where K: Ord;
        fn pop_last(&mut self) -> Option<(K, V)> where K: Ord;
    }
}

mod collections::btree_set {
    impl<T> BTreeSet<T> {
        fn clear(&mut self);
        fn first(&self) -> Option<&T> where T: Ord;
        fn last(&self) -> Option<&T> where T: Ord;
        fn is_disjoint(&self, other: &Self) -> bool where T: Ord;
        fn is_subset(&self, other: &Self) -> bool where T: Ord;
        fn is_superset(&self, other: &Self) -> bool where T: Ord;
    }
}

mod str {
    impl str {
        fn as_mut_ptr(&mut self) -> *mut u8;
        fn is_char_boundary(&self, index: usize) -> bool;
        unsafe fn get_unchecked<I: SliceIndex<str>>(&self, index: I) -> &I::Output;
        fn trim_start_matches<P: Pattern>(&self, pattern: P) -> &str;
        fn to_ascii_lowercase(&self) -> String;
        fn to_ascii_uppercase(&self) -> String;
    }
    unsafe fn from_utf8_unchecked(bytes: &[u8]) -> &str;
    unsafe fn from_utf8_unchecked_mut(bytes: &mut [u8]) -> &mut str;
    impl Utf8Error {
        fn valid_up_to(&self) -> usize;
        fn error_len(&self) -> Option<usize>;
    }
    impl char {
        const MAX: char;
        unsafe fn from_u32_unchecked(code: u32) -> char;
        fn encode_utf8(self, target: &mut [u8]) -> &mut str;
        fn from_digit(digit: u32, radix: u32) -> Option<char>;
        fn is_control(self) -> bool;
    }
    impl String {
        fn as_mut_str(&mut self) -> &mut str;
        unsafe fn as_mut_vec(&mut self) -> &mut Vec<u8>;
        unsafe fn from_utf8_unchecked(bytes: Vec<u8>) -> String;
        fn capacity(&self) -> usize;
        fn reserve(&mut self, more: usize);
        fn shrink_to_fit(&mut self);
        fn insert_str(&mut self, index: usize, text: &str);
    }
    impl FromUtf8Error { fn into_bytes(self) -> Vec<u8>; }
}

mod option {
    impl<T> Option<T> {
        fn xor(self, other: Option<T>) -> Option<T>;
        unsafe fn unwrap_unchecked(self) -> T;
        fn is_none_or(self, f: impl FnOnce(T) -> bool) -> bool;
    }
    impl<T, E> Result<T, E> {
        fn as_deref(&self) -> Result<&T::Target, &E> where T: Deref;
        fn as_deref_mut(&mut self) -> Result<&mut T::Target, &mut E> where T: DerefMut;
        fn map_or_else<U, D: FnOnce(E) -> U, F: FnOnce(T) -> U>(self, otherwise: D, f: F) -> U;
        fn is_ok_and<F: FnOnce(T) -> bool>(self, f: F) -> bool;
    }
}

mod iter {
    #[each(Trait: DoubleEndedIterator ExactSizeIterator)]
    impl<T: Clone> Trait for Take<Repeat<T>> {}
    impl<A, F: FnMut() -> A> ExactSizeIterator for Take<RepeatWith<F>> {}
}

mod borrow {
    impl<'a, T> From<Cow<'a, [T]>> for Vec<T> where [T]: ToOwned<Owned = Vec<T>> {}
    #[each(Shared: Rc Arc)]
    impl<'a, B: ToOwned + ?Sized> From<Cow<'a, B>> for Shared<B> where Shared<B>: From<&'a B> + From<B::Owned> {}
}

mod fmt {
    impl<'a> Formatter<'a> {
        fn debug_set<'b>(&'b mut self) -> DebugSet<'b, 'a>;
        fn debug_map<'b>(&'b mut self) -> DebugMap<'b, 'a>;
        fn width(&self) -> Option<usize>;
        fn precision(&self) -> Option<usize>;
        fn fill(&self) -> char;
        fn sign_plus(&self) -> bool;
        fn pad_integral(&mut self, is_nonnegative: bool, prefix: &str, digits: &str) -> Result;
    }
    struct DebugSet<'a, 'b: 'a> { formatter: &'a mut Formatter<'b> }
    struct DebugMap<'a, 'b: 'a> { formatter: &'a mut Formatter<'b> }
    impl<'a, 'b: 'a> DebugSet<'a, 'b> {
        fn entry(&mut self, entry: &dyn Debug) -> &mut Self;
        fn entries<D: Debug, I: IntoIterator<Item = D>>(&mut self, entries: I) -> &mut Self;
        fn finish(&mut self) -> Result;
    }
    impl<'a, 'b: 'a> DebugMap<'a, 'b> {
        fn entry(&mut self, key: &dyn Debug, value: &dyn Debug) -> &mut Self;
        fn entries<K: Debug, V: Debug, I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) -> &mut Self;
        fn finish(&mut self) -> Result;
    }
}

mod cmp {
    impl Ordering {
        fn is_eq(self) -> bool;
        fn is_ne(self) -> bool;
        fn is_lt(self) -> bool;
        fn is_le(self) -> bool;
        fn is_gt(self) -> bool;
        fn is_ge(self) -> bool;
    }
}
