//! The queue of a branch and bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Gives back the item of highest priority and, among equals, the newest.
pub(crate) struct BestFirst<T> {
    heap: BinaryHeap<Ranked<T>>,
    pushed: u64,
}

struct Ranked<T> {
    priority: f64,
    serial: u64,
    item: T,
}

impl<T> BestFirst<T> {
    pub fn push(&mut self, priority: f64, item: T) {
        self.pushed += 1;
        self.heap.push(Ranked { priority, serial: self.pushed, item });
    }

    pub fn pop(&mut self) -> Option<(f64, T)> {
        self.heap.pop().map(|ranked| (ranked.priority, ranked.item))
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn peek(&self) -> Option<&T> {
        self.heap.peek().map(|ranked| &ranked.item)
    }

    pub fn top(&self) -> Option<f64> {
        self.heap.peek().map(|ranked| ranked.priority)
    }
}

impl<T> Default for BestFirst<T> {
    fn default() -> Self {
        Self { heap: BinaryHeap::new(), pushed: 0 }
    }
}

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.priority.total_cmp(&other.priority).then(self.serial.cmp(&other.serial))
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}
