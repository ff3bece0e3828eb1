//! LP, MPS and MOP, in and out.

use super::samples::{FIXED_MPS, FREE_MPS, LP, SEVERAL_LP};
use super::{assert_refused, crisp, rows, spelt, variables};
use crate::exchange::{Format, to_toml, write};
use crate::model::Model;
use crate::steps::formulate;
use crate::{Problem, Result, Source, examples};

fn read(extension: &str, text: &str) -> Result<Problem> {
    formulate(&Source::from_text(format!("p.{extension}"), text))
}

fn objectives(model: &Model) -> Vec<String> {
    let all = model.objectives.iter();
    all.map(|o| format!("{} {}: {}", o.sense.keyword(), o.name, spelt(model, &o.expression)))
        .collect()
}

#[test]
fn lp() {
    let model = crisp(read("lp", LP));
    assert_eq!(
        objectives(&model),
        ["maximize profit: 3 x, 2 y[0], -0.5 z(a-b), 1 x*x, 2 x*y[0], 7"]
    );
    let expected = [
        "x Integer 0 8",
        "y[0] Continuous -inf 4",
        "z(a-b) Continuous -inf inf",
        "end Integer 2 inf",
        "b Binary 0 1",
    ];
    assert_eq!(variables(&model), expected);
    let expected = [
        "c-1: 1 x, 1 y[0], -10 <=",
        "R2: -1 x, 2 end, 10 >=",
        "band[lower]: 1 x, -1 z(a-b), 2 >=",
        "band[upper]: 1 x, -1 z(a-b), -5 <=",
        "st: 1 x, -1 y[0], -1 >=",
        "square: 1 x*z(a-b), -3 =",
    ];
    assert_eq!(rows(&model), expected);
}

#[test]
fn lp_with_several_objectives() {
    let bare = crisp(read("lp", "max a: x\n b: 2 y\nst\n x + y <= 1\nend"));
    assert_eq!(objectives(&bare), ["maximize a: 1 x", "maximize b: 2 y"]);
    let problem = read("lp", SEVERAL_LP).unwrap();
    assert_eq!(problem.preferences.goal(1).weight, Some(3.0));
    assert!(problem.notes[0].contains("priorities"));
    assert_eq!(
        objectives(&crisp(Ok(problem))),
        ["minimize nothing: ", "maximize gain: 4 a, 1 b", "minimize cost: 1 a, 2 b"]
    );
}

#[test]
fn fixed_mps() {
    let model = crisp(read("mps", FIXED_MPS));
    assert_eq!(objectives(&model), ["minimize COST: 10 COL 1, -1 ...000"]);
    assert_eq!(rows(&model), ["ROW 1: 0.109 COL 1, -4 <=", "65: 1 COL 1, 2 ...000, -1 >="]);
    assert_eq!(variables(&model), ["COL 1 Continuous 0 inf", "...000 Continuous 0 9"]);
}

#[test]
fn free_mps() {
    let problem = read("mps", FREE_MPS).unwrap();
    assert!(problem.notes[0].contains(".mop") && problem.notes[1].contains("negative upper bound"));
    let model = crisp(Ok(problem));
    assert_eq!(
        objectives(&model),
        ["maximize gain: 1 bare, 2 lifted, 1 flag, 2 bare*bare, 3 bare*lifted, -5"]
    );
    let expected = [
        "bare Binary 0 1",
        "lifted Integer 2 inf",
        "negative Continuous -inf -1",
        "loose Continuous -inf inf",
        "flag Binary 0 1",
    ];
    assert_eq!(variables(&model), expected);
    let limits: Vec<_> = model.constraints.iter().map(|row| -row.expression.constant).collect();
    assert_eq!(limits, [1.0, 3.0, 8.0, 10.0, 3.0, 7.0, -1.0, 3.0]);
}

#[test]
fn further_free_rows_are_objectives_in_mop_or_with_four_numbers() {
    assert_eq!(objectives(&crisp(read("mop", FREE_MPS)))[1], "maximize other: 15 negative");
    let weighted =
        FREE_MPS.replace("N gain", "N gain 2 1 0 0").replace("N other", "N other 1 -1 0 0");
    assert_eq!(objectives(&crisp(read("mps", &weighted)))[1], "minimize other: 15 negative");
}

#[test]
fn what_solvers_read_differently_earns_a_note() {
    let text = FREE_MPS
        .replace("OBJSENSE MAXIMIZE", "*SENSE:Maximize\nOBJNAME other")
        .replace("RANGES", " SECOND g 99\nRANGES");
    let problem = read("mps", &text).unwrap();
    for words in ["*SENSE:Maximize", "Only one N row", "The first of each"] {
        assert!(problem.notes.iter().any(|note| note.contains(words)), "{words}");
    }
    let model = crisp(Ok(problem));
    assert!(objectives(&model)[0].starts_with("maximize other: 15 negative"));
    assert_eq!(model.constraints[0].expression.constant, -1.0);
}

#[test]
fn what_is_not_supported_or_not_right_is_refused_by_name() {
    for (old, new, place, words) in [
        (
            "Semi-continuous\n",
            "Semi-continuous\n x\n",
            "Semi-continuous",
            "semi-continuous variables are not",
        ),
        ("End\n", "SOS\n s1: S1:: x:1 b:2\nEnd\n", "SOS", "SOS constraints are not"),
        (
            "End\n",
            "General Constraints\n g: x = MAX ( b )\nEnd\n",
            "General",
            "general constraints are not",
        ),
        (" loose:", " i: b = 1 -> x <= 2\n loose:", "->", "indicator constraints are not"),
        ("1e30", "1e999", "1e999", "too large"),
        ("1e30", "nan", "nan", "not a finite number"),
        ("=< 10", "=< 1,5", "1", "no comma"),
        ("x + y[0]\n", "x b\n", "b", "expected +, -, <="),
        ("y[0] + 1", "y[0]\n + 1", "+", "starts a constraint"),
        ("End\n", "End\n late: x <= 1\n", "late:", "after `End`"),
        ("] / 2 + 7", "]", "Subject", "/ 2"),
    ] {
        assert_refused(read("lp", &LP.replace(old, new)), place, words);
    }
    for (old, new, place, words) in [
        ("BV B flag", "SC B flag 5", "SC", "semi-continuous variables are not"),
        ("ENDATA", "SOS\n S1 SOS s 1\nENDATA", "SOS", "SOS constraints are not"),
        (
            "ENDATA",
            "INDICATORS\n IF g flag 1\nENDATA",
            "INDICATORS",
            "indicator constraints are not",
        ),
        ("flag gain 1", "flag gian 1", "gian", "did you mean `gain`"),
        ("flag gain 1", "flag gain NaN", "NaN", "not a finite number"),
        ("flag gain 1", "flag g 1 g 2", "g", "two entries"),
        ("ENDATA\n", "", " bare lifted 3", "without ENDATA"),
    ] {
        assert_refused(read("mps", &FREE_MPS.replace(old, new)), place, words);
    }
}

#[test]
fn overrides_apply_to_an_imported_model() {
    let with =
        |setting: &str| formulate(&Source::from_text("p.lp", SEVERAL_LP).with_override(setting));
    assert_eq!(with("objectives.cost.worst=7").unwrap().preferences.goal(2).worst, Some(7.0));
    assert_eq!(variables(&crisp(with("variables.a.max=2")))[0], "a Continuous 0 2");
    assert_refused(with("objectives.cots.best=1"), "objectives.cots.best", "did you mean `cost`");
}

/// What a model says whatever its names and the order of its variables: each variable's bounds,
/// and each objective and constraint at a point that tells variables with different bounds apart.
fn meaning(model: &Model) -> Vec<String> {
    let point: Vec<_> =
        model.variables.iter().map(|v| 1.5 + v.min.max(-3.0) + v.max.min(20.0) / 8.0).collect();
    let mut bounds: Vec<_> = model
        .variables
        .iter()
        .map(|v| format!("{} {} {}", v.kind.is_whole(), v.min, v.max))
        .collect();
    bounds.sort();
    let goals = model.objectives.iter().map(|o| o.sense.sign() * o.value(&point));
    let values = goals.chain(model.constraints.iter().map(|row| row.slack(&point)));
    values.map(|value| format!("{:.9e}", value + 0.0)).chain(bounds).collect()
}

#[test]
fn every_format_reads_back_what_it_wrote() {
    let samples = [("lp", LP), ("lp", SEVERAL_LP), ("mps", FIXED_MPS), ("mps", FREE_MPS)]
        .map(|(kind, text)| read(kind, text));
    let built_in =
        examples::ALL.iter().map(|example| formulate(&Source::example(example.name).unwrap()));
    let mut refused = 0;
    for problem in samples.into_iter().chain(built_in).map(Result::unwrap) {
        let again = read("toml", &to_toml(&problem)).unwrap();
        assert_eq!(again.preferences, problem.preferences);
        assert_eq!(again.model.objectives, problem.model.objectives);
        let model = crisp(Ok(problem));
        assert_eq!(meaning(&crisp(Ok(again))), meaning(&model));
        for format in [Format::Lp, Format::Mps, Format::Mop] {
            match write(&model, format) {
                Ok(text) => assert_eq!(
                    meaning(&crisp(read(format.extension(), &text))),
                    meaning(&model),
                    "{text}"
                ),
                Err(_) => refused += 1,
            }
        }
    }
    // The ratios in all three, and the three cloud problems with products in several objectives in two.
    assert_eq!(refused, 3 + 3 * 2);
}

#[test]
fn names_are_mapped_apart_and_recorded() {
    let text = "sets.S = ['é', 'e', 'a b']\nvariables = { x = { over = 'S' }, end = 'binary' }
        objectives.\"o\\nEnd\".minimize = 'sum(s in S: ord(s) * x[s]) + 4 end'";
    let written = write(&crisp(read("toml", text)), Format::Lp).unwrap();
    assert!(written.contains("\\   x(e) is x[é]\n\\   x(e)_2 is x[e]\n"), "{written}");
    let expected = ["minimize o_End: 1 x(e), 2 x(e)_2, 3 x(a_b), 4 _end"];
    assert_eq!(objectives(&crisp(read("lp", &written))), expected);
    let converted = to_toml(&read("mps", FIXED_MPS).unwrap());
    assert!(
        converted.contains("minimize = \"10 COL_1 - ___000\"")
            && converted.contains("#   COL_1 is COL 1\n"),
        "{converted}"
    );
}
