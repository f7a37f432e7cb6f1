//! A clause: for each item where some tests hold, draw this, in that ink.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Reader;
use super::lists::Lists;
use super::term::{Selection, Target, Term};
use crate::grid::{CLEAR, Color, Grid, MAX_SIDE, Mask, Symmetry};
use crate::primitives::Named;
use crate::primitives::rules::{Action, Canvas, Fact, Item, Items, Parameter, Partner, Stroke, directions};
use crate::value::bits::{self, Bits};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Clause {
    pub selection: Selection,
    pub action: Named<Action>,
    pub argument: Argument,
    pub reach: Reach,
    /// `None` keeps the stroke's own colours. An item whose ink has no value draws nothing.
    pub ink: Option<Arc<Term>>,
}

impl Clause {
    /// That a clause follows, that its tests end, whether it has an ink, and whether it refers to earlier clauses.
    pub const BASE_BITS: Bits = 4.0;
    /// The price of a part that an earlier clause has spelled out.
    pub const REUSE_BITS: Bits = 2.5;

    /// The price of an erasure that makes a move of an earlier copy.
    const VACATING_BITS: Bits = 4.0;

    /// Paints the selected items in the background colour.
    pub fn erasure(selection: Selection) -> Clause {
        let (action, ink) = (Action::plainest(), Some(Arc::new(Term::Backdrop)));
        Clause { selection, action, argument: Argument::Nothing, reach: Reach::All, ink }
    }

    /// Whether this erases the items that `copy` draws elsewhere, or all of their kind.
    fn vacates(&self, copy: &Clause) -> bool {
        let erases = self.ink.as_deref() == Some(&Term::Backdrop) && self.action == Action::plainest();
        let (own, copied) = (&self.selection, &copy.selection);
        erases && copy.action != self.action && own.items == copied.items && (own.tests.is_empty() || own == copied)
    }

    pub fn part_bits(bits: Bits, reused: bool) -> Bits {
        if reused { bits.min(Clause::REUSE_BITS) } else { bits }
    }

    pub fn bits<'a>(&self, earlier: impl Iterator<Item = &'a Clause> + Clone) -> Bits {
        if earlier.clone().any(|copy| self.vacates(copy)) {
            return Clause::VACATING_BITS + self.reach.bits();
        }
        let part = |bits: Bits, same: &dyn Fn(&Clause) -> bool| Clause::part_bits(bits, earlier.clone().any(same));
        Clause::BASE_BITS
            + part(self.selection.items.bits(), &|other| other.selection.items == self.selection.items)
            + part(self.selection.test_bits(), &|other| other.selection == self.selection)
            + part(self.action.bits(), &|other| other.action == self.action)
            + part(self.argument.bits(), &|other| other.argument == self.argument)
            + self.reach.bits()
            + self.ink.as_ref().map_or(0.0, |ink| ink.bits())
    }

    /// What the clause paints, as a sprite the size of the grid. Where two items' strokes cross, the later is on top.
    pub fn painted(&self, reader: &Reader) -> Grid {
        let (items, canvas) = (self.selection.items, &reader.canvas);
        let (scene, parameters) = (reader.scene(items), self.argument.parameters(reader, items));
        let inks = self.ink.as_ref().map(|ink| reader.column(items, ink));
        let mut sprite = Grid::filled(canvas.grid.size(), CLEAR);
        let mut stroke = Stroke::BLANK;
        for index in reader.selected(&self.selection) {
            let (item, ink) = (&scene.items[index], inks.as_ref().map(|inks| inks[index]));
            if ink.is_some_and(|ink| !(0..Fact::from(CLEAR)).contains(&ink)) {
                continue;
            }
            stroke.clear();
            parameters[index].iter().for_each(|&parameter| self.action.apply(scene, item, parameter, &mut stroke));
            let reach = self.reach.cells(canvas, item);
            for (color, cells) in stroke.layers() {
                sprite.paint(&(*cells & reach), ink.map_or(color, |ink| ink as Color));
            }
            canvas.charge(300);
        }
        sprite
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.selection.list_primitives(names);
        names.push(self.action.name());
        self.argument.list_primitives(names);
        self.ink.iter().for_each(|ink| ink.list_primitives(names));
    }
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "for {}: paint {}{}", self.selection, self.action.name(), self.argument)?;
        self.ink.iter().try_for_each(|ink| write!(f, " in {ink}"))?;
        f.write_str(["", " on the background", " on other things", " on the item"][self.reach as usize])
    }
}

/// The cells that a stroke may touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Reach {
    All,
    Background,
    /// The foreground outside the item.
    Others,
    Own,
}

impl Reach {
    pub const ALL: [Reach; 4] = [Reach::All, Reach::Background, Reach::Others, Reach::Own];

    pub fn bits(self) -> Bits {
        [1.0, 1.5, 4.0, 4.0][self as usize]
    }

    #[inline(always)]
    pub fn cells(self, canvas: &Canvas, item: &Item) -> Mask {
        match self {
            Reach::All => canvas.whole,
            Reach::Background => canvas.empty(),
            Reach::Others => canvas.foreground - item.cells,
            Reach::Own => item.cells,
        }
    }
}

/// What an action is given. It is done once for each direction of a heading, and for each of `Every` partner.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Argument {
    Nothing,
    Heading(Arc<Term>),
    Size(Arc<Term>),
    Steps(Arc<Term>, Arc<Term>),
    Symmetry(Symmetry),
    Nearest(Arc<Target>),
    Every(Arc<Target>),
    Pattern(Grid),
    /// A pattern as it faces up, or up and right, and the ways that it is turned to.
    Pointed(Grid, Arc<Term>),
}

impl Argument {
    pub fn bits(&self) -> Bits {
        match self {
            Argument::Nothing => 0.0,
            Argument::Heading(term) | Argument::Size(term) => term.bits(),
            Argument::Steps(heading, steps) => heading.bits() + steps.bits(),
            Argument::Symmetry(_) => bits::uniform(Symmetry::ALL.len()),
            Argument::Nearest(target) | Argument::Every(target) => 1.0 + target.bits(),
            Argument::Pattern(pattern) => pattern_bits(pattern),
            Argument::Pointed(pattern, heading) => pattern_bits(pattern) + heading.bits(),
        }
    }

    /// For each item, what the action is applied with.
    pub fn parameters<'a>(&'a self, reader: &'a Reader, items: Named<Items>) -> Lists<Parameter<'a>> {
        let all = 0..reader.scene(items).items.len();
        let for_all = |parameter| all.clone().map(|_| [parameter]).collect();
        let partners = |target: &Target, most: usize| {
            let (meant, others) = (reader.meant(items, target), reader.others(items, target));
            let partner = |other: usize| Parameter::Partner(Partner(&others[other]));
            all.clone().map(|item| meant.of(item).take(most).map(partner)).collect()
        };
        let size = |number: Fact| (1..=MAX_SIDE.into()).contains(&number).then_some(number as i32);
        match self {
            Argument::Nothing => for_all(Parameter::Nothing),
            Argument::Symmetry(symmetry) => for_all(Parameter::Symmetry(*symmetry)),
            Argument::Pattern(pattern) => for_all(Parameter::Pattern(pattern)),
            Argument::Heading(term) => reader
                .column(items, term)
                .iter()
                .map(|&heading| directions(heading).map(Parameter::Direction))
                .collect(),
            Argument::Pointed(pattern, term) => {
                let each = |&heading| directions(heading).map(|way| Parameter::Pointed(pattern, way));
                reader.column(items, term).iter().map(each).collect()
            }
            Argument::Size(term) => {
                reader.column(items, term).iter().map(|&number| size(number).map(Parameter::Size)).collect()
            }
            Argument::Steps(heading, steps) => {
                let each = |(&heading, &steps)| {
                    directions(heading).filter_map(move |way| Some(Parameter::Steps(way, size(steps)?)))
                };
                reader.column(items, heading).iter().zip(&*reader.column(items, steps)).map(each).collect()
            }
            Argument::Nearest(target) => partners(target, 1),
            Argument::Every(target) => partners(target, usize::MAX),
        }
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        match self {
            Argument::Nothing | Argument::Symmetry(_) | Argument::Pattern(_) => {}
            Argument::Heading(term) | Argument::Size(term) | Argument::Pointed(_, term) => term.list_primitives(names),
            Argument::Steps(heading, steps) => [heading, steps].iter().for_each(|term| term.list_primitives(names)),
            Argument::Nearest(target) | Argument::Every(target) => target.list_primitives(names),
        }
    }
}

fn pattern_bits(pattern: &Grid) -> Bits {
    // A pattern has a middle cell, so its sides are odd.
    let (size, cells) = (pattern.size(), pattern.cells().len());
    let sides = bits::elias(size.i as usize / 2 + 1) + bits::elias(size.j as usize / 2 + 1);
    let colors = pattern.colors().len();
    let coloring = colors as Bits * bits::COLOR + pattern.area() as Bits * bits::uniform(colors);
    let shape = bits::uniform(cells) + bits::subset(cells, pattern.area() as usize);
    1.0 + sides + shape + if colors > 1 { coloring } else { 0.0 }
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Argument::Nothing => Ok(()),
            Argument::Heading(term) | Argument::Size(term) => write!(f, "({term})"),
            Argument::Steps(heading, steps) => write!(f, "({heading}, {steps})"),
            Argument::Symmetry(symmetry) => write!(f, "({})", symmetry.name()),
            Argument::Nearest(target) => write!(f, "(nearest {target})"),
            Argument::Every(target) => write!(f, "(every {target})"),
            Argument::Pattern(pattern) => write!(f, "({pattern:?})"),
            Argument::Pointed(pattern, heading) => write!(f, "({pattern:?}, {heading})"),
        }
    }
}
