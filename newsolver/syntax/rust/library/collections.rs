// Maps, sets and queues.

mod collections {
    use hash_map::HashMap;
    use hash_set::HashSet;
    use btree_map::BTreeMap;
    use btree_set::BTreeSet;
    use vec_deque::VecDeque;
    use binary_heap::BinaryHeap;
    use linked_list::LinkedList;
}

mod collections::hash_map {
    use hash::RandomState;
    use hash::DefaultHasher;
    #[private]
    struct Buckets { control: NonNull<u8> }
    #[private]
    struct Table<T> { buckets: Buckets, owns: PhantomData<T> }
    #[each(Trait: Send Sync)]
    unsafe impl<T: Trait> Trait for Table<T> {}
    #[private]
    struct Hashed<K, V, S> { hasher: S, table: Table<(K, V)> }
    #[derive(Clone)]
    struct HashMap<K, V, S = RandomState> { base: Hashed<K, V, S> }
    impl<K, V> HashMap<K, V, RandomState> {
        fn new() -> Self;
        fn with_capacity(capacity: usize) -> Self;
    }
    impl<K, V, S> HashMap<K, V, S> {
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn clear(&mut self);
        fn iter(&self) -> Iter<'_, K, V>;
        fn iter_mut(&mut self) -> IterMut<'_, K, V>;
        fn keys(&self) -> Keys<'_, K, V>;
        fn values(&self) -> Values<'_, K, V>;
        fn values_mut(&mut self) -> ValuesMut<'_, K, V>;
        fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, f: F);
    }
    impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
        fn insert(&mut self, key: K, value: V) -> Option<V>;
        fn entry(&mut self, key: K) -> Entry<'_, K, V>;
        fn get<Q: ?Sized>(&self, key: &Q) -> Option<&V> where K: Borrow<Q>, Q: Hash + Eq;
        fn get_mut<Q: ?Sized>(&mut self, key: &Q) -> Option<&mut V> where K: Borrow<Q>, Q: Hash + Eq;
        fn contains_key<Q: ?Sized>(&self, key: &Q) -> bool where K: Borrow<Q>, Q: Hash + Eq;
        fn remove<Q: ?Sized>(&mut self, key: &Q) -> Option<V> where K: Borrow<Q>, Q: Hash + Eq;
    }
    impl<K: Debug, V: Debug, S> Debug for HashMap<K, V, S> {}
    impl<K, V, S: Default> Default for HashMap<K, V, S> {}
    #[each(Trait: PartialEq Eq)]
    impl<K: Eq + Hash, V: Trait, S: BuildHasher> Trait for HashMap<K, V, S> {}
    impl<K: Eq + Hash + Borrow<Q>, Q: ?Sized + Eq + Hash, V, S: BuildHasher> Index<&Q> for HashMap<K, V, S> { type Output = V; }
    impl<K: Eq + Hash, V, const N: usize> From<[(K, V); N]> for HashMap<K, V, RandomState> {}
    impl<K: Eq + Hash, V, S: BuildHasher + Default> FromIterator<(K, V)> for HashMap<K, V, S> {}
    impl<K: Eq + Hash, V, S: BuildHasher> Extend<(K, V)> for HashMap<K, V, S> {}
    impl<'a, K: Eq + Hash + Copy, V: Copy, S: BuildHasher> Extend<(&'a K, &'a V)> for HashMap<K, V, S> {}
    impl<K, V, S> IntoIterator for HashMap<K, V, S> { type Item = (K, V); type IntoIter = IntoIter<K, V>; }
    impl<'a, K, V, S> IntoIterator for &'a HashMap<K, V, S> { type Item = (&'a K, &'a V); type IntoIter = Iter<'a, K, V>; }
    impl<'a, K, V, S> IntoIterator for &'a mut HashMap<K, V, S> { type Item = (&'a K, &'a mut V); type IntoIter = IterMut<'a, K, V>; }

    #[derive(Debug)]
    enum Entry<'a, K: 'a, V: 'a> { Occupied(OccupiedEntry<'a, K, V>), Vacant(VacantEntry<'a, K, V>) }
    #[derive(Debug)]
    struct OccupiedEntry<'a, K: 'a, V: 'a> { entry: &'a mut (K, V) }
    struct VacantEntry<'a, K: 'a, V: 'a> { entry: &'a mut (K, V) }
    impl<K: Debug, V> Debug for VacantEntry<'_, K, V> {}
    impl<'a, K, V> Entry<'a, K, V> {
        fn or_insert(self, value: V) -> &'a mut V;
        fn or_insert_with<F: FnOnce() -> V>(self, f: F) -> &'a mut V;
        fn and_modify<F: FnOnce(&mut V)>(self, f: F) -> Self;
    }
    impl<'a, K, V: Default> Entry<'a, K, V> { fn or_default(self) -> &'a mut V; }
    impl<'a, K, V> OccupiedEntry<'a, K, V> {
        fn get(&self) -> &V;
        fn get_mut(&mut self) -> &mut V;
        fn into_mut(self) -> &'a mut V;
    }
    impl<'a, K, V> VacantEntry<'a, K, V> { fn insert(self, value: V) -> &'a mut V; }

    #[derive(Debug)]
    struct IntoIter<K, V> { entries: Vec<(K, V)> }
    #[derive(Debug)]
    struct Iter<'a, K: 'a, V: 'a> { entries: &'a [(K, V)] }
    #[derive(Debug)]
    struct IterMut<'a, K: 'a, V: 'a> { entries: &'a mut [(K, V)] }
    struct Keys<'a, K: 'a, V: 'a> { entries: &'a [(K, V)] }
    struct Values<'a, K: 'a, V: 'a> { entries: &'a [(K, V)] }
    struct ValuesMut<'a, K: 'a, V: 'a> { entries: &'a mut [(K, V)] }
    #[each(map: hash_map btree_map)]
    impl<K, V> Iterator for map::IntoIter<K, V> { type Item = (K, V); }
    #[each(map: hash_map btree_map)]
    impl<'a, K, V> Iterator for map::Iter<'a, K, V> { type Item = (&'a K, &'a V); }
    #[each(map: hash_map btree_map)]
    impl<'a, K, V> Iterator for map::IterMut<'a, K, V> { type Item = (&'a K, &'a mut V); }
    #[each(map: hash_map btree_map)]
    impl<'a, K, V> Iterator for map::Keys<'a, K, V> { type Item = &'a K; }
    #[each(map: hash_map btree_map)]
    impl<'a, K, V> Iterator for map::Values<'a, K, V> { type Item = &'a V; }
    #[each(map: hash_map btree_map)]
    impl<'a, K, V> Iterator for map::ValuesMut<'a, K, V> { type Item = &'a mut V; }
    #[each(Trait: ExactSizeIterator FusedIterator Default)]
    #[each(Source: IntoIter<K,V> Iter<'_,K,V> IterMut<'_,K,V> Keys<'_,K,V> Values<'_,K,V> ValuesMut<'_,K,V>)]
    #[each(map: hash_map btree_map)]
    impl<K, V> Trait for map::Source {}
    #[each(Source: Iter Keys Values)]
    #[each(map: hash_map btree_map)]
    impl<K, V> Clone for map::Source<'_, K, V> {}
    #[each(map: hash_map btree_map)]
    impl<K: Debug, V> Debug for map::Keys<'_, K, V> {}
    #[each(Source: Values ValuesMut)]
    #[each(map: hash_map btree_map)]
    impl<K, V: Debug> Debug for map::Source<'_, K, V> {}
}

mod collections::btree_map {
    #[private]
    struct TreeRoot<K, V> { node: NonNull<(K, V)>, sort: PhantomData<((),)> }
    #[each(Trait: Send Sync)]
    unsafe impl<K: Trait, V: Trait> Trait for TreeRoot<K, V> {}
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct BTreeMap<K, V> { root: Option<TreeRoot<K, V>>, allocator: ManuallyDrop<Global>, owns: PhantomData<Box<(K, V)>> }
    impl<K, V> BTreeMap<K, V> {
        fn new() -> Self;
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn iter(&self) -> Iter<'_, K, V>;
        fn iter_mut(&mut self) -> IterMut<'_, K, V>;
        fn keys(&self) -> Keys<'_, K, V>;
        fn values(&self) -> Values<'_, K, V>;
        fn values_mut(&mut self) -> ValuesMut<'_, K, V>;
        fn insert(&mut self, key: K, value: V) -> Option<V> where K: Ord;
        fn entry(&mut self, key: K) -> Entry<'_, K, V> where K: Ord;
        fn get<Q: ?Sized>(&self, key: &Q) -> Option<&V> where K: Borrow<Q> + Ord, Q: Ord;
        fn get_mut<Q: ?Sized>(&mut self, key: &Q) -> Option<&mut V> where K: Borrow<Q> + Ord, Q: Ord;
        fn contains_key<Q: ?Sized>(&self, key: &Q) -> bool where K: Borrow<Q> + Ord, Q: Ord;
        fn remove<Q: ?Sized>(&mut self, key: &Q) -> Option<V> where K: Borrow<Q> + Ord, Q: Ord;
    }
    #[each(Trait: Default Drop)]
    impl<K, V> Trait for BTreeMap<K, V> {}
    impl<K: RefUnwindSafe, V: RefUnwindSafe> UnwindSafe for BTreeMap<K, V> {}
    impl<K: Borrow<Q> + Ord, Q: ?Sized + Ord, V> Index<&Q> for BTreeMap<K, V> { type Output = V; }
    impl<K: Ord, V, const N: usize> From<[(K, V); N]> for BTreeMap<K, V> {}
    #[each(Trait: FromIterator Extend)]
    impl<K: Ord, V> Trait<(K, V)> for BTreeMap<K, V> {}
    impl<'a, K: Ord + Copy, V: Copy> Extend<(&'a K, &'a V)> for BTreeMap<K, V> {}
    impl<K, V> IntoIterator for BTreeMap<K, V> { type Item = (K, V); type IntoIter = IntoIter<K, V>; }
    impl<'a, K, V> IntoIterator for &'a BTreeMap<K, V> { type Item = (&'a K, &'a V); type IntoIter = Iter<'a, K, V>; }
    impl<'a, K, V> IntoIterator for &'a mut BTreeMap<K, V> { type Item = (&'a K, &'a mut V); type IntoIter = IterMut<'a, K, V>; }

    struct Entry<'a, K: 'a, V: 'a> { entry: &'a mut (K, V) }
    impl<K: Debug + Ord, V: Debug> Debug for Entry<'_, K, V> {}
    impl<'a, K: Ord, V> Entry<'a, K, V> {
        fn or_insert(self, value: V) -> &'a mut V;
        fn or_insert_with<F: FnOnce() -> V>(self, f: F) -> &'a mut V;
    }
    impl<'a, K: Ord, V: Default> Entry<'a, K, V> { fn or_default(self) -> &'a mut V; }
    #[derive(Debug)]
    struct IntoIter<K, V> { entries: BTreeMap<K, V> }
    #[derive(Debug)]
    struct Iter<'a, K: 'a, V: 'a> { entries: &'a [(K, V)] }
    #[derive(Debug)]
    struct IterMut<'a, K: 'a, V: 'a> { entries: &'a mut [(K, V)] }
    struct Keys<'a, K: 'a, V: 'a> { entries: &'a [(K, V)] }
    struct Values<'a, K: 'a, V: 'a> { entries: &'a [(K, V)] }
    struct ValuesMut<'a, K: 'a, V: 'a> { entries: &'a mut [(K, V)] }
    impl<K, V> Drop for IntoIter<K, V> {}
    #[each(Source: IntoIter<K,V> Iter<'_,K,V> IterMut<'_,K,V> Keys<'_,K,V> Values<'_,K,V> ValuesMut<'_,K,V>)]
    impl<K, V> DoubleEndedIterator for Source {}
}

mod collections::hash_set {
    #[private]
    struct HashedKeys<T, S> { map: Hashed<T, (), S> }
    #[derive(Clone)]
    struct HashSet<T, S = RandomState> { base: HashedKeys<T, S> }
    impl<T> HashSet<T, RandomState> {
        fn new() -> Self;
        fn with_capacity(capacity: usize) -> Self;
    }
    impl<T, S> HashSet<T, S> {
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn clear(&mut self);
        fn iter(&self) -> Iter<'_, T>;
    }
    impl<T: Eq + Hash, S: BuildHasher> HashSet<T, S> {
        fn insert(&mut self, value: T) -> bool;
        fn contains<Q: ?Sized>(&self, value: &Q) -> bool where T: Borrow<Q>, Q: Hash + Eq;
        fn get<Q: ?Sized>(&self, value: &Q) -> Option<&T> where T: Borrow<Q>, Q: Hash + Eq;
        fn remove<Q: ?Sized>(&mut self, value: &Q) -> bool where T: Borrow<Q>, Q: Hash + Eq;
    }
    impl<T: Debug, S> Debug for HashSet<T, S> {}
    impl<T, S: Default> Default for HashSet<T, S> {}
    #[each(Trait: PartialEq Eq)]
    impl<T: Eq + Hash, S: BuildHasher> Trait for HashSet<T, S> {}
    #[each(Trait: BitAnd BitOr BitXor Sub)]
    impl<T: Eq + Hash + Clone, S: BuildHasher + Default> Trait<&HashSet<T, S>> for &HashSet<T, S> { type Output = HashSet<T, S>; }
    impl<T: Eq + Hash, const N: usize> From<[T; N]> for HashSet<T, RandomState> {}
    impl<T: Eq + Hash, S: BuildHasher + Default> FromIterator<T> for HashSet<T, S> {}
    impl<T: Eq + Hash, S: BuildHasher> Extend<T> for HashSet<T, S> {}
    impl<'a, T: 'a + Eq + Hash + Copy, S: BuildHasher> Extend<&'a T> for HashSet<T, S> {}
    impl<T, S> IntoIterator for HashSet<T, S> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T, S> IntoIterator for &'a HashSet<T, S> { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    #[derive(Debug)]
    struct IntoIter<T> { items: Vec<T> }
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { items: &'a [T] }
    impl<T> Iterator for IntoIter<T> { type Item = T; }
    #[each(Trait: ExactSizeIterator FusedIterator)]
    #[each(Source: IntoIter<T> Iter<'_,T>)]
    impl<T> Trait for Source {}
    #[each(set: hash_set btree_set)]
    impl<T> Default for set::IntoIter<T> {}
}

mod collections::btree_set {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct BTreeSet<T> { map: BTreeMap<T, ()> }
    impl<T> BTreeSet<T> {
        fn new() -> Self;
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn iter(&self) -> Iter<'_, T>;
        fn insert(&mut self, value: T) -> bool where T: Ord;
        fn contains<Q: ?Sized>(&self, value: &Q) -> bool where T: Borrow<Q> + Ord, Q: Ord;
        fn remove<Q: ?Sized>(&mut self, value: &Q) -> bool where T: Borrow<Q> + Ord, Q: Ord;
    }
    impl<T> Default for BTreeSet<T> {}
    #[each(Trait: BitAnd BitOr BitXor Sub)]
    impl<T: Ord + Clone> Trait<&BTreeSet<T>> for &BTreeSet<T> { type Output = BTreeSet<T>; }
    impl<T: Ord, const N: usize> From<[T; N]> for BTreeSet<T> {}
    #[each(Trait: FromIterator Extend)]
    impl<T: Ord> Trait<T> for BTreeSet<T> {}
    impl<'a, T: 'a + Ord + Copy> Extend<&'a T> for BTreeSet<T> {}
    impl<T> IntoIterator for BTreeSet<T> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T> IntoIterator for &'a BTreeSet<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    #[derive(Debug)]
    struct IntoIter<T> { items: BTreeSet<T> }
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { items: &'a [T] }
}

mod collections::vec_deque {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct VecDeque<T> { buffer: RawVec<T>, length: usize }
    impl<T> VecDeque<T> {
        fn new() -> Self;
        fn with_capacity(capacity: usize) -> Self;
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn clear(&mut self);
        fn get(&self, index: usize) -> Option<&T>;
        fn front(&self) -> Option<&T>;
        fn back(&self) -> Option<&T>;
        fn push_front(&mut self, value: T);
        fn push_back(&mut self, value: T);
        fn pop_front(&mut self) -> Option<T>;
        fn pop_back(&mut self) -> Option<T>;
        fn iter(&self) -> Iter<'_, T>;
        fn iter_mut(&mut self) -> IterMut<'_, T>;
    }
    #[each(Trait: Default Drop)]
    impl<T> Trait for VecDeque<T> {}
    impl<T> From<Vec<T>> for VecDeque<T> {}
    impl<T> Index<usize> for VecDeque<T> { type Output = T; }
    impl<T> IndexMut<usize> for VecDeque<T> {}
    #[each(Other: Vec<U> &[U])]
    impl<T: PartialEq<U>, U> PartialEq<Other> for VecDeque<T> {}
    impl<T: PartialEq<U>, U> PartialEq<&mut [U]> for VecDeque<T> {}
    #[each(Other: [U;N] &[U;N])]
    impl<T: PartialEq<U>, U, const N: usize> PartialEq<Other> for VecDeque<T> {}
    impl<T> IntoIterator for VecDeque<T> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T> IntoIterator for &'a VecDeque<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    impl<'a, T> IntoIterator for &'a mut VecDeque<T> { type Item = &'a mut T; type IntoIter = IterMut<'a, T>; }
    #[derive(Clone, Debug)]
    struct IntoIter<T> { items: VecDeque<T> }
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { items: &'a [T] }
    #[derive(Debug)]
    struct IterMut<'a, T: 'a> { items: &'a mut [T] }
}

mod collections::binary_heap {
    #[derive(Clone, Debug)]
    struct BinaryHeap<T> { items: Vec<T> }
    impl<T> BinaryHeap<T> {
        fn new() -> Self;
        fn with_capacity(capacity: usize) -> Self;
        fn len(&self) -> usize;
        fn is_empty(&self) -> bool;
        fn peek(&self) -> Option<&T>;
        fn iter(&self) -> Iter<'_, T>;
    }
    impl<T: Ord> BinaryHeap<T> {
        fn push(&mut self, item: T);
        fn pop(&mut self) -> Option<T>;
        fn into_sorted_vec(self) -> Vec<T>;
    }
    impl<T> Default for BinaryHeap<T> {}
    impl<T: Ord> From<Vec<T>> for BinaryHeap<T> {}
    impl<T: Ord, const N: usize> From<[T; N]> for BinaryHeap<T> {}
    impl<T> From<BinaryHeap<T>> for Vec<T> {}
    #[each(Trait: FromIterator Extend)]
    impl<T: Ord> Trait<T> for BinaryHeap<T> {}
    impl<'a, T: 'a + Ord + Copy> Extend<&'a T> for BinaryHeap<T> {}
    impl<T> IntoIterator for BinaryHeap<T> { type Item = T; type IntoIter = IntoIter<T>; }
    impl<'a, T> IntoIterator for &'a BinaryHeap<T> { type Item = &'a T; type IntoIter = Iter<'a, T>; }
    #[derive(Clone, Debug)]
    struct IntoIter<T> { items: vec::IntoIter<T> }
    #[derive(Debug)]
    struct Iter<'a, T: 'a> { items: &'a [T] }
    impl<T> Iterator for IntoIter<T> { type Item = T; }
    impl<'a, T> Iterator for Iter<'a, T> { type Item = &'a T; }
    #[each(Trait: DoubleEndedIterator ExactSizeIterator FusedIterator Default)]
    #[each(Source: IntoIter<T> Iter<'_,T>)]
    impl<T> Trait for Source {}
    impl<T> Clone for Iter<'_, T> {}
}
