//! Random well-typed terms, for dreams and for property tests.

use fastrand::Rng;

use crate::grid::{CLEAR, Directions, Grid, Habit, Reaction, Symmetry, vector};
use crate::primitives::actions::Action;
use crate::primitives::items::{Feature, ItemKind, PairFeature, Progression, Relation, Statistic};
use crate::primitives::{Function, Named, Primitive};
use crate::program::term::{Comparison, Fold, Items, Node, Target, Term, Variable};
use crate::scene::Segmentation;
use crate::value::{End, Type, fact};

pub(crate) struct Random(pub Rng);

impl Random {
    /// A term that is at most about `depth` deep. `None` if the dice led nowhere.
    pub fn term(&mut self, ty: Type, depth: u32) -> Option<Term> {
        const TRIES: usize = 8;
        (0..TRIES).find_map(|_| {
            let node = if depth == 0 || self.0.u8(..6) == 0 { self.leaf(ty) } else { self.compound(ty, depth - 1) };
            Term::try_from(node?).ok().filter(|term| term.ty() == ty)
        })
    }

    /// A primitive that is `wanted`, as likely as its price says.
    fn primitive<Kind: Primitive>(&mut self, wanted: impl Fn(&Kind) -> bool) -> Option<Named<Kind>> {
        let keyed =
            Named::<Kind>::all().filter(|it| wanted(it)).map(|it| (-self.0.f32().ln() * (it.bits() / 2.0).exp2(), it));
        keyed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, it)| it)
    }

    fn leaf(&mut self, ty: Type) -> Option<Node> {
        let small = |rng: &mut Rng| rng.i32(-2..=4);
        Some(match (ty, self.0.u8(..3)) {
            (Type::PICTURE, 0) => {
                Node::Variable(self.0.choice([Variable::Figure(0), Variable::Input(0), Variable::Figure(1)])?)
            }
            (Type::PICTURE, _) => Node::Variable(Variable::It),
            (_, 0) | (Type::HABIT, _) => return self.constant(ty).map(Node::from),
            (_, 1) => Node::Feature(self.primitive(|it: &Feature| it.gives == ty && it.slot.is_none())?, None),
            (Type::COLOR, _) => Node::Variable(Variable::Background),
            (Type::VECTOR, _) if self.0.bool() => {
                Node::Constant(ty, fact::of_vector(vector(small(&mut self.0), small(&mut self.0))))
            }
            _ => {
                let function = self.primitive(|it: &Function| {
                    it.result == ty && it.arguments.len() == 1 && it.arguments[0].in_terms() == Type::PICTURE
                })?;
                Node::Call { function, layers: 0, arguments: vec![Term::it()] }
            }
        })
    }

    fn constant(&mut self, ty: Type) -> Option<Term> {
        Some(match ty {
            Type::INT => Term::of_value(self.0.i32(1..=4)),
            Type::COLOR => Term::of_value(self.0.u8(..CLEAR)),
            Type::DIRECTIONS => Term::of_value(self.0.choice(Directions::usual().collect::<Vec<_>>())?),
            Type::SYMMETRY => Term::of_value(self.0.choice(Symmetry::ALL)?),
            Type::END => Term::of_value(self.0.choice(End::BOTH)?),
            Type::SEGMENTATION => Term::of_value(self.0.choice(Segmentation::ALL)?),
            Type::HABIT => Term::of_value(Habit::always(self.0.choice(Reaction::all().collect::<Vec<_>>())?)),
            Type::TRUTH => Term::constant(ty, self.0.i64(0..2)),
            _ => return None,
        })
    }

    fn compound(&mut self, ty: Type, depth: u32) -> Option<Node> {
        let entry = Type { depth: ty.depth.saturating_sub(1), ..ty };
        Some(match self.0.u8(..15) {
            0..4 => return self.call(ty, depth),
            5 if ty.depth == 0 && self.0.u8(..6) == 0 => Node::Last(self.related(depth)?, self.term(ty, depth)?),
            4 | 5 if ty.depth == 0 => Node::Nearest(self.related(depth)?, self.term(ty, depth)?),
            4 if entry == Type::PICTURE => self.related(depth)?.into(),
            4 => Node::Every(self.related(depth)?, self.term(entry, depth)?),
            5 | 6 if ty.depth > 0 => Node::List(vec![self.term(entry, depth)?, self.term(entry, depth)?]),
            6 => Node::Within(self.items(), self.term(ty, depth)?),
            7 => {
                let key = self.0.choice([Type::COLOR, Type::INT, Type::TRUTH]).and_then(|key| self.term(key, depth))?;
                let entries = (0..2).map(|fact| Some((fact + i64::from(key.ty() != Type::TRUTH), self.term(ty, 0)?)));
                Node::Table(key.clone(), entries.collect::<Option<_>>()?)
            }
            8 | 9 => {
                let feature = self.primitive(|it: &Feature| it.gives == ty)?;
                Node::Feature(feature, feature.slot.and_then(|(slot, _)| self.term(slot, depth)))
            }
            10 => {
                let other = Node::Nearest(self.related(depth)?, Term::it()).term();
                Node::Between(self.primitive(|it: &PairFeature| it.gives == ty)?, other)
            }
            11 => {
                let statistic = self.primitive(|it: &Statistic| it.gives == ty)?;
                let term = self.0.choice(statistic.takes).and_then(|&taken| self.term(taken, depth))?;
                Node::Statistic(statistic, term, self.0.choice(End::BOTH).filter(|_| statistic.has_end))
            }
            12 if self.0.u8(..3) == 0 => {
                let progression = self.primitive(|_: &Progression| true)?;
                let [order, each, amount] = [(); 3].map(|()| self.term(Type::INT, 0));
                let (each, amount) = (each.filter(|_| self.0.bool()), amount.filter(|_| progression.has_amount));
                Node::Along(progression, vec![self.term(ty, depth), order, each, amount])
            }
            _ => return self.particular(ty, depth),
        })
    }

    /// The nodes that only one type has.
    fn particular(&mut self, ty: Type, depth: u32) -> Option<Node> {
        Some(match (ty, self.0.u8(..8)) {
            (Type::INT, _) => Node::Count(self.related(depth)?),
            (Type::TRUTH, 0) => Node::Not(self.term(ty, depth)?),
            (Type::TRUTH, 1) => Node::And(self.term(ty, depth)?, self.term(ty, depth)?),
            (Type::TRUTH, 2) => Node::Or(self.term(ty, depth)?, self.term(ty, depth)?),
            (Type::TRUTH, 3) => {
                Node::Compare(Comparison::Has, self.term(Type::PALETTE, depth)?, self.term(Type::COLOR, depth)?)
            }
            (Type::TRUTH, 4) => {
                Node::Compare(Comparison::Exceeds, self.term(Type::INT, depth)?, self.term(Type::INT, depth)?)
            }
            (Type::TRUTH, _) => {
                Node::Compare(Comparison::Is, self.term(Type::COLOR, depth)?, self.constant(Type::COLOR)?)
            }
            (Type::DIRECTIONS, _) => {
                let feature = self.primitive(|it: &Feature| it.ways() != Directions::NOWHERE)?;
                Node::Ways { feature, among: self.constant(ty)?, aim: self.term(feature.gives, 0)? }
            }
            (Type::PICTURE, 0) => {
                Node::Pattern(Grid::from_fn(vector(3, 3), |_| self.0.choice([1, 2, CLEAR]).unwrap_or(CLEAR)))
            }
            (Type::PICTURE, 1) if self.0.bool() => {
                let earlier = self.0.choice([Variable::Before, Variable::SoFar])?.term();
                let next = Term::named("shift", [earlier, self.term(Type::VECTOR, depth)?]);
                let (order, end) = (self.term(Type::INT, 0)?, self.0.choice(End::BOTH)?);
                let among = self.0.bool().then(|| self.term(Type::TRUTH, 1)).flatten();
                Node::InTurn(Fold { first: self.term(ty, depth)?, next, order, end, among })
            }
            (Type::PICTURE, _) => {
                let action = self.primitive(|_: &Action| true)?;
                let slots = action.slots.iter().map(|slot| {
                    (!slot.is_optional() || self.0.u8(..3) == 0).then(|| self.term(slot.holds.ty(), depth))?
                });
                Node::Draw(action, slots.collect())
            }
            _ => return None,
        })
    }

    fn call(&mut self, ty: Type, depth: u32) -> Option<Node> {
        let layers = u8::from(ty.depth > 0 && self.0.bool());
        let function =
            self.primitive(|it: &Function| it.result.in_terms().nested(layers) == ty || it.result == Type::ANY)?;
        let mut types: Vec<Type> = function.arguments.iter().map(|argument| argument.in_terms()).collect();
        types[0] = if function.result == Type::ANY { ty.nested(types[0].depth) } else { types[0].nested(layers) };
        let layers = if function.result == Type::ANY { 0 } else { layers };
        Some(Node::Call {
            function,
            layers,
            arguments: types.into_iter().map(|ty| self.term(ty, depth)).collect::<Option<_>>()?,
        })
    }

    pub fn items(&mut self) -> Items {
        let kind = self.primitive(|_: &ItemKind| true).expect("there are kinds of item");
        let picture = match kind.takes_a_template() {
            true => Some(Node::Pattern(Grid::from_fn(vector(2, 2), |_| self.0.u8(1..3))).term()),
            false => (self.0.u8(..10) == 0).then(|| Variable::Figure(1).term()),
        };
        let items = Items { variant: self.0.u8(..kind.variants.len() as u8), picture, ..Items::of(kind) };
        let outer = Items::named(["blob", "figure", "panel"][self.0.usize(..3)]);
        if kind.finds_parts() || self.0.u8(..10) == 0 { items.per(&outer) } else { items }
    }

    fn related(&mut self, depth: u32) -> Option<Term> {
        let relation = self.primitive(|_: &Relation| true)?;
        let ways = self.0.choice(relation.ways).map(|&ways| Term::of_value(ways));
        let among = (self.0.u8(..5) == 0).then(|| self.items());
        let alike = (self.0.u8(..6) == 0).then(|| Some([self.term(Type::INT, 0)?, self.term(Type::INT, 0)?])).flatten();
        let filter = (self.0.u8(..3) == 0).then(|| self.term(Type::TRUTH, depth.max(1))).flatten();
        Term::try_from(Node::Related(Target { relation, ways, among, alike, filter })).ok()
    }
}
