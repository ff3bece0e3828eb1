//! What a result offers, so that it can be shown and exported.

use super::answer::achieved;
use super::export::csv;
use super::{BarChart, Block, Chart, Figure, Page, PageSection, Table, json, step};
use crate::method::session::Run;
use crate::steps::{Status, Step};

/// A plot over periods with more lines than this is a tangle.
pub(super) const MOST_LINES: usize = 8;

/// A run or an analysis.
pub(crate) trait Report: Send + Sync {
    fn page(&self) -> Page;

    /// Plots for print in text, where no row is selected to bring up its own.
    fn charts(&self) -> Vec<Chart> {
        Vec::new()
    }

    /// Plots for a page or a paper, the most telling first.
    fn figures(&self) -> Vec<Figure> {
        self.charts().into_iter().map(Figure::Chart).collect()
    }

    /// How many plots a screen has to choose among.
    fn plot_count(&self) -> usize {
        0
    }

    /// One of those plots, with the selected row marked on it. That row is in the table numbered
    /// `section`, and begins with the number `selected`.
    fn plot(&self, _plot: usize, _section: usize, _selected: Option<f64>) -> Option<Chart> {
        None
    }

    /// The page with its plots.
    fn printed(&self) -> Page {
        let mut page = self.page();
        page.sections.extend(self.charts().into_iter().map(PageSection::chart));
        page
    }

    fn json(&self) -> String;

    /// The one flat table that is its CSV.
    fn records(&self) -> Table;

    /// Whether every solve behind it ran to its proof, and nothing is left out.
    fn is_complete(&self) -> bool;

    /// Whether it has run to its end, and has a part of a result that cannot be listed whole.
    fn is_sample(&self) -> bool {
        false
    }

    fn as_run(&self) -> Option<&Run> {
        None
    }
}

impl Report for Run {
    fn page(&self) -> Page {
        let title = self.problem.title.as_ref().unwrap_or(&self.problem.file);
        let answer = step(self, Step::Solve, None);
        Page::new(title, answer.sentence, answer.sections)
    }

    fn figures(&self) -> Vec<Figure> {
        let goals = self.bounds.as_ref().zip(self.solution.as_ref()).map(|(bounds, solution)| {
            let each = bounds.objectives.iter().zip(&solution.objectives);
            let bars =
                each.map(|(goal, outcome)| (goal.name.clone(), 100.0 * achieved(outcome.regret)));
            BarChart {
                reach: 100.0,
                ..BarChart::new("Goals achieved", "% of the way from worst to best", bars)
            }
        });
        let plan = self.page().sections.into_iter().filter_map(|section| match section.block {
            Block::Matrix(matrix) if section.group == "Plan" => {
                matrix.chart_over_periods(MOST_LINES).map(Figure::Chart)
            }
            _ => None,
        });
        goals
            .map(Figure::Bars)
            .into_iter()
            .chain(step(self, Step::Curves, None).row_figures())
            .chain(plan)
            .collect()
    }

    fn json(&self) -> String {
        json::run(self)
    }

    fn records(&self) -> Table {
        csv::records(self)
    }

    fn is_complete(&self) -> bool {
        self.solution.as_ref().is_some_and(|solution| solution.status == Status::Optimal)
    }

    fn as_run(&self) -> Option<&Run> {
        Some(self)
    }
}
