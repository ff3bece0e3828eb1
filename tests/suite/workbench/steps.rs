//! A smoke test of the seven steps.

use super::common::{Desk, ESC, RIGHT, ctrl};

#[test]
fn a_newcomer_walks_through_transport_edits_a_number_and_gets_a_new_answer() {
    let desk = Desk::new();
    let mut workbench = desk.open(&[]);
    workbench.shows(">transport").shows("n next");
    let names = ["Formulate", "Defuzzify", "Bounds", "Bands", "Curves", "Model", "Solve"];
    for (name, number) in names.iter().zip(1..) {
        workbench.press("n").shows(&format!("Results · {number} {name}"));
        workbench.shows(&format!("[{number} {name}✓]"));
    }
    workbench.shows("optimal, proven").lacks("change");

    workbench.press(&format!("e{}[20, 35\r{RIGHT}\x1b[3~3{ESC}", ctrl('f'))).press("r");
    workbench.shows("transport*").shows("change").shows("optimal, proven");
    workbench.press("s\r").shows("Saved transport.toml");
    assert!(desk.read("transport.toml").contains("[30, 35"));

    // The copy has its data files, and the command gives the answer that the screen shows.
    let answer = desk.solve_afresh("solve", "transport.toml", None);
    workbench.press("lll").shows(&format!("ψ score {:.4}", answer["psi"].as_f64().unwrap()));
    assert!(workbench.send("q").end().success());
    workbench.has_restored_the_terminal();
}
