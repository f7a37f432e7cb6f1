//! Ways to split a grid into the items that a clause ranges over.

use super::fact::members;
use super::scene::{Canvas, MASK_TICKS};
use crate::grid::Connectivity::{self, Eight, Four};
use crate::grid::{Mask, Vector, vector};
use crate::primitives::{About, Primitive, ours};

pub(crate) struct Items {
    pub about: About,
    /// Whether it is the aid that is split, instead of the input.
    pub of_aid: bool,
    pub split: fn(&Canvas) -> Vec<Mask>,
}

const fn items(about: About, split: fn(&Canvas) -> Vec<Mask>) -> Items {
    Items { about, of_aid: false, split }
}

fn blobs(canvas: &Canvas) -> Vec<Mask> {
    colored(canvas).flat_map(|layer| layer.components(Eight)).collect()
}

fn figures(canvas: &Canvas) -> Vec<Mask> {
    canvas.foreground.components(Eight).collect()
}

static ITEMS: &[Items] = &[
    items(ours("blob", "Cells of one colour, joined by sides or corners."), blobs),
    items(ours("patch", "Cells of one colour, joined by sides."), |canvas| {
        colored(canvas).flat_map(|layer| layer.components(Four)).collect()
    }),
    items(ours("figure", "Cells of any colours, joined by sides or corners."), figures),
    items(ours("body", "Cells of any colours, joined by sides."), |canvas| {
        canvas.foreground.components(Four).collect()
    }),
    items(ours("colorLayer", "All the cells of one colour."), |canvas| colored(canvas).collect()),
    items(ours("region", "Background cells, joined by sides."), |canvas| canvas.empty().components(Four).collect()),
    items(ours("dot", "One cell that is not background."), |canvas| {
        canvas.foreground.cells().map(Mask::single).collect()
    }),
    items(ours("cell", "One cell, background or not."), |canvas| canvas.whole.cells().map(Mask::single).collect()),
    items(ours("drawing", "All the cells that are not background."), |canvas| vec![canvas.foreground]),
    items(ours("panel", "A rectangle between lines that cross the whole grid."), |canvas| {
        canvas.panels().iter().map(|&(corner, size)| Mask::rectangle(corner, size)).collect()
    }),
    items(ours("zone", "Cells of one colour, the background too, joined by sides."), |canvas| {
        members(canvas.palette).flat_map(|color| canvas.layers[color].components(Four)).collect()
    }),
    items(ours("cluster", "Cells of any colours, with gaps of one cell at most."), |canvas| {
        clusters(canvas.foreground).collect()
    }),
    items(ours("swarm", "Cells of one colour, with gaps of one cell at most."), |canvas| {
        colored(canvas).flat_map(clusters).collect()
    }),
    items(ours("room", "What lies between the cells of the commonest colour after the background."), |canvas| {
        let wall = canvas.commonest(canvas.foreground, canvas.palette);
        wall.map_or(Vec::new(), |wall| (canvas.whole - canvas.layer(wall)).components(Four).collect())
    }),
    items(
        ours("ornament", "Cells of any colours but that of the longest line, joined by sides or corners."),
        |canvas| {
            let longest = |way| runs(canvas, way).into_iter().max_by_key(Mask::count);
            let line = [vector(0, 1), vector(1, 0)].into_iter().filter_map(longest).max_by_key(Mask::count);
            let color = line.and_then(|line| line.cells().next()).map_or(canvas.background, |at| canvas.grid[at]);
            (canvas.foreground - canvas.layer(color)).components(Eight).collect()
        },
    ),
    items(ours("slab", "A rectangle of one colour, two cells thick or more; the largest are taken first."), slabs),
    items(ours("rowRun", "Cells of one colour that follow each other in a row, two or more."), |canvas| {
        runs(canvas, vector(0, 1))
    }),
    items(ours("columnRun", "Cells of one colour that follow each other in a column, two or more."), |canvas| {
        runs(canvas, vector(1, 0))
    }),
    items(ours("gridRow", "A whole row."), |canvas| {
        let size = canvas.grid.size();
        (0..size.i).map(|i| Mask::rectangle(vector(i, 0), vector(1, size.j))).collect()
    }),
    items(ours("gridColumn", "A whole column."), |canvas| {
        let size = canvas.grid.size();
        (0..size.j).map(|j| Mask::rectangle(vector(0, j), vector(size.i, 1))).collect()
    }),
    Items { about: ours("aidBlob", "A blob of the aid."), of_aid: true, split: blobs },
    Items { about: ours("aidFigure", "A figure of the aid."), of_aid: true, split: figures },
];

impl Primitive for Items {
    const KIND: &'static str = "items";

    fn tables() -> &'static [&'static [Items]] {
        static TABLES: &[&[Items]] = &[ITEMS];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        "(grid) -> [item]".into()
    }
}

fn colored(canvas: &Canvas) -> impl Iterator<Item = Mask> {
    members(canvas.palette & !(1 << canvas.background)).map(|color| canvas.layers[color])
}

fn runs(canvas: &Canvas, way: Vector) -> Vec<Mask> {
    let starts = colored(canvas).flat_map(|layer| ((layer & layer.shifted(-way)) - layer.shifted(way)).cells());
    let run = |start: Vector| {
        let rest = canvas.walk(start, way).take_while(|&at| canvas.grid[at] == canvas.grid[start]);
        Mask::rectangle(start, Vector::ONE + way * rest.count() as i32)
    };
    starts.map(run).collect()
}

fn clusters(cells: Mask) -> impl Iterator<Item = Mask> {
    let wide = cells | cells.shifted(vector(0, 1));
    (wide | wide.shifted(vector(1, 0))).components(Connectivity::Eight).map(move |part| part & cells)
}

fn slabs(canvas: &Canvas) -> Vec<Mask> {
    let mut slabs = Vec::new();
    for color in members(canvas.palette) {
        let mut rest = canvas.layers[color];
        while let Some((corner, size)) = largest_rectangle(&rest) {
            canvas.charge(50 * MASK_TICKS);
            slabs.push(Mask::rectangle(corner, size));
            rest -= Mask::rectangle(corner, size);
        }
    }
    slabs
}

/// The corner and size of the largest rectangle within `cells` that is at least two cells thick.
fn largest_rectangle(cells: &Mask) -> Option<(Vector, Vector)> {
    cells.rectangles(2).filter(|(_, size)| size.i > 1).min_by_key(|(_, size)| -size.area())
}
