//! Tells a set of periods from a set of things, for the sake of a chart.

use super::Axis;
use super::dates::is_month_or_weekday;

const NAMES: &str =
    "t time times period horizon year quarter month week day hour minute shift slot season";

impl Axis {
    /// Whether its members follow each other in time, going by its name or its labels.
    pub fn is_periods(&self) -> bool {
        let name = self.name.to_lowercase();
        let is_named = name.split('_').any(|word| {
            NAMES
                .split(' ')
                .any(|noun| word == noun || noun != "t" && word.strip_suffix('s') == Some(noun))
        });
        let is_period = |label: &str| {
            let label = label.to_lowercase();
            let word = label.trim_end_matches(|c: char| c.is_ascii_digit() || " -_".contains(c));
            let is_numbered = word.len() < label.len()
                && (word == "q" || NAMES.split(' ').any(|noun| noun == word));
            let is_year = label.parse().is_ok_and(|year: i32| (1900..2200).contains(&year));
            is_month_or_weekday(&label) || is_numbered || is_year
        };
        self.len() > 2
            && (is_named
                || self.cyclic
                || self.labels.iter().all(|label| is_period(label))
                || self.has_dates())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn periods_are_known_by_their_name_or_their_labels() {
        let is_periods = |name: &str, labels: &str| {
            let mut axis = Axis::new(name);
            labels.split(',').for_each(|label| _ = axis.insert(label));
            axis.is_periods()
        };
        let periods = [
            ("T", "1,2,3"),
            ("planning_weeks", "a,b,c"),
            ("M", "Jan,Feb,Mar"),
            ("D", "2026-01-01,2026-01-02,2026-01-03"),
            ("Y", "2026,2027,2028"),
            ("S", "Q1,Q2,Q3"),
        ];
        assert!(periods.iter().all(|(name, labels)| is_periods(name, labels)));
        let things =
            [("I", "1,2,3"), ("Staff", "May,June,Otto"), ("Plants", "P1,P2,P3"), ("T", "1,2")];
        assert!(!things.iter().any(|(name, labels)| is_periods(name, labels)));
    }
}
