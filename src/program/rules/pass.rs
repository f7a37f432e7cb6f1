//! A pass: one thing that a program of rules does to a grid.

use serde::{Deserialize, Serialize};

use super::canvas::Canvas;
use super::clause::Clause;
use super::extraction::Extraction;
use super::growth::{self, GrowthRule};
use crate::grid::{Grid, MAX_SIDE, Vector};
use crate::program::term::{Bill, Items, Names, Node, Reader, Term};
use crate::scene::ERRAND_TICKS;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::Ticks;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Pass {
    Paint(Vec<Clause>),
    /// Paints again and again, until nothing changes.
    Repeat(Vec<Clause>),
    Start(Canvas),
    /// Paints, then cuts pieces where the extraction finds items on the unpainted grid.
    PaintPieces(Vec<Clause>, Extraction),
    Grow(Vec<GrowthRule>),
}

/// Enough for a change to creep across the grid and back.
const MOST_REPEATS: i32 = 2 * MAX_SIDE;
/// Enough for that many passes over every cell of the largest grid.
const MOST_REPEATED_TICKS: Ticks = 3 * ERRAND_TICKS;

impl Pass {
    pub const BASE_BITS: Bits = 3.0;

    pub fn clauses(&self) -> &[Clause] {
        match self {
            Pass::Paint(clauses) | Pass::Repeat(clauses) | Pass::PaintPieces(clauses, _) => clauses,
            Pass::Start(_) | Pass::Grow(_) => &[],
        }
    }

    /// A pass of the same form. One that has no clauses stays as it is.
    pub fn with_clauses(&self, clauses: Vec<Clause>) -> Pass {
        match self {
            Pass::Paint(_) => Pass::Paint(clauses),
            Pass::Repeat(_) => Pass::Repeat(clauses),
            Pass::PaintPieces(_, extraction) => Pass::PaintPieces(clauses, extraction.clone()),
            Pass::Start(_) | Pass::Grow(_) => self.clone(),
        }
    }

    pub fn extraction(&self) -> Option<&Extraction> {
        match self {
            Pass::Start(Canvas::Pieces(extraction)) | Pass::PaintPieces(_, extraction) => Some(extraction),
            Pass::Paint(_) | Pass::Repeat(_) | Pass::Start(_) | Pass::Grow(_) => None,
        }
    }

    pub fn bits(&self) -> Bits {
        let (clauses, mut bill) = (self.clauses(), Bill::default());
        let painting: Bits =
            clauses.iter().enumerate().map(|(at, clause)| clause.bits(clauses[..at].iter(), &mut bill)).sum();
        let rest = match self {
            Pass::Paint(_) => 0.0,
            Pass::Repeat(_) => Pass::BASE_BITS,
            Pass::PaintPieces(_, extraction) => extraction.bits(),
            Pass::Start(canvas) => canvas.bits(),
            Pass::Grow(rules) => Pass::BASE_BITS + rules.iter().map(GrowthRule::bits).sum::<Bits>(),
        };
        Pass::BASE_BITS + painting + rest
    }

    pub fn apply(&self, reader: &Reader) -> Option<Grid> {
        match self {
            Pass::Paint(clauses) => Some(painted(clauses, reader)),
            Pass::Repeat(clauses) => {
                let (mut grid, mut spent) = (painted(clauses, reader), 0);
                for _ in 0..MOST_REPEATS {
                    let again = reader.onward(&grid);
                    let next = painted(clauses, &again);
                    let work = again.take_effort();
                    reader.scene.charge(work);
                    spent += work;
                    if again.scene.has_run_out() || spent > MOST_REPEATED_TICKS {
                        return None;
                    } else if next == grid {
                        return Some(grid);
                    }
                    grid = next;
                }
                None
            }
            Pass::Start(canvas) => canvas.apply(reader),
            Pass::Grow(rules) => Some(growth::grown(rules, &reader.scene)),
            Pass::PaintPieces(clauses, extraction) => extraction.apply_painted(reader, painted(clauses, reader)),
        }
    }

    /// The kinds of item that it ranges over.
    pub fn items(&self) -> impl Iterator<Item = &Items> {
        let selections =
            self.clauses().iter().map(|clause| &clause.selection).chain(self.extraction().map(|it| &it.selection));
        selections.map(|selection| &selection.items)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let others = match self {
            Pass::Start(canvas) => canvas.terms(),
            _ => self.extraction().into_iter().flat_map(Extraction::terms).collect(),
        };
        self.clauses().iter().flat_map(Clause::terms).chain(others)
    }

    /// The clauses that do something on every `seen` grid but nothing on `new`, and those whose table lacks an entry.
    pub(super) fn surprises(&self, seen: &[Reader], new: &Reader) -> usize {
        let is_surprised = |clause: &&Clause| {
            let acts = |reader: &Reader| clause.painted(reader).area() > 0;
            let known: Vec<Fact> = seen.iter().flat_map(|reader| missed_keys(clause, reader)).collect();
            (seen.iter().all(acts) && !acts(new)) || missed_keys(clause, new).iter().any(|key| !known.contains(key))
        };
        self.clauses().iter().filter(is_surprised).count()
    }

    /// The first begins with `opening`.
    pub(super) fn lines(&self, opening: &str, names: &Names) -> Vec<String> {
        let first =
            format!("{opening}{}", if matches!(self, Pass::Repeat(_)) { "until nothing changes, " } else { "" });
        let joints = std::iter::once(first.as_str()).chain(std::iter::repeat("under that, "));
        let mut lines: Vec<String> =
            joints.zip(self.clauses()).map(|(joint, clause)| joint.to_owned() + &clause.print(names)).collect();
        match self {
            Pass::Paint(_) | Pass::Repeat(_) if lines.is_empty() => lines.push(format!("{first}change nothing")),
            Pass::Paint(_) | Pass::Repeat(_) => {}
            Pass::Start(canvas) => lines.push(format!("{opening}{}", canvas.print(names))),
            Pass::PaintPieces(_, extraction) => {
                lines.extend(lines.is_empty().then(|| format!("{opening}change nothing")));
                lines.push(format!("and {}", extraction.print(names)));
            }
            Pass::Grow(rules) => {
                lines.push(format!("{opening}grow until nothing changes:"));
                lines.extend(rules.iter().map(|rule| format!("  {rule}")));
            }
        }
        lines
    }
}

/// The keys of selected items that a table in the clause's stroke or ink has no entry for.
fn missed_keys(clause: &Clause, reader: &Reader) -> Vec<Fact> {
    fn tables<'a>(term: &'a Term, found: &mut Vec<[&'a Term; 2]>) {
        match term.node() {
            Node::Table(key, _) => found.push([key, term]),
            // Below other nodes the item may be another.
            Node::Draw(..) | Node::Call { .. } => term.node().parts().into_iter().for_each(|part| tables(part, found)),
            _ => {}
        }
    }
    let mut found = Vec::new();
    clause.ink.iter().chain([&clause.stroke]).for_each(|term| tables(term, &mut found));
    let missed = |terms: [&Term; 2]| {
        let [keys, values] = terms.map(|term| reader.column(&clause.selection.items, term));
        clause
            .selection
            .passing(reader)
            .into_iter()
            .filter(move |&item| values[item] == UNDEFINED)
            .map(move |item| keys[item])
    };
    found.into_iter().flat_map(missed).collect()
}

/// The reader's grid under `clauses`, the topmost first.
pub(crate) fn painted(clauses: &[Clause], reader: &Reader) -> Grid {
    let mut grid = reader.scene.grid.clone();
    clauses.iter().rev().for_each(|clause| grid.draw(Vector::ZERO, &clause.painted(reader)));
    grid
}
