//! Intuitionistic fuzzy numbers, their arithmetic (Definitions 5 and 6) and their expected
//! value (Definitions 7 and 8).

use std::ops::{Add, Mul, Neg, Sub};

/// An intuitionistic fuzzy number, held as two trapezoids.
///
/// A triangle repeats its peak, a plain fuzzy number has equal trapezoids, and a crisp number
/// has all eight points equal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fuzzy {
    pub(crate) inner: [f64; 4],
    pub(crate) outer: [f64; 4],
}

impl Fuzzy {
    /// A number with no uncertainty.
    pub const fn crisp(value: f64) -> Self {
        Self { inner: [value; 4], outer: [value; 4] }
    }

    /// The corners of the membership function, from left to right.
    pub fn inner(&self) -> [f64; 4] {
        self.inner
    }

    /// The corners of the non-membership function, from left to right.
    pub fn outer(&self) -> [f64; 4] {
        self.outer
    }

    /// The value, if the number has no spread.
    pub fn as_crisp(&self) -> Option<f64> {
        (self.outer[0] == self.outer[3]).then_some(self.outer[0])
    }

    /// The expected value, where `weight` is the share of the membership function.
    pub fn expected_value(&self, weight: f64) -> f64 {
        self.as_crisp().unwrap_or_else(|| {
            let mean = |[a, b, c, d]: [f64; 4]| ((a + d) + (b + c)) / 4.0;
            let (inner, outer) = (mean(self.inner), mean(self.outer));
            // Written so that equal halves give their common value exactly.
            outer + weight * (inner - outer)
        })
    }
}

impl Add for Fuzzy {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            inner: std::array::from_fn(|i| self.inner[i] + other.inner[i]),
            outer: std::array::from_fn(|i| self.outer[i] + other.outer[i]),
        }
    }
}

impl Mul<f64> for Fuzzy {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let scale = |corners: [f64; 4]| {
            let mut scaled = corners.map(|corner| corner * factor);
            if factor < 0.0 {
                scaled.reverse();
            }
            scaled
        };
        Self { inner: scale(self.inner), outer: scale(self.outer) }
    }
}

impl Neg for Fuzzy {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Sub for Fuzzy {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
