//! The choices that make terms, kinds of item and constants.

use super::{Context, Speller};
use crate::grid::{CLEAR, Color, Grid, MAX_SIDE, Palette, Vector, members, vector};
use crate::program::prior::grammar::{Production, Types};
use crate::program::prior::menu::Menu;
use crate::program::term::{Fold, Items, Node, Target, Term};
use crate::scene::shape;
use crate::value::fact::{self, Fact};
use crate::value::{End, Type};

impl Speller {
    /// Fills a hole that allows several types, or none.
    pub(super) fn hole(&mut self, context: Context, types: Types, term: Option<&Term>) {
        if term.is_none_or(|term| types != Types::only(term.ty())) {
            self.choose(context, Menu::Type(types), term.map_or(Production::EMPTY, |term| Production::Type(term.ty())));
        }
        term.into_iter().for_each(|term| self.term(context, term));
    }

    pub(super) fn optional(&mut self, context: Context, ty: Type, term: Option<&Term>) {
        self.hole(context, Types::only(ty).or_empty(), term);
    }

    pub fn term(&mut self, context: Context, term: &Term) {
        if term.is_hole() {
            return self.holes.push(context);
        }
        if self.repeats(context, term, |known| known.ty() == term.ty()) {
            return;
        }
        let (production, fillings) = Production::of(term.node());
        self.top(context, Menu::Term(term.ty()), production);
        let mut inner = context.below(production, "");
        match term.node() {
            Node::Constant(ty, fact) => self.constant(context, *ty, *fact),
            Node::Pattern(pattern) => self.pattern(context, pattern),
            Node::List(entries) => {
                self.entries(inner.beside("entries"), entries, |this, entry| this.term(inner.beside("entry"), entry));
            }
            Node::Related(target) => self.target(inner.beside("relation"), target),
            Node::Nearest(related, _) | Node::Every(related, _) | Node::Last(related, _) | Node::Count(related) => {
                self.related(inner.beside("relation"), related);
                inner = related.other_items().map_or(inner, |items| inner.about(items));
                inner = inner.after(related.target().map(|target| Production::Relation(target.relation)));
            }
            Node::Within(items, _) => {
                self.items(inner.beside("items"), items);
                inner = inner.about(items);
            }
            _ => {}
        }
        for ((slot, types), filling) in production.holes(term.ty()).into_iter().zip(fillings) {
            self.hole(inner.beside(slot), types, filling);
            inner = inner.after(Some(filling.map_or(Production::EMPTY, Production::atop)));
        }
        match term.node() {
            Node::Statistic(_, _, Some(end)) | Node::InTurn(Fold { end, .. }) => self.end(inner, *end),
            Node::Table(key, entries) => {
                let mut values = inner.beside("entry").after(None);
                self.entries(inner.beside("cases"), entries, |this, (case, value)| {
                    this.constant(inner.beside("case"), key.ty(), *case);
                    this.term(values, value);
                    values = values.after(Some(Production::atop(value)));
                });
            }
            _ => {}
        }
        // Anything plainer is as quickly said anew.
        if matches!(term.node(), Node::Pattern(_) | Node::Related(_) | Node::Nearest(..))
            || term.node().parts().into_iter().any(|part| !part.is_it())
        {
            self.terms.push(term.clone());
        }
    }

    /// Chooses the top of a term, knowing what was last chosen in such a place.
    fn top(&mut self, mut context: Context, menu: Menu, production: Production) {
        let place = (menu, context.slot, context.parent);
        let last = self.choices.iter().rfind(|it| (it.menu, it.context.slot, it.context.parent) == place);
        context.hints.last = last.map(|last| last.chosen).or(context.hints.last);
        self.choose(context, menu, production);
    }

    /// Says whether `term` is one of the earlier ones that `fit` here, and which.
    fn repeats(&mut self, context: Context, term: &Term, fit: impl Fn(&Term) -> bool) -> bool {
        let known = || self.terms.iter().rev().filter(|known| fit(known));
        let (count, back) = (known().count(), known().position(|known| known == term));
        self.recalls(context, "earlierTerm", count, back)
    }

    /// A list that is never empty.
    fn entries<Entry>(&mut self, context: Context, entries: &[Entry], mut spell: impl FnMut(&mut Speller, &Entry)) {
        for (count, entry) in (1..).zip(entries) {
            spell(self, entry);
            self.goes_on(context, count, count < entries.len());
        }
    }

    fn related(&mut self, context: Context, related: &Term) {
        if !self.repeats(context, related, |known| known.target().is_some()) {
            related.target().into_iter().for_each(|target| self.target(context, target));
            self.terms.push(related.clone());
        }
    }

    fn target(&mut self, context: Context, Target { relation, ways, among, alike, filter }: &Target) {
        self.choose(context, Menu::Relation, Production::Relation(*relation));
        let own = context.below(Production::Relation(*relation), "ways");
        ways.iter().for_each(|ways| self.term(own, ways));
        self.whether(own.beside("otherKind"), among.is_some());
        among.iter().for_each(|items| self.items(own.beside("items"), items));
        let theirs = among.as_ref().map_or(own, |items| own.about(items));
        let elder = Some(Production::Word(if among.is_some() { "otherKind" } else { "ownKind" }));
        self.hole(own.beside("alike").after(elder), Types::any().or_empty(), alike.as_ref().map(|[own, _]| own));
        if let Some([key, their_key]) = alike
            && self.whether(own.beside("otherKey"), key != their_key)
        {
            self.term(theirs.beside("alike"), their_key);
        }
        let elder = alike.as_ref().map_or(elder, |_| Some(Production::Word("alike")));
        self.optional(theirs.beside("test").after(elder), Type::TRUTH, filter.as_ref());
    }

    pub(super) fn items(&mut self, context: Context, items: &Items) {
        let back = self.kinds.iter().rev().position(|known| known == items);
        if self.recalls(context, "earlierKind", self.kinds.len(), back) {
            self.kinds.retain(|known| known != items);
        } else {
            let Items { kind, variant, picture, outer } = items;
            self.choose(context, Menu::Kind, Production::Kind(*kind));
            let inner = context.below(Production::Kind(*kind), "variant");
            let name = kind.variants[usize::from(*variant).min(kind.variants.len() - 1)].0;
            self.choose(inner, Menu::Variant(*kind), Production::Word(name));
            if kind.takes_a_template() {
                self.hole(inner.beside("template"), Types::only(Type::PICTURE), picture.as_ref());
            } else {
                // Which grid is split turns on the pass before, and not on the kind.
                let pass = context.hints.pass.unwrap_or(Production::EMPTY);
                self.optional(context.below(pass, "splitGrid"), Type::PICTURE, picture.as_ref());
            }
            if !kind.finds_parts() || outer.is_none() {
                self.whether(inner.beside("scoped"), outer.is_some());
            }
            outer.iter().for_each(|outer| self.items(inner.beside("outer"), outer));
        }
        self.kinds.push(items.clone());
    }

    pub(super) fn end(&mut self, context: Context, end: End) {
        self.constant(context.beside("end"), Type::END, end as Fact);
    }

    pub(super) fn color(&mut self, context: Context, color: Color) {
        self.constant(context, Type::COLOR, color.into());
    }

    pub(super) fn constant(&mut self, context: Context, ty: Type, fact: Fact) {
        match ty {
            Type::INT if fact.abs() > MAX_SIDE.into() => {
                self.choose(context, Menu::Constant(ty), Production::LARGE);
                for byte in (fact as i32).to_le_bytes() {
                    self.choose(context, Menu::Uniform(1 << u8::BITS), Production::number(byte));
                }
            }
            Type::VECTOR => {
                let Vector { i, j } = fact::to_vector(fact);
                self.constant(context.beside("row"), Type::INT, i.into());
                self.constant(context.beside("column").after(Some(Production::number(i))), Type::INT, j.into());
            }
            Type::PALETTE => {
                let colors: Vec<Color> = members(fact as Palette).collect();
                self.each(context.beside("palette"), &colors, |this, &color| this.color(context, color));
            }
            Type::SHAPE => {
                let drawn = shape::spelled(fact).and_then(|cells| Some(Grid::of_mask(cells.bounds()?.1, &cells)));
                drawn.iter().for_each(|mask| self.pattern(context, mask));
            }
            _ => self.choose(context, Menu::Constant(ty), Production::Value(ty, fact)),
        }
    }

    /// Its size, its mirrors, and each cell that no mirror gives: a colour of its own, or that of an earlier cell.
    fn pattern(&mut self, context: Context, pattern: &Grid) {
        let (size, inner) = (pattern.size(), Context::new(Production::Word(context.slot), "height"));
        self.index(inner, MAX_SIDE as usize, size.i as usize - 1);
        if !self.whether(inner.beside("square"), size.i == size.j) {
            self.index(inner.beside("width"), MAX_SIDE as usize, size.j as usize - 1);
        }
        let mirrors: [&dyn Fn(Vector) -> Vector; 3] =
            [&|at| vector(size.i - 1 - at.i, at.j), &|at| vector(at.i, size.j - 1 - at.j), &Vector::transposed];
        let (mut holding, mut parent) = (Vec::new(), Production::EMPTY);
        for (slot, mirror) in ["flipsHeight", "flipsWidth", "transposes"].into_iter().zip(mirrors) {
            if size.positions().any(|at| mirror(at) != at) && size.positions().all(|at| size.contains(mirror(at))) {
                let holds = size.positions().all(|at| pattern[mirror(at)] == pattern[at]);
                holding.extend(self.whether(Context::new(parent, slot), holds).then_some(mirror));
                parent = Production::number(holding.len() as Fact);
            }
        }
        // The colours so far, the latest first.
        let mut met: Vec<Color> = Vec::new();
        let is_given = |at: Vector| holding.iter().map(|mirror| mirror(at)).any(|twin| (twin.i, twin.j) < (at.i, at.j));
        for at in size.positions().filter(|&at| !is_given(at)) {
            // An earlier colour is named by its place among those, and a new one by 0.
            let place = |color| met.iter().position(|&it| Some(it) == color).map_or(0, |place| place + 1);
            let above = Production::number(place(pattern.get(at - vector(1, 0))).min(3) as Fact);
            let (own, slot) = (place(Some(pattern[at])), ["cell1", "cell2", "cell3"][met.len().clamp(1, 3) - 1]);
            self.index(Context::new(above, slot), met.len() + 1, own);
            if own == 0 && (met.contains(&CLEAR) || !self.whether(inner.beside("clear"), pattern[at] == CLEAR)) {
                self.color(inner.beside("cell"), pattern[at]);
            }
            met.retain(|&color| color != pattern[at]);
            met.insert(0, pattern[at]);
        }
    }
}

impl Production {
    /// The production at the top of a term.
    pub fn atop(term: &Term) -> Production {
        Production::of(term.node()).0
    }

    /// With what fills each of its [holes](Production::holes).
    fn of(node: &Node) -> (Production, Vec<Option<&Term>>) {
        use Production as P;
        let all_parts = || node.parts().into_iter().map(Some).collect();
        match node {
            Node::Constant(..) => (P::Constant, Vec::new()),
            Node::Pattern(_) => (P::Pattern, Vec::new()),
            Node::Hole(_) => (P::EMPTY, Vec::new()),
            Node::Variable(variable) => (P::Variable(*variable), Vec::new()),
            Node::List(_) => (P::List, Vec::new()),
            Node::Call { function, layers, .. } => (P::Call(*function, *layers), all_parts()),
            Node::Feature(feature, _) => (P::Feature(*feature), all_parts()),
            Node::Between(feature, _) => (P::Between(*feature), all_parts()),
            Node::Statistic(statistic, ..) => (P::Statistic(*statistic), all_parts()),
            Node::Along(progression, slots) => (P::Along(*progression), slots.iter().map(Option::as_ref).collect()),
            Node::Ways { feature, .. } => (P::Ways(*feature), all_parts()),
            Node::Related(_) => (P::Related, Vec::new()),
            Node::Nearest(_, asked) => (P::Nearest, vec![Some(asked)]),
            Node::Every(_, asked) => (P::Every, vec![Some(asked)]),
            Node::Count(_) => (P::Count, Vec::new()),
            Node::Last(_, asked) => (P::Last, vec![Some(asked)]),
            Node::Within(_, asked) => (P::Within, vec![Some(asked)]),
            Node::Table(key, _) => (P::Table, vec![Some(key)]),
            Node::Compare(comparison, measure, _) => (P::Compare(*comparison, measure.ty()), all_parts()),
            Node::Not(_) => (P::Not, all_parts()),
            Node::And(..) => (P::And, all_parts()),
            Node::Or(..) => (P::Or, all_parts()),
            Node::Draw(action, slots) => (P::Draw(*action), slots.iter().map(Option::as_ref).collect()),
            Node::InTurn(Fold { first, next, order, among, .. }) => {
                (P::InTurn, vec![Some(first), Some(next), Some(order), among.as_ref()])
            }
        }
    }
}
