"""Files whose goals need much depth, and the least `recursion_limit` that rustc takes for them."""

from random import Random

import newsolver

PRELUDE = """use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::marker::PhantomData;
use std::pin::Pin;
use std::sync::{Arc, Mutex, OnceLock, RwLock};
"""
INDIRECT = [
    "Box<{}>",
    "Box<[{}]>",
    "Vec<{}>",
    "VecDeque<{}>",
    "BinaryHeap<{}>",
    "Arc<{}>",
    "std::sync::Weak<{}>",
    "Pin<Box<{}>>",
    "BTreeMap<u32, {}>",
    "BTreeMap<String, {}>",
    "BTreeMap<{}, u8>",
    "BTreeSet<{}>",
    "HashMap<u32, {}>",
    "HashMap<String, {}>",
    "HashMap<{}, u8>",
    "HashSet<{}>",
    "&'static {}",
    "PhantomData<{}>",
    "std::sync::mpsc::Sender<{}>",
]
DIRECT = [
    "{}",
    "Option<{}>",
    "Result<{}, String>",
    "(u8, {})",
    "[{};2]",
    "Mutex<{}>",
    "RwLock<{}>",
    "OnceLock<{}>",
    "std::mem::ManuallyDrop<{}>",
    "std::cmp::Reverse<{}>",
]
LEAVES = [
    "u8",
    "String",
    "Vec<u8>",
    "std::path::PathBuf",
    "std::time::Duration",
    "&'static str",
    "std::sync::atomic::AtomicUsize",
    "Box<dyn Send + Sync>",
    "BTreeMap<u8, u8>",
    "HashMap<u8, u8>",
]
TRAITS = ["Send", "Sync", "Unpin"]


def deep_file(seed):
    """Structs that each hold the next, and some that lead back."""
    random = Random(seed)
    count, trait = random.randint(2, 9), random.choice(["Send", "Send", *TRAITS])

    def wrapped(name, is_indirect):
        for _ in range(random.randint(0, 2)):
            name = random.choice(DIRECT + INDIRECT).format(name)
        return random.choice(INDIRECT).format(name) if is_indirect else name

    lines = []
    for number in range(count):
        fields = [wrapped(f"S{number + 1}" if number + 1 < count else random.choice(LEAVES), False)]
        for _ in range(random.randint(0, 2)):
            other = random.randrange(count)
            fields.append(wrapped(f"S{other}", other <= number))
        fields += random.sample(LEAVES, random.randint(0, 1))
        random.shuffle(fields)
        lines.append(f"struct S{number}({', '.join(fields)});")
    asked = [0, *random.sample(range(count), random.randint(0, 1))][::-1]
    calls = " ".join(f"needs::<S{each}>();" for each in asked)
    return PRELUDE + "\n".join(lines) + f"\nfn needs<T: {trait}>() {{}}\nfn main() {{ {calls} }}\n"


def overflows(compiler, text, limit):
    errors = compiler.errors(f'#![recursion_limit = "{limit}"]\n{text}')
    return any(each.code == "E0275" for each in errors)


def is_the_least(compiler, text, limit):
    return not overflows(compiler, text, limit) and overflows(compiler, text, limit - 1)


def near_its_limit(seed):
    text = warmed_file(seed) if seed % 2 else deep_file(seed)
    least = newsolver.check(newsolver.parse(text, "rust"), least_limit=True).least_recursion_limit
    return f'#![recursion_limit = "{max(2, least - Random(seed).randint(0, 4))}"]\n{text}'


def warmed_file(seed):
    """A chain that is also asked for at up to two of its links."""
    random = Random(seed)
    count, trait = random.randint(4, 14), random.choice(["Send", "Sync"])
    forms = ["{}", "{}", "Option<{}>", "Box<{}>", "Vec<{}>", "(u8, {})", "Arc<{}>", "Mutex<{}>"]
    lines = ["pub struct S0(u8);"]
    lines += (f"pub struct S{n + 1}({random.choice(forms).format(f'S{n}')});" for n in range(count))
    asked = [*sorted(random.sample(range(1, count), random.randint(0, 2))), count]
    asked = asked[:: random.choice([1, 1, 1, -1])]
    lines += (f"pub fn f{n}() {{ needs::<S{n}>() }}" for n in asked)
    return f"{PRELUDE}fn needs<T: {trait}>() {{}}\n" + "\n".join(lines) + "\n"
