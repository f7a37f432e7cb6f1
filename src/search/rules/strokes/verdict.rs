//! What an output says of one stroke: the inks that it could have, and the cells that it would explain.

use super::{ANY, Inks, Mark, OWN, ink};
use crate::grid::Mask;
use crate::primitives::actions::Stroke;
use crate::program::rules::Reach;
use crate::scene::{Item, Scene};
use crate::search::hash_of;
use crate::search::paged::Paged;
use crate::search::rules::problem::Goal;
use crate::tuning::tunable;

#[derive(Clone, Copy)]
pub(super) struct Verdict {
    inks: Inks,
    /// The inks in which it gets a changed cell right.
    pub useful: Inks,
    changed: u16,
    /// Whether its own colours are right on every cell.
    is_exact: bool,
    mark: Option<u32>,
    hash: u64,
}

tunable! {
    /// A tolerant judge lets a stroke spoil one cell for this many changed ones.
    const CHANGED_PER_SLIP: i32 = 8;
}
const HARMLESS: Verdict = Verdict { inks: ANY, useful: 0, changed: 0, is_exact: true, mark: None, hash: 0 };

pub(super) type Verdicts = [Verdict; Reach::ALL.len()];

/// One demonstration, as it judges strokes.
pub(super) struct Judge<'a> {
    pub grid: usize,
    pub goal: &'a Goal,
    pub scene: &'a Scene,
    /// Cells that stay, but that a stroke may paint over since a clause above can put them back, as when an object moves
    /// by less than its size. To allow that of all actions would keep too many.
    pub forgiven: &'a Mask,
    /// Whether a stroke that does much good may paint over a few other cells that stay.
    pub is_tolerant: bool,
}

impl Judge<'_> {
    #[inline(always)]
    pub fn verdicts(&self, stroke: &Stroke, item: &Item, marks: &mut Paged<Mark>) -> Verdicts {
        let mut verdicts = [HARMLESS; Reach::ALL.len()];
        let touched = stroke.cells & (self.goal.changed | self.goal.kept);
        if touched.is_empty() {
            return verdicts;
        }
        let mut wrong = touched;
        for (color, cells) in stroke.layers() {
            wrong -= *cells & self.goal.layers.get(usize::from(color)).copied().unwrap_or(Mask::EMPTY);
        }
        for reach in Reach::ALL {
            let cells = touched & reach.cells(self.scene, item);
            if reach != Reach::All && cells.covers(&touched) {
                verdicts[reach as usize] = verdicts[Reach::All as usize];
            } else if !cells.is_empty() {
                verdicts[reach as usize] = self.verdict(cells, &wrong, marks);
            }
        }
        verdicts
    }

    /// On `cells` of a stroke, which is `wrong` in its own colours on some.
    #[inline(always)]
    fn verdict(&self, cells: Mask, wrong: &Mask, marks: &mut Paged<Mark>) -> Verdict {
        let (goal, mut verdict) = (self.goal, HARMLESS);
        let mut exposed = cells & (goal.kept - *self.forgiven);
        if self.is_tolerant && !exposed.is_empty() && cells.intersects(&goal.changed) {
            let slips = (cells & goal.changed).count() / *CHANGED_PER_SLIP;
            if let Some(few) = [exposed, exposed & *wrong].into_iter().find(|cells| slips > 0 && cells.count() <= slips)
            {
                exposed -= few;
            }
        }
        let open = cells - exposed;
        verdict.is_exact = !cells.intersects(wrong);
        if !exposed.is_empty() {
            verdict.inks = ink(goal.sole_color(&exposed)) | if exposed.intersects(wrong) { 0 } else { OWN };
        }
        // Foreground that a stroke repaints as it was still counts: it shields those cells from a clause below.
        let telling = open | (cells & self.scene.foreground);
        if verdict.inks != 0 && !telling.is_empty() {
            verdict.hash = hash_of((telling, open & *wrong));
        }
        if verdict.inks != 0 && !open.is_empty() {
            let changed = open & goal.changed;
            let colors =
                (0..10).filter(|&color| verdict.inks >> color & 1 == 1 && goal.layers[color].intersects(&changed));
            let own = if wrong.covers(&changed) { 0 } else { verdict.inks & OWN };
            verdict.useful = colors.fold(own, |useful, color| useful | 1 << color);
            verdict.changed = changed.count() as u16;
            verdict.mark = Some(marks.len() as u32);
            marks.push(Mark { grid: self.grid, cells: open, wrong: open & *wrong });
        }
        verdict
    }
}

/// What the uses of one call come to.
pub(super) struct Promise {
    /// The changed cells under the strokes that are of use.
    pub potential: i32,
    /// Those under strokes that are right in their own colours.
    pub exact: i32,
    /// Of all that is painted.
    pub hash: u64,
    /// Whether strokes are of use in more than one demonstration.
    pub confirmed: bool,
}

/// `None` if no stroke is of use. `grids` has each item's grid.
pub(super) fn promise<'a>(
    uses: &[(u32, u32)],
    grids: &[usize],
    verdict: impl Fn(u32) -> &'a Verdict,
) -> Option<Promise> {
    let (mut potential, mut exact, mut hash, mut first_grid, mut confirmed) = (0, 0, 0, None, false);
    for of_item in uses.chunk_by(|a, b| a.0 == b.0) {
        let (mut inks, mut useful, mut changed, mut marks, mut is_exact) = (ANY, 0, 0, 0u64, true);
        for verdict in of_item.iter().map(|&(_, used)| verdict(used)) {
            inks &= verdict.inks;
            useful |= verdict.useful;
            is_exact &= verdict.is_exact;
            changed += i32::from(verdict.changed);
            marks = marks.wrapping_add(verdict.hash);
        }
        if inks & useful != 0 {
            let grid = grids[of_item[0].0 as usize];
            potential += changed;
            exact += if is_exact { changed } else { 0 };
            confirmed |= *first_grid.get_or_insert(grid) != grid;
        }
        if inks != ANY || marks != 0 {
            hash = hash_of((hash, of_item[0].0, inks, if inks == 0 { 0 } else { marks }));
        }
    }
    (potential > 0).then_some(Promise { potential, exact, hash, confirmed })
}

/// The inks that each item allows, and the marks of those that allow any.
pub(super) fn gathered<'a>(
    uses: &[(u32, u32)],
    verdict: impl Fn(u32) -> &'a Verdict,
    items: usize,
) -> (Vec<Inks>, Vec<(u32, u32)>) {
    let mut inks = vec![ANY; items];
    uses.iter().for_each(|&(item, used)| inks[item as usize] &= verdict(used).inks);
    let alive = uses.iter().filter(|&&(item, _)| inks[item as usize] != 0);
    let marks = alive.filter_map(|&(item, used)| Some((item, verdict(used).mark?))).collect();
    (inks, marks)
}
