//! The pieces that an explanation is made of, in no particular medium.

use std::ops::Range;

use crate::grid::{Grid, Vector};

/// ARC's usual colours, as red, green and blue.
pub(super) const PALETTE: [u32; 10] =
    [0x000000, 0x0074d9, 0xff4136, 0x2ecc40, 0xffdc00, 0xaaaaaa, 0xf012be, 0xff851b, 0x7fdbff, 0x870c25];

#[derive(Debug)]
pub(crate) enum Block {
    Heading(String),
    Text(String),
    /// Lines whose spacing matters: a program, or a table.
    Code(String),
    Pictures(Vec<Group>),
}

/// Figures that belong together, and so stay on one line where there is room.
#[derive(Debug)]
pub(crate) struct Group {
    pub title: String,
    pub figures: Vec<Figure>,
}

#[derive(Debug)]
pub(crate) struct Figure {
    pub caption: String,
    pub grid: Grid,
    /// What the grid should have been, where that is known and of the same size.
    expected: Option<Grid>,
}

impl Figure {
    pub(super) fn new(caption: impl Into<String>, grid: &Grid) -> Figure {
        Figure { caption: caption.into(), grid: grid.clone(), expected: None }
    }

    /// A figure with its wrong cells marked, and the verdict in its caption.
    pub(super) fn compared(name: &str, grid: &Grid, expected: &Grid) -> Figure {
        if grid.size() != expected.size() {
            return Figure::new(format!("{name}: wrong size"), grid);
        }
        let caption = match grid.cells().iter().zip(expected.cells()).filter(|(a, b)| a != b).count() {
            0 => format!("{name}: right"),
            wrong => format!("{name}: {wrong} wrong"),
        };
        Figure { caption, grid: grid.clone(), expected: Some(expected.clone()) }
    }

    pub(super) fn is_wrong(&self, cell: Vector) -> bool {
        self.expected.as_ref().is_some_and(|expected| expected[cell] != self.grid[cell])
    }
}

/// Breaks a row of things with these `widths` into lines no wider than `room`. One that is too wide stands alone.
pub(super) fn flow(widths: &[usize], gap: usize, room: usize) -> Vec<Range<usize>> {
    let mut lines: Vec<Range<usize>> = Vec::new();
    let mut used = 0;
    for (index, &width) in widths.iter().enumerate() {
        match lines.last_mut() {
            Some(line) if used + gap + width <= room => {
                line.end += 1;
                used += gap + width;
            }
            _ => {
                lines.push(index..index + 1);
                used = width;
            }
        }
    }
    lines
}

/// Users' text with escapes in place of the characters that would command a terminal, break XML or reorder a line.
pub(super) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for symbol in text.chars() {
        let is_invisible =
            matches!(symbol, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        if symbol.is_control() || is_invisible { shown.extend(symbol.escape_default()) } else { shown.push(symbol) }
    }
    shown
}

/// One line of text as printable lines of at most `columns`. Those after the first are indented further than it.
pub(super) fn wrap_code(line: &str, columns: usize) -> Vec<String> {
    let indent = line.len() - line.trim_start_matches(' ').len();
    let hanging = " ".repeat((indent + 8).min(columns / 2));
    let options = textwrap::Options::new(columns).subsequent_indent(&hanging);
    textwrap::wrap(&printable(line), options).into_iter().map(String::from).collect()
}

/// Text as printable lines of at most `columns`.
pub(super) fn wrap_text(text: &str, columns: usize) -> Vec<String> {
    textwrap::wrap(&printable(text), columns).into_iter().map(String::from).collect()
}

/// "1 task", "2 tasks".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::vector;

    #[test]
    fn flow_fills_lines_and_isolates_what_is_too_wide() {
        assert_eq!(flow(&[4, 4, 4, 20, 1], 2, 10), [0..2, 2..3, 3..4, 4..5]);
    }

    #[test]
    fn control_characters_become_escapes() {
        assert_eq!(printable("é\u{1b}[2J\n\u{202e}<"), "é\\u{1b}[2J\\n\\u{202e}<");
    }

    #[test]
    fn a_comparison_marks_and_counts_the_wrong_cells() {
        let figure = Figure::compared("attempt", &Grid::drawn("12 34"), &Grid::drawn("12 35"));
        assert_eq!(figure.caption, "attempt: 1 wrong");
        assert!(figure.is_wrong(vector(1, 1)) && !figure.is_wrong(vector(1, 0)));
        let figure = Figure::compared("attempt", &Grid::drawn("12 34"), &Grid::drawn("1"));
        assert_eq!(figure.caption, "attempt: wrong size");
        assert!(!figure.is_wrong(vector(1, 1)));
    }
}
