//! Intuitionistic fuzzy numbers, their arithmetic (Definitions 5 and 6) and their expected
//! value (Definitions 7 and 8).

use std::ops::{Add, Mul, Neg, Sub};

use crate::tolerance;

/// The help for any fault in the points of a fuzzy number.
pub(crate) const SPELLING: &str =
    "write (a, b, c), or (y1, y2, y3; z1, y2, z3) with z1 <= y1 <= y2 <= y3 <= z3";

/// The help for any fault in the degrees that a number carries.
pub(crate) const DEGREES: &str =
    "write ((3, 5, 8); μ, ν) with μ + ν <= 1, or ((3, 5, 8); T, I, F), each from 0 to 1";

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

    /// The number with the three or four points `inner`, and as many in `outer` or none.
    /// An error says what is wrong with them.
    pub(crate) fn from_points(inner: &[f64], outer: &[f64]) -> Result<Self, &'static str> {
        let corners = |points: &[f64]| match *points {
            [a, b, c] => Ok([a, b, b, c]),
            [a, b, c, d] => Ok([a, b, c, d]),
            _ => Err("a fuzzy number has three or four points on each side of its `;`"),
        };
        let outer = if outer.is_empty() { inner } else { outer };
        let (y, z) = (corners(inner)?, corners(outer)?);
        if inner.len() != outer.len() {
            Err("the two halves of this fuzzy number must have the same number of points")
        } else if !y.iter().chain(&z).all(|point| point.is_finite()) {
            Err("the points of a fuzzy number must be finite")
        } else if !y.is_sorted() || !z.is_sorted() {
            Err("the points of this fuzzy number must rise from left to right")
        } else if inner.len() == 3 && y[1] != z[1] {
            Err("the two halves of this fuzzy number must have the same peak")
        } else if z[0] > y[0] || z[3] < y[3] {
            Err("the second half of this fuzzy number must be at least as wide as the first")
        } else {
            Ok(Self { inner: y, outer: z })
        }
    }

    /// The product, which is defined only if one of the two has no spread.
    pub(crate) fn times(self, other: Self) -> Option<Self> {
        match (self.as_crisp(), other.as_crisp()) {
            (Some(factor), _) => Some(other * factor),
            (_, Some(factor)) => Some(self * factor),
            _ => None,
        }
    }

    /// The shortest spelling that a problem file accepts, with `point` to spell each figure.
    pub(crate) fn spelt(&self, point: impl Fn(f64) -> String) -> String {
        if let Some(value) = self.as_crisp() {
            return point(value);
        }
        let triangle = self.inner[1] == self.inner[2] && self.outer[1] == self.outer[2];
        let half = |corners: [f64; 4]| {
            let shown = corners.iter().enumerate().filter(|&(at, _)| !(triangle && at == 2));
            shown.map(|(_, &corner)| point(corner)).collect::<Vec<_>>().join(", ")
        };
        match self.inner == self.outer {
            true => format!("({})", half(self.inner)),
            false => format!("({}; {})", half(self.inner), half(self.outer)),
        }
    }

    /// The number with `change` applied to each point, which must keep or reverse their order.
    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let changed = |[a, b, c, d]: [f64; 4]| [change(a), change(b), change(c), change(d)];
        let (mut inner, mut outer) = (changed(self.inner), changed(self.outer));
        if outer[0] > outer[3] {
            inner.reverse();
            outer.reverse();
        }
        Self { inner, outer }
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.outer[0].is_finite() && self.outer[3].is_finite()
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
        self.blended(weight, |[a, b, c, d]| ((a + d) + (b + c)) / 4.0)
    }

    /// The mean of the left side and the mean of the right, whose middle is the expected value.
    pub(crate) fn expected_interval(&self, weight: f64) -> [f64; 2] {
        [
            self.blended(weight, |y| y[0].midpoint(y[1])),
            self.blended(weight, |y| y[2].midpoint(y[3])),
        ]
    }

    /// `weight` times the figure of the inner spread, and the rest of that of the outer.
    pub(crate) fn blended(&self, weight: f64, figure: fn([f64; 4]) -> f64) -> f64 {
        self.as_crisp().unwrap_or_else(|| {
            let (inner, outer) = (figure(self.inner), figure(self.outer));
            // Written so that equal halves give their common value exactly.
            outer + weight * (inner - outer)
        })
    }
}

/// The factor by which a number that carries `degrees` counts: μ and ν, or T, I and F. An error
/// says what is wrong with them.
pub(crate) fn certainty(degrees: &[f64]) -> Result<f64, &'static str> {
    match *degrees {
        _ if !degrees.iter().all(|degree| (0.0..=1.0).contains(degree)) => {
            Err("each degree of this number must be from 0 to 1")
        }
        [truth, falsity] if truth + falsity > 1.0 + tolerance::ROUND_OFF => {
            Err("the degrees μ and ν of this number add up to more than 1")
        }
        [truth, falsity] => Ok((1.0 + truth - falsity) / 2.0),
        [truth, indeterminacy, falsity] => Ok((2.0 + truth - indeterminacy - falsity) / 3.0),
        _ => Err("a number carries two degrees or three"),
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
        self.map(|corner| corner * factor)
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
