//! `inpa why` and `inpa steer`. Every figure is worked out by hand.

use serde_json::json;

use super::*;

/// 20 of x and 20 of y earn 100. An hour is worth 2, and z earns only 1 with it.
const WORKSHOP: &str = r#"
[variables]
x = { max = 20 }
y = "continuous"
z = "continuous"
[objectives]
profit = { maximize = "(1, 3, 5) x + 2 y + z" }
[constraints]
hours = "x + y + z <= (30, 40, 50)"
wood = "2 x + y <= (99, 100, 101)"
"#;

/// Max-min gives 4 to each, between 0 and 12.
const THREE_WAYS: &str = r#"
[variables]
x = "continuous"
y = "continuous"
z = "continuous"
[objectives]
a = { maximize = "x" }
b = { maximize = "y" }
"c, d" = { minimize = "-z" }
[constraints]
shared = "x + y + z <= 12"
[method]
name = "zimmermann"
"#;

fn changes(row: &Value) -> &Value {
    &row["changes"]["values"]
}

#[test]
fn limits_and_numbers_are_ranked_by_what_a_solve_finds() {
    let why = Desk::with(WORKSHOP).json("why p.toml");
    assert_eq!(column(&why["limits"], "name"), json!(["hours", "x.max"]));
    assert_near(&column(&why["limits"], "eased_by"), &[2.0, 1.0]);
    assert_near(changes(&why["limits"][0]), &[4.0]);
    assert_near(changes(&why["limits"][1]), &[1.0]);
    // At a price of 1 all hours go to y, which a rate alone would miss.
    assert_eq!(column(&why["numbers"], "name"), json!(["3 in profit", "40 in hours"]));
    for (number, expected) in list(&why["numbers"]).iter().zip([[-20.0, 40.0], [-20.0, 20.0]]) {
        assert_near(&json!([changes(&number["low"])[0], changes(&number["high"])[0]]), &expected);
    }
    assert_eq!((&why["complete"], &why["numbers_tried"]), (&json!(true), &json!(3)));
}

#[test]
fn with_several_goals_the_gain_is_in_psi_between_the_same_bounds() {
    let why = Desk::with(THREE_WAYS).json("why p.toml");
    assert_near(&why["limits"][0]["eased_by"], &[0.6]);
    assert_near(&why["limits"][0]["psi_gain"], &[0.2 / 12.0]);
    assert_near(changes(&why["limits"][0]), &[0.2, 0.2, -0.2]);
}

#[test]
fn no_dual_is_trusted_where_it_is_not_valid() {
    let with = |kind: &str, rows: &str| {
        Desk::with(&format!(
            "variables.x = '{kind}'\nobjectives.f = {{ maximize = 'x' }}\nconstraints = {{ {rows} }}"
        ))
    };
    // One of the two has a dual of 1, and yet neither buys anything alone.
    let degenerate = with("continuous", "a = 'x <= 10', b = '2 x <= 20'");
    assert_eq!(degenerate.json("why p.toml")["limits"], json!([]));
    assert!(degenerate.text("why p.toml").contains("No single limit holds the plan back."));
    // The row has slack, and five more let a tenth unit in.
    assert_near(
        changes(&with("integer", "a = '10 x <= 99'").json("why p.toml")["limits"][0]),
        &[1.0],
    );
    // An equality is tried both ways.
    let equality = with("continuous", "a = '-x = -100'").json("why p.toml");
    assert_near(&equality["limits"][0]["eased_by"], &[-5.0]);
}

#[test]
fn among_many_the_duals_choose_those_that_matter() {
    // Product i earns i, but for the spread of 17 and 23. Only the last is in short supply.
    let problem = |kind: &str| {
        format!(
            "sets.I = '1..80'\nvariables.x = {{ over = 'I', type = '{kind}' }}\n\
             parameters.price = {{ over = 'i in I', default = 'i + (-1, 0, 1)', except = {{ 17 = '(2, 17, 32)', 23 = '(11, 23, 35)' }} }}\n\
             parameters.cap = {{ over = 'I', default = 100, except = {{ 80 = 20 }} }}\n\
             objectives.f = {{ maximize = 'sum(i in I: price[i] * x[i])' }}\nconstraints.sales = 'for i in I: x[i] <= cap[i]'"
        )
    };
    for kind in ["continuous", "integer"] {
        let why = Desk::with(&problem(kind)).json("why p.toml --try 3");
        assert_eq!(column(&why["limits"], "name"), json!(["sales[79]", "sales[78]", "sales[77]"]));
        assert_near(changes(&why["limits"][0]), &[5.0 * 79.0]);
        let names = column(&why["numbers"], "name");
        assert!(
            ["price[17]", "price[23]"].iter().all(|name| list(&names).contains(&json!(name))),
            "{names}"
        );
        assert_eq!(why["limit_candidates"], 80);
    }
}

#[test]
fn a_number_from_a_file_moves_everywhere_that_it_is_used() {
    let desk = Desk::with(
        "sets.S = ['a', 'b']\nparameters.rate = { over = 'S', file = 'rate.csv' }\n\
         parameters.twice = { over = 's in S', values = '2 * rate[s]' }\nvariables.x = { over = 'S', max = 10 }\n\
         objectives.f = { maximize = 'sum(s in S: (rate[s] + twice[s]) * x[s])' }\nconstraints.least = \"x['a'] >= (5, 8, 11)\"",
    );
    desk.write("rate.csv", "s,rate\na,\"(1, 2, 3)\"\nb,4\n");
    let why = desk.json("why p.toml");
    assert_eq!(column(&why["numbers"], "name"), json!(["8 in least", "rate[a]"]));
    assert_eq!(why["numbers"][0]["high"]["status"], "infeasible");
    assert_near(changes(&why["numbers"][1]["high"]), &[30.0]);
}

#[test]
fn forcing_a_zero_variable_in_has_a_price() {
    let desk = Desk::with(WORKSHOP);
    assert_lines(&desk.text("why p.toml z"), &["Having z at least 1 costs 1 in profit."]);
    // 25 hours leave 15 for x.
    assert_near(changes(&desk.json("why p.toml z --amount 25")), &[3.0 * 15.0 + 25.0 - 100.0]);
    assert_near(
        changes(&desk.json("why p.toml z --set variables.z={min=6,max=9,or_zero=true}")),
        &[-6.0],
    );
    assert_eq!(desk.json("why p.toml z --amount 41")["status"], "infeasible");
    desk.run("why p.toml x").assert_refused(2, "is not zero in the plan, but 20");
    desk.run("why p.toml w").assert_refused(2, "there is no variable `w`");
    desk.run("why p.toml --amount 1").assert_refused(2, "needs a variable");
}

#[test]
fn each_alternative_is_what_its_settings_give() {
    let desk = Desk::with(THREE_WAYS);
    let steered = desk.json("steer p.toml --improve a --keep b");
    assert_eq!(steered["wishes"], json!(["improve", "keep", "give"]));
    assert_eq!(list(&steered["alternatives"]).len(), 4);
    for (alternative, x) in list(&steered["alternatives"]).iter().zip([5.0, 6.0, 7.0, 8.0]) {
        assert_eq!(alternative["status"], "optimal");
        assert_near(&alternative["values"], &[x, 4.0, x - 8.0]);
        let settings = list(&alternative["settings"])
            .iter()
            .map(|own| format!(" --set {}", own.as_str().unwrap()));
        let adopted = desk.json(&format!("solve p.toml{}", settings.collect::<String>()));
        assert_near(&column(&adopted["objectives"], "value"), &[x, 4.0, x - 8.0]);
    }
}

#[test]
fn steering_lifts_an_old_demand_merges_equal_plans_and_knows_when_nothing_can_improve() {
    let desk = Desk::with(&THREE_WAYS.replace("continuous", "integer").replace("12", "6"));
    // From 2 each, x can reach only 3 and 4.
    let steered = desk.json("steer p.toml --improve a --give b --set objectives.b.at_least=2");
    assert_eq!(
        column(&steered["alternatives"], "values"),
        json!([[3.0, 1.0, -2.0], [4.0, 0.0, -2.0]])
    );
    assert_eq!(steered["alternatives"][0]["settings"][1], "objectives.b.at_least=");

    let apart = THREE_WAYS.replace("x + y + z <= 12\"", "x + y <= 12\"\nown = \"z <= 3\"");
    let reply = Reply::of(Desk::with(&apart).command(BINARY).args([
        "steer",
        "p.toml",
        "--improve",
        "a",
        "--give",
        "c, d",
    ]));
    assert!(
        reply.out.contains("No plan improves a at the expense of c, d, with b no worse."),
        "{}",
        reply.out
    );
    for (line, cause) in [
        ("--improve e", "there is no goal `e`"),
        ("--improve a --keep a", "marked in two ways"),
        ("--improve a,b --give=", "no goal may give way"),
    ] {
        desk.run(&format!("steer p.toml {line}")).assert_refused(2, cause);
    }
}

#[test]
fn a_soft_limit_is_steered_by_its_stretch() {
    // Max-min stretches by half, to 12.
    let desk = Desk::with(
        "variables.x = 'continuous'\nobjectives.f = { maximize = 'x' }\n\
         constraints.hours = { rule = 'x <= 10', tolerance = 4 }\nmethod.name = 'zimmermann'",
    );
    let steered = desk.json("steer p.toml --improve hours --alternatives 2");
    assert_eq!(
        column(&steered["alternatives"], "settings"),
        json!([["constraints.hours.at_most=0.25"], ["constraints.hours.at_most=0"]])
    );
    assert_near(
        &desk.json("solve p.toml --set constraints.hours.at_most=0.25")["variables"]["x"],
        &[11.0],
    );
}
