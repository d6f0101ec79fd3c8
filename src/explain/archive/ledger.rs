//! Sums by name, in bounded memory however many names there are.

use std::cmp::Reverse;
use std::collections::HashMap;

/// A sum for each of the first `MAX_NAMES` names, and one for all later names together.
#[derive(Default)]
pub struct Ledger<T, const MAX_NAMES: usize> {
    /// In the order in which the names came.
    named: Vec<(String, T)>,
    indices: HashMap<String, usize>,
    overflow: Option<T>,
}

/// The part of a [`Ledger`] that is worth showing.
pub struct Selection<'a, T> {
    /// In the order in which the names came.
    pub largest: Vec<&'a (String, T)>,
    pub others: Vec<&'a T>,
}

impl<T: Default, const MAX_NAMES: usize> Ledger<T, MAX_NAMES> {
    pub fn sum_for(&mut self, name: &str) -> &mut T {
        let index = match self.indices.get(name) {
            Some(&index) => index,
            None if self.named.len() == MAX_NAMES => return self.overflow.get_or_insert_default(),
            None => {
                self.indices.insert(name.to_owned(), self.named.len());
                self.named.push((name.to_owned(), T::default()));
                self.named.len() - 1
            }
        };
        &mut self.named[index].1
    }

    /// Parts the `count` largest sums from the others.
    pub fn select(&self, count: usize, size: impl Fn(&T) -> u64) -> Selection<'_, T> {
        let mut indices: Vec<usize> = (0..self.named.len()).collect();
        indices.sort_by_key(|&index| Reverse(size(&self.named[index].1)));
        let (largest, others) = indices.split_at_mut(count.min(self.named.len()));
        largest.sort_unstable();
        Selection {
            largest: largest.iter().map(|&index| &self.named[index]).collect(),
            others: others.iter().map(|&index| &self.named[index].1).chain(&self.overflow).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_keep_their_order_and_nothing_goes_uncounted() {
        let mut ledger = Ledger::<u64, 3>::default();
        for (name, amount) in [("a", 5), ("b", 1), ("c", 7), ("d", 20), ("a", 1), ("e", 30)] {
            *ledger.sum_for(name) += amount;
        }
        let Selection { largest, others } = ledger.select(2, |&sum| sum);
        assert_eq!(largest, [&("a".to_owned(), 6), &("c".to_owned(), 7)]);
        assert_eq!(others, [&1, &50]);
    }
}
