//! Fills the open clauses of a pass with covers.
//!
//! A cover uses what the sketch gives only where the demonstrations need it, so each is also offered with all of that
//! put back. And where a cover of a given sketch has only some clauses right, those are written into the sketch.

use super::agenda::Branch;
use super::children::Painting;
use super::cover::{self, Cover};
use super::outline::{self, Outline};
use super::problem::Problem;
use super::start::Start;
use super::strokes::with_its_clip;
use super::visit::Visit;
use crate::program::conforming::{places, unkept_bits};
use crate::program::rules::{Clause, Pass};
use crate::program::term::{Items, Term};
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::Meter;

tunable! {
    /// A partly filled sketch goes before its parent if, at its rate, all the cells would cost less than this.
    const FAIR_BITS: Bits = 70.0;
}

/// A pass with holes, taken apart.
pub(super) struct Gap<'a> {
    pub pass: &'a Pass,
    pub above: &'a [Clause],
    pub open: Vec<Clause>,
    pub below: Vec<Clause>,
}

impl<'a> Gap<'a> {
    pub fn of(pass: &'a Pass) -> Gap<'a> {
        let (above, others) = pass.clauses().split_at(pass.clauses().iter().take_while(|it| !it.has_holes()).count());
        let (open, below) = others.iter().cloned().partition(Clause::has_holes);
        Gap { pass, above, open, below }
    }

    fn closed_by(&self, clauses: &[Clause]) -> Pass {
        self.pass.with_clauses([self.above, clauses, &self.below].concat())
    }

    /// The pass with `items` wherever the kind is open.
    fn about(&self, items: &Items) -> Pass {
        let mut clauses = self.pass.clauses().to_vec();
        let kinds = clauses.iter_mut().map(|clause| &mut clause.selection.items);
        kinds.filter(|kind| kind.has_holes()).for_each(|kind| kind.clone_from(items));
        self.pass.with_clauses(clauses)
    }

    /// Each of `found` with what the sketch gives for it.
    fn conformed(&self, found: &[Clause]) -> Vec<Clause> {
        let conformed = |(clause, place): (&Clause, Option<usize>)| {
            place.and_then(|place| clause.conformed(&self.open[place])).unwrap_or_else(|| clause.clone())
        };
        found.iter().zip(places(found, &self.open)).map(conformed).collect()
    }

    /// Whether every open clause has a clip, and those are known.
    fn is_clipped(&self) -> bool {
        let is_known = |clause: &Clause| clause.clip.as_ref().is_some_and(|clip| !clip.has_holes());
        self.open.iter().all(is_known)
    }
}

impl Visit<'_> {
    /// Searches for covers in place of the clauses of `sketched` that have holes.
    pub fn paint(&mut self, start: &Start, sketched: &Pass, rest: &[Pass], meter: &mut Meter) {
        if start.problem.goals.is_empty() {
            return;
        }
        let gap = Gap::of(sketched);
        let problem = self.left_by(start, &gap, meter);
        if problem.changed_cells() == 0 {
            let pass = gap.closed_by(&[]);
            return self.offer(start, &pass, unkept_bits(&[], &gap.open), self.corrections(start, &pass), meter);
        }
        let budget = self.budget(&start.with(gap.closed_by(&[])));
        if budget < *cover::LEAST_CLAUSE_BITS {
            return;
        }
        if rest.is_empty() {
            self.ask_for_the_part(start, &gap, &problem, meter);
        }
        if self.turn.branch == Branch::Part {
            return;
        }
        let covers = cover::search(&problem, self.width, budget, self.slack(), meter);
        self.visited += covers.drawn;
        let complete: Vec<_> = covers.complete.iter().map(|it| self.offer_cover(start, &gap, it, meter)).collect();
        let partial: Vec<_> = covers.partial().map(|it| self.offer_cover(start, &gap, it, meter)).collect();
        let followed = self.width.few();
        if !rest.is_empty() {
            return (0..).zip(partial).for_each(|(rank, (pass, _))| self.go_on(start, pass, rank, rest, meter));
        }
        for (pass, doubt) in complete.iter().take(followed / 2).chain(partial.iter().take(followed)) {
            self.follow(start, pass, *doubt, meter);
        }
        for wished in &covers.wishes {
            let clauses = gap.conformed(&wished.iter().map(with_its_clip).collect::<Vec<_>>());
            // The sketch may give the part that is wished for.
            if clauses.iter().any(Clause::has_holes) {
                self.add_part(start, gap.closed_by(&clauses), unkept_bits(&clauses, &gap.open));
            }
        }
        if gap.open.iter().all(|clause| clause.clip.iter().any(Term::has_holes)) {
            self.add_clips(start, sketched, &problem, meter);
        }
        if self.turn.branch == Branch::Given && !sketched.is_wide_open() {
            for cover in covers.of_classes.iter().chain(covers.partial().take(followed)) {
                self.write_in(start, &gap, &problem, cover, meter);
            }
            if gap.open.iter().any(|clause| clause.selection.items.has_holes()) {
                self.add_kinds(start, meter, |items| gap.about(&items));
            }
        }
    }

    /// What the open clauses have to do.
    fn left_by(&self, start: &Start, gap: &Gap, meter: &mut Meter) -> Problem {
        let near = self.turn.sketch.near.clone();
        let said = gap.pass.clauses().iter().filter(|clause| !clause.is_wide_open());
        let (leaves, clauses) = (outline::leaves(said.chain(&near)), gap.open.iter().chain(&near).cloned().collect());
        let outline = Outline { clauses, leaves, near: near.map(|clause| clause.stroke), ..self.sampled(meter) };
        match (gap.is_clipped(), gap.above.len() + gap.below.len()) {
            (false, 0) => start.problem.within(outline),
            (is_clipped, _) => {
                let clipped = if is_clipped { &gap.open[..] } else { &[] };
                start.problem.wanting(start.amid(gap.above, clipped, &gap.below), outline)
            }
        }
    }

    /// Returns the pass that it makes, with what the sketch gives unless that spoils it, and the doubt about that.
    fn offer_cover(&mut self, start: &Start, gap: &Gap, cover: &Cover, meter: &mut Meter) -> (Pass, Bits) {
        let found: Vec<Clause> = cover.clauses().map(with_its_clip).collect();
        let conformed = gap.conformed(&found);
        let mut offer = |clauses: &[Clause]| {
            let (pass, doubt) = (gap.closed_by(clauses), cover.doubt + unkept_bits(clauses, &gap.open));
            // A cover is of one round of painting, and knows nothing of what lies outside a clip.
            let is_as_judged = clauses.iter().eq(cover.clauses())
                && !matches!(pass, Pass::Repeat(_))
                && !gap.is_clipped()
                && start.closing.is_none();
            let corrections =
                if is_as_judged { cover.total_bits() - cover.bits } else { self.corrections(start, &pass) };
            self.offer(start, &pass, doubt, corrections, meter);
            (pass, doubt, corrections)
        };
        let (own, kept) = ((conformed != found).then(|| offer(&found)), offer(&conformed));
        let (pass, doubt, _) = own.filter(|own| own.2 < kept.2).unwrap_or(kept);
        (pass, doubt)
    }

    /// Adds the sketch that has the sound clauses of `cover` in their places, if that leaves others open.
    fn write_in(&mut self, start: &Start, gap: &Gap, problem: &Problem, cover: &Cover, meter: &mut Meter) {
        let found = gap.conformed(&cover.clauses().map(with_its_clip).collect::<Vec<_>>());
        let Some(painting) = Painting::new(problem, &found, meter) else { return };
        let (places, (mut kept, _)) = (places(&found, &gap.open), painting.rated());
        kept.retain(|&clause| places[clause].is_some());
        let is_left = |&(place, clause): &(usize, &Clause)| {
            clause.is_wide_open() || kept.iter().all(|&it| places[it] != Some(place))
        };
        let left: Vec<Clause> = gap.open.iter().enumerate().filter(is_left).map(|it| it.1.clone()).collect();
        let laid = painting.laid(&kept);
        let share = 1.0 - problem.wrong_cells(&laid) as f32 / problem.changed_cells() as f32;
        if left.is_empty() || share <= 0.0 || share >= 1.0 {
            return;
        }
        let mut clauses: Vec<Clause> = kept.iter().map(|&clause| found[clause].clone()).collect();
        let on_top = painting.on_top(&kept);
        clauses.splice(on_top..on_top, left.iter().cloned());
        let pass = gap.closed_by(&clauses);
        let outlook = self.turn.outlook - 1.0 + (pass.bits() - gap.pass.bits()).max(1.0) / share / *FAIR_BITS;
        let key = hash_of((start.key(), gap.closed_by(&left), laid));
        self.add(Branch::Given, self.sketch(start, [pass], cover.doubt), key, outlook);
    }
}
