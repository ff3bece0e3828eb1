//! Compares whatever the workbench shows unmarked with a solve of the same text from scratch.

use base64::Engine;
use serde_json::Value;

use super::{Desk, ESC, TestWorkbench, ctrl};

/// Asserts that the results in view are marked, or equal those of a solve from scratch. Returns
/// the command that they were compared with. No dialog may be open.
#[track_caller]
pub fn check_view(
    desk: &Desk,
    workbench: &mut TestWorkbench,
    context: &str,
) -> Option<&'static str> {
    // Any key makes it look at the data files, and clears a message that would hide running work.
    let screen = workbench.press("zz").screen();
    let stale = screen.lines().any(|line| line.contains("Results") && line.contains(" stale "));
    let shown = exported(desk, workbench);
    assert!(!(stale && shown.is_some()), "{context}: this was exported:\n{screen}");
    let shown = shown?;
    let is_sample = shown["message"].as_str().is_some_and(|message| message.contains("sample"));
    let unproven = shown.get("status").is_some_and(|status| status != "optimal");
    if unproven || (shown["complete"] == false && !is_sample) {
        return None;
    }

    let text = copied_text(workbench);
    desk.write("scratch.toml", &text);
    let commands = [
        ("key", "sweep"),
        ("rows", "compare"),
        ("points", "front"),
        ("psi", "solve"),
        ("now", "why"),
    ];
    let command = commands.iter().find(|(key, _)| shown.get(key).is_some());
    let command = command.map_or("stress", |(_, command)| command);
    let over = shown["key"].as_str().map(|key| {
        let values: Vec<_> = items(&shown["rows"]).map(|row| row["value"].to_string()).collect();
        format!("{key}={}", values.join(","))
    });
    let mut fresh = desk.solve_afresh(command, "scratch.toml", over.as_deref());
    // Steering and forcing share with `why` only the plan that they start from.
    if shown.get("limits").is_none() {
        fresh["limits"] = Value::Null;
    }
    let [shown, fresh] = [shown, fresh].map(|json| figures(command, &json));
    let close = |(a, b): (&Option<f64>, &Option<f64>)| {
        a.zip(*b).map_or(a == b, |(a, b)| (a - b).abs() <= 1e-4 * (1.0 + b.abs()))
    };
    assert!(
        shown.len() == fresh.len() && shown.iter().zip(&fresh).all(close),
        "{context}: {command} shows {shown:?}, not {fresh:?}, for:\n{text}"
    );
    Some(command)
}

/// The JSON that `X` writes, unless it refuses.
pub fn exported(desk: &Desk, workbench: &mut TestWorkbench) -> Option<Value> {
    if !workbench.press("X").has("The name chooses the form") {
        return None;
    }
    std::fs::create_dir_all(desk.path("~/")).unwrap();
    workbench.press("~/shown.json\r").shows("Exported");
    let shown = serde_json::from_str(&desk.read("~/shown.json")).unwrap();
    std::fs::remove_file(desk.path("~/shown.json")).unwrap();
    Some(shown)
}

fn copied_text(workbench: &mut TestWorkbench) -> String {
    let output = workbench.press(&format!("e{}{}{ESC}", ctrl('p'), ctrl('c'))).output();
    let encoded = output.rsplit("\x1b]52;c;").next().unwrap().split('\x07').next().unwrap();
    String::from_utf8(base64::engine::general_purpose::STANDARD.decode(encoded).unwrap()).unwrap()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// The figures of a result that do not depend on which of several equally good plans was found.
fn figures(command: &str, json: &Value) -> Vec<Option<f64>> {
    let objectives = items(&json["objectives"]);
    match command {
        "solve" => (objectives.flat_map(|objective| [&objective["best"], &objective["worst"]]))
            .chain([&json["psi"]])
            .map(Value::as_f64)
            .collect(),
        "compare" | "sweep" => items(&json["rows"]).map(|row| row["psi"].as_f64()).collect(),
        "why" => (items(&json["now"]["values"]))
            .chain(items(&json["limits"]).map(|limit| &limit["psi_gain"]))
            .map(Value::as_f64)
            .collect(),
        "front" => (objectives.enumerate())
            .map(|(k, objective)| {
                let best = if objective["sense"] == "maximize" { f64::max } else { f64::min };
                items(&json["points"]).filter_map(|point| point["values"][k].as_f64()).reduce(best)
            })
            .collect(),
        // Stress has only figures of the plan, and the bakery has one best plan.
        _ => objectives.map(|objective| objective["value"].as_f64()).collect(),
    }
}
