//! Lays out and draws the text in its colours, with results beside it and any error beneath it.

use std::ops::Range;
use std::sync::Arc;

use ratatui::layout::Rect;
use unicode_segmentation::UnicodeSegmentation;

use super::completion::Completions;
use crate::error::ErrorKind;
use crate::input::highlight::{Highlight, Lexeme};
use crate::method::session::Run;
use crate::method::steps::Step;
use crate::report::{Link, width};
use crate::tui::jobs::Freshness;
use crate::tui::pages::{annotations, fuzzy_number};
use crate::tui::panes::{Placement, error_place};
use crate::tui::text::rows::glyph;
use crate::tui::text::{Editor, TextChange};
use crate::tui::theme::StyleRole;
use crate::tui::widgets::explanation::ErrorLines;
use crate::tui::widgets::paint::{
    ClickTarget, Painter, bottom_edge, inside, piece, row, skip, split_off, text_width, top_edge,
};
use crate::tui::workspace::Workspace;

/// An annotation leaves at least this much of a line that it cuts short.
const LEAST_TEXT: usize = 14;

/// One row of the pane.
struct EditorRow {
    /// `None` for a row that holds nothing but an annotation.
    text: Option<Range<usize>>,
    annotation: Option<String>,
}

#[derive(Default)]
pub struct EditorLayout {
    /// The area of the line numbers and the text.
    body: Rect,
    /// The width of a line number.
    digits: usize,
    rows: Vec<EditorRow>,
    tokens: Arc<[Highlight]>,
    error: Option<(ErrorLines, Rect)>,
}

impl EditorLayout {
    /// Fits the text to the pane, and scrolls its cursor into view.
    pub fn new(place: Placement, workspace: &mut Workspace) -> Self {
        let (mut body, charset) = (inside(place.area), workspace.appearance.charset);
        let shows_error = place.focused && !workspace.documents.current.editor.text().is_empty();
        let error = workspace.jobs.results.error().filter(|(step, _)| *step == Step::Formulate);
        let error = error.filter(|_| shows_error).map(|(_, error)| {
            let lead = error_place(error, workspace).map(|place| place + ": ").unwrap_or_default();
            let lines = ErrorLines::new(&lead, error, None, body.width.saturating_sub(1), charset);
            let (text, beneath) = split_off(body, lines.height().min(usize::from(body.height) / 3));
            body = text;
            (lines, skip(beneath, 1))
        });

        let tokens = workspace.documents.current.tokens();
        let editor = &mut workspace.documents.current.editor;
        let digits = editor.line_count().max(10).ilog10() as usize + 1;
        let cells = usize::from(skip(body, digits + 2).width);
        editor.viewport.height = body.height.into();
        editor.viewport.charset = charset;
        editor.viewport.wrap = place.focused.then_some(cells.saturating_sub(1).max(4));
        let texts = editor.scroll_to_cursor();
        let rows = annotate(workspace, &tokens, texts, cells, body.height.into());
        Self { body, digits, rows, tokens, error }
    }

    pub fn draw(
        &self,
        painter: &mut Painter,
        place: Placement,
        search: &str,
        completions: &Completions,
        workspace: &Workspace,
    ) {
        let editor = &workspace.documents.current.editor;
        let title = match editor.is_read_only() {
            _ if workspace.focus.typing => "Editor · typing",
            true => "Editor · read-only",
            false => "Editor",
        };
        painter.pane(place.area, title, place.focused);
        if let Some((lines, area)) = &self.error {
            lines.draw(painter, *area);
        }
        if place.focused {
            painter.frame.scrolling = self.body.top()..self.body.bottom();
        }
        let (blank, field) = (editor.text().is_empty(), skip(self.body, self.digits + 2));
        let marks = TextMarks {
            tokens: &self.tokens,
            fault: workspace.fault_span().filter(|_| !blank),
            selection: editor.selection(),
            search: search.to_ascii_lowercase(),
        };
        for (y, EditorRow { text, annotation }) in self.rows.iter().enumerate() {
            let mut free = row(field, y);
            if let Some(annotation) = annotation {
                free =
                    painter.right(free, &[piece(format!(" {annotation}"), StyleRole::Annotation)]);
            }
            let Some(text) = text else { continue };
            self.draw_line_number(painter, y, text.start, editor, &marks);
            write(painter, editor, text.clone(), &marks, free);
            if place.focused && holds(editor, text, editor.cursor()) {
                painter
                    .show_cursor(skip(row(field, y), editor.columns(text.start..editor.cursor())));
            }
            painter.target(row(field, y), ClickTarget::Text(text.clone()));
        }
        if blank && !workspace.focus.typing {
            painter.put(field, "Press e and type.", StyleRole::Muted);
        }
        draw_edges(painter, place, completions, workspace);
    }

    /// Numbers row `y`, if the text at `start` begins a line.
    fn draw_line_number(
        &self,
        painter: &mut Painter,
        y: usize,
        start: usize,
        editor: &Editor,
        marks: &TextMarks,
    ) {
        let line = editor.line_of(start);
        if start != editor.line(line).start {
            return;
        }
        let at_fault = marks.fault.as_ref().is_some_and(|span| editor.line_of(span.start) == line);
        let (sign, role) = match line == editor.line_of(editor.cursor()) {
            _ if at_fault => ('!', StyleRole::Error),
            true => (' ', StyleRole::Heading),
            false => (' ', StyleRole::Muted),
        };
        painter.put(row(self.body, y), &format!("{sign}{:>1$}", line + 1, self.digits), role);
    }
}

/// Whether the cursor at `offset` stands in `row`.
fn holds(editor: &Editor, row: &Range<usize>, offset: usize) -> bool {
    row.contains(&offset)
        || (offset == row.end && offset == editor.line(editor.line_of(offset)).end)
}

/// The run whose results stand beside the text. After an infeasible edit that is the latest
/// run, which marks the conflict, and not an older one with an answer.
fn annotated(workspace: &Workspace) -> Option<(&Run, Freshness)> {
    let infeasible = workspace
        .jobs
        .results
        .error()
        .is_some_and(|(_, error)| error.kind() == ErrorKind::Infeasible);
    if infeasible {
        workspace.jobs.results.of(Step::Formulate)
    } else {
        workspace.jobs.results.fullest()
    }
}

fn draw_edges(
    painter: &mut Painter,
    place: Placement,
    completions: &Completions,
    workspace: &Workspace,
) {
    let area = place.area;
    let (editor, known) = (&workspace.documents.current.editor, annotated(workspace));
    if known.is_some_and(|(_, freshness)| freshness == Freshness::Stale) {
        painter
            .right(skip(top_edge(area), 20), &[piece(" figures are stale ", StyleRole::Warning)]);
    }
    if !place.focused {
        return;
    }
    let (line, column) = editor.position();
    let edge = painter.right(
        bottom_edge(area),
        &[piece(format!(" {}:{} ", line + 1, column + 1), StyleRole::Muted)],
    );
    if completions.draw(painter, edge) {
        return;
    }
    let Some((run, _)) = known else { return };
    if let Some(Link::Fuzzy(at)) = annotations::link_at(&run.problem, editor)
        && let Some(value) = fuzzy_number::in_short(run, at)
    {
        painter.put(edge, &format!(" {value} "), StyleRole::Annotation);
    }
}

/// Puts each line's annotation where it fits: over the end of a line that is cut short anyway,
/// after a wrapped line, or on a row of its own.
fn annotate(
    workspace: &Workspace,
    tokens: &[Highlight],
    texts: Vec<Range<usize>>,
    cells: usize,
    height: usize,
) -> Vec<EditorRow> {
    let editor = &workspace.documents.current.editor;
    let run = annotated(workspace)
        .map(|(run, _)| (run, TextChange::between(&run.problem.text, editor.text()).reversed()));
    let mut rows = Vec::new();
    for text in texts {
        let line = editor.line(editor.line_of(text.start));
        let wordings = run.as_ref().filter(|_| text.end == line.end).and_then(|(run, back)| {
            let fuzzy = within(tokens, &line).iter().any(|token| token.1 == Lexeme::Fuzzy);
            Some(annotations::beside(
                run,
                back.carry(line.start)?..back.carry(line.end).unwrap_or(back.new.end),
                fuzzy,
            ))
        });
        let wordings = wordings.unwrap_or_default();
        let fitting = |room: usize| {
            wordings
                .iter()
                .find(|wording| text_width(wording, workspace.appearance.charset) < room)
                .cloned()
        };
        let used = editor.columns(
            text.start..editor.text().floor_char_boundary(text.end.min(text.start + 4 * cells)),
        );
        let after = fitting(cells.saturating_sub(used + 1));
        let (annotation, beneath) = match editor.viewport.wrap {
            None => (fitting(cells.saturating_sub(used.min(LEAST_TEXT) + 1)), None),
            Some(_) if after.as_ref() == wordings.first() => (after, None),
            Some(_) => (None, fitting(cells).or_else(|| wordings.last().cloned())),
        };
        rows.push(EditorRow { text: Some(text), annotation });
        rows.extend(
            beneath.map(|annotation| EditorRow { text: None, annotation: Some(annotation) }),
        );
    }
    let cursor = rows
        .iter()
        .position(|row| row.text.as_ref().is_some_and(|text| holds(editor, text, editor.cursor())));
    let wanted = cursor.map_or(0, |cursor| (cursor + height.min(3)).min(rows.len()));
    rows.drain(..wanted.saturating_sub(height).min(cursor.unwrap_or(0)));
    rows.truncate(height);
    rows
}

/// What gives the text its styles. Each field takes precedence over those before it.
struct TextMarks<'a> {
    tokens: &'a [Highlight],
    search: String,
    fault: Option<Range<usize>>,
    selection: Option<Range<usize>>,
}

fn within<'a>(tokens: &'a [Highlight], bytes: &Range<usize>) -> &'a [Highlight] {
    let rest = &tokens[tokens.partition_point(|token| token.0.end <= bytes.start)..];
    &rest[..rest.partition_point(|token| token.0.start < bytes.end)]
}

fn role_of(lexeme: Lexeme) -> StyleRole {
    match lexeme {
        Lexeme::Comment => StyleRole::Comment,
        Lexeme::Table => StyleRole::Section,
        Lexeme::Key => StyleRole::Name,
        Lexeme::Keyword => StyleRole::Keyword,
        Lexeme::Number => StyleRole::Number,
        Lexeme::Fuzzy | Lexeme::Degree => StyleRole::Fuzzy,
        Lexeme::Quoted => StyleRole::Quoted,
    }
}

fn write(
    painter: &mut Painter,
    editor: &Editor,
    bytes: Range<usize>,
    marks: &TextMarks,
    mut area: Rect,
) {
    let text = &editor.text()[bytes.clone()];
    let start = &text[..text.floor_char_boundary(4 * usize::from(area.width))];
    let lower = if marks.search.is_empty() { String::new() } else { start.to_ascii_lowercase() };
    let matches: Vec<_> =
        lower.match_indices(&marks.search).map(|(at, found)| at..at + found.len()).collect();
    // A fault may be at the end of a line, where there is nothing to underline but a space.
    let end = holds(editor, &bytes, bytes.end).then_some((text.len(), " "));
    for (at, grapheme) in text.grapheme_indices(true).chain(end) {
        let (offset, shown) = (bytes.start + at, glyph(grapheme, painter.charset));
        let last = at + grapheme.len() >= text.len();
        if at < text.len() && width(&shown) + usize::from(!last) > area.width.into() {
            painter.raw(area, painter.charset.pick("…", "~"), painter.style(StyleRole::Muted));
            return;
        }
        let token = within(marks.tokens, &(offset..offset + 1)).first();
        let role = match () {
            () if marks.selection.as_ref().is_some_and(|selection| selection.contains(&offset)) => {
                StyleRole::Selected
            }
            () if marks
                .fault
                .as_ref()
                .is_some_and(|fault| fault.contains(&offset) || fault.start == offset) =>
            {
                StyleRole::Fault
            }
            () if matches.iter().any(|found| found.contains(&at)) => StyleRole::Match,
            () => token.map_or(StyleRole::Text, |token| role_of(token.1)),
        };
        area = painter.raw(area, &shown, painter.style(role));
    }
}
