//! Labels that are dates, in the spellings of spreadsheets, R and pandas.

/// Which comes first in `01/06/2026`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    pub const BOTH: [Self; 2] = [Self::DayFirst, Self::MonthFirst];

    pub fn keyword(self) -> &'static str {
        ["dmy", "mdy"][self as usize]
    }
}

/// Year, month, day and second of the day. A month alone stands as its first day, as it does in
/// a spreadsheet.
pub(in crate::input) type Date = [u32; 4];

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// Whether `lowercase` is the name of a month or a weekday, or its first three letters or more.
pub(super) fn is_month_or_weekday(lowercase: &str) -> bool {
    lowercase.len() > 2
        && MONTHS.split(' ').chain(WEEKDAYS.split(' ')).any(|name| name.starts_with(lowercase))
}

pub(in crate::input) fn parse(text: &str, order: DateOrder) -> Option<Date> {
    if text.len() > 48 || !text.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let text = text.to_lowercase();
    let (text, second) = split_time(&text)?;
    let mut named_month = None;
    for word in text.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| !word.is_empty()) {
        let among =
            |names: &str| names.split(' ').position(|n| word.len() > 2 && n.starts_with(word));
        match among(MONTHS) {
            Some(month) if named_month.is_none() => named_month = Some(month as u32 + 1),
            None if among(WEEKDAYS).is_some() || ["st", "nd", "rd", "th", "of"].contains(&word) => {
            }
            _ => return None,
        }
    }
    if !text.chars().all(|c| c.is_ascii_alphanumeric() || " ,./-年月日년월일".contains(c)) {
        return None;
    }
    let parts: Vec<_> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|p| !p.is_empty()).collect();
    let number = |digits: &str| digits.parse::<u32>().ok().filter(|_| digits.len() <= 2);
    let (year, month, day) = match (named_month, parts.as_slice()) {
        (Some(month), [year]) => (*year, month, 1),
        (Some(month), [year, day]) if year.len() == 4 => (*year, month, number(day)?),
        (Some(month), [day, year]) => (*year, month, number(day)?),
        (None, [all]) if all.len() == 8 => (&all[..4], number(&all[4..6])?, number(&all[6..])?),
        (None, [year, month] | [month, year]) if year.len() == 4 && !text.contains([',', '.']) => {
            (*year, number(month)?, 1)
        }
        (None, [year, month, day]) if year.len() == 4 => (*year, number(month)?, number(day)?),
        // No country that parts a date with dots puts the month first.
        (None, [day, month, year]) if order == DateOrder::DayFirst || text.contains('.') => {
            (*year, number(month)?, number(day)?)
        }
        (None, [month, day, year]) => (*year, number(month)?, number(day)?),
        _ => return None,
    };
    let year = match (year.len(), year.parse().ok()?) {
        (4, year) => year,
        (2, year @ ..70) => 2000 + year,
        (2, year) => 1900 + year,
        _ => return None,
    };
    ((1..=12).contains(&month) && (1..=31).contains(&day)).then_some([year, month, day, second])
}

/// `2026-05-31t08:30:00` or `5/31/2026 8:30 am` as its date and its second of the day.
fn split_time(text: &str) -> Option<(&str, u32)> {
    let Some(colon) = text.find(':') else { return Some((text, 0)) };
    let (date, hour) = text[..colon].rsplit_once([' ', 't'])?;
    let rest = text[colon + 1..].trim_end_matches("+00:00").trim_end_matches(['z', ' ']);
    let (clock, suffix) = rest.split_at(rest.find([' ', 'a', 'p']).unwrap_or(rest.len()));
    let hour = match (u32::from(hour.parse::<u8>().ok()?), suffix.trim()) {
        (hour, "" | "utc") => hour,
        (hour, "am") => hour % 12,
        (hour, "pm") => hour % 12 + 12,
        _ => return None,
    };
    let (minute, second) = clock.split_once(':').unwrap_or((clock, "0"));
    let [minute, second] =
        [minute, second.trim_end_matches(".000")].map(|part| part.parse::<u8>().ok());
    Some((date, hour * 3600 + u32::from(minute?) * 60 + u32::from(second?)))
}
