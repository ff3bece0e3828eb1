//! Times a second answer, after a change of η or of a weight, beside the first.
//!
//! usage: cargo bench --bench what_if -- FILE...

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use inpa::steps::{Status, Step, formulate};
use inpa::{Control, Event, Session, Source};

/// The milliseconds until a plan is shown, and until it is proven.
fn answer(session: &mut Session, source: &Source) -> inpa::Result<(f64, f64)> {
    let problem = Arc::new(formulate(source)?);
    let (began, shown) = (Instant::now(), Arc::new(OnceLock::new()));
    let seen = shown.clone();
    let control = Control::new().with_listener(move |event| {
        if matches!(event, Event::Provisional(_)) {
            seen.get_or_init(|| began.elapsed());
        }
    });
    let run = session.run(problem, Step::Solve, &control);
    let proven = began.elapsed();
    assert!(run.solution.is_some_and(|solution| solution.status == Status::Optimal));
    Ok((shown.get().unwrap_or(&proven).as_secs_f64() * 1e3, proven.as_secs_f64() * 1e3))
}

fn main() -> inpa::Result<()> {
    println!("| Problem | First | A plan shown | η 0.55 | η 0.45 | η 0.7 | A weight of 1.5 |");
    println!("|---|---|---|---|---|---|---|");
    for file in std::env::args().skip(1).filter(|word| !word.starts_with('-')) {
        let path = Path::new(&file);
        let source = Source::from_path(path)?;
        let weight =
            format!("objectives.{}.weight=1.5", formulate(&source)?.model.objectives[0].name);
        let weighted = source.clone().with_override("method.name=winpa");
        let (mut cells, mut shown, mut first) = (Vec::new(), 0.0f64, Vec::new());
        let etas = ["method.eta=0.55", "method.eta=0.45", "method.eta=0.7"];
        for (source, changes) in [(source, &etas[..]), (weighted, &[weight.as_str()][..])] {
            let mut solved = Session::default();
            let (_, whole) = answer(&mut solved, &source)?;
            first.push(whole);
            for change in changes {
                let (until_shown, until_proven) =
                    answer(&mut solved.clone(), &source.clone().with_override(*change))?;
                shown = shown.max(until_shown);
                cells.push(format!("{:.0}%", 100.0 * until_proven / whole));
            }
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        println!("| {name} | {:.0} ms | {shown:.1} ms | {} |", first[0], cells.join(" | "));
    }
    Ok(())
}
