//! What the same input costs under different codes.

use std::cmp::Reverse;

use super::code::PrefixCode;
use super::symbol::Symbol;
use super::weights::{Origin, Weights};
use crate::huffman::Tree;

// No total of bits can overflow.
const _: () = assert!(Tree::MAX_WEIGHT.checked_mul(PrefixCode::MAX_BITS as u64).is_some());

/// Totals in bits: the sum of weight times length, with nothing added for storing the code itself.
///
/// They have the same scale as the weights.
#[derive(Debug)]
pub struct Costs {
    /// Eight bits a symbol, or for characters their size in UTF-8.
    pub raw: u64,
    /// The shortest code whose codewords all have one length.
    pub fixed: u64,
    pub shannon_fano: u64,
    pub huffman: u64,
    /// Shannon's bound, which no code for single symbols can beat.
    pub entropy: f64,
    /// The user's code, if there is one.
    pub custom: Option<u64>,
}

/// A symbol of the input that the user's code leaves out.
#[derive(Debug, thiserror::Error)]
#[error("the input has the symbol {0}, but --codes gives it no code")]
pub struct Uncoded(Symbol);

impl Costs {
    pub fn new(
        weights: &Weights,
        huffman: &PrefixCode,
        custom: Option<&PrefixCode>,
    ) -> Result<Self, Uncoded> {
        let mut descending: Vec<u64> = weights.iter().map(|(_, weight)| weight).collect();
        descending.sort_by_key(|&weight| Reverse(weight));
        let total = weights.total();
        // A lone symbol takes one bit in every code, as it does in `PrefixCode::huffman`.
        let fixed_length = descending.len().next_power_of_two().ilog2().max(1);
        Ok(Self {
            raw: raw_bytes(weights) * u64::from(u8::BITS),
            fixed: total * u64::from(fixed_length),
            shannon_fano: shannon_fano_bits(&descending).max(total),
            huffman: coded_bits(weights, huffman)?,
            entropy: entropy_bits(weights),
            custom: custom.map(|code| coded_bits(weights, code)).transpose()?,
        })
    }

    /// The entropy as a share of a code's total of `bits`, from 0 to 1.
    pub fn efficiency(&self, bits: u64) -> f64 {
        // The entropy is rounded, so it may come out a hair above an optimal code's total.
        (self.entropy / bits as f64).min(1.0)
    }
}

fn raw_bytes(weights: &Weights) -> u64 {
    match weights.origin() {
        Origin::CountedCharacters => {
            weights.iter().map(|(symbol, count)| count * symbol.to_bytes().len() as u64).sum()
        }
        Origin::CountedBytes | Origin::Given(_) => weights.total(),
    }
}

fn coded_bits(weights: &Weights, code: &PrefixCode) -> Result<u64, Uncoded> {
    let mut bits = 0;
    for (symbol, weight) in weights.iter() {
        let codeword = code.codeword(symbol).ok_or_else(|| Uncoded(symbol.clone()))?;
        bits += weight * codeword.len() as u64;
    }
    Ok(bits)
}

/// Fano's method: cut the list where its halves weigh most nearly the same (the earlier place, in a tie),
/// spend one bit on saying which half, and do the same in each.
fn shannon_fano_bits(descending: &[u64]) -> u64 {
    let total: u64 = descending.iter().sum();
    let imbalance = |&cut: &usize| total.abs_diff(2 * descending[..cut].iter().sum::<u64>());
    match (1..descending.len()).min_by_key(imbalance) {
        Some(cut) => total + shannon_fano_bits(&descending[..cut]) + shannon_fano_bits(&descending[cut..]),
        None => 0,
    }
}

fn entropy_bits(weights: &Weights) -> f64 {
    let total = weights.total() as f64;
    // The logarithm of `std` is the system's, whose last digit differs from one to another.
    let terms = weights.iter().map(|(_, weight)| weight as f64 * libm::log2(total / weight as f64));
    // `sum` would give -0.0 for an empty input.
    terms.fold(0.0, |bits, term| bits + term)
}
