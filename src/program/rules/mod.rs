//! Programs that read "where this holds, do that".
//!
//! A program is a few passes, each working on the result of the one before. All the clauses of one pass look at the
//! same grid, and where they disagree the first wins. So each can be checked against an output by itself, which is
//! what makes them quick to learn.

mod clause;
mod extraction;
pub(crate) mod growth;
mod lists;
mod lookup;
mod reader;
mod term;

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Exhibit, Form, Side};
use crate::grid::{BLACK, CLEAR, COLOR_NAMES, Color, Given, Grid, MAX_SIDE, Vector};
use crate::primitives::rules::{Item, UNDEFINED};
use crate::value::Value;
use crate::value::bits::{self, Bits};
pub(crate) use clause::{Argument, Clause, Reach};
pub(crate) use extraction::{Assembly, Extraction, Order};
pub(crate) use lookup::Lookup;
pub(crate) use reader::Reader;
pub(crate) use term::{Aim, Comparison, Selection, Target, Term, Test};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub background: Background,
    pub passes: Vec<Pass>,
}

/// The colour that is no part of any object. It is decided on the input, and holds for all passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Background {
    Commonest,
    Fixed(Color),
}

impl Background {
    pub fn of(self, input: &Grid) -> Color {
        match self {
            Background::Commonest => input.commonest(),
            Background::Fixed(color) => color.min(CLEAR),
        }
    }

    fn bits(self) -> Bits {
        match self {
            Background::Commonest => 1.0,
            Background::Fixed(BLACK) => 2.0,
            Background::Fixed(_) => 2.0 + bits::COLOR,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Pass {
    Paint(Vec<Clause>),
    /// Paints again and again, until nothing changes.
    Repeat(Vec<Clause>),
    Extract(Extraction),
    /// Paints, then crops to the window that the extraction finds on the unpainted grid.
    PaintWindow(Vec<Clause>, Extraction),
    LookUp(Lookup),
    Grow(Vec<growth::Sprout>),
}

/// Enough for a change to creep across the grid and back.
const MOST_REPEATS: i32 = 2 * MAX_SIDE;

impl Pass {
    pub const BASE_BITS: Bits = 3.0;

    pub fn clauses(&self) -> &[Clause] {
        match self {
            Pass::Paint(clauses) | Pass::Repeat(clauses) | Pass::PaintWindow(clauses, _) => clauses,
            Pass::Extract(_) | Pass::LookUp(_) | Pass::Grow(_) => &[],
        }
    }

    fn extraction(&self) -> Option<&Extraction> {
        match self {
            Pass::Extract(extraction) | Pass::PaintWindow(_, extraction) => Some(extraction),
            Pass::Paint(_) | Pass::Repeat(_) | Pass::LookUp(_) | Pass::Grow(_) => None,
        }
    }

    pub fn bits(&self) -> Bits {
        let clauses = self.clauses();
        let painting: Bits = clauses.iter().enumerate().map(|(at, clause)| clause.bits(clauses[..at].iter())).sum();
        let rest = match self {
            Pass::Paint(_) => 0.0,
            Pass::Repeat(_) => Pass::BASE_BITS,
            Pass::Extract(extraction) | Pass::PaintWindow(_, extraction) => extraction.bits(),
            Pass::LookUp(lookup) => lookup.bits(),
            Pass::Grow(sprouts) => Pass::BASE_BITS + sprouts.iter().map(growth::Sprout::bits).sum::<Bits>(),
        };
        Pass::BASE_BITS + painting + rest
    }

    pub fn apply(&self, reader: &Reader) -> Option<Grid> {
        match self {
            Pass::Paint(clauses) => Some(painted(clauses, reader)),
            Pass::Repeat(clauses) => {
                let mut grid = painted(clauses, reader);
                for _ in 0..MOST_REPEATS {
                    let again = reader.onward(&grid);
                    let next = painted(clauses, &again);
                    reader.canvas.charge(again.canvas.take_effort());
                    if next == grid {
                        return Some(grid);
                    }
                    grid = next;
                }
                None
            }
            Pass::Extract(extraction) => extraction.apply(reader),
            Pass::LookUp(lookup) => lookup.apply(reader),
            Pass::Grow(sprouts) => Some(growth::grown(sprouts, &reader.canvas)),
            Pass::PaintWindow(clauses, extraction) => {
                let (corner, size) = extraction.window(reader)?;
                painted(clauses, reader).crop(corner, size)
            }
        }
    }

    /// The clauses that do something on every `seen` grid but nothing on `new`, and those whose table lacks an entry.
    fn surprises(&self, seen: &[Reader], new: &Reader) -> usize {
        let is_surprised = |clause: &&Clause| {
            let acts = |reader: &Reader| clause.painted(reader).area() > 0;
            let missed_keys = |reader: &Reader| {
                let Some(table @ Term::Table(key, _)) = clause.ink.as_deref() else { return Vec::new() };
                let [keys, colors] = [key, table].map(|term| reader.column(clause.selection.items, term));
                let missed = reader.selected(&clause.selection).into_iter().filter(|&item| colors[item] == UNDEFINED);
                missed.map(|item| keys[item]).collect()
            };
            let known: Vec<_> = seen.iter().flat_map(missed_keys).collect();
            (seen.iter().all(acts) && !acts(new)) || missed_keys(new).iter().any(|key| !known.contains(key))
        };
        self.clauses().iter().filter(is_surprised).count()
    }
}

fn painted(clauses: &[Clause], reader: &Reader) -> Grid {
    let mut grid = reader.canvas.grid.clone();
    clauses.iter().rev().for_each(|clause| grid.draw(Vector::ZERO, &clause.painted(reader)));
    grid
}

impl Rules {
    /// The grid before each pass, then the result. It ends early where a pass is undefined.
    fn readers(&self, given: Given) -> Vec<Reader> {
        let mut readers = vec![Reader::new(given, self.background.of(given.input))];
        for pass in &self.passes {
            let Some(next) = readers.last().and_then(|reader| Some(reader.onward(&pass.apply(reader)?))) else { break };
            readers.push(next);
        }
        readers
    }
}

impl Form for Rules {
    fn run(&self, given: Given) -> Vec<Grid> {
        self.readers(given).get(self.passes.len()).map(|reader| reader.canvas.grid.clone()).into_iter().collect()
    }

    fn bits(&self) -> Bits {
        self.background.bits() + self.passes.iter().map(Pass::bits).sum::<Bits>()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        for pass in &self.passes {
            pass.clauses().iter().for_each(|clause| clause.list_primitives(names));
            pass.extraction().iter().for_each(|extraction| extraction.list_primitives(names));
            if let Pass::LookUp(lookup) = pass {
                lookup.list_primitives(names);
            }
        }
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        for clause in self.passes.iter().flat_map(Pass::clauses) {
            for term in clause.selection.tests.iter().map(|test| &test.term).chain(&clause.ink) {
                if let Term::Statistic(statistic, inner) = &**term
                    && let Term::Feature(feature, _) = **inner
                {
                    pairs.push([statistic.name(), feature.name()]);
                }
            }
        }
    }

    fn exhibits(&self, given: Given) -> Vec<Exhibit> {
        let mut exhibits = Vec::new();
        for (pass, reader) in self.passes.iter().zip(self.readers(given)) {
            let found = |selection: &Selection, items: &mut dyn Iterator<Item = &Item>| {
                let mut sprite = Grid::filled(reader.canvas.grid.size(), CLEAR);
                items.for_each(|item| sprite.draw(item.corner, &item.sprite()));
                Exhibit { side: Side::Input, label: selection.to_string(), value: Value::from(sprite) }
            };
            for clause in pass.clauses() {
                let items = &reader.scene(clause.selection.items).items;
                let selected = reader.selected(&clause.selection);
                exhibits.push(found(&clause.selection, &mut selected.iter().map(|&index| &items[index])));
                let value = clause.painted(&reader).into();
                exhibits.push(Exhibit { side: Side::Output, label: clause.to_string(), value });
            }
            if let Some(extraction) = pass.extraction() {
                exhibits.push(found(&extraction.selection, &mut extraction.chosen(&reader).iter()));
                let result =
                    |grid: Grid| Exhibit { side: Side::Output, label: extraction.to_string(), value: grid.into() };
                exhibits.extend(pass.apply(&reader).map(result));
            }
        }
        exhibits.sort_by_key(|exhibit| exhibit.side == Side::Output);
        exhibits
    }

    fn surprises(&self, seen: &[Given], new: Given) -> usize {
        let mut seen: Vec<_> = seen.iter().map(|&given| self.readers(given).into_iter()).collect();
        let in_pass = |(pass, new): (&Pass, Reader)| {
            pass.surprises(&seen.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>(), &new)
        };
        self.passes.iter().zip(self.readers(new)).map(in_pass).sum()
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut lines = Vec::new();
        if let Background::Fixed(color) = self.background {
            lines.push(format!("the background is {}", COLOR_NAMES[usize::from(color.min(CLEAR))]));
        }
        for (number, pass) in self.passes.iter().enumerate() {
            let then = if number > 0 { "then " } else { "" };
            let opening =
                format!("{then}{}", if matches!(pass, Pass::Repeat(_)) { "until nothing changes, " } else { "" });
            let joints = std::iter::once(opening.as_str()).chain(std::iter::repeat("under that, "));
            lines.extend(joints.zip(pass.clauses()).map(|(joint, clause)| format!("{joint}{clause}")));
            let joint = if pass.clauses().is_empty() { then } else { "and " };
            lines.extend(pass.extraction().map(|extraction| format!("{joint}{extraction}")));
            match pass {
                Pass::LookUp(lookup) => lines.push(format!("{then}{lookup}")),
                Pass::Grow(sprouts) => {
                    lines.push(format!("{then}grow until nothing changes:"));
                    lines.extend(sprouts.iter().map(|sprout| format!("  {sprout}")));
                }
                _ => {}
            }
        }
        f.write_str(&lines.join("\n"))
    }
}
