//! Priority queues of nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::node::Node;

pub(crate) trait Queue<C> {
    fn clear(&mut self);
    fn push(&mut self, key: C, node: Node);
    /// Removes and returns an entry with the minimum key.
    fn pop(&mut self) -> Option<(C, Node)>;
}

/// A binary heap, for keys that are too spread out for buckets.
pub(crate) type Heap = BinaryHeap<Reverse<(u32, Node)>>;

impl Queue<u32> for Heap {
    fn clear(&mut self) {
        BinaryHeap::clear(self);
    }

    fn push(&mut self, key: u32, node: Node) {
        BinaryHeap::push(self, Reverse((key, node)));
    }

    fn pop(&mut self) -> Option<(u32, Node)> {
        BinaryHeap::pop(self).map(|entry| entry.0)
    }
}

/// A queue for 64-bit keys that pops the newest entry first among equal keys. Most pushes have the
/// key that was popped last, so these go on a stack and bypass the heap.
#[derive(Default)]
pub(crate) struct NewestFirst {
    /// The key of every node on the stack.
    stack_key: u64,
    stack: Vec<Node>,
    /// Each entry packs the key, the age and the node into one number, which compares without a
    /// branch.
    heap: BinaryHeap<Reverse<u128>>,
    pushes: u32,
}

impl Queue<u64> for NewestFirst {
    fn clear(&mut self) {
        self.stack.clear();
        self.heap.clear();
        self.pushes = 0;
    }

    #[inline(always)]
    fn push(&mut self, key: u64, node: Node) {
        if key == self.stack_key {
            return self.stack.push(node);
        }
        self.pushes = self.pushes.wrapping_add(1);
        self.heap.push(Reverse(
            u128::from(key) << 64 | u128::from(!self.pushes) << 32 | u128::from(node),
        ));
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u64, Node)> {
        let key_of = |entry: &Reverse<u128>| (entry.0 >> 64) as u64;
        if self
            .heap
            .peek()
            .is_none_or(|entry| key_of(entry) >= self.stack_key)
            && let Some(node) = self.stack.pop()
        {
            return Some((self.stack_key, node));
        }
        let entry = self.heap.pop()?;
        if self.stack.is_empty() {
            self.stack_key = key_of(&entry);
        }
        Some((key_of(&entry), entry.0 as Node))
    }
}

/// A bucket queue with one bucket for each key. It pops the newest entry first among equal keys. A
/// pushed key may be less than the last popped one.
#[derive(Default)]
pub(crate) struct Buckets {
    /// For each bucket, the index of its newest entry. Valid only if its bit in `filled` is set.
    heads: Vec<u32>,
    /// One bit for each bucket that is not empty.
    filled: Vec<u64>,
    /// The words of `filled` outside this range are zero.
    first_word: usize,
    end_word: usize,
    /// Linked lists: each entry is a node and the index of the next entry in its bucket.
    entries: Vec<(Node, u32)>,
    overflow: Heap,
}

/// Larger keys go to a heap, which bounds the memory.
const MAX_BUCKETS: usize = 1 << 20;
const NO_ENTRY: u32 = u32::MAX;

impl Queue<u32> for Buckets {
    fn clear(&mut self) {
        if self.heads.is_empty() {
            self.heads = vec![0; MAX_BUCKETS];
            self.filled = vec![0; MAX_BUCKETS / 64];
        }
        if self.first_word < self.end_word {
            self.filled[self.first_word..self.end_word].fill(0);
        }
        (self.first_word, self.end_word) = (usize::MAX, 0);
        self.entries.clear();
        self.overflow.clear();
    }

    #[inline(always)]
    fn push(&mut self, key: u32, node: Node) {
        let Some(head) = self.heads.get_mut(key as usize) else {
            return Queue::push(&mut self.overflow, key, node);
        };
        let (word, bit) = (key as usize / 64, 1 << (key % 64));
        let is_filled = self.filled[word] & bit != 0;
        let next = if is_filled { *head } else { NO_ENTRY };
        *head = self.entries.len() as u32;
        self.entries.push((node, next));
        self.filled[word] |= bit;
        self.first_word = self.first_word.min(word);
        self.end_word = self.end_word.max(word + 1);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, Node)> {
        while self.first_word < self.end_word {
            let word = &mut self.filled[self.first_word];
            if *word == 0 {
                self.first_word += 1;
                continue;
            }
            let key = self.first_word * 64 + word.trailing_zeros() as usize;
            let (node, next) = self.entries[self.heads[key] as usize];
            self.heads[key] = next;
            if next == NO_ENTRY {
                *word &= *word - 1;
            }
            return Some((key as u32, node));
        }
        Queue::pop(&mut self.overflow)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn buckets_give_the_keys_that_a_heap_gives() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        let mut buckets = Buckets::default();
        for max_key in [10, 5_000, 3 * MAX_BUCKETS as u32, 100] {
            let mut heap = Heap::new();
            buckets.clear();
            for _ in 0..2_000 {
                if random.random_bool(0.55) {
                    let key = random.random_range(0..max_key);
                    buckets.push(key, key);
                    Queue::push(&mut heap, key, key);
                } else {
                    assert_eq!(buckets.pop(), Queue::pop(&mut heap));
                }
            }
        }
    }
}
