//! From entries to terms.

use smallvec::SmallVec;

use super::grammar::{Link, Make, Product, arity};
use super::{Bank, EntryId};
use crate::grid::vector;
use crate::program::prior::Production;
use crate::program::term::{Node, Target, Term};
use crate::value::{Type, fact};

type Parts = SmallVec<[Option<Term>; 4]>;

impl Bank {
    fn recipe(&self, entry: EntryId) -> Option<(&Product, &[EntryId])> {
        let own = &self.entries[entry.0 as usize];
        let product = self.nodes[own.node as usize].product().filter(|_| entry != EntryId::EMPTY)?;
        Some((product, &self.parts[own.parts as usize..][..product.parts.len()]))
    }

    pub fn term(&self, entry: EntryId) -> Term {
        self.part(entry).expect("an entry of a hole is a term")
    }

    /// The cheapest of an entry and its first twins.
    pub fn cheapest(&self, entry: EntryId) -> Term {
        let twins = self.twins(entry, 2).into_iter().filter_map(|twin| self.part(twin));
        twins.min_by(|a, b| a.bits().total_cmp(&b.bits())).unwrap_or_else(|| self.term(entry))
    }

    /// `None` for an empty slot and for an owner.
    fn part(&self, entry: EntryId) -> Option<Term> {
        if let Some(known) = self.worded.borrow().get(&entry) {
            return Some(known.clone());
        }
        let (product, parts) = self.recipe(entry)?;
        let term = self.word(product, parts)?;
        self.worded.borrow_mut().insert(entry, term.clone());
        Some(term)
    }

    pub(super) fn word(&self, product: &Product, parts: &[EntryId]) -> Option<Term> {
        self.built(product, parts, parts.iter().map(|&part| self.part(part)).collect())
    }

    /// `entry`, and the earliest `most` others with its column.
    pub fn twins(&self, entry: EntryId, most: usize) -> SmallVec<[EntryId; 8]> {
        let latest = self.columns[self.column_of(entry) as usize].latest;
        let twins = std::iter::successors(Some(latest), |twin| Some(self.entries[twin.0 as usize].twin));
        let twins: SmallVec<[EntryId; 8]> = twins.take_while(|&it| it != EntryId::EMPTY).collect();
        [entry].into_iter().chain(twins.into_iter().rev().filter(|&it| it != entry).take(most)).collect()
    }

    /// Terms with the column of `entry`: its twins, and itself with a twin in place of one part, down to `depth`.
    pub fn wordings(&self, entry: EntryId, depth: usize) -> Vec<Term> {
        let mut terms: Vec<Term> = self.twins(entry, usize::MAX).into_iter().filter_map(|it| self.part(it)).collect();
        let Some((product, parts)) = self.recipe(entry).filter(|_| depth > 0) else { return terms };
        let own: Parts = parts.iter().map(|&part| self.part(part)).collect();
        // A key that two kinds share has its twins among the items of one only.
        let is_shared = matches!(product.make, Make::Target(link) if link.among != link.kind && own[2].is_none());
        for (place, &part) in parts.iter().enumerate().filter(|&(place, _)| !is_shared || place != 1) {
            for other in self.wordings(part, depth - 1).into_iter().skip(1) {
                let mut changed = own.clone();
                changed[place] = Some(other);
                terms.extend(self.built(product, parts, changed));
            }
        }
        terms
    }

    /// `None` where the parts do not go together, as when a constant is wanted and its twin is none.
    fn built(&self, product: &Product, parts: &[EntryId], terms: Parts) -> Option<Term> {
        use Production as P;
        let part = |place: usize| terms.get(place)?.clone();
        let all = || terms.iter().flatten().cloned().collect();
        let node = match product.make {
            Make::Nothing | Make::Owner(_) => return None,
            Make::Leaf(ref term) => return Some(term.clone()),
            Make::Vector => return Some(Term::of_value(vector(part(0)?.fact()? as i32, part(1)?.fact()? as i32))),
            Make::Target(Link { kind, among, relation }) => Node::Related(Target {
                relation,
                ways: part(0),
                among: (among != kind).then(|| self.items(among).clone()),
                alike: part(1).map(|own| [own.clone(), part(2).unwrap_or(own)]),
                filter: part(3),
            }),
            Make::Shared { outer, inner } => {
                let (mut arguments, taken): (Vec<Term>, _) = (all(), inner.map_or(1, arity));
                let second = inner.map_or(part(0), |inner| call(inner, arguments[..taken].to_vec()))?;
                arguments.splice(1..taken, [second]);
                return call(outer, arguments);
            }
            Make::Form(production) => match production {
                P::Related => return part(0),
                P::List => Node::List(all()),
                P::Call(..) => return call(production, all()),
                P::Feature(feature) => Node::Feature(feature, part(0)),
                P::Between(feature) => Node::Between(feature, part(0)?),
                P::Statistic(statistic) => {
                    let end = part(1).and_then(|end| fact::unpacked(Type::END, end.fact()?)?.end());
                    Node::Statistic(statistic, part(0)?, end)
                }
                P::Along(progression) => Node::Along(progression, terms.to_vec()),
                P::Ways(feature) => Node::Ways { feature, among: part(0)?, aim: part(1)? },
                P::Nearest => Node::Nearest(part(0)?, part(1)?),
                P::Every => Node::Every(part(0)?, part(1)?),
                P::Last => Node::Last(part(0)?, part(1)?),
                P::Count => Node::Count(part(0)?),
                P::Within => {
                    let Make::Owner(among) = self.recipe(parts[0])?.0.make else { return None };
                    Node::Within(self.items(among).clone(), part(1)?)
                }
                P::Compare(comparison, _) => Node::Compare(comparison, part(0)?, part(1)?),
                P::Not => Node::Not(part(0)?),
                P::And => Node::And(part(0)?, part(1)?),
                P::Or => Node::Or(part(0)?, part(1)?),
                P::Draw(action) => Node::Draw(action, terms.to_vec()),
                _ => return None,
            },
        };
        Term::try_from(node).ok()
    }
}

fn call(production: Production, arguments: Vec<Term>) -> Option<Term> {
    let Production::Call(function, layers) = production else { return None };
    Term::try_from(Node::Call { function, layers, arguments }).ok()
}
