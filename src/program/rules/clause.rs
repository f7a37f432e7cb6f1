//! A clause: for each item where some tests hold, paint this picture, in that ink, within those cells.

use serde::{Deserialize, Serialize};

use super::selection::{Order, Selection};
use crate::grid::{CLEAR, Color, Grid, Mask};
use crate::primitives::actions::{Action, Stroke};
use crate::program::term::{Bill, Names, Node, Reader, Term, Variable};
use crate::scene::{Item, Scene};
use crate::value::bits::Bits;
use crate::value::{Type, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Clause {
    pub selection: Selection,
    /// A picture, or a list of them.
    pub stroke: Term,
    /// `None` keeps the stroke's own colours. An item whose ink has no value draws nothing.
    pub ink: Option<Term>,
    pub reach: Reach,
    /// A picture whose cells the stroke must also stay on.
    pub clip: Option<Term>,
    /// Where strokes cross, that of the item which comes first in this order is on top; without one, the later item's.
    pub order: Option<Order>,
}

impl Clause {
    /// That a clause follows, that its tests end, whether it has an ink, and whether it refers to earlier clauses.
    pub const BASE_BITS: Bits = 4.0;
    /// The price of a part that an earlier clause has spelled out.
    pub const REUSE_BITS: Bits = 2.5;
    /// The price of an erasure that makes a move of an earlier copy.
    const VACATING_BITS: Bits = 4.0;
    /// Saying that there is a clip, or an order.
    const RARE_PART_BITS: Bits = 4.0;

    pub fn new(selection: Selection, stroke: Term, ink: Option<Term>, reach: Reach) -> Clause {
        Clause { selection, stroke, ink, reach, clip: None, order: None }
    }

    /// Paints the selected items in the background colour.
    pub fn erasure(selection: Selection) -> Clause {
        let itself = Node::Draw(Action::plainest(), Vec::new()).term();
        Clause::new(selection, itself, Some(Variable::Background.term()), Reach::All)
    }

    pub fn is_erasure(&self) -> bool {
        matches!(self.ink.as_ref().map(Term::node), Some(Node::Variable(Variable::Background)))
            && matches!(self.stroke.node(), Node::Draw(action, _) if *action == Action::plainest())
            && (self.clip.is_none() && self.order.is_none())
    }

    /// Whether this erases the items that `copy` draws elsewhere, or all of their kind.
    pub fn vacates(&self, copy: &Clause) -> bool {
        let erases = self.is_erasure();
        let (own, copied) = (&self.selection, &copy.selection);
        erases && copy.stroke != self.stroke && own.items == copied.items && (own.tests.is_empty() || own == copied)
    }

    pub fn part_bits(bits: Bits, reused: bool) -> Bits {
        if reused { bits.min(Clause::REUSE_BITS) } else { bits }
    }

    /// What the clause adds to the `bill` of the `earlier` ones of its pass.
    pub fn bits<'a>(&self, earlier: impl Iterator<Item = &'a Clause> + Clone, bill: &mut Bill) -> Bits {
        if earlier.clone().any(|copy| self.vacates(copy)) {
            return Clause::VACATING_BITS + self.reach.bits();
        }
        let part = |bits: Bits, same: &dyn Fn(&Clause) -> bool| Clause::part_bits(bits, earlier.clone().any(same));
        let rare = self.clip.iter().chain(self.order.iter().map(|order| &order.term));
        Clause::BASE_BITS
            + part(self.selection.items.bits(), &|other| other.selection.items == self.selection.items)
            + part(self.selection.test_bits(bill), &|other| other.selection == self.selection)
            + Clause::stroke_bits(&self.stroke, bill.charge(&self.stroke), earlier.clone())
            + self.reach.bits()
            + self.ink.as_ref().map_or(0.0, |ink| bill.charge(ink))
            + rare.map(|term| Clause::RARE_PART_BITS + bill.charge(term)).sum::<Bits>()
    }

    /// What a stroke of `bits` comes to where `earlier` clauses have the same action, or the same terms in its slots.
    pub fn stroke_bits<'a>(stroke: &Term, bits: Bits, earlier: impl Iterator<Item = &'a Clause>) -> Bits {
        let Node::Draw(action, terms) = stroke.node() else { return bits };
        let (mut same_action, mut same_terms) = (false, false);
        for clause in earlier {
            if let Node::Draw(other, others) = clause.stroke.node() {
                same_action |= other == action;
                same_terms |= others.iter().flatten().eq(terms.iter().flatten());
            }
        }
        let own = action.bits().min(bits);
        Clause::part_bits(own, same_action) + Clause::part_bits(bits - own, same_terms)
    }

    /// What the clause paints, as a sprite the size of the grid.
    pub fn painted(&self, reader: &Reader) -> Grid {
        reader
            .scene
            .effort
            .bounded(|| self.strokes(reader))
            .unwrap_or_else(|| Grid::filled(reader.scene.grid.size(), CLEAR))
    }

    fn strokes(&self, reader: &Reader) -> Grid {
        let mut sprite = Grid::filled(reader.scene.grid.size(), CLEAR);
        self.paint_with(reader, |_, color, cells| sprite.paint(&cells, color));
        sprite
    }

    /// Hands `paint` each item's index with each colour that it paints, and where, from the bottom up.
    pub fn paint_with(&self, reader: &Reader, mut paint: impl FnMut(usize, Color, Mask)) {
        let (items, scene) = (&self.selection.items, &reader.scene);
        let (split, drawing) = (reader.split(items), reader.drawing(items, &self.stroke));
        let [inks, clips] = [&self.ink, &self.clip].map(|term| term.as_ref().map(|term| reader.column(items, term)));
        let mut selected = self.selection.passing(reader);
        if let Some(order) = &self.order {
            order.sort(&mut selected, &reader.column(items, &order.term));
            selected.reverse();
        }
        let mut stroke = Stroke::BLANK;
        for index in selected {
            let ink = inks.as_ref().map(|inks| Color::try_from(inks[index]).unwrap_or(CLEAR));
            if ink == Some(CLEAR) || !drawing.draw(index, &mut stroke) {
                continue;
            }
            let mut open = self.reach.cells(scene, &split.items[index]);
            if let Some(clips) = &clips {
                let clip = reader.interned.value(Type::PICTURE, clips[index]);
                open &=
                    clip.as_ref().and_then(Value::object).map_or(Mask::EMPTY, |(at, clip)| clip.shape().shifted(at));
            }
            stroke.layers().for_each(|(color, cells)| paint(index, ink.unwrap_or(color), *cells & open));
            scene.charge(300);
        }
    }

    /// How the stroke came about, where the painting does not show it: a fold's pictures in turn, or a hidden trail.
    pub(super) fn history(&self, reader: &Reader) -> Option<(&'static str, Value)> {
        let items = &self.selection.items;
        match self.stroke.node() {
            Node::InTurn(fold) => {
                let (pictures, turns) = (reader.column(items, &self.stroke), reader.turns(items, fold).concat());
                let picture = |item: usize| reader.interned.value(Type::PICTURE, pictures[item]);
                Some(("in this order", turns.into_iter().filter_map(picture).collect()))
            }
            Node::Draw(action, terms) => {
                let mut terms = terms.clone();
                terms[action.slots.iter().position(|slot| slot.name == "arrival")?].take()?;
                let trail = Clause { stroke: Node::Draw(*action, terms).term(), ..self.clone() };
                Some(("by this trail", trail.painted(reader).into()))
            }
            _ => None,
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let rest = self.ink.iter().chain(&self.clip).chain(self.order.iter().map(|order| &order.term));
        self.selection.terms().chain([&self.stroke]).chain(rest)
    }

    pub fn print(&self, names: &Names) -> String {
        if self.is_wide_open() {
            let about = (!self.selection.items.is_hole()).then(|| format!("for {}: ", self.selection.print(names)));
            return about.unwrap_or_default() + "?";
        }
        let mut text = format!("for {}: paint {}", self.selection.print(names), names.term(&self.stroke));
        text.extend(self.ink.iter().map(|ink| format!(" in {}", names.term(ink))));
        text.push_str(self.reach.words());
        text.extend(self.clip.iter().map(|clip| format!(" within {}", names.term(clip))));
        text.extend(self.order.iter().map(|order| format!(", with {} on top", order.print(names))));
        text
    }
}

/// The clips that are common enough to be tried with every stroke.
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

    pub fn words(self) -> &'static str {
        ["", " on the background", " on other things", " on the item"][self as usize]
    }

    #[inline(always)]
    pub fn cells(self, scene: &Scene, item: &Item) -> Mask {
        let scene = item.world(scene);
        match self {
            Reach::All => scene.whole,
            Reach::Background => scene.empty(),
            Reach::Others => scene.foreground - item.cells,
            Reach::Own => item.cells,
        }
    }
}
