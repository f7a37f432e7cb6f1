//! Terms as text. `parse` reads all of it back.

use super::{Comparison, Fold, Items, Node, Target, Term, Variable};
use crate::primitives::actions::Slot;
use crate::primitives::items::Progression;
use crate::value::fact;

/// A shorter term is easier to read again than to look up.
const SHORTEST_NAMED: usize = 24;

/// How tightly a term's text holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Postfix,
    Atom,
}

/// The terms that a program names, each after those that it is made of.
#[derive(Default)]
pub(crate) struct Names {
    named: Vec<Term>,
}

impl Names {
    /// The functions that are written between their arguments: the sign, then that for numbers and that for vectors.
    pub const INFIX: [(&str, [&str; 2]); 4] = [
        ("+", ["plus", "plusVec"]),
        ("-", ["minus", "minusVec"]),
        ("*", ["times", "timesVec"]),
        ("/", ["divide", "divideVec"]),
    ];
    /// The signs of each comparison, and of its negation.
    pub const COMPARISONS: [(Comparison, [&str; 2]); 3] =
        [(Comparison::Is, ["=", "!="]), (Comparison::Exceeds, [">", "<="]), (Comparison::Has, ["has", "lacks"])];

    /// Names what is long and occurs twice in `terms`.
    pub fn of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Names {
        fn count<'a>(term: &'a Term, uses: &mut Vec<(&'a Term, u32)>) {
            if let Some(known) = uses.iter_mut().find(|known| known.0 == term) {
                known.1 += 1;
            } else if term.0.can_be_named {
                term.node().parts().into_iter().for_each(|part| count(part, uses));
                uses.push((term, 1));
            }
        }
        let (mut uses, mut names) = (Vec::new(), Names::default());
        terms.into_iter().for_each(|term| count(term, &mut uses));
        for (term, _) in uses.into_iter().filter(|&(_, uses)| uses > 1) {
            if names.term(term).len() >= SHORTEST_NAMED {
                names.named.push(term.clone());
            }
        }
        names
    }

    /// A line for each name.
    pub fn definitions(&self) -> impl Iterator<Item = String> {
        self.named.iter().enumerate().map(|(index, term)| format!("let {} = {}", name(index), self.spelled(term).0))
    }

    pub fn term(&self, term: &Term) -> String {
        self.within(Binding::Or, term)
    }

    /// As one of several tests that are joined by `and`.
    pub fn test(&self, term: &Term) -> String {
        self.within(Binding::Comparison, term)
    }

    pub fn atom(&self, term: &Term) -> String {
        self.within(Binding::Atom, term)
    }

    pub fn items(&self, items: &Items) -> String {
        if items.is_hole() {
            return "?".to_owned();
        }
        let (mut text, (variant, bits)) = (items.kind.name().to_owned(), items.chosen_variant());
        let word = if items.kind.takes_a_template() { "like" } else { "from" };
        text.extend((bits > 0.0).then(|| format!("({variant})")));
        text.extend(items.picture.iter().map(|picture| format!(" {word}({})", self.term(picture))));
        text.extend(items.outer.iter().map(|outer| format!(" per({})", self.items(outer))));
        text
    }

    fn name_of(&self, term: &Term) -> Option<String> {
        self.named.iter().position(|named| named == term).map(name)
    }

    fn within(&self, least: Binding, term: &Term) -> String {
        let (text, binding) = self.name_of(term).map_or_else(|| self.spelled(term), |name| (name, Binding::Atom));
        if binding < least { format!("({text})") } else { text }
    }

    fn all<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> String {
        terms.into_iter().map(|term| self.term(term)).collect::<Vec<_>>().join(", ")
    }

    fn spelled(&self, term: &Term) -> (String, Binding) {
        let joined = |first, sign: &str, second, binding, next| {
            (format!("{} {sign} {}", self.within(binding, first), self.within(next, second)), binding)
        };
        let of = |inner: &Term, whose: String| {
            (format!("{} of {whose}", self.within(Binding::Postfix, inner)), Binding::Postfix)
        };
        match term.node() {
            Node::Or(first, second) => joined(first, "or", second, Binding::Or, Binding::And),
            Node::And(first, second) => joined(first, "and", second, Binding::And, Binding::Comparison),
            Node::Compare(..) => (self.comparison(term, false), Binding::Comparison),
            Node::Not(inner) if matches!(inner.node(), Node::Compare(..)) && self.name_of(inner).is_none() => {
                (self.comparison(inner, true), Binding::Comparison)
            }
            Node::Call { function, layers: 0, arguments } => {
                match Names::INFIX.iter().position(|(_, names)| names.contains(&function.name())) {
                    Some(at @ ..2) => {
                        joined(&arguments[0], Names::INFIX[at].0, &arguments[1], Binding::Sum, Binding::Product)
                    }
                    Some(at) => {
                        joined(&arguments[0], Names::INFIX[at].0, &arguments[1], Binding::Product, Binding::Postfix)
                    }
                    None => (self.atomic(term), Binding::Atom),
                }
            }
            Node::Nearest(related, inner) if !inner.is_it() => of(inner, format!("nearest {}", self.related(related))),
            Node::Every(related, inner) => of(inner, format!("every {}", self.related(related))),
            Node::Last(related, inner) => of(inner, format!("last {}", self.related(related))),
            Node::Within(items, inner) => of(inner, format!("its {}", self.items(items))),
            _ => (self.atomic(term), Binding::Atom),
        }
    }

    fn comparison(&self, term: &Term, negated: bool) -> String {
        let Node::Compare(comparison, first, second) = term.node() else { return self.term(term) };
        let sign = Names::COMPARISONS[*comparison as usize].1[usize::from(negated)];
        format!("{} {sign} {}", self.within(Binding::Sum, first), self.within(Binding::Sum, second))
    }

    fn atomic(&self, term: &Term) -> String {
        let (node, parts) = (term.node(), term.node().parts());
        let name = node.primitive().unwrap_or_default();
        match node {
            Node::Constant(ty, fact) => fact::show(*ty, *fact),
            Node::Pattern(pattern) => format!("{pattern:?}"),
            Node::Variable(variable) => variable.name(),
            Node::Hole(_) => "?".to_owned(),
            Node::List(terms) => format!("[{}]", self.all(terms)),
            Node::Call { layers: 0, arguments, .. } if matches!(&arguments[..], [only] if only.is_it()) => {
                name.to_owned()
            }
            Node::Call { layers: 0, arguments, .. } if name == "pair" && !arguments.iter().all(Term::is_constant) => {
                format!("({})", self.all(arguments))
            }
            Node::Call { layers, .. } => format!("{name}{}({})", "*".repeat(usize::from(*layers)), self.all(parts)),
            Node::Statistic(_, term, Some(end)) => format!("{name}({}, {})", self.term(term), end.name()),
            Node::Ways { among, aim, .. } => format!("ways({name}, {})", self.all([among, aim])),
            Node::Along(_, slots) => {
                let label = |at: usize| if at < 2 { String::new() } else { format!("{}: ", Progression::SLOTS[at]) };
                let filled =
                    slots.iter().enumerate().filter_map(|(at, term)| Some(label(at) + &self.term(term.as_ref()?)));
                format!("{name}({})", filled.collect::<Vec<_>>().join(", "))
            }
            Node::Related(target) => format!("every {}", self.target(target)),
            Node::Nearest(related, _) => format!("nearest {}", self.related(related)),
            Node::Count(related) => format!("number of {}", self.related(related)),
            Node::Table(key, entries) => {
                let entry = |(fact, term): &(_, Term)| format!("{}: {}", fact::show(key.ty(), *fact), self.term(term));
                format!("{{{}}}[{}]", entries.iter().map(entry).collect::<Vec<_>>().join(", "), self.term(key))
            }
            Node::Not(inner) => format!("!{}", self.atom(inner)),
            Node::InTurn(Fold { first, next, order, end, among }) => {
                let among: String = among.iter().map(|test| format!(", among: {}", self.term(test))).collect();
                format!("inTurn({}, {}{among})", self.all([first, next, order]), end.name())
            }
            _ if parts.is_empty() => name.to_owned(),
            Node::Draw(action, terms) => {
                let label = |slot: &Slot| if slot.is_optional() { format!("{}: ", slot.name) } else { String::new() };
                let filled = action
                    .slots
                    .iter()
                    .zip(terms)
                    .filter_map(|(slot, term)| Some(label(slot) + &self.term(term.as_ref()?)));
                format!("{name}({})", filled.collect::<Vec<_>>().join(", "))
            }
            _ => format!("{name}({})", self.all(parts)),
        }
    }

    fn related(&self, related: &Term) -> String {
        self.name_of(related).or_else(|| related.target().map(|target| self.target(target))).unwrap_or_default()
    }

    fn target(&self, Target { relation, ways, among, alike, filter }: &Target) -> String {
        let mut text = relation.name().to_owned();
        text.extend(ways.iter().map(|ways| format!("({})", self.term(ways))));
        text.extend(among.iter().map(|among| format!(" {}", self.items(among))));
        text.extend(alike.iter().map(|[own, theirs]| match own == theirs {
            true => format!("[same {}]", self.term(own)),
            false => format!("[same {} as its {}]", self.term(own), self.term(theirs)),
        }));
        text.extend(filter.iter().map(|test| format!("[{}]", self.term(test))));
        text
    }
}

impl Variable {
    pub fn name(self) -> String {
        match self {
            Variable::It => "it".to_owned(),
            Variable::Background => "background".to_owned(),
            Variable::Before => "before".to_owned(),
            Variable::SoFar => "soFar".to_owned(),
            Variable::Input(0) => "input".to_owned(),
            Variable::Figure(0) => "figure".to_owned(),
            Variable::Input(grid) => format!("input@{grid}"),
            Variable::Figure(grid) => format!("figure@{grid}"),
        }
    }
}

/// A to Z, then A1 and so on.
fn name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) }
}
