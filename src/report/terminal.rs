//! Blocks drawn in a terminal: cells in colour where it is allowed, as digits elsewhere.

use std::io::stdout;

use anstream::{AutoStream, ColorChoice};
use anstyle::{Ansi256Color, Style};
use textwrap::core::display_width;

use super::blocks::{Block, Figure, Group, flow, wrap_code, wrap_text};
use crate::grid::{BLACK, CLEAR, MAX_SIDE, Vector, vector};

/// The nearest to ARC's colours among the 256 that nearly every terminal has.
const PALETTE: [u8; 10] = [16, 32, 203, 41, 220, 248, 199, 208, 117, 88];
const BROWN: u8 = 9;
const WHITE_INK: Ansi256Color = Ansi256Color(231);
const BLACK_INK: Ansi256Color = Ansi256Color(16);

const DEFAULT_COLUMNS: usize = 100;
const FIGURE_GAP: usize = 2;
const GROUP_GAP: usize = 5;
/// A title may be this wide even over a narrower picture.
const TITLE_COLUMNS: usize = 44;

pub(crate) struct Terminal {
    columns: usize,
    color: bool,
}

impl Terminal {
    /// As wide as `COLUMNS` says, or else as the terminal is; in colour unless `NO_COLOR` or a pipe rules that out.
    pub fn of_stdout() -> Terminal {
        let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let measured = || terminal_size::terminal_size_of(stdout()).map(|(width, _)| usize::from(width.0));
        let color = AutoStream::choice(&stdout()) != ColorChoice::Never;
        if color {
            // On Windows, making such a stream is what switches the console's escape codes on.
            let _ = anstream::stdout();
        }
        Terminal { columns: asked.or_else(measured).unwrap_or(DEFAULT_COLUMNS).max(MAX_SIDE as usize), color }
    }

    pub fn draw(&self, blocks: &[Block]) -> String {
        let mut lines: Vec<String> = Vec::new();
        for block in blocks {
            match block {
                Block::Heading(text) => {
                    let bold = if self.color { Style::new().bold() } else { Style::new() };
                    lines.extend((!lines.is_empty()).then(String::new));
                    lines.extend(wrap_text(text, self.columns).iter().map(|line| format!("{bold}{line}{bold:#}")));
                }
                Block::Text(text) => lines.extend(wrap_text(text, self.columns)),
                Block::Code(code) => {
                    lines.extend(code.lines().flat_map(|line| wrap_code(&format!("  {line}"), self.columns)));
                }
                Block::Pictures(groups) => {
                    lines.extend(self.flowed(groups.iter().map(|group| self.group(group)).collect(), GROUP_GAP));
                }
            }
        }
        lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    fn group(&self, group: &Group) -> Vec<String> {
        let figures = self.flowed(group.figures.iter().map(|figure| self.figure(figure)).collect(), FIGURE_GAP);
        let mut lines = wrap_text(&group.title, width(&figures).max(TITLE_COLUMNS).min(self.columns));
        lines.extend(figures);
        lines
    }

    fn figure(&self, figure: &Figure) -> Vec<String> {
        let size = figure.grid.size();
        // Two columns make a cell square. One must do where that would not fit.
        let wide = 2 * size.j as usize <= self.columns;
        let mut lines = if figure.caption.is_empty() { Vec::new() } else { wrap_text(&figure.caption, self.columns) };
        lines.extend((0..size.i).map(|i| (0..size.j).map(|j| self.cell(figure, vector(i, j), wide)).collect()));
        lines
    }

    fn cell(&self, figure: &Figure, position: Vector, wide: bool) -> String {
        let (color, wrong) = (figure.grid[position], figure.is_wrong(position));
        if color == CLEAR {
            return if wide { ". " } else { "." }.to_owned();
        }
        if !self.color {
            return match (wide, wrong) {
                (true, true) => format!("{color}x"),
                (true, false) => format!("{color} "),
                (false, true) => "x".to_owned(),
                (false, false) => color.to_string(),
            };
        }
        let mark = match (wide, wrong) {
            (true, true) => "><",
            (true, false) => "  ",
            (false, true) => "x",
            (false, false) => " ",
        };
        let ink = if [BLACK, BROWN].contains(&color) { WHITE_INK } else { BLACK_INK };
        let paper = Ansi256Color(PALETTE[usize::from(color)]);
        let style = Style::new().bg_color(Some(paper.into())).fg_color(wrong.then_some(ink.into()));
        format!("{style}{mark}{style:#}")
    }

    /// Sets boxes of text side by side, in as many rows as the terminal's width needs.
    fn flowed(&self, boxes: Vec<Vec<String>>, gap: usize) -> Vec<String> {
        let widths: Vec<usize> = boxes.iter().map(|lines| width(lines)).collect();
        let mut lines = Vec::new();
        for row in flow(&widths, gap, self.columns) {
            lines.extend((!lines.is_empty()).then(String::new));
            for y in 0..boxes[row.clone()].iter().map(Vec::len).max().unwrap_or(0) {
                let padded = |index: usize| {
                    let text = boxes[index].get(y).map_or("", String::as_str);
                    format!("{text}{}", " ".repeat(widths[index] - display_width(text)))
                };
                lines.push(row.clone().map(padded).collect::<Vec<_>>().join(&" ".repeat(gap)));
            }
        }
        lines
    }
}

fn width(lines: &[String]) -> usize {
    lines.iter().map(|line| display_width(line)).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;

    fn pair(input: &Grid, output: &Grid) -> [Block; 1] {
        let figures = vec![Figure::new("in", input), Figure::compared("out", input, output)];
        [Block::Pictures(vec![Group { title: "Pair".into(), figures }])]
    }

    #[test]
    fn without_colour_cells_are_digits_and_wrong_ones_are_marked() {
        let text = Terminal { columns: 40, color: false }.draw(&pair(&Grid::drawn("12 3."), &Grid::drawn("15 3.")));
        assert_eq!(text, "Pair\nin    out: 1 wrong\n1 2   1 2x\n3 .   3 .\n");
    }

    #[test]
    fn no_line_is_wider_than_the_terminal() {
        let largest = |color| Grid::filled(vector(30, 30), color);
        let mut blocks = Vec::from(pair(&largest(1), &largest(2)));
        blocks.extend([Block::Heading("名".repeat(90)), Block::Code(format!("      {}", "call(a, b) ".repeat(40)))]);
        for (columns, color) in [(30, true), (59, false), (60, true), (80, false), (122, true)] {
            let text = Terminal { columns, color }.draw(&blocks);
            assert!(text.lines().all(|line| display_width(line) <= columns), "{columns} columns:\n{text}");
            assert_eq!(text.contains('\u{1b}'), color);
        }
    }
}
