//! Correspondences: where an output shows a picture again, turned, scaled or recoloured, partly hidden or cut off.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Drawing, Sightings};
use crate::grid::Connectivity::Four;
use crate::grid::{Color, Mask, Symmetry, Vector, vector, vectorised};
use crate::scene::Item;
use crate::search::rules::problem::{Goal, Problem};
use crate::tuning::tunable;
use crate::value::ColorMap;
use crate::value::fact::Fact;

tunable! {
    /// Copies are looked for at this many of the output's new parts, and this many are kept.
    const MOST_PARTS: usize = 40;
    const MOST_COPIES: usize = 40;
    /// A larger picture is held by this many of its cells.
    const MOST_HANDLES: usize = 24;
    const LARGEST_SCALE: i32 = 6;
}

#[derive(Clone)]
pub(super) struct Copy {
    /// The turns that give the same picture, since a symmetric one does not tell them apart.
    pub turns: SmallVec<[Symmetry; 8]>,
    pub scale: Vector,
    /// Of the box of the whole copy, which may lie off the grid.
    pub corner: Vector,
    /// What each colour of the source has become.
    pub colors: ColorMap,
    /// The cells that it gets right.
    pub cells: Mask,
    /// The new cells that it explains, less what speaks against it.
    merit: i32,
    /// Whether it is a figure of its own, with no new cells of its colours beside it.
    pub stands_alone: bool,
}

/// A source, turned and scaled, at the origin.
struct Image {
    turns: SmallVec<[Symmetry; 8]>,
    scale: Vector,
    layers: SmallVec<[(Color, Mask); 2]>,
    area: i32,
}

impl Sightings {
    /// The best copies of `picture` in a demonstration.
    pub(super) fn copies(&mut self, problem: &Problem, grid: usize, picture: Fact) -> Rc<[Copy]> {
        let (reader, drawing) = (&problem.readers[grid], &self.drawings[grid]);
        let find = || {
            let Some(source) = reader.interned.item(picture) else { return Rc::from([]) };
            let finder = Finder { goal: &problem.goals[grid], drawing, source: &source };
            let mut copies = Vec::new();
            for image in finder.images() {
                reader.scene.charge(1000 + vectorised!(finder.add_copies(&image, &mut copies)));
            }
            best_of(copies).into()
        };
        self.copies.entry((grid, picture)).or_insert_with(find).clone()
    }
}

/// A copy goes if a better one has most of its cells, or if it is recoloured and others are not.
fn best_of(mut copies: Vec<Copy>) -> Vec<Copy> {
    copies.sort_by_key(|copy| (-copy.merit, copy.colors.changes().count()));
    copies.truncate(4 * *MOST_COPIES);
    let is_beaten = |copy: &Copy| {
        let has_most = |other: &Copy| 2 * (other.cells & copy.cells).count() > copy.cells.count();
        copies.iter().take_while(|other| other.merit > copy.merit).any(has_most)
    };
    let mut kept: Vec<Copy> = copies.iter().filter(|copy| !is_beaten(copy)).cloned().collect();
    if kept.iter().any(|copy| copy.colors.changes().count() == 0 && 2 * copy.merit > kept[0].merit) {
        kept.retain(|copy| copy.colors.pairs().count() > 1 || copy.colors.changes().count() == 0);
    }
    kept.truncate(*MOST_COPIES);
    kept
}

struct Finder<'a> {
    goal: &'a Goal,
    drawing: &'a Drawing,
    source: &'a Item,
}

impl Finder<'_> {
    /// Those that are alike on both axes and could show, and those that make the source as large as something new.
    fn scales(&self, size: Vector) -> Vec<Vector> {
        let fits = |scale: &Vector| scale.area() == 1 || !self.drawing.drawn.places_for(&Mask::full(*scale)).is_empty();
        let mut scales: Vec<Vector> = (1..=*LARGEST_SCALE).map(|scale| Vector::ONE * scale).take_while(fits).collect();
        let boxes = self.drawing.parts.iter().take(*MOST_PARTS).map(|(_, part)| part).chain([&self.drawing.drawn]);
        for (_, whole) in boxes.filter_map(Mask::bounds) {
            let scale = vector(whole.i / size.i, whole.j / size.j);
            if scale.times_each(size) == whole && !scales.contains(&scale) && !self.source.is_solid() {
                scales.push(scale);
            }
        }
        // A plain block that is scaled is a box.
        scales.truncate(if self.source.is_solid() && self.source.palette.count_ones() == 1 { 1 } else { scales.len() });
        scales.retain(|scale| size.times_each(*scale).is_size());
        scales
    }

    fn images(&self) -> Vec<Image> {
        let (source, mut images) = (self.source, Vec::<Image>::new());
        let scales = [source.size, source.size.transposed()].map(|size| self.scales(size));
        for (turn, &scale) in Symmetry::ALL
            .into_iter()
            .flat_map(|turn| scales[usize::from(turn.swaps_axes())].iter().map(move |it| (turn, it)))
        {
            let laid = |(color, cells): (Color, Mask)| {
                let corners: Mask =
                    cells.cells().map(|at| turn.moved(at - source.corner, source.size).times_each(scale)).collect();
                let rows = (0..scale.i).fold(Mask::EMPTY, |all, i| all | corners.shifted(vector(i, 0)));
                (color, (0..scale.j).fold(Mask::EMPTY, |all, j| all | rows.shifted(vector(0, j))))
            };
            let layers: SmallVec<[(Color, Mask); 2]> = source.layers().map(laid).collect();
            source.scene.charge(300 + 10 * source.area as u64 + 40 * scale.norm() as u64);
            match images.iter_mut().find(|image| image.scale == scale && image.layers == layers) {
                Some(image) => image.turns.push(turn),
                None => images.push(Image {
                    turns: [turn][..].into(),
                    scale,
                    layers,
                    area: source.colored().count() * scale.area(),
                }),
            }
        }
        images
    }

    /// Lays the image so that the first cell of some new part is the first of one of its blocks, or the last the last.
    /// Returns the work done.
    #[inline(always)]
    fn add_copies(&self, image: &Image, copies: &mut Vec<Copy>) -> u64 {
        let all = image.layers.iter().fold(Mask::EMPTY, |all, (_, layer)| all | *layer);
        let is_block = |at: &Vector| at.i % image.scale.i == 0 && at.j % image.scale.j == 0;
        let blocks: SmallVec<[Vector; 32]> = all.cells().filter(is_block).collect();
        let mut corners: Vec<Vector> = Vec::new();
        for (_, part) in self.drawing.parts.iter().take(*MOST_PARTS) {
            let (Some(first), Some(last)) = (part.cells().next(), part.cells().last()) else { continue };
            corners.extend(blocks.iter().take(*MOST_HANDLES).map(|&block| first - block));
            corners
                .extend(blocks.iter().rev().take(*MOST_HANDLES).map(|&block| last - block - image.scale + Vector::ONE));
        }
        corners.sort_unstable();
        corners.dedup();
        let work = 110 * corners.len() as u64;
        corners.retain(|&corner| !all.shifted(corner).intersects(&self.drawing.blank));
        copies.extend(corners.iter().filter_map(|&corner| self.copy_at(image, corner)));
        work + 400 * corners.len() as u64
    }

    /// `None` unless a third of the image shows, and at most a third of that lies under something else.
    #[inline(always)]
    fn copy_at(&self, image: &Image, corner: Vector) -> Option<Copy> {
        let (mut right, mut hidden, mut spilt, mut colors) =
            (Mask::EMPTY, 0, 0, SmallVec::<[(Color, Color); 2]>::new());
        for &(own, layer) in &image.layers {
            let cells = layer.shifted(corner) & (self.goal.changed | self.goal.kept);
            let share = |color: Color| (cells & self.goal.layers[usize::from(color)]).count();
            let added = self.drawing.layers.iter().map(|&(color, _)| color);
            let color = added.chain([own]).max_by_key(|&color| share(color))?;
            let shown = cells & self.goal.layers[usize::from(color)];
            // New cells of its colour beside it suggest that it is just a part of something else.
            spilt +=
                ((shown.dilated(Four) & self.drawing.drawn & self.goal.layers[usize::from(color)]) - shown).count();
            (right, hidden) = (right | shown, hidden + (cells - shown).count());
            colors.extend((!shown.is_empty()).then_some((own, color)));
        }
        let (shown, new) = (right.count(), (right & self.drawing.drawn).count());
        let merit = 2 * new - spilt - 2 * hidden - (image.area - shown - hidden) / 2;
        let copy = || {
            Some(Copy {
                turns: image.turns.clone(),
                scale: image.scale,
                corner,
                colors: ColorMap::of(colors)?,
                cells: right,
                merit,
                stands_alone: spilt == 0,
            })
        };
        (merit > 0 && 3 * shown >= image.area && 2 * hidden <= shown).then(copy)?
    }
}
