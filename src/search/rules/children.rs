//! The children of a sketch: the ways to go on from a pass that a visit has found, and from the bare `?` itself.
//!
//! A near miss is mostly right, and so is a long fit, under its patches. So the sound clauses of either stay, and only
//! what they leave is searched: for any further clauses, and for each clause that is reopened.

use std::cmp::Reverse;

use super::agenda::{Branch, Child, Sketch, Turn};
use super::kinds;
use super::problem::Problem;
use super::start::Start;
use super::visit::Visit;
use super::width::{Level, STRIDE};
use crate::grid::{CLEAR, Grid, Mask, Vector};
use crate::program::Form;
use crate::program::rules::{Canvas, Clause, Extraction, Pass, Rules, Selection};
use crate::program::sketch::sole_hole_type;
use crate::program::term::{Bill, Items, Term};
use crate::scene::Background;
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// A clause that costs more than this for each cell that it explains is a patch.
    const PATCH_BITS_PER_CELL: Bits = 5.0;
    /// What it is worth to a canvas to have half as many wrong cells.
    const HALVING_BITS: Bits = 10.0;
    /// A canvas of any size has not yet explained the outputs' sizes, so it goes after nearly any that has.
    const BOUNDLESS_BITS: Bits = 50.0;
    /// How much worse the outlook gets with each further clause of one program that is reopened.
    const NEXT_CLAUSE: f32 = 0.2;
    /// The same for a term of an earlier pass, which only a whole fit can bear out.
    const EARLIER_TERM: f32 = 1.5;
    /// A filling of a sketch from outside that adds more than this is as likely an accident as not.
    const TRUSTED_BITS: Bits = 25.0;
    /// From this level on, a pass is repeated though its second round brings nothing nearer.
    const ANY_REPEAT: Level = 3 * STRIDE;
}
/// Drawing one sprite over a grid and comparing it, for each cell.
const CELL_TICKS: Ticks = 6;

impl Visit<'_> {
    /// Adds the children of the program that ends with `pass`.
    pub fn follow(&mut self, start: &Start, pass: &Pass, doubt: Bits, meter: &mut Meter) {
        // A sketch from outside is second-guessed only while it cannot be filled cheaply.
        let Turn { branch, sketch, .. } = self.turn;
        let is_cheap = |bits: Bits| bits < sketch.rules.bits() + *TRUSTED_BITS;
        let is_borne_out = *branch == Branch::Given && self.best_fit.is_some_and(is_cheap);
        let has_one_hole = sole_hole_type(sketch.rules.terms()).is_some();
        let paints = matches!(pass, Pass::Paint(_) | Pass::PaintPieces(..)) && !start.problem.goals.is_empty();
        if paints && !(is_borne_out && has_one_hole) {
            self.add_parts(start, pass, doubt, meter);
        }
        if is_borne_out || !start.problem.spend(meter, 20_000) {
            return;
        }
        match pass {
            Pass::Start(canvas) => self.paint_on(start, canvas, meter),
            // A given pass may have been run on grids that have not the outputs' sizes.
            Pass::Paint(_) | Pass::Repeat(_) if start.problem.goals.is_empty() => {}
            _ => {
                self.take_apart(start, pass, doubt, meter);
                self.add_pass(start, pass, doubt);
                self.repeat(start, pass, doubt, meter);
            }
        }
    }

    fn paint_on(&mut self, start: &Start, canvas: &Canvas, meter: &mut Meter) {
        let pass = Pass::Start(canvas.clone());
        let Some(grids) = start.grids_after(&pass) else { return };
        let is_boundless = matches!(canvas, Canvas::Blank { size: None, .. });
        let wrong = |(grid, output): (&Grid, &Grid)| match grid.size() == output.size() {
            true => Some(grid.cells().iter().zip(output.cells()).filter(|(own, wanted)| own != wanted).count()),
            false => is_boundless.then(|| output.cells().len()),
        };
        let wrong = grids.iter().zip(self.outputs()).map(wrong).sum::<Option<usize>>();
        let Some(wrong) = wrong.filter(|&wrong| wrong > 0) else { return };
        let left_bits = *HALVING_BITS * (wrong as Bits).log2() + if is_boundless { *BOUNDLESS_BITS } else { 0.0 };
        let sketch = self.sketch(start, [pass, Pass::any()], 0.0);
        let outlook = self.prior_bits(&sketch, meter) + left_bits;
        let branch = if let Canvas::Blank { .. } = canvas { Branch::Blank } else { Branch::Canvas };
        self.add(branch, sketch, hash_of((start.key(), &grids)), outlook);
        if let Canvas::Pieces(extraction) = canvas {
            let sketch =
                self.sketch(start, [Pass::PaintPieces(Pass::any().clauses().to_vec(), extraction.clone())], 0.0);
            let outlook = self.prior_bits(&sketch, meter) + left_bits;
            self.add(Branch::Canvas, sketch, hash_of((start.key(), &grids, &extraction.selection.items)), outlook);
        }
    }

    /// A guess at the price of a whole program, if it went on as it began: `passes` leave so many cells `wrong`.
    fn projected(&self, start: &Start, pass: Pass, doubt: Bits, wrong: i32) -> Bits {
        // A pass that explains nothing must still have a finite outlook.
        tunable! { const LEAST_SHARE: f32 = 0.02; }
        let share = 1.0 - wrong as f32 / start.first_wrong.max(1) as f32;
        (start.followed_by([pass]).bits() + self.turn.sketch.doubt + doubt) / share.max(*LEAST_SHARE)
    }

    fn add_pass(&mut self, start: &Start, pass: &Pass, doubt: Bits) {
        let uncut = if pass.extraction().is_some() { &Pass::Paint(pass.clauses().to_vec()) } else { pass };
        let Some(grids) = start.grids_after(uncut) else { return };
        let wrong = start.problem.wrong_cells(&grids);
        if wrong == 0 {
            return;
        }
        let outlook = self.projected(start, pass.clone(), doubt, wrong);
        let sketch = self.sketch(start, [pass.clone(), Pass::any()], doubt);
        self.add(Branch::Pass, sketch, hash_of((start.key(), grids)), outlook);
        for rules in with_an_earlier_hole(start, pass) {
            let key = hash_of(&rules);
            let sketch = Sketch { doubt: self.turn.sketch.doubt + doubt, ..rules.into() };
            self.add(Branch::Reopened, sketch, key, (1.0 + *EARLIER_TERM) * outlook);
        }
    }

    /// Goes on from `pass` repeated. Most passes then run wild, which a second round on one grid shows at a small cost.
    /// So at first that round has to bring the grid nearer, and later only to change it.
    fn repeat(&mut self, start: &Start, pass: &Pass, doubt: Bits, meter: &mut Meter) {
        let (Pass::Paint(clauses), true) = (pass, self.width.ripeness >= STRIDE) else { return };
        let mut once = start.problem.readers.iter().zip(&start.problem.goals).filter_map(|(reader, goal)| {
            pass.apply(reader).filter(|grid| goal.wrong_cells(grid) > 0).map(|grid| (reader, goal, grid))
        });
        let Some((reader, goal, once)) = once.next() else { return };
        let (again, repeated) = (reader.onward(&once), Pass::Repeat(clauses.clone()));
        let is_patient = self.width.level >= *ANY_REPEAT;
        let goes_on = |twice: Grid| goal.wrong_cells(&twice) < goal.wrong_cells(&once) || (is_patient && twice != once);
        let is_promising = pass.apply(&again).is_some_and(goes_on);
        if meter.spend(again.take_effort()) && is_promising && repeated.apply(reader).is_some() {
            self.offer(start, &repeated, doubt, self.corrections(start, &repeated), meter);
            self.follow(start, &repeated, doubt, meter);
        }
    }

    fn take_apart(&mut self, start: &Start, pass: &Pass, doubt: Bits, meter: &mut Meter) {
        let Some(painting) = Painting::new(&start.problem, pass.clauses(), meter) else { return };
        let (clauses, (sound, by_gain)) = (pass.clauses(), painting.rated());
        // The sketch with the `kept` clauses around a hole for more about `items`, and its key.
        let around = |kept: &[usize], items: Items| {
            let mut all: Vec<Clause> = kept.iter().map(|&clause| clauses[clause].clone()).collect();
            all.insert(painting.on_top(kept), Clause::any_about(items.clone()));
            let key = hash_of((start.key(), pass.with_clauses(Vec::new()), painting.laid(kept), items));
            (self.sketch(start, [pass.with_clauses(all)], doubt), key)
        };
        let outlook = |kept: &[usize]| {
            let own = pass.with_clauses(kept.iter().map(|&clause| clauses[clause].clone()).collect());
            self.projected(start, own, doubt, start.problem.wrong_cells(&painting.laid(kept)))
        };
        let mut children = Vec::new();
        if !sound.is_empty() && start.problem.wrong_cells(&painting.laid(&sound)) > 0 {
            children.push((Branch::Clauses, around(&sound, Items::hole()), outlook(&sound)));
        }
        // However weak the best clause is, it is the one lead that there is.
        let promise = outlook(if sound.is_empty() { &by_gain[..1] } else { &sound });
        for (rank, &clause) in by_gain.iter().enumerate().filter(|(rank, it)| *rank == 0 || sound.contains(it)) {
            let near = &clauses[clause];
            let stays = |&other: &usize| other != clause && !clauses[other].vacates(near);
            let kept: Vec<usize> = sound.iter().copied().filter(stays).collect();
            let (sketch, key) = around(&kept, near.selection.items.clone());
            let reopened = (Sketch { near: Some(near.clone()), ..sketch }, hash_of((key, &near.stroke)));
            children.push((Branch::Reopened, reopened, promise * (1.0 + *NEXT_CLAUSE * rank as f32)));
        }
        children.into_iter().for_each(|(branch, (sketch, key), outlook)| self.add(branch, sketch, key, outlook));
    }

    /// Adds what a visit to the bare `?` leaves out. The weightier the sketch, the better the outlook of these.
    pub fn branch_out(&mut self, start: &Start, meter: &mut Meter) {
        if self.turn.branch == Branch::Bare {
            self.add_backgrounds();
        }
        // A plain search comes first, for the sake of the easy tasks.
        if self.width.level < STRIDE - 1 {
            return;
        }
        self.add_samples(&self.sketch(start, [Pass::any()], 0.0));
        self.add_kinds(start, meter, |items| match start.problem.goals.is_empty() {
            true => Pass::Start(Canvas::Pieces(Extraction::any_of(Selection { items, tests: Vec::new() }))),
            false => Pass::Paint(vec![Clause::any_about(items)]),
        });
        if !start.problem.goals.is_empty() {
            self.add_clips(start, &Pass::any(), &start.problem, meter);
        }
        self.add_first_passes(start, meter);
    }

    /// Adds the pass that is `about` each kind of item which this visit neglects.
    pub fn add_kinds(&mut self, start: &Start, meter: &mut Meter, about: impl Fn(Items) -> Pass) {
        for (items, bits) in kinds::neglected(&start.problem, self.width, meter) {
            let sketch = self.sketch(start, [about(items)], 0.0);
            let key = hash_of(&sketch.rules);
            self.add(Branch::Kind, sketch, key, bits - 2.0 * self.turn.weight.log2());
        }
    }

    fn add_samples(&mut self, sketch: &Sketch) {
        let lightness = -self.turn.weight.log2();
        self.children.extend((0..self.width.terms() as u32 / 8).map(|number| sample(sketch, number, lightness)));
    }

    fn add_backgrounds(&mut self) {
        let likely = Background::choices(self.task);
        let branches = likely.iter().map(|_| Branch::Bare).chain(std::iter::repeat(Branch::Background));
        for (rank, (background, branch)) in Background::all(self.task).into_iter().zip(branches).enumerate() {
            let rules = Rules { background, passes: vec![Pass::any()] };
            let key = hash_of(&rules);
            self.add(branch, rules.into(), key, rank as Bits);
        }
    }
}

/// `sketch` with one of its repertoires. The lighter it is, in halvings of its weight, the worse the outlook.
pub(super) fn sample(sketch: &Sketch, number: u32, lightness: Bits) -> Child {
    let (seed, outlook) = (hash_of((&sketch.rules, number)), 2.0 * lightness + (1.0 + number as Bits).log2());
    Child { sketch: Sketch { seed: Some(seed), ..sketch.clone() }, branch: Branch::Sample, key: seed, outlook }
}

/// The program that ends with `pass`, once for each term of its earlier passes, with a hole in place of that.
fn with_an_earlier_hole(start: &Start, pass: &Pass) -> Vec<Rules> {
    let mut sketches = Vec::new();
    for (number, earlier) in start.passes().iter().enumerate() {
        for place in 0..earlier.clone().terms_mut().len() {
            let mut rules = start.followed_by([pass].into_iter().chain(&start.closing).cloned());
            let term = rules.passes[number].terms_mut().swap_remove(place);
            *term = Term::hole(term.ty());
            sketches.push(rules);
        }
    }
    sketches
}

/// The clauses of a pass, and what each paints on each grid.
pub(super) struct Painting<'a> {
    problem: &'a Problem,
    clauses: &'a [Clause],
    sprites: Vec<Vec<Grid>>,
}

impl<'a> Painting<'a> {
    /// `None` without clauses, or without the work to judge them.
    pub fn new(problem: &'a Problem, clauses: &'a [Clause], meter: &mut Meter) -> Option<Painting<'a>> {
        let sprites = |clause: &Clause| problem.readers.iter().map(|reader| clause.painted(reader)).collect();
        let painting = Painting { problem, clauses, sprites: clauses.iter().map(sprites).collect() };
        let cells: usize = problem.readers.iter().map(|reader| reader.scene.grid.cells().len()).sum();
        (!clauses.is_empty() && problem.spend(meter, CELL_TICKS * (cells * clauses.len().pow(2)) as Ticks))
            .then_some(painting)
    }

    /// The grids under the `kept` clauses alone.
    pub fn laid(&self, kept: &[usize]) -> Vec<Grid> {
        let mut grids: Vec<Grid> = self.problem.readers.iter().map(|reader| reader.scene.grid.clone()).collect();
        for &clause in kept.iter().rev() {
            grids.iter_mut().zip(&self.sprites[clause]).for_each(|(grid, sprite)| grid.draw(Vector::ZERO, sprite));
        }
        grids
    }

    /// For each demonstration, the cells that `clause` paints rightly, and all that it paints where colour matters.
    fn marks(&self, clause: usize) -> impl Iterator<Item = [Mask; 2]> {
        self.sprites[clause].iter().zip(&self.problem.goals).map(|(sprite, goal)| {
            let right = sprite.zip(&goal.grid, |color, wanted| if color == wanted { color } else { CLEAR });
            [right.map_or(Mask::EMPTY, |right| right.shape()), sprite.shape() & (goal.changed | goal.kept)]
        })
    }

    /// How many of the `kept` clauses stay above new ones: those that show no wrong cell. An erasure stays below, since
    /// a test may move something onto an erased place.
    pub fn on_top(&self, kept: &[usize]) -> usize {
        let mut hidden = vec![Mask::EMPTY; self.problem.goals.len()];
        let is_right = |&&clause: &&usize| {
            let mut grids = self.marks(clause).zip(&mut hidden);
            !self.clauses[clause].is_erasure()
                && grids.all(|([right, all], hidden)| (right | std::mem::replace(hidden, *hidden | all)).covers(&all))
        };
        kept.iter().take_while(is_right).count()
    }

    /// The sound clauses, the topmost first, and all of them, those that explain most first. A clause is sound if it
    /// explains cells in two demonstrations, and at a few bits each.
    pub fn rated(&self) -> (Vec<usize>, Vec<usize>) {
        let (clauses, mut open) = (self.clauses, self.problem.goals.iter().map(|it| it.changed).collect::<Vec<_>>());
        let gain =
            |([right, all], open): ([Mask; 2], &mut Mask)| (right & std::mem::replace(open, *open - all)).count();
        let gains: Vec<Vec<i32>> =
            (0..clauses.len()).map(|it| self.marks(it).zip(&mut open).map(gain).collect()).collect();
        let total = |clause: usize| gains[clause].iter().sum::<i32>();
        let is_sound = |&clause: &usize| {
            let bits = clauses[clause].bits(clauses[..clause].iter(), &mut Bill::default());
            let demonstrations = gains[clause].iter().filter(|&&gain| gain > 0).count();
            demonstrations >= self.problem.goals.len().min(2) && bits <= *PATCH_BITS_PER_CELL * total(clause) as Bits
        };
        let mut by_gain: Vec<usize> = (0..clauses.len()).collect();
        by_gain.sort_by_key(|&clause| (clauses[clause].is_erasure(), Reverse(total(clause))));
        ((0..clauses.len()).filter(is_sound).collect(), by_gain)
    }
}
