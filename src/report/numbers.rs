//! Numbers for tables: rounded alike down a column, and exact on request.

use crate::model::fuzzy::Fuzzy;
use crate::number::{exact, grouped, readable, signed, significant};

/// `value` as it would be typed in a problem file: six digits, or all of its whole part.
pub(super) fn typed(value: f64) -> String {
    let decimals = (value.abs().log10().floor() as usize).clamp(5, 15);
    exact(significant(value, decimals + 1))
}

/// A fuzzy number in the shortest spelling that a problem file accepts.
pub(crate) fn fuzzy(number: &Fuzzy) -> String {
    number.spelt(typed)
}

/// A share in whole percent. It is rounded down, so that "at least" holds of it, round-off aside.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", (100.0 * share + 0.01).floor())
}

/// A change with its sign and four digits.
pub(crate) fn rough_change(step: f64) -> String {
    signed(significant(step, 4))
}

/// How the numbers of one column are rounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    decimals: usize,
    /// Whether a number too small for `decimals` gets more of them.
    elastic: bool,
}

impl Rounding {
    pub fn fixed(decimals: usize) -> Self {
        Self { decimals, elastic: false }
    }

    /// Six digits for the largest of `values`, less the zeros that all of them end in.
    pub fn suiting(values: &[f64]) -> Self {
        let finite = || values.iter().filter(|value| value.is_finite());
        let largest = finite().fold(0.0, |so_far: f64, value| so_far.max(value.abs()));
        let most = (5.0 - largest.log10().floor()).clamp(0.0, 6.0) as usize;
        let needed = |value: &f64| {
            let text = format!("{value:.most$}");
            text.split_once('.').map_or(0, |(_, fraction)| fraction.trim_end_matches('0').len())
        };
        Self { decimals: finite().map(needed).max().unwrap_or(0), elastic: true }
    }

    pub fn show(self, value: f64) -> String {
        if !value.is_finite() || value.abs() >= 1e15 {
            return readable(value);
        }
        if self.elastic && (value - value.round()).abs() <= 1e-9 * value.abs() {
            return grouped(value, 0);
        }
        let unit = 10f64.powi(-(self.decimals as i32));
        let units = value.abs() / unit;
        let loses_little = (units - units.round()).abs() <= 1e-4 * units;
        if self.elastic && !loses_little && units < 1000.0 {
            return readable(significant(value, 4));
        }
        // A half rounds up whichever side of it the solver's round-off fell.
        grouped(value + (1e-4 * unit).copysign(value), self.decimals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(values: &[f64]) -> Vec<String> {
        values.iter().map(|&value| Rounding::suiting(values).show(value)).collect()
    }

    #[test]
    fn a_column_shares_its_decimals() {
        assert_eq!(column(&[2023.046, 3053.5]), ["2,023.05", "3,053.50"]);
        assert_eq!(column(&[20.0, 0.0, 12.5]), ["20", "0", "12.5"]);
        assert_eq!(column(&[3.0, 39.999_999_999]), ["3", "40"]);
        assert_eq!(column(&[938.662_499_999_9, 39.999_999_999]), ["938.663", "40"]);
    }

    #[test]
    fn a_small_number_beside_a_large_one_keeps_its_digits() {
        assert_eq!(column(&[2_107_094.3, 0.205_51, 3e-9]), ["2,107,094", "0.2055", "3e-9"]);
    }

    #[test]
    fn fuzzy_numbers_take_their_shortest_spelling() {
        let triangle = [8.0, 10.0, 10.0, 13.0];
        assert_eq!(fuzzy(&Fuzzy { inner: triangle, outer: triangle }), "(8, 10, 13)");
        let wider = Fuzzy { inner: triangle, outer: [0.1 + 0.2, 10.0, 10.0, 1_234_567.8] };
        assert_eq!(fuzzy(&wider), "(8, 10, 13; 0.3, 10, 1234568)");
        assert_eq!(fuzzy(&Fuzzy::crisp(0.0)), "0");
        assert_eq!(fuzzy(&Fuzzy::crisp(f64::INFINITY)), "inf");
    }
}
