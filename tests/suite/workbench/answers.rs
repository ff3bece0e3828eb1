//! From the answer to a change of data, an explanation and a file to hand over, on the real binary.

use super::common::{Desk, ESC};

/// Each plant sends all that it has to the market where it gains most.
const SHIPPING: &str = r#"sets = { Plants = ["a", "b"], Markets = ["m", "n"] }
variables.ship = { over = ["Plants", "Markets"] }
objectives.profit = { maximize = "sum(p in Plants, m in Markets: gain[p, m] * ship[p, m])" }
constraints.stock = "for p in Plants: sum(m in Markets: ship[p, m]) <= 20"
[parameters]
gain = { over = ["Plants", "Markets"], file = "gain.csv" }
"#;
const GAINS: &str = ",m,n\na,3,1\nb,2,4\n";

#[test]
fn a_cell_is_changed_and_the_new_answer_is_explained_and_exported() {
    let desk = Desk::with("p.toml", SHIPPING);
    desk.write("gain.csv", GAINS);
    let mut workbench = desk.open(&["p.toml"]);
    workbench.press("r").shows("The greatest possible profit is 140.").shows("total 20 20 40");
    workbench.press("V\r").press("\r\x155\r").shows("profit 180 (+40)");
    workbench.press("rW").shows("Easing stock[a] would help most.").shows("+5");
    workbench.press(ESC).press("X\t\t\r").shows("Exported p-results.html");
    let page = desk.read("p-results.html");
    assert!(page.contains("profit is 180") && page.contains("Easing stock[a]"), "{page}");
    assert_eq!(desk.read("gain.csv"), GAINS);
}
