//! `solve` and `check`: reports, JSON, settings and exit statuses.

use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use super::*;

#[test]
fn json_has_every_promised_key_with_figures_worked_by_hand() {
    let result = Desk::with(SPLIT).json("solve p.toml --eta 1");
    let keys: Vec<_> = result.as_object().unwrap().keys().map(String::as_str).collect();
    let promised = "format status method objectives payoff alpha beta gamma psi psi_bound distance \
                    acceptance variables constraints notes tables";
    assert_eq!(keys.join(" "), promised);
    assert_eq!((&result["format"], &result["status"]), (&json!(1), &json!("optimal")));
    assert_eq!(result["payoff"], json!([[10.0, 0.0], [0.0, 10.0]]));
    let (truth, indeterminacy, falsity) = (0.5, 0.5 / 0.9, 0.2 / 0.7);
    let first = &result["objectives"][0];
    assert_eq!((&first["name"], &first["sense"]), (&json!("a"), &json!("maximize")));
    let figures =
        ["best", "worst", "value", "truth", "indeterminacy", "falsity"].map(|key| &first[key]);
    assert_near(&json!(figures), &[10.0, 0.0, 5.0, truth, indeterminacy, falsity]);
    let net = truth - indeterminacy - falsity;
    let scores = ["alpha", "beta", "gamma", "psi", "psi_bound", "distance"].map(|key| &result[key]);
    assert_near(
        &json!(scores),
        &[truth, indeterminacy, falsity, net, net, (1.0 - net) * 2f64.sqrt()],
    );
    assert_eq!(result["acceptance"], "dropped");
    assert_eq!(result["constraints"], json!([{ "name": "shared", "slack": 0.0 }]));
    let settings =
        "name shape eta s t d ev_weight bounds acceptance band_units gap time_limit solver";
    let keys = result["method"].as_object().unwrap().keys();
    assert!(
        keys.filter(|key| !["ranking", "feasibility"].contains(&key.as_str()))
            .eq(settings.split(' '))
    );
    assert_eq!(
        [&result["method"]["ranking"], &result["method"]["feasibility"]],
        [&json!("expected"), &json!(null)]
    );
}

#[test]
fn json_lists_the_variables_that_are_zero_too() {
    let result = Desk::new().json("solve transport");
    assert_eq!(result["variables"].as_object().unwrap().len(), 24);
    assert_eq!(result["variables"]["ship[east,Aarau]"], 0.0);
}

#[test]
fn short_forms_win_over_set_and_set_wins_over_the_file() {
    let line = "solve p.toml --method TH --shape hyperbolic --eta 0.25 --time-limit 500 --solver microlp \
                --set method.eta=0.9 --set parameters.total=4 --set parameters.total=8";
    let result = Desk::with(SPLIT).json(line);
    let method = ["name", "shape", "eta", "time_limit"].map(|key| &result["method"][key]);
    assert_eq!(json!(method), json!(["th", "hyperbolic", 0.25, 500.0]));
    assert_near(&column(&result["objectives"], "best"), &[8.0, 8.0]);
}

#[test]
fn each_failure_has_its_exit_status_and_its_json() {
    let cases = [
        ("--eta -1", 2, "error", "eta"),
        ("--set parameters.total=-1", 3, "infeasible", "shared"),
        ("--set constraints.shared=x<=1", 4, "unbounded", "`b`"),
        ("--time-limit 1e-9", 5, "limit", "time limit"),
    ];
    let desk = Desk::with(SPLIT);
    for command in ["solve", "compare", "front", "stress"] {
        for (options, exit, status, cause) in cases {
            let reply = desk.run(&format!("{command} p.toml {options} --json"));
            reply.assert_refused(exit, cause);
            let result = parse(&reply.out);
            assert_eq!((&result["format"], &result["status"]), (&json!(1), &json!(status)));
            assert!(result["message"].as_str().unwrap().contains(cause));
            assert_eq!(desk.run(&format!("{command} p.toml {options}")).out, "");
        }
    }
}

#[test]
fn check_reads_without_solving_and_points_at_a_fault() {
    let desk = Desk::with(&SPLIT.replace("total = 10", "total = -1"));
    let size = "p.toml is valid: 2 objectives, 2 variables, 1 constraint, 0 fuzzy numbers.\n";
    assert_eq!(desk.text("check p.toml"), size);
    desk.write("p.toml", &SPLIT.replace("<= total", "<= totl"));
    desk.run("check p.toml").assert_refused(2, "p.toml:11:20");
    let place = json!({ "file": "p.toml", "line": 11, "column": 20 });
    assert_eq!(parse(&desk.run("check p.toml --json").out)["location"], place);
    assert_eq!(
        desk.json("check example-1"),
        json!({ "format": 1, "status": "valid", "notes": [], "tables": [] })
    );
}

#[test]
fn the_steps_show_this_problems_numbers() {
    let desk = Desk::with(&SPLIT.replace("total = 10", r#"total = "(6, 9, 14; 4, 9, 20)""#));
    let expected = [
        "shared x + y ≤ (6, 9, 14; 4, 9, 20)",
        "total (6, 9, 14; 4, 9, 20) 10",
        "a 10* 0!",
        "indeterminacy 10 1 ███████████████████████████···",
        "falsity 7 0 ·········█████████████████████",
        "ν = max(0, (z - 0.3) / 0.7)",
        "maximize ψ = 0.6 (α - β - γ)",
        "+ 0.1 (μ1 - λ1 - ν1)",
        "+ 0.3 (μ2 - λ2 - ν2)",
        "z2 = max(0, (10 - b) / 10)",
        "total = 10",
    ];
    let line = "solve p.toml --steps --method winpa --eta 0.6 --set objectives.b.weight=3";
    assert_lines(&desk.text(line), &expected);
}

#[test]
fn step_6_leaves_out_what_the_method_does_not_count() {
    let text =
        Desk::with(SPLIT).text("solve p.toml --steps --method zimmermann --shape hyperbolic");
    let model = text.split("6 Model").nth(1).unwrap().split("7 Solve").next().unwrap();
    assert_lines(model, &["maximize ψ = α", "μ1 = 0.5 - 0.5 tanh(6 (z1 - 0.5))"]);
    assert!(!model.contains(['β', 'γ', 'λ', 'ν']), "{model}");
}

#[test]
fn step_6_shows_products_as_they_were_written_with_crisp_numbers() {
    let desk = Desk::with(
        &SPLIT.replace(r#"maximize = "x""#, r#"maximize = "(x - (1, 2, 7)) * (y + 1)""#),
    );
    assert_lines(&desk.text("solve p.toml --steps"), &["a = (x - 3) * (y + 1)"]);
}

#[test]
fn the_steps_before_a_failure_are_shown() {
    let reply = Desk::with(SPLIT).run("solve p.toml --steps --set parameters.total=-1");
    assert_eq!(reply.status, 3);
    assert!(reply.out.contains("2 Defuzzify") && !reply.out.contains("3 Bounds"));
}

#[test]
fn every_built_in_problem_reads_well_at_80_columns_and_in_ascii() {
    let desk = Desk::new();
    let listing = desk.text("examples");
    let rows = listing.lines().skip_while(|line| !line.starts_with("name")).skip(1);
    let names: Vec<_> = rows.filter_map(|line| line.split(' ').next()).collect();
    assert!(names.len() >= 14, "{listing}");
    for name in names {
        let text = desk.text(&format!("solve {name} --steps"));
        assert_eq!(text.lines().find(|line| line.chars().count() > 80), None, "{name}");
        let ascii = desk.text(&format!("solve {name} --steps --ascii"));
        assert!(ascii.is_ascii() && !ascii.contains('?'), "{ascii}");
    }
}

#[test]
fn long_tables_lose_their_zeros_unless_all_is_asked_for() {
    let desk = Desk::new();
    desk.write("p.toml", "variables.x = { over = '1..20', max = 1 }\nobjectives.f = { maximize = 'sum(i in 1..20: (2 - i) * x[i]) - x[2]' }");
    assert_lines(&desk.text("solve p.toml"), &["Not shown: 19 zeros (--all shows them)."]);
    assert_lines(&desk.text("solve p.toml --all"), &["1 1", "20 ·"]);
}

#[test]
fn a_file_wins_over_the_built_in_problem_of_its_name() {
    let desk = Desk::new();
    desk.write("transport", SPLIT);
    assert_eq!(desk.json("solve transport")["objectives"][0]["name"], "a");
    desk.run("solve trnsport").assert_refused(2, "inpa examples");
}

#[test]
fn the_log_goes_to_standard_error_and_changes_nothing_else() {
    let desk = Desk::with(SPLIT);
    let [logged, silent] =
        ["--log", ""].map(|flag| desk.run(&format!("solve p.toml --json {flag}")));
    assert!(logged.err.contains(" ms"));
    assert_eq!((silent.err.as_str(), &silent.out), ("", &logged.out));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let wide = SPLIT
        .replace("[variables]", "[sets]\nN = \"1..20000\"\n[variables]\nidle = { over = \"N\" }");
    let desk = Desk::with(&wide);
    let mut command = desk.command(BINARY);
    let mut child = command
        .args(["solve", "p.toml", "--json"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn output_is_the_same_bytes_on_one_core_as_on_all() {
    let lines = [
        "solve suppliers --shape hyperbolic",
        "compare transport",
        "sweep transport --shape exponential --over method.eta=0:1:0.05",
        "sweep suppliers --over parameters.need=800:1200:50",
        "front transport",
        "front example-4",
    ];
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let cores = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    let core = cores.trim().split([',', '-']).next().unwrap();
    let desk = Desk::new();
    for line in lines.map(|line| format!("{line} --json")) {
        let pinned =
            Reply::of(desk.command("taskset").args(["-c", core, BINARY]).args(line.split(' ')));
        assert!(pinned.out == desk.text(&line), "{line}");
    }
}
