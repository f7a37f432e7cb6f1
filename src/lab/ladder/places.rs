//! The first place at which a search lost a written program.
//!
//! The program is followed pass by pass, and each of its parts is looked for among what the search had at hand. A part
//! counts as there if some term has its values on all the task's grids, however that term is written.

use fixedbitset::FixedBitSet;

use super::Case;
use crate::grid::{Grid, Vector};
use crate::program::rules::{Clause, Pass, Rules};
use crate::program::term::{Items, Node, Reader, Term};
use crate::program::{Form, Program};
use crate::search::rules::trace::{KindTrace, Trace};
use crate::solve::Candidate;
use crate::value::fact::Fact;

/// In the order in which a program meets them. `docs/measuring.md` says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Place {
    Steps,
    Stack,
    Background,
    Canvas,
    Pass,
    Kind,
    Stroke,
    Slot,
    Clip,
    Ink,
    Test,
    PriceBar,
    Cover,
    Ranker,
}

pub(super) fn first_loss(case: &Case, sketch: &Program, candidates: &[Candidate], traces: &[Trace]) -> Place {
    let is_found =
        |(test, right): (usize, &Grid)| candidates.iter().any(|candidate| candidate.outputs[test].contains(right));
    match case.program {
        _ if case.solution.iter().enumerate().all(is_found) => Place::Ranker,
        Program::Rules(rules) => lost_part(case, rules, sketch, traces).unwrap_or_else(|| {
            let slack = traces.iter().map(|trace| trace.slack_bits).fold(0.0, f32::max);
            let bars = |it: &Candidate| it.fits() && it.bits() + slack < rules.bits();
            if candidates.iter().any(bars) { Place::PriceBar } else { Place::Cover }
        }),
        Program::Stack(_) => Place::Stack,
        _ => Place::Steps,
    }
}

fn lost_part(case: &Case, rules: &Rules, sketch: &Program, traces: &[Trace]) -> Option<Place> {
    let inputs = case.task.demonstrations().iter().map(|pair| &pair.input);
    let mut readers: Vec<Reader> = inputs.map(|input| Reader::new(input.into(), rules.background.of(input))).collect();
    // What is to blame if the search never came to the pass at hand.
    let mut before = None;
    for (number, pass) in rules.passes.iter().enumerate() {
        let sketched = if let Program::Rules(sketch) = sketch { sketch.passes.get(number) } else { None };
        let is_given = sketched == Some(pass);
        if !is_given && !pass.clauses().is_empty() {
            let here: Vec<&Trace> = traces.iter().filter(|trace| begins_alike(&trace.readers, &readers)).collect();
            if here.is_empty() {
                return Some(before.unwrap_or_else(|| why_unsought(case, pass, &readers, traces)));
            }
            let sought = pass.clauses().iter().filter(|it| sketched.is_none_or(|pass| !pass.clauses().contains(it)));
            let lost = sought.filter_map(|clause| lost_in_clause(clause, pass.clauses(), &here)).min();
            if lost.is_some() {
                return lost;
            }
        }
        before = match pass {
            _ if is_given => before,
            Pass::Start(_) => Some(Place::Canvas),
            Pass::Repeat(_) | Pass::Grow(_) => Some(Place::Pass),
            Pass::Paint(_) | Pass::PaintPieces(..) => (number + 1 < rules.passes.len()).then_some(Place::Pass),
        };
        readers = readers.iter().map(|reader| Some(reader.onward(&pass.apply(reader)?))).collect::<Option<_>>()?;
    }
    before
}

fn begins_alike(traced: &[Reader], own: &[Reader]) -> bool {
    let are_alike =
        |(a, b): (&Reader, &Reader)| (&a.scene.grid, a.scene.background) == (&b.scene.grid, b.scene.background);
    traced.len() > own.len() && traced.iter().zip(own).all(are_alike)
}

/// Why no cover was sought for a pass that nothing open comes before.
fn why_unsought(case: &Case, pass: &Pass, readers: &[Reader], traces: &[Trace]) -> Place {
    let mut pairs = readers.iter().zip(case.task.demonstrations());
    let has_grids = |trace: &Trace| trace.readers.iter().zip(readers).all(|(a, b)| a.scene.grid == b.scene.grid);
    match pass {
        Pass::PaintPieces(..) => Place::Canvas,
        _ if pairs.all(|(it, pair)| it.scene.grid.size() == pair.output.size()) && traces.iter().any(has_grids) => {
            Place::Background
        }
        _ => Place::Pass,
    }
}

/// The first part of `clause` that was missing, in the search that had most of it.
fn lost_in_clause(clause: &Clause, all: &[Clause], traces: &[&Trace]) -> Option<Place> {
    if all.iter().any(|copy| clause.vacates(copy)) {
        return None;
    }
    let mut furthest = Place::Kind;
    // The later searches are the wider ones.
    for Trace { readers, kinds, .. } in traces.iter().rev() {
        for kind in kinds.iter().filter(|kind| split_alike(readers, &kind.items, &clause.selection.items)) {
            furthest = furthest.max(AtHand { readers, kind }.missing_part(clause)?);
        }
    }
    Some(furthest)
}

fn split_alike(readers: &[Reader], these: &Items, those: &Items) -> bool {
    readers.iter().all(|reader| {
        let (these, those) = (&reader.split(these).items, &reader.split(those).items);
        these.len() == those.len() && these.iter().all(|a| those.iter().any(|b| a.cells == b.cells))
    })
}

struct AtHand<'a> {
    readers: &'a [Reader],
    kind: &'a KindTrace,
}

impl AtHand<'_> {
    fn missing_part(&self, written: &Clause) -> Option<Place> {
        let mut clause = written.clone();
        clause.selection.items = self.kind.items.clone();
        if !self.has_stroke(&clause) {
            let has_slots = matches!(clause.stroke.node(), Node::Draw(_, slots) if slots.iter().any(Option::is_some));
            let is_only_unclipped = clause.clip.is_some() && self.has_stroke(&Clause { clip: None, ..clause });
            return Some(if is_only_unclipped {
                Place::Clip
            } else if has_slots {
                Place::Slot
            } else {
                Place::Stroke
            });
        }
        if !clause.ink.iter().all(|ink| self.has_ink(ink, &clause)) {
            return Some(Place::Ink);
        }
        (!self.has_tests(&clause.selection.tests)).then_some(Place::Test)
    }

    fn has_stroke(&self, clause: &Clause) -> bool {
        let result = |clause: &Clause, reader: &Reader| {
            let mut grid = reader.scene.grid.clone();
            grid.draw(Vector::ZERO, &clause.painted(reader));
            grid
        };
        let wanted: Vec<Grid> = self.readers.iter().map(|reader| result(clause, reader)).collect();
        self.kind.strokes.iter().any(|(stroke, reach)| {
            let found = Clause { stroke: stroke.clone(), reach: *reach, clip: None, ..clause.clone() };
            self.readers.iter().zip(&wanted).all(|(reader, wanted)| result(&found, reader) == *wanted)
        })
    }

    fn column(&self, term: &Term) -> Vec<Fact> {
        self.readers.iter().flat_map(|reader| reader.column(&self.kind.items, term).to_vec()).collect()
    }

    /// Constants and tables of them are made as they are needed.
    fn has_ink(&self, ink: &Term, clause: &Clause) -> bool {
        let term = match ink.node() {
            Node::Table(key, entries) if entries.iter().all(|(_, entry)| entry.is_constant()) => key,
            _ => ink,
        };
        let (selected, wanted) = (self.passing(&clause.selection.tests), self.column(term));
        let agrees = |other: &Term| {
            let facts = self.column(other);
            selected.ones().all(|item| facts[item] == wanted[item])
        };
        term.is_constant() || self.kind.terms.iter().filter(|other| other.ty() == term.ty()).any(agrees)
    }

    fn passing(&self, tests: &[Term]) -> FixedBitSet {
        let count = self.readers.iter().map(|reader| reader.split(&self.kind.items).items.len()).sum();
        let (columns, mut passing): (Vec<_>, _) =
            (tests.iter().map(|it| self.column(it)).collect(), FixedBitSet::with_capacity(count));
        passing.extend((0..count).filter(|&item| columns.iter().all(|column| column[item] == 1)));
        passing
    }

    /// Whether one test does for all of `tests`, or one for each of their parts.
    fn has_tests(&self, tests: &[Term]) -> bool {
        let passing = self.passing(tests);
        match tests {
            _ if passing.is_full() || self.kind.tests.contains(&passing) => true,
            [only] => match only.node() {
                Node::Or(first, second) => [first, second].iter().all(|&it| self.has_tests(std::slice::from_ref(it))),
                _ => false,
            },
            _ => tests.iter().all(|test| self.has_tests(std::slice::from_ref(test))),
        }
    }
}
