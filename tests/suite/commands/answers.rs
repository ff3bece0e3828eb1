//! The answer as a decision. Every figure is worked out by hand.

use super::*;

/// Each plant ships all that it has to its own market, in every week.
const SHIPPING: &str = r#"
[sets]
Plants = ["a", "b"]
Markets = ["m", "n"]
Weeks = "1..3"
[parameters]
gain = { over = ["Plants", "Markets"], values = [[2, 1], [1, 2]] }
has = { over = "Plants", values = [3, 5] }
[variables]
ship = { over = ["Plants", "Markets", "Weeks"] }
[objectives]
profit = { maximize = "sum(p in Plants, m in Markets, w in Weeks: gain[p, m] * ship[p, m, w])" }
[constraints]
stock = "for p in Plants, w in Weeks: sum(m in Markets: ship[p, m, w]) <= w * has[p]"
"#;

#[test]
fn the_sentence_comes_first_then_the_goals_the_plan_the_limits_and_the_scores() {
    let text = Desk::with(&SPLIT.replace("= 10", "= '(8, 10, 12)'")).text("solve p.toml --eta 1");
    let lines = squeezed(&text);
    assert!(lines[1].starts_with(
        "Every goal gets 50% of the way from its worst to its best. 1 limit can fail"
    ));
    let headings = ["Goals", "Plan", "Limits", "Scores", "Notes", "Slack"];
    let found: Vec<_> = lines.iter().filter(|line| headings.contains(&line.as_str())).collect();
    assert_eq!(found, ["Goals", "Plan", "Limits", "Scores", "Slack"]);
    assert_lines(&text, &["x 5", "shared 2 2"]);
    // At a regret of ½, μ is ½ and λ is ½ / 0.9, so no plan is accepted.
    assert!(text.contains("out of any plan's") && !text.contains("dropped"), "{text}");
}

#[test]
fn figures_that_the_method_does_not_use_are_left_out() {
    let desk = Desk::with(SPLIT);
    for (method, absent) in [("zimmermann", "λνβγηD"), ("angelov", "λβηD"), ("inpa", "")] {
        let text = desk.text(&format!("solve p.toml --method {method}"));
        let missing: String = "λνβγηD".chars().filter(|&symbol| !text.contains(symbol)).collect();
        assert_eq!(missing, absent, "{text}");
    }
}

#[test]
fn one_objective_reads_as_a_plain_optimisation_and_three_sets_as_one_table() {
    let text = Desk::with(SHIPPING).text("solve p.toml");
    let expected = [
        "The greatest possible profit is 96.",
        "ship Markets 1 2 3 total",
        "a m ▃▆█ 3 6 9 18",
        "a n ▁▁▁ · · · ·",
        "b n ▃▆█ 5 10 15 30",
        "total ▃▆█ 8 16 24 48",
        "Optimal: proven.",
    ];
    assert_lines(&text, &expected);
    assert!(!text.contains(['ψ', 'μ', 'α', '%']), "{text}");
}

#[test]
fn a_matrix_that_is_too_wide_is_turned_or_else_listed() {
    let problem = |rows: usize| {
        format!(
            "sets = {{ I = '1..{rows}', J = '1..50' }}\nvariables.x = {{ over = ['I', 'J'], max = 7 }}\n\
             objectives.f = {{ maximize = '2 x[2, 40] - sum(i in I, j in J: x[i, j])' }}"
        )
    };
    let turned =
        ["x 1 2 total", "40 · 7 7", "total · 7 7", "Not shown: 49 empty rows (--all shows them)."];
    assert_lines(&Desk::with(&problem(2)).text("solve p.toml"), &turned);
    assert_lines(
        &Desk::with(&problem(50)).text("solve p.toml"),
        &["x[2,40] 7", "Not shown: 2,499 zeros (--all shows them)."],
    );
}

#[test]
fn max_min_is_named_only_where_it_would_do_better() {
    let lopsided = "solve p.toml --method th --eta 0 --set objectives.a.weight=3";
    let advice = "b gets only 0%. Max-min (method zimmermann) gives every goal at least 50%.";
    assert_lines(&Desk::with(SPLIT).text(lopsided), &[advice]);
    assert!(!Desk::with(SPLIT).text("solve p.toml --eta 1").contains("Max-min"));
    // One or the other takes all, whatever the method.
    let either = SPLIT.replace("continuous", "binary").replace("= 10", "= 1");
    let text = Desk::with(&either).text(lopsided);
    assert!(text.contains("leaves b at the worst") && !text.contains("Max-min"), "{text}");
}

#[test]
fn a_plan_among_ties_uses_few_variables() {
    // Any split of the six units into three and three is optimal. A basic one splits at most one.
    let desk = Desk::with(
        "sets.I = '1..6'\nvariables = { x.over = 'I', y.over = 'I' }\n\
         objectives = { f.minimize = 'sum(i in I: x[i])', g.minimize = 'sum(i in I: y[i])' }\n\
         constraints.one = 'for i in I: x[i] + y[i] = 1'",
    );
    let answer = desk.json("solve p.toml --method zimmermann");
    let values = answer["variables"].as_object().expect("the variables").values();
    let values: Vec<f64> = values.filter_map(Value::as_f64).collect();
    assert_eq!(values.len(), 12);
    assert!(values.iter().filter(|&&value| value != 0.0).count() <= 7, "{values:?}");
    assert!((values[..6].iter().sum::<f64>() - 3.0).abs() < 1e-9, "{values:?}");
}
