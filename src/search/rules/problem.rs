//! What one pass has to do: the grids that it starts from, and the cells that it must change and must keep.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::outline::Outline;
use crate::grid::{CLEAR, Color, Grid, Mask};
use crate::program::term::{Items, Reader};
use crate::scene::Scene;
use crate::search::bank::{Bank, Sources};
use crate::search::hash_of;
use crate::value::bits::Bits;
use crate::value::correction;
use crate::work::{Meter, Ticks};

pub(super) struct Problem {
    /// The demonstrations' grids, then the tests'.
    pub readers: Rc<[Reader]>,
    /// One for each demonstration, if there is something to paint.
    pub goals: Vec<Goal>,
    pub demonstrations: usize,
    /// What the readers of other problems hold meanwhile.
    pub outer_bytes: Cell<usize>,
    pub ratings: Rc<Ratings>,
    pub outline: Outline,
    /// Shared by the problems with these grids, unless an outline asks for other terms.
    bank: SharedBank,
    /// The first bank with leaves for these grids, by a hash of those. It is that of the sketch which is visited most.
    with_leaves: Rc<OnceCell<(u64, SharedBank)>>,
}

type SharedBank = Rc<RefCell<Bank>>;

/// What the visits have found out about the kinds of item.
#[derive(Default)]
pub(super) struct Ratings {
    pub plain: RefCell<FxHashMap<Items, Option<f32>>>,
    /// The inferred kinds that show promise, the most first.
    pub prospects: OnceCell<Vec<(Items, f32)>>,
    /// The shortest description of the inputs by blobs or figures.
    pub plain_bits: OnceCell<Bits>,
}

/// An output, laid over the grid that it must be painted on.
#[derive(Clone)]
pub(super) struct Goal {
    /// Clear where any colour will do.
    pub grid: Grid,
    pub layers: [Mask; 10],
    pub changed: Mask,
    pub kept: Mask,
}

impl Goal {
    /// Both must have one size.
    pub fn new(start: &Grid, grid: Grid) -> Goal {
        let layers = std::array::from_fn(|color| grid.mask_where(|found| usize::from(found) == color));
        let same = |color: Color| layers[usize::from(color)] & start.mask_where(|found| found == color);
        let kept = start.colors().into_iter().fold(Mask::EMPTY, |kept, color| kept | same(color));
        Goal { changed: grid.shape() - kept, kept, layers, grid }
    }

    pub fn wrong_cells(&self, grid: &Grid) -> i32 {
        let cells = grid.cells().iter().zip(self.grid.cells());
        cells.filter(|&(color, wanted)| color != wanted && *wanted != CLEAR).count() as i32
    }

    /// The cells that must be background.
    pub fn erased(&self, scene: &Scene) -> Mask {
        self.layers.get(usize::from(scene.background)).copied().unwrap_or(Mask::EMPTY)
    }

    /// The one colour that `cells` must have, if some of them change. They may lie anywhere.
    pub fn new_color(&self, cells: &Mask) -> Option<Color> {
        cells.intersects(&self.changed).then(|| self.sole_color(&(*cells & (self.changed | self.kept))))?
    }

    /// The colour that all of `cells` must have, if there is one. They must not be empty, nor free.
    #[inline(always)]
    pub fn sole_color(&self, cells: &Mask) -> Option<Color> {
        let color = self.grid[cells.cells().next()?];
        self.layers[usize::from(color)].covers(cells).then_some(color)
    }
}

impl Problem {
    pub fn new(readers: Rc<[Reader]>, goals: Vec<Goal>, demonstrations: usize, sources: Sources) -> Problem {
        let (outer_bytes, ratings, outline, with_leaves) = Default::default();
        let bank = Rc::new(Bank::new(readers.clone(), demonstrations, sources).into());
        Problem { readers, goals, demonstrations, outer_bytes, ratings, outline, bank, with_leaves }
    }

    /// Another problem of the same task, to be worked on while this one is held.
    pub fn further(&self, readers: Rc<[Reader]>, goals: Vec<Goal>) -> Problem {
        let sources = self.bank().sources.plain();
        let other = Problem::new(readers, goals, self.demonstrations, sources);
        match Rc::ptr_eq(&other.readers, &self.readers) {
            true => {
                let (bank, with_leaves) = (self.bank.clone(), self.with_leaves.clone());
                Problem { outer_bytes: self.outer_bytes.clone(), bank, with_leaves, ..other }
            }
            false => Problem { outer_bytes: self.bytes().into(), ..other },
        }
    }

    /// The same grids with these goals and ratings, as far as `outline` allows.
    fn outlined(&self, goals: Vec<Goal>, ratings: Rc<Ratings>, outline: Outline) -> Problem {
        let mut problem = Problem { ratings, ..self.further(self.readers.clone(), goals) };
        if !outline.repertoire.is_whole() || !outline.leaves.is_empty() {
            let (repertoire, leaves) = (outline.repertoire.clone(), outline.leaves.clone());
            // The columns of a fold's leaves hold for one turn only.
            let (key, lasts) = (hash_of(&leaves), repertoire.is_whole() && !leaves.iter().any(|it| it.1.needs_turn()));
            let sources = Sources { repertoire, leaves, ..self.bank().sources.plain() };
            let fresh = || Rc::new(Bank::new(self.readers.clone(), self.demonstrations, sources.clone()).into());
            let kept = lasts.then(|| self.with_leaves.get_or_init(|| (key, fresh()))).filter(|kept| kept.0 == key);
            problem.bank = kept.map_or_else(fresh, |kept| kept.1.clone());
            problem.outer_bytes.set(self.outer_bytes.get() + self.bank().bytes());
        }
        Problem { outline, ..problem }
    }

    /// The same, as far as `outline` allows.
    pub fn within(&self, outline: Outline) -> Problem {
        self.outlined(self.goals.clone(), self.ratings.clone(), outline)
    }

    /// The same grids with other goals. The kinds of item are rated anew, unless `outline` leaves no choice of them.
    pub fn wanting(&self, goals: Vec<Goal>, outline: Outline) -> Problem {
        let ratings = if outline.kinds().is_empty() { Rc::default() } else { self.ratings.clone() };
        self.outlined(goals, ratings, outline)
    }

    /// The same grids with nothing to paint.
    pub fn without_goals(&self, outline: Outline) -> Problem {
        let ratings = if self.goals.is_empty() { self.ratings.clone() } else { Rc::default() };
        self.outlined(Vec::new(), ratings, outline)
    }

    pub fn bank(&self) -> RefMut<'_, Bank> {
        self.bank.borrow_mut()
    }

    /// Counts `ticks` and the work that the readers have done, and tells whether the search may go on.
    pub fn spend(&self, meter: &mut Meter, ticks: Ticks) -> bool {
        meter.spend(ticks + self.readers.iter().map(|reader| reader.take_effort()).sum::<Ticks>())
    }

    pub fn bytes(&self) -> usize {
        self.outer_bytes.get() + self.own_bytes()
    }

    pub fn own_bytes(&self) -> usize {
        let kept = self.with_leaves.get().map(|kept| &kept.1).filter(|kept| !Rc::ptr_eq(kept, &self.bank));
        let banks = kept.into_iter().chain([&self.bank]).map(|bank| bank.borrow().bytes());
        self.readers.iter().map(Reader::bytes).chain(banks).sum()
    }

    /// Whether each grid has just one colour, as a new canvas does.
    pub fn is_blank(&self) -> bool {
        self.readers.iter().all(|reader| reader.scene.grid.palette().count_ones() == 1)
    }

    pub fn changed_cells(&self) -> i32 {
        self.goals.iter().map(|goal| goal.changed.count()).sum()
    }

    /// Of the demonstrations, if `grids` were their results.
    pub fn wrong_cells(&self, grids: &[Grid]) -> i32 {
        self.goals.iter().zip(grids).map(|(goal, grid)| goal.wrong_cells(grid)).sum()
    }

    /// The price of leaving this many cells wrong.
    pub fn correction(&self, wrong: i32) -> Bits {
        let cells: i32 = self.goals.iter().map(|goal| (goal.changed | goal.kept).count()).sum();
        correction::estimate(cells as u32, wrong as u32)
    }

    /// Sets of changed cells that one clause often explains, each with a mask for every demonstration: those erased or
    /// not, drawn on the background or recoloured, those that get one colour, and those whose colour varies.
    pub fn classes(&self) -> Vec<Vec<Mask>> {
        let class = |cells: &dyn Fn(&Goal, &Scene) -> Mask| -> Vec<Mask> {
            self.goals
                .iter()
                .zip(self.readers.iter())
                .map(|(goal, reader)| goal.changed & cells(goal, &reader.scene))
                .collect()
        };
        let is_steady = |color: &usize| self.goals.iter().all(|goal| goal.layers[*color].intersects(&goal.changed));
        let steady: Vec<usize> = (0..10).filter(is_steady).collect();
        let mut classes = vec![
            class(&Goal::erased),
            class(&|goal, scene| scene.whole - goal.erased(scene)),
            class(&|_, scene| scene.empty()),
            class(&|goal, scene| scene.foreground - goal.erased(scene)),
            class(&|goal, scene| {
                steady.iter().fold(scene.whole - goal.erased(scene), |rest, &color| rest - goal.layers[color])
            }),
        ];
        classes.extend(steady.iter().map(|&color| class(&|goal, _| goal.layers[color])));
        let is_part = |class: &Vec<Mask>| (2..self.changed_cells()).contains(&class.iter().map(Mask::count).sum());
        classes.into_iter().filter(is_part).collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect()
    }
}
