//! Programs that read "where this holds, do that".
//!
//! A program is a few passes, each working on the result of the one before. All the clauses of one pass look at the
//! same grid, and where they disagree the first wins. So each can be checked against an output by itself, which is
//! what makes them quick to learn.

mod canvas;
mod clause;
mod extraction;
pub(crate) mod growth;
mod pass;
mod selection;

use std::fmt;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::term::{Items, Names, Reader, Term};
use super::{Exhibit, Form, Side, background_bits};
use crate::grid::{CLEAR, Given, Grid};
use crate::primitives::items::Role;
use crate::scene::{Background, Item};
use crate::value::Value;
use crate::value::bits::Bits;
pub(crate) use canvas::Canvas;
pub(crate) use clause::{Clause, Reach};
pub(crate) use extraction::{Assembly, Extraction};
pub(crate) use pass::{Pass, painted};
pub(crate) use selection::{Order, Selection};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub background: Background,
    pub passes: Vec<Pass>,
}

impl Rules {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.passes.iter().flat_map(Pass::terms)
    }

    /// The grid before each pass, then the result. It ends early where a pass is undefined, or a loop of it runs out.
    fn readers(&self, given: Given) -> Vec<Reader> {
        let mut readers = vec![Reader::new(given, self.background.of(given.input))];
        for pass in &self.passes {
            let onward =
                |reader: &Reader| Some(reader.onward(&pass.apply(reader).filter(|_| !reader.scene.has_run_out())?));
            let Some(next) = readers.last().and_then(onward) else { break };
            readers.push(next);
        }
        readers
    }

    /// The last grid. If that is a canvas of any size, it is cut down to what is painted on it.
    fn result(&self, readers: &[Reader]) -> Option<Grid> {
        let grid = &readers.get(self.passes.len())?.scene.grid;
        match self.passes.iter().rposition(|pass| matches!(pass, Pass::Start(_) | Pass::PaintPieces(..))) {
            Some(last) if matches!(self.passes[last], Pass::Start(Canvas::Blank { size: None, .. })) => {
                let blank = readers[last + 1].scene.grid.cells()[0];
                let (corner, size) = grid.mask_where(|color| color != blank).bounds()?;
                grid.crop(corner, size)
            }
            _ => Some(grid.clone()),
        }
    }
}

impl Form for Rules {
    fn run(&self, given: Given) -> Vec<Grid> {
        self.result(&self.readers(given)).into_iter().collect()
    }

    fn bits(&self) -> Bits {
        background_bits(self.background) + self.passes.iter().map(Pass::bits).sum::<Bits>()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.terms().for_each(|term| term.list_primitives(names));
        names.extend(self.passes.iter().flat_map(Pass::items).flat_map(Items::chain).map(|items| items.kind.name()));
        let assemblies = self.passes.iter().filter_map(Pass::extraction).map(|extraction| &extraction.assembly);
        names.extend(assemblies.flat_map(|assembly| [assembly.cut.0.name(), assembly.layout.0.name()]));
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        self.terms().for_each(|term| term.list_nestings(pairs));
    }

    fn exhibits(&self, given: Given) -> Vec<Exhibit> {
        let (mut exhibits, names) = (Vec::new(), Names::of(self.terms()));
        for (pass, reader) in self.passes.iter().zip(self.readers(given)) {
            let found = |selection: &Selection, items: &mut dyn Iterator<Item = &Item>| {
                let mut sprite = Grid::filled(reader.split(&selection.items).scene.grid.size(), CLEAR);
                items.for_each(|item| sprite.draw(item.corner, &item.sprite()));
                Exhibit { side: Side::Input, label: selection.print(&names), value: Value::from(sprite) }
            };
            exhibits.extend(settings(pass).into_iter().map(|(role, items)| {
                let worlds = Items::whole_grid().per(items);
                let shown = &reader.split(if role == SCOPE { &worlds } else { items }).items;
                let selection = Selection { items: items.clone(), tests: Vec::new() };
                let exhibit = found(&selection, &mut shown.iter());
                Exhibit { label: format!("{role}: {}", exhibit.label), ..exhibit }
            }));
            for clause in pass.clauses() {
                let items = &reader.split(&clause.selection.items).items;
                let selected = clause.selection.passing(&reader);
                exhibits.push(found(&clause.selection, &mut selected.iter().map(|&index| &items[index])));
                let value = clause.painted(&reader).into();
                exhibits.push(Exhibit { side: Side::Output, label: clause.print(&names), value });
                let history = clause.history(&reader);
                exhibits.extend(history.map(|(label, value)| Exhibit {
                    side: Side::Output,
                    label: label.into(),
                    value,
                }));
            }
            if let Some(extraction) = pass.extraction() {
                exhibits.push(found(&extraction.selection, &mut extraction.chosen(&reader).iter()));
            }
            let label = match pass {
                Pass::Start(canvas) => Some(canvas.print(&names)),
                _ => pass.extraction().map(|extraction| extraction.print(&names)),
            };
            let result = |label| Some(Exhibit { side: Side::Output, label, value: pass.apply(&reader)?.into() });
            exhibits.extend(label.and_then(result));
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

const SCOPE: &str = "scopes";

/// The scopes that a pass works in and the inferred items that it turns to, each with a word for its role.
fn settings(pass: &Pass) -> IndexSet<(&'static str, &Items)> {
    let mut consulted = Vec::new();
    pass.terms().for_each(|term| term.walk(&mut |term| consulted.extend(term.other_items())));
    let scopes = pass.items().chain(consulted.iter().copied()).filter_map(Items::scope).map(|scope| (SCOPE, scope));
    let others = consulted.iter().filter_map(|&items| match items.kind.role {
        Role::Plain | Role::Body => None,
        Role::Key => Some(("legend", items)),
        Role::Inferred | Role::Rare => Some(("consulted", items)),
    });
    scopes.chain(others).collect()
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (mut lines, names) = (Vec::new(), Names::of(self.terms()));
        if let Background::Fixed(color) = self.background {
            lines.push(format!("the background is {}", Value::Color(color.min(CLEAR))));
        }
        lines.extend(names.definitions());
        for (number, pass) in self.passes.iter().enumerate() {
            lines.extend(pass.lines(if number > 0 { "then " } else { "" }, &names));
        }
        f.write_str(&lines.join("\n"))
    }
}
