use super::complete;
use crate::input::{Reader, Source};

const DECLARED: &str = r#"
[sets]
Depots = ["north", "New York"]
Weeks = "1..3"
[parameters]
supply = { over = "Depots", values = [1, 2] }
[variables]
ship = { over = ["Depots", "Weeks"] }
[objectives]
all = { maximize = "ship['north', 1]" }
"#;

/// The texts on offer at the `|` in `rest`, which follows the declarations.
fn offers(rest: &str, is_read: bool) -> Vec<String> {
    let problem = Reader::default().read(&Source::from_text("p.toml", DECLARED)).unwrap();
    let text = format!("{DECLARED}{rest}");
    let cursor = text.find('|').unwrap();
    let (start, found) = complete(&text.replace('|', ""), cursor, is_read.then_some(&problem));
    let line = text[..start].rsplit('\n').next().unwrap();
    found.into_iter().map(|own| format!("{line}{}", own.text)).collect()
}

#[test]
fn tables_keys_words_names_and_members_are_completed_in_a_broken_text() {
    let cases: [(&str, &[&str]); 18] = [
        ("[co|", &["[constraints]"]),
        ("[m|]", &["[method"]),
        ("[method]\ne|", &["eta = ", "ev_weight = "]),
        ("[method]\neta = 1\ne|", &["ev_weight = "]),
        ("[method]\nshape = h|", &["shape = \"hyperbolic\""]),
        ("[method]\nname = \"w|\"", &["name = \"winpa", "name = \"weighted_maxmin"]),
        ("f = { m|", &["f = { minimize = ", "f = { maximize = "]),
        (
            "[constraints]\nc = { rule = \"1 <= 2\", to| }",
            &["c = { rule = \"1 <= 2\", tolerance = "],
        ),
        (
            "[constraints]\nc = \"2 s|",
            &[
                "c = \"2 ship",
                "c = \"2 supply",
                "c = \"2 sum(",
                "c = \"2 size(",
                "c = \"2 sqrt(",
                "c = \"2 sos1(",
                "c = \"2 sos2(",
            ],
        ),
        ("[constraints]\nc = \"for d in |", &["c = \"for d in Depots", "c = \"for d in Weeks"]),
        (
            "[constraints]\nc = \"for d in Depots: supply[|",
            &[
                "c = \"for d in Depots: supply[d",
                "c = \"for d in Depots: supply['north'",
                "c = \"for d in Depots: supply['New York'",
            ],
        ),
        (
            "[constraints]\nc = \"sum(dd in Depots: 1) + sum(de in Weeks: (1) d|",
            &[
                "c = \"sum(dd in Depots: 1) + sum(de in Weeks: (1) de",
                "c = \"sum(dd in Depots: 1) + sum(de in Weeks: (1) Depots",
            ],
        ),
        ("[constraints]\nc = \"ship['New Y|", &["c = \"ship['New York'"]),
        ("[constraints]\nc = 'ship[no|", &["c = 'ship[\"north\""]),
        ("[parameters.p]\nover = [\"Depots\", \"W|", &["over = [\"Depots\", \"Weeks\""]),
        ("[parameters.supply.except]\nNe|", &["\"New York\" = "]),
        ("[variables.y]\ntype = \"i|", &["type = \"integer\""]),
        ("f = { maximize = \"x\"\n[method]\nga|", &["gap = "]),
    ];
    for (rest, expected) in cases {
        assert_eq!(offers(rest, false), expected, "{rest}");
    }
}

#[test]
fn the_members_of_a_range_come_from_the_last_reading() {
    let ends = |is_read| {
        Vec::from_iter(
            offers("f = { minimize = \"ship[d, |", is_read)
                .iter()
                .map(|own| own.chars().last().unwrap()),
        )
    };
    assert_eq!((ends(false), ends(true)), (vec![], vec!['1', '2', '3']));
}

#[test]
fn nothing_is_offered_in_prose_or_where_a_name_is_made_up() {
    for rest in [
        "# s|",
        "  |",
        "s|",
        "f = { minimize = \"sh|ip",
        "[sets.More]\nmembers = [\"s|",
        "[sets.More]\nfile = \"s|",
    ] {
        assert_eq!(offers(rest, true), [""; 0], "{rest}");
    }
}

#[test]
fn any_place_in_any_text_is_safe() {
    let text =
        format!("{DECLARED}é = '''漢[\"'\n]]}} = [{{a.\"b\".\"\"\"x[é,'\n[[.\n= \"\\\"é\n\"\"\"");
    for (cut, _) in text.char_indices() {
        for piece in [&text[..cut], &text[cut..]] {
            for cursor in
                (0..=piece.len()).filter(|&at| piece.is_char_boundary(at)).rev().step_by(7)
            {
                let (start, _) = complete(piece, cursor, None);
                assert!(piece.get(start..cursor).is_some());
            }
        }
    }
}
