//! A beam search for covers, on gain per bit.
//!
//! Clauses are added from the top of the painting down, and each must be right on every cell that those above it leave
//! open. That alone would miss a broad clause which a small one paints over, so each class of changed cells is also
//! explained by itself, as if the rest were hidden. Such a clause lies at the bottom until its wrong cells are covered.
//! The first cover found is seldom the cheapest, so the search starts again from its clauses: without each one, and
//! from each one alone. In the end a clause may also be wrong on a few cells. Those are paid for as
//! corrections, until an order of painting, a clause above or a later pass puts them right.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::choices::Chooser;
use super::inks::Inking;
use super::orders::right_orders;
use super::{Choice, Cover, LEAST_CLAUSE_BITS, Layer};
use crate::grid::Mask;
use crate::program::rules::Clause;
use crate::search::rules::problem::Problem;
use crate::search::rules::strokes::{DRAWING, Proposals, is_tolerant};
use crate::search::rules::vocabulary::{self, Vocabulary};
use crate::search::rules::width::Width;
use crate::search::{Shortlist, by_price, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::correction::CELL_BITS;
use crate::work::{Meter, Ticks};

tunable! {
    /// A cover may have this many clauses more than the beam is wide. Nearly every written pass has five at most.
    const SPARE_CLAUSES: usize = 3;
    const MOST_COVERS: usize = 20;
    /// Orders of painting that differ on a test input: one for each attempt.
    const MOST_ORDERS: usize = 2;
    /// The wishes that are kept, for each result that gets children.
    const WISHES: usize = 2;
    /// The most of the work ahead that is planned for drawing. Reading strokes off the outputs comes on top.
    const DRAWING_PART: f64 = 0.35;
    /// A class is worth a clause of this price at most.
    const MOST_SPARE_BITS: Bits = 60.0;
    /// A cover is given up when the guess at its final price is this many times the budget.
    const OUTLOOK_MARGIN: f32 = 3.0;
    /// More clauses than a sketch has may say the same in other words. Dearer than this, they were nearly all accidents.
    const MOST_STRAY_BITS: Bits = 75.0;
}

pub(in crate::search::rules) struct Covers {
    pub complete: Shortlist<Cover>,
    /// For each number of clauses, the incomplete covers that save most, each with other cells left.
    partial: BTreeMap<usize, Shortlist<Cover>>,
    /// For each class of changed cells, the cheapest clause that explains it.
    pub of_classes: Vec<Cover>,
    /// Clauses that would make a whole cover, if the bank had a term for their one hole.
    pub wishes: Vec<Vec<Clause>>,
    pub drawn: u64,
}

impl Covers {
    fn new(drawn: u64) -> Covers {
        let (partial, of_classes, wishes) = Default::default();
        Covers { complete: Shortlist::new(*MOST_COVERS), partial, of_classes, wishes, drawn }
    }

    /// The best of each length before the second best. The shorter come first, since later clauses are often patches.
    pub fn partial(&self) -> impl Iterator<Item = &Cover> {
        let of_rank = |rank| self.partial.values().filter_map(move |covers| covers.iter().nth(rank));
        (0..).map(of_rank).take_while(|covers| covers.clone().next().is_some()).flatten()
    }
}

/// The best covers of `problem` that cost less than `budget`, and at most `slack` more than the cheapest.
pub(in crate::search::rules) fn search(
    problem: &Problem,
    width: Width,
    budget: Bits,
    slack: Bits,
    meter: &mut Meter,
) -> Covers {
    let vocabularies = vocabulary::all(problem, width, 1, meter);
    let (mut inkings, mut proposals) = (Vec::new(), Proposals::default());
    for (index, vocabulary) in vocabularies.iter().enumerate() {
        if !meter.hold(problem.bytes() + proposals.bytes() + vocabularies.iter().map(Vocabulary::bytes).sum::<usize>())
        {
            return Covers::new(0);
        }
        // However slow the drawing, some work is left for choosing among its strokes.
        let wanted: Ticks = vocabularies[index..].iter().map(|later| later.width.work(*DRAWING)).sum();
        let share = (*DRAWING_PART * meter.ahead() as f64 / wanted as f64).min(1.0);
        proposals.add(problem, vocabulary, index, (share * vocabulary.width.work(*DRAWING) as f64) as Ticks, meter);
        inkings.push(Inking::all(problem, vocabulary));
    }
    #[cfg(any(test, feature = "lab"))]
    crate::search::rules::trace::record(problem, slack, &vocabularies, &proposals);
    let wishes = RefCell::new(Shortlist::new(*WISHES * width.few()));
    let chooser = Chooser {
        wishes: &wishes,
        is_tolerant: false,
        problem,
        width,
        slack,
        vocabularies: &vocabularies,
        inkings: &inkings,
        proposals: &proposals,
    };
    let covers = Covers::new(proposals.drawn);
    let mut beam =
        Beam { chooser, covers, budget, classes: problem.classes(), spares: Vec::new(), reached: FxHashMap::default() };
    beam.explain_classes(meter);
    beam.run(vec![Cover::new(Vec::new(), problem)], meter);
    beam.restart_from_best(meter);
    // One clause with an order or a slip may be cheaper than several without.
    if is_tolerant(width) && beam.covers.complete.best().is_none_or(|best| best.layers.len() > 1) {
        beam.run_tolerantly(meter);
    }
    let covers = Covers { wishes: wishes.replace(Shortlist::new(0)).into_items().collect(), ..beam.covers };
    // Freeing the tables takes long enough to need polls.
    vocabularies.into_iter().for_each(|vocabulary| _ = meter.spend(60 * vocabulary.predicates.len() as Ticks));
    covers
}

struct Beam<'a> {
    chooser: Chooser<'a>,
    covers: Covers,
    budget: Bits,
    classes: Vec<Vec<Mask>>,
    /// Clauses that explain a whole class.
    spares: Vec<Rc<Layer>>,
    /// The lowest price at which each set of open cells has been met.
    reached: FxHashMap<u64, Bits>,
}

impl Beam<'_> {
    fn best(&self) -> Option<&Cover> {
        let nearest = || self.covers.partial().min_by(|a, b| a.total_bits().total_cmp(&b.total_bits()));
        self.covers.complete.best().or_else(nearest)
    }

    fn explain_classes(&mut self, meter: &mut Meter) {
        let problem = self.chooser.problem;
        for class in &self.classes {
            let cover = Cover::of_class(class, problem);
            let budget = MOST_SPARE_BITS.min(self.budget - *LEAST_CLAUSE_BITS);
            let choices = self.chooser.choices(&cover, budget, 0, meter);
            let layers: Vec<Rc<Layer>> =
                choices.into_iter().map(|choice| Rc::new(Layer::new(choice, problem, meter))).collect();
            self.covers.of_classes.extend(layers.first().map(|it| Cover::new(vec![it.clone()], problem)));
            self.spares.extend(layers);
        }
    }

    fn restart_from_best(&mut self, meter: &mut Meter) {
        let Chooser { problem, width, .. } = self.chooser;
        let mut tried = Bits::MAX;
        while let Some(best) = self.best().filter(|best| best.total_bits() < tried && meter.running()).cloned() {
            tried = best.total_bits();
            let layers = &best.layers;
            let without =
                (0..layers.len()).map(|gone| Cover::new([&layers[..gone], &layers[gone + 1..]].concat(), problem));
            let alone = layers.iter().map(|layer| Cover::new(vec![layer.clone()], problem));
            for start in without.chain(alone).filter(|start| !start.layers.is_empty()).take(width.few()) {
                let starts = self.admit(start).into_iter().collect();
                self.run(starts, meter);
            }
        }
    }

    /// Takes one clause that is wrong here and there, at the start and under the best cover, and goes on from it.
    fn run_tolerantly(&mut self, meter: &mut Meter) {
        let starts: Vec<Cover> = [Cover::new(Vec::new(), self.chooser.problem)]
            .into_iter()
            .chain(self.best().filter(|best| best.left > 0).cloned())
            .collect();
        self.chooser.is_tolerant = true;
        let next = self.step(&starts, meter);
        self.chooser.is_tolerant = false;
        self.run(next, meter);
    }

    fn run(&mut self, mut beam: Vec<Cover>, meter: &mut Meter) {
        while !beam.is_empty() {
            beam = self.step(&beam, meter);
        }
    }

    /// The most promising covers that have a clause more than one of `beam`.
    fn step(&mut self, beam: &[Cover], meter: &mut Meter) -> Vec<Cover> {
        let Chooser { problem, width, .. } = self.chooser;
        let mut next = Vec::new();
        for cover in beam.iter().filter(|cover| cover.layers.len() < *SPARE_CLAUSES + width.beam()) {
            let budget = self.budget.min(self.most_bits(cover.layers.len() + 1));
            if cover.bits + *LEAST_CLAUSE_BITS > budget || !meter.running() {
                continue;
            }
            let choices = self.chooser.choices(cover, budget - cover.bits, 1 + width.beam(), meter);
            let layers: Vec<_> = choices
                .into_iter()
                .flat_map(|choice| self.layers(choice, cover, meter))
                .chain(self.spares.clone())
                .collect();
            meter.spend((layers.len() * (1 + cover.layers.len())) as Ticks * 1000);
            for layer in &layers {
                let Some(longer) = cover.with(layer, problem) else { continue };
                let moved = self.with_erasure(&longer, layer, meter);
                next.extend([longer].into_iter().chain(moved).filter_map(|cover| self.admit(cover)));
            }
        }
        self.narrowed(next)
    }

    /// The most that so many clauses may cost.
    fn most_bits(&self, clauses: usize) -> Bits {
        let strays = self.chooser.problem.outline.clause_count().is_some_and(|sought| clauses > sought);
        if strays { *MOST_STRAY_BITS } else { Bits::MAX }
    }

    /// One half of the beam is chosen by thrift so far, the other by how little seems left.
    fn narrowed(&self, covers: Vec<Cover>) -> Vec<Cover> {
        let (changed, width) = (self.chooser.problem.changed_cells(), self.chooser.width.beam());
        let mut beam = by_price(covers.clone(), |cover| cover.bits / (changed - cover.left).max(1) as Bits);
        beam.truncate(width / 2);
        for cover in by_price(covers, |cover| self.outlook(cover)) {
            if beam.len() < width && beam.iter().all(|other| other.needed != cover.needed) {
                beam.push(cover);
            }
        }
        beam.retain(|cover| self.outlook(cover) < *OUTLOOK_MARGIN * self.budget);
        beam
    }

    /// `cover` with the items of `layer` erased at the bottom, if that spoils nothing. A move is judged as a whole,
    /// since neither half may look good alone.
    fn with_erasure(&self, cover: &Cover, layer: &Layer, meter: &mut Meter) -> Option<Cover> {
        let problem = self.chooser.problem;
        let mut grids = problem.goals.iter().zip(problem.readers.iter()).zip(&cover.needed);
        if !grids.any(|((goal, reader), needed)| goal.erased(&reader.scene).intersects(needed)) {
            return None;
        }
        self.chooser.erasers(&layer.choice).into_iter().find_map(|eraser| {
            let layers = cover.layers.iter().cloned().chain([Rc::new(Layer::new(eraser, problem, meter))]).collect();
            let moved = Cover::new(layers, problem);
            (moved.left < cover.left
                && cover.needed.iter().zip(&moved.needed).all(|(before, after)| before.covers(after)))
            .then_some(moved)
        })
    }

    /// A guess at the price of finishing `cover`. Cells of one class tend to be explained together, so the guess grows
    /// slowly with their number.
    fn outlook(&self, cover: &Cover) -> Bits {
        let guess = |cells: i32| if cells == 0 { 0.0 } else { *LEAST_CLAUSE_BITS + CELL_BITS * (cells as Bits).log2() };
        let left =
            |class: &Vec<Mask>| class.iter().zip(&cover.needed).map(|(cells, needed)| (*cells & *needed).count()).sum();
        let by_class: Bits = self.classes.iter().map(left).map(guess).sum();
        cover.bits + (guess(cover.left) + by_class / 2.0).min(2.0 * guess(cover.left))
    }

    /// `choice` as it would lie under `cover`: in each order of painting that puts it right, if it needs one.
    fn layers(&self, choice: Choice, cover: &Cover, meter: &mut Meter) -> Vec<Rc<Layer>> {
        let Chooser { problem, vocabularies, is_tolerant, .. } = self.chooser;
        let layer = Layer::new(choice, problem, meter);
        let is_wrong = layer.wrong.iter().zip(&cover.open).any(|(wrong, open)| wrong.intersects(open));
        let (Choice { clause, vocabulary, .. }, mut layers) = (&layer.choice, Vec::new());
        if is_tolerant && is_wrong {
            for order in right_orders(clause, &cover.open, (problem, &vocabularies[*vocabulary]), *MOST_ORDERS, meter) {
                let clause = Clause { order: Some(order), ..clause.clone() };
                layers.push(Rc::new(Layer::new(Choice { clause, ..layer.choice.clone() }, problem, meter)));
            }
        }
        if layers.is_empty() { vec![Rc::new(layer)] } else { layers }
    }

    /// Records `cover`, and hands it back if it is worth going on from.
    fn admit(&mut self, cover: Cover) -> Option<Cover> {
        (cover.bits <= self.most_bits(cover.layers.len())).then_some(())?;
        let Covers { complete, partial, .. } = &mut self.covers;
        if cover.left == 0 {
            let cover = cover.erasing_last(self.chooser.problem);
            self.budget = self.budget.min(cover.bits + self.chooser.slack);
            complete.offer(cover.bits, hash_of(cover.clauses().collect::<Vec<_>>()), || cover);
            return None;
        }
        let rivals =
            partial.entry(cover.layers.len()).or_insert_with(|| Shortlist::new(self.chooser.width.beam().div_ceil(2)));
        rivals.offer(cover.total_bits(), &cover.needed, || cover.clone());
        let lowest = self.reached.entry(hash_of((&cover.open, &cover.needed))).or_insert(Bits::MAX);
        (cover.bits < *lowest).then(|| {
            *lowest = cover.bits;
            cover
        })
    }
}
