//! `scale_by`, and the edits that write it and `except`.

use crate::input::cell_edits::{ParameterText, cell_value};
use crate::input::{IndexedEntry, Reader, Section, Source};

fn text(keys: &str) -> String {
    format!(
        "[sets]\nI = ['a', 'Zü b']\nJ = '1..3'\nArcs = {{ over = ['I', 'J'], members = [['a', 1], ['Zü b', 3]] }}\n\
         [variables]\nx = {{ max = 1 }}\n[objectives]\nf = {{ maximize = 'x' }}\n[parameters]\nk = 3\np = {{ {keys} }} # kept\n"
    )
}

const TABLE: &str = "over = ['I', 'J'], values = [[1, 2, 3], [4, 5, 6]]";

fn grid(text: &str) -> crate::Result<IndexedEntry> {
    let problem = Reader::default().read(&Source::from_text("p.toml", text))?;
    Ok(problem.indexed(problem.entry_named(Section::Parameters, "p").unwrap()).unwrap().clone())
}

fn cells(text: &str) -> Vec<f64> {
    let grid = grid(text).unwrap();
    (0..grid.len()).map(|cell| grid.value(cell).unwrap().as_crisp().unwrap()).collect()
}

fn set(text: &str, pattern: &[Option<usize>], value: &str) -> String {
    let grid = grid(text).unwrap();
    let parameter = ParameterText::new(text, "p", &grid).unwrap();
    parameter.with_value(&parameter.cells(pattern), &cell_value(value)).unwrap()
}

fn scale(text: &str, pattern: &[Option<usize>], factor: f64) -> String {
    let grid = grid(text).unwrap();
    ParameterText::new(text, "p", &grid)
        .unwrap()
        .with_factor(pattern, |old| old * factor)
        .unwrap()
        .0
}

#[test]
fn factors_multiply_and_leave_exceptions_alone() {
    let scaled = |keys: &str| cells(&text(&format!("{TABLE}, {keys}")));
    assert_eq!(scaled("scale_by = 'k'"), [3.0, 6.0, 9.0, 12.0, 15.0, 18.0]);
    assert_eq!(
        scaled("scale_by = { a = 2, '*' = { 3 = 10 } }, except = { a = { 1 = 7 } }"),
        [7.0, 4.0, 60.0, 4.0, 5.0, 60.0]
    );
    for (keys, cause) in [
        ("scale_by = { c = 2 }", "not a member"),
        ("scale_by = '(1, 2, 3)'", "one plain number"),
        ("scale_by = [1, 2]", "one plain number"),
    ] {
        assert!(
            grid(&text(&format!("{TABLE}, {keys}"))).unwrap_err().message().contains(cause),
            "{keys}"
        );
    }
}

#[test]
fn a_factor_is_written_in_short_and_goes_when_it_is_one() {
    let plain = text(TABLE);
    let all = scale(&plain, &[None, None], 2.0);
    assert_eq!(all, text(&format!("{TABLE}, scale_by = 2")));
    let three = scale(&scale(&all, &[Some(1), None], 0.5), &[None, Some(0)], 4.0);
    assert_eq!(
        three,
        text(&format!(r#"{TABLE}, scale_by = {{ "*" = {{ "*" = 2, 1 = 4 }}, "Zü b" = 0.5 }}"#))
    );
    assert_eq!(cells(&three), [8.0, 4.0, 6.0, 16.0, 5.0, 6.0]);
    assert_eq!(scale(&all, &[None, None], 0.5), plain);
}

#[test]
fn a_cell_is_set_whatever_form_the_exceptions_have() {
    let cell = [Some(0), Some(1)];
    assert_eq!(
        set(&text(TABLE), &cell, "9"),
        text(&format!("{TABLE}, except = {{ a = {{ 2 = 9 }} }}"))
    );
    for (except, expected) in [
        ("7", [7.0, 9.0, 7.0, 7.0, 7.0, 7.0]),
        ("{ A = 'k' }", [3.0, 9.0, 3.0, 4.0, 5.0, 6.0]),
        ("[[0, 0, 8], 1]", [0.0, 9.0, 8.0, 1.0, 1.0, 1.0]),
        ("{ a = { '2.0' = 5, 3 = 8 } }", [1.0, 9.0, 8.0, 4.0, 5.0, 6.0]),
    ] {
        assert_eq!(
            cells(&set(&text(&format!("{TABLE}, except = {except}")), &cell, "9")),
            expected,
            "{except}"
        );
    }
    let long = text("over = 'I', values = 0").replace("\np = {", "\nq = {")
        + "[parameters.p]\nover = 'I'\nvalues = 1\n[parameters.p.except]\n# why\na = 2 # how\n";
    assert!(set(&long, &[Some(0)], "5").ends_with("# why\na = 5 # how\n"));
    let column = set(&set(&text(TABLE), &[Some(0), None], "0"), &[None, Some(2)], "-1");
    assert_eq!(cells(&column), [0.0, 0.0, -1.0, 4.0, 5.0, -1.0]);
}

#[test]
fn a_symmetric_table_stays_so_and_a_sparse_one_gets_no_new_cell() {
    let symmetric = text("over = ['I', 'I'], symmetric = true, values = [[1, 2], [2, 3]]");
    let twice = set(&set(&symmetric, &[Some(0), Some(1)], "8"), &[Some(1), Some(0)], "9");
    assert_eq!(cells(&twice), [1.0, 9.0, 9.0, 3.0]);
    assert_eq!(cells(&scale(&symmetric, &[Some(0), None], 2.0)), [2.0, 4.0, 4.0, 3.0]);
    assert_eq!(cells(&set(&text("over = 'Arcs', values = 1"), &[Some(1), None], "4")), [1.0, 4.0]);
}
