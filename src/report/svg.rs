//! Blocks drawn as one SVG picture.
//!
//! SVG neither wraps nor measures text, so all text is set in a fixed-width font whose width can be counted.

use maud::{Markup, html};
use textwrap::core::display_width;

use super::blocks::{Block, Figure, Group, PALETTE, flow, wrap_code, wrap_text};
use crate::grid::{CLEAR, Vector};

const COLUMNS: usize = 110;
const COLUMN_WIDTH: usize = 8;
const LINE_HEIGHT: usize = 19;
const BASELINE: usize = 13;
const MARGIN: usize = 22;
const FIGURE_GAP: usize = 10;
const GROUP_GAP: usize = 30;
const ROW_GAP: usize = 10;
/// A title may be this wide even over a narrower picture.
const TITLE_COLUMNS: usize = 52;
/// Cells shrink from the largest size so that a grid stays about this wide.
const GRID_WIDTH: usize = 180;
const CELL_SIZES: (usize, usize) = (7, 13);

const STYLE: &str = "\
    text{font:13px ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace;fill:#1f2328;white-space:pre}\
    .paper{fill:#fff;stroke:#d1d9e0}.heading{font-weight:700}.note{fill:#59636e}.code{fill:#0550ae}\
    .lines{stroke:#666;stroke-width:.06}.halo{stroke:#000;stroke-width:.3}.cross{stroke:#fff;stroke-width:.14}\
    .clear{fill:#f4f6f8;stroke:#d8dee4}\
    @media(prefers-color-scheme:dark){.paper{fill:#151b23;stroke:#3d444d}text{fill:#e6edf3}\
    .note{fill:#9aa4af}.code{fill:#79c0ff}.clear{fill:#2c333d;stroke:#151b23}}";

/// A drawing whose top left corner is at the origin.
struct Drawing {
    width: usize,
    height: usize,
    markup: Markup,
}

pub(crate) fn svg(blocks: &[Block]) -> String {
    let page = stacked(blocks.iter().enumerate().map(|(index, block)| draw(block, index == 0)), ROW_GAP / 2);
    let (width, height) = (page.width + 2 * MARGIN, page.height + 2 * MARGIN);
    let markup = html! {
        svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) } {
            style { (STYLE) }
            rect.paper x="0.5" y="0.5" width=(width - 1) height=(height - 1) rx="6" {}
            (page.at(MARGIN, MARGIN))
        }
    };
    markup.into_string() + "\n"
}

fn draw(block: &Block, is_first: bool) -> Drawing {
    match block {
        Block::Heading(heading) => {
            let heading = text("heading", wrap_text(heading, COLUMNS));
            if is_first { heading } else { stacked([text("", Vec::new()), heading], ROW_GAP) }
        }
        Block::Text(note) => text("note", wrap_text(note, COLUMNS)),
        Block::Code(code) => text("code", code.lines().flat_map(|line| wrap_code(line, COLUMNS)).collect()),
        Block::Pictures(groups) => flowed(groups.iter().map(group).collect(), GROUP_GAP),
    }
}

fn group(group: &Group) -> Drawing {
    let figures = flowed(group.figures.iter().map(figure).collect(), FIGURE_GAP);
    let title = wrap_text(&group.title, (figures.width / COLUMN_WIDTH).max(TITLE_COLUMNS));
    stacked([text("", title), figures], 2)
}

fn figure(figure: &Figure) -> Drawing {
    let size = figure.grid.size();
    let cell = (GRID_WIDTH / size.i.max(size.j) as usize).clamp(CELL_SIZES.0, CELL_SIZES.1);
    let path = |wanted: &dyn Fn(Vector) -> bool, shape: &str| -> String {
        size.positions().filter(|&at| wanted(at)).map(|at| format!("M{} {}{shape}", at.j, at.i)).collect()
    };
    let crosses = path(&|at| figure.is_wrong(at), "m.2 .2l.6 .6m0-.6l-.6 .6");
    let markup = html! {
        g transform={ "scale(" (cell) ")" } {
            @for color in (0..=CLEAR).rev() {
                @let cells = path(&|at| figure.grid[at] == color, "h1v1h-1z");
                @let fill = PALETTE.get(usize::from(color)).map(|rgb| format!("#{rgb:06x}"));
                @if !cells.is_empty() { path.lines.clear[color == CLEAR] fill=[fill] d=(cells) {} }
            }
            @if !crosses.is_empty() { path.halo d=(crosses) {} path.cross d=(crosses) {} }
        }
    };
    let grid = Drawing { width: cell * size.j as usize, height: cell * size.i as usize, markup };
    if figure.caption.is_empty() { grid } else { stacked([grid, text("note", wrap_text(&figure.caption, COLUMNS))], 3) }
}

fn text(class: &str, lines: Vec<String>) -> Drawing {
    let markup = html! {
        @for (number, line) in lines.iter().enumerate() {
            text class=(class) y=(BASELINE + number * LINE_HEIGHT) { (line) }
        }
    };
    let columns = lines.iter().map(|line| display_width(line)).max().unwrap_or(0);
    Drawing { width: columns * COLUMN_WIDTH, height: lines.len() * LINE_HEIGHT, markup }
}

/// Drawings side by side, in as many rows as the page's width needs.
fn flowed(drawings: Vec<Drawing>, gap: usize) -> Drawing {
    let widths: Vec<usize> = drawings.iter().map(|drawing| drawing.width).collect();
    let rows = flow(&widths, gap, COLUMNS * COLUMN_WIDTH).into_iter().map(|row| {
        let mut line = Drawing::empty();
        for (index, drawing) in drawings[row].iter().enumerate() {
            line.add(drawing, if index == 0 { 0 } else { line.width + gap }, 0);
        }
        line
    });
    stacked(rows, ROW_GAP)
}

fn stacked(drawings: impl IntoIterator<Item = Drawing>, gap: usize) -> Drawing {
    let mut stack = Drawing::empty();
    for (index, drawing) in drawings.into_iter().enumerate() {
        stack.add(&drawing, 0, if index == 0 { 0 } else { stack.height + gap });
    }
    stack
}

impl Drawing {
    fn empty() -> Drawing {
        Drawing { width: 0, height: 0, markup: Markup::default() }
    }

    fn at(&self, x: usize, y: usize) -> Markup {
        html! {
            @if (x, y) == (0, 0) { (self.markup) }
            @else { g transform={ "translate(" (x) " " (y) ")" } { (self.markup) } }
        }
    }

    fn add(&mut self, other: &Drawing, x: usize, y: usize) {
        self.width = self.width.max(x + other.width);
        self.height = self.height.max(y + other.height);
        self.markup.0.push_str(&other.at(x, y).0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;

    #[test]
    fn markup_in_text_stays_text() {
        let picture = svg(&[Block::Heading("<script>&\u{1}".into())]);
        assert!(picture.contains("&lt;script&gt;&amp;\\u{1}"), "{picture}");
    }

    #[test]
    fn cells_have_their_colours_and_only_wrong_ones_a_cross() {
        let figures = vec![Figure::compared("attempt", &Grid::drawn("12"), &Grid::drawn("13"))];
        let picture = svg(&[Block::Pictures(vec![Group { title: "Test".into(), figures }])]);
        assert!(picture.contains(r##"fill="#ff4136" d="M1 0h1v1h-1z""##), "{picture}");
        assert!(picture.contains(r#"class="cross" d="M1 0m.2 .2l.6 .6m0-.6l-.6 .6""#), "{picture}");
    }
}
