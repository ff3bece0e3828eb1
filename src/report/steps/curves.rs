//! Step 5: the three curves of each objective, with the compromise marked once it is known.

use crate::method::session::Run;
use crate::method::steps::{Curve, Degrees, ObjectiveBounds, Outcome};

use crate::model::settings::Shape;
use crate::report::numbers::typed;
use crate::report::{
    Chart, Formula, Link, PageSection, Series, Table, TableColumn, TableRow, Tone,
};
use crate::tolerance;

const PLOTTED_POINTS: u32 = 200;

pub(super) fn sections(run: &Run) -> Option<Vec<PageSection>> {
    let (bounds, curves) = (run.bounds.clone()?, run.curves.clone()?);
    let rows =
        bounds.objectives.iter().zip(&curves.objectives).enumerate().map(|(k, (o, curve))| {
            let d = (curve.shape == Shape::Exponential).then_some(curve.d);
            let shape = curve.shape.keyword();
            TableRow::new([
                o.name.as_str().into(),
                shape.into(),
                curve.s.into(),
                curve.t.into(),
                d.into(),
            ])
            .linked(Link::from(&bounds.criteria[k]))
        });
    let table =
        Table::compact(["objective", "shape", "s", "t", "d"].map(TableColumn::new).into(), rows);
    let shared =
        curves.objectives.first().filter(|&first| curves.objectives.iter().all(|c| c == first));
    let formulas = shared.map(|curve| {
        PageSection::formulas("Regret z runs from 0 at best to 1 at worst", formulas(curve, ""))
    });
    let solution = run.solution.clone();
    let table = table.with_charts(move |k| {
        let outcome = solution.as_ref().map(|solution| solution.objectives[k]);
        chart(&bounds.objectives[k], &curves.objectives[k], outcome)
    });
    Some([PageSection::table("", table)].into_iter().chain(formulas).collect())
}

/// μ, λ and ν in terms of z, each with the subscript `k`.
pub(super) fn formulas(curve: &Curve, k: &str) -> Vec<Formula> {
    let Curve { shape, s, t, d } = *curve;
    let p = format!("min(1, z{k} / {})", typed(s));
    let q = format!("max(0, (z{k} - {}) / {})", typed(t), typed(1.0 - t));
    let sigmoid = |sign, middle| format!("0.5 {sign} 0.5 tanh(6 (z{k} - {}))", typed(middle));
    let bent = shape == Shape::Exponential && d.abs() >= tolerance::STRAIGHT;
    let texts = match shape {
        Shape::Hyperbolic => {
            [sigmoid('-', 0.5), sigmoid('+', s / 2.0), sigmoid('+', (1.0 + t) / 2.0)]
        }
        _ if bent => [format!("F(z{k})"), format!("F(1 - {p})"), format!("F(1 - {q})")],
        _ => [format!("1 - z{k}"), p, q],
    };
    let named = ['μ', 'λ', 'ν'].into_iter().zip(texts);
    let mut formulas: Vec<_> =
        named.map(|(name, text)| Formula::new("", format!("{name}{k} = {text}"))).collect();
    if bent {
        let rate = typed(-d);
        let text = format!("F(u) = (exp({rate} u) - exp({rate})) / (1 - exp({rate}))");
        formulas.push(Formula::new("", text));
    }
    formulas
}

fn chart(bounds: &ObjectiveBounds, curve: &Curve, outcome: Option<Outcome>) -> Chart {
    // A held objective has no range of values to spread the curves over.
    let x = |regret: f64| if bounds.is_held() { regret } else { bounds.value_at(regret) };
    let grid = (0..=PLOTTED_POINTS).map(|at| f64::from(at) / f64::from(PLOTTED_POINTS));
    let mut regrets: Vec<f64> = grid.chain([curve.s, curve.t]).collect();
    regrets.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    let line = |name, tone, degree: fn(Degrees) -> f64| {
        Series::line(
            name,
            tone,
            regrets.iter().map(|&z| (x(z), degree(curve.degrees(z)))).collect(),
        )
    };
    let mut series = vec![
        line("μ truth", Tone::Truth, |degrees| degrees.truth),
        line("λ indeterminacy", Tone::Indeterminacy, |degrees| degrees.indeterminacy),
        line("ν falsity", Tone::Falsity, |degrees| degrees.falsity),
    ];
    series.extend(outcome.map(|Outcome { regret, degrees, .. }| {
        let heights = [degrees.truth, degrees.indeterminacy, degrees.falsity];
        let points = heights.map(|height| (x(regret.clamp(0.0, 1.0)), height));
        Series::dots("compromise", Tone::Accent, points.into())
    }));
    Chart {
        title: format!("{} ({})", bounds.name, bounds.sense.keyword()),
        x_label: if bounds.is_held() { "regret".to_owned() } else { bounds.name.clone() },
        x_names: Vec::new(),
        y_label: "degree".to_owned(),
        series,
    }
}
