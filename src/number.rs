//! Numbers as people read them.

/// The shortest text that reads back as exactly `value`.
pub(crate) fn exact(value: f64) -> String {
    let plain = value == 0.0 || (1e-5..1e16).contains(&value.abs());
    if plain { format!("{}", value + 0.0) } else { format!("{value:e}") }
}

/// `value` to six significant digits, with thousands separated and no trailing zeros.
pub(crate) fn readable(value: f64) -> String {
    if !value.is_finite() {
        return value.to_string();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let magnitude = value.abs().log10().floor() as i32;
    if !(-4..15).contains(&magnitude) {
        let scientific = format!("{value:.5e}");
        let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
        return format!("{}e{exponent}", without_trailing_zeros(digits));
    }
    without_trailing_zeros(&grouped(value, (5 - magnitude).max(0) as usize)).to_owned()
}

/// As [`readable`], with a `+` before a positive number.
pub(crate) fn signed(value: f64) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, readable(value))
}

/// `value` rounded to this many significant `digits`, which is at least 1.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `value` with a fixed number of decimals and thousands separated; never `-0`.
pub(crate) fn grouped(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::with_capacity(digits.len() + 6);
    if value < 0.0 && digits.contains(|c| !matches!(c, '0' | '.')) {
        text.push('-');
    }
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && position < whole && (whole - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `3 nodes`, `1 node`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// `a, b and c`, or past `most` items `a, b and 7 more`.
pub(crate) fn listed(items: impl Iterator<Item = String>, most: usize) -> String {
    let mut items: Vec<String> = items.collect();
    if items.len() > most {
        let hidden = items.split_off(most - 1).len();
        items.push(format!("{} more", grouped(hidden as f64, 0)));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn without_trailing_zeros(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_to_six_digits_and_keeps_whole_parts() {
        let cases = [
            (2023.045156, "2,023.05"),
            (-1234567.8, "-1,234,568"),
            (0.25, "0.25"),
            (100.0, "100"),
            (3.9e-6, "3.9e-6"),
            (-0.0, "0"),
        ];
        for (value, text) in cases {
            assert_eq!(readable(value), text);
        }
        assert_eq!(grouped(-0.0004, 2), "0.00");
    }
}
