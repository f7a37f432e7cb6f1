//! Undoes the top of a term, and asks for its parts, by its function's declared [`Inverse`].

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Example, LEAST_REACH, MOST_COLUMNS, Place, Seeker, Specification, reach};
use crate::primitives::functions::{Inverse, Preimage};
use crate::primitives::{Function, Named};
use crate::program::prior::{Menu, Production};
use crate::program::term::{Node, Term};
use crate::search::bank::{EntryId, KindId, Means};
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::fact::{Fact, UNDEFINED};
use crate::value::{Type, Value};
use crate::work::Ticks;

tunable! {
    /// The part of the means for an argument that is sought by itself.
    const APART_SHARE: f64 = 0.4;
    /// The same beside the likeliest other argument. Beside the next it is less, and so on.
    const BESIDE_SHARE: f64 = 0.06;
    /// A function with at least this probability is undone with all the means.
    const LIKELY: f32 = 0.07;
}
/// A column is looked up by its values for so many examples, and then checked on the rest.
const PROBES: usize = 5;
const MOST_KEYS: usize = 16;
/// So many terms for one argument are carried on.
pub(super) const CARRIED: usize = 3;

type Facts = SmallVec<[Fact; 4]>;

/// The columns of one type, by their values for the first few examples.
struct Index {
    ty: Type,
    probes: usize,
    entries: FxHashMap<u64, SmallVec<[EntryId; 2]>>,
}

pub(super) fn call(function: Named<Function>, arguments: Vec<Term>) -> Term {
    Node::Call { function, layers: 0, arguments }.term()
}

/// The likeliest of each with the likeliest of the other.
pub(super) fn paired(firsts: &[Term], seconds: &[Term]) -> Vec<[Term; 2]> {
    let with_first = firsts.first().into_iter().flat_map(|first| seconds.iter().map(move |it| [first, it]));
    let with_second = seconds.first().into_iter().flat_map(|second| firsts.iter().skip(1).map(move |it| [it, second]));
    with_first.chain(with_second).map(|pair| pair.map(Term::clone)).collect()
}

impl Seeker<'_, '_> {
    pub(super) fn invert(&mut self, place: Place, wanted: &Specification, means: Means) -> Vec<Term> {
        let (mut found, mut index) = (Vec::new(), None);
        // A function has no value where an argument has none, which tells nothing of the arguments.
        let has_values = |example: &&Example| !example.allowed.contains(&UNDEFINED);
        let wanted = &wanted.of(wanted.examples.iter().filter(has_values).cloned().collect());
        for &(production, chance) in self.bank.prior().productions(place.context, Menu::Term(wanted.ty)).iter() {
            let Production::Call(function, 0) = production else { continue };
            let means = means.part(f64::from(chance / *LIKELY).sqrt().min(1.0));
            for inverse in function.get().inverses {
                let is_tried = self.bank.sources.repertoire.has(function.name()) && !wanted.examples.is_empty();
                if !is_tried || reach(means, wanted) < LEAST_REACH || !self.spend(1000) {
                    continue;
                }
                let undoing = Undoing { kind: place.kind, function, wanted, means };
                found.extend(match *inverse {
                    Inverse::Cellwise(has) => self.cellwise(place.kind, (function, has), wanted, means),
                    // The pictures between two bounds are too many to undo one by one.
                    _ if !wanted.bounds.is_empty() => continue,
                    Inverse::Apart(preimage) => self.apart(&undoing, preimage),
                    Inverse::Beside(sought, preimage) => self.beside(&undoing, sought, preimage, &mut index),
                });
            }
        }
        found
    }

    /// What an argument may be for one example. `None` if that cannot be listed.
    fn arguments(&self, undoing: &Undoing, example: &Example, preimage: impl Fn(&Value) -> Preimage) -> Option<Facts> {
        let (interned, mut facts) = (&self.reader(undoing.kind, example.item).interned, Facts::new());
        for result in example.allowed.iter().filter_map(|&fact| interned.value(undoing.wanted.ty, fact)) {
            facts.extend(preimage(&result)?.into_iter().map(|value| interned.fact(value)));
        }
        facts.sort_unstable();
        facts.dedup();
        Some(facts)
    }

    fn apart(&mut self, undoing: &Undoing, preimage: fn(&Value, usize) -> Preimage) -> Vec<Term> {
        let &Undoing { kind, function, wanted, means } = undoing;
        let (anywhere, means) = (Place::anywhere(kind), means.part(*APART_SHARE));
        let first = wanted.mapped(undoing.ty(0), |it| self.arguments(undoing, it, |result| preimage(result, 0)));
        let firsts = self.seek(anywhere, &first, means).into_iter().take(2 * CARRIED);
        if function.arguments.len() == 1 {
            return firsts.map(|first| call(function, vec![first])).collect();
        }
        let (mut found, mut asked) = (Vec::new(), FxHashMap::<u64, Vec<Term>>::default());
        for first in firsts {
            let facts = self.bank.facts_of(kind, &first);
            let second = wanted.mapped(undoing.ty(1), |example| {
                let first = self.reader(kind, example.item).interned.value(first.ty(), facts[example.item])?;
                self.arguments(undoing, example, |result| {
                    let gives =
                        |second: &Value| (function.apply)(&[first.clone(), second.clone()]).as_ref() == Some(result);
                    Some(preimage(result, 1)?.into_iter().filter(gives).collect())
                })
            });
            let (key, is_first) = (hash_of(&second.examples), asked.is_empty());
            let means = if is_first { means } else { means.part(0.2) };
            let seconds = asked.entry(key).or_insert_with(|| self.seek(anywhere, &second, means));
            let seconds = seconds.iter().take(if is_first { 2 * CARRIED } else { 1 });
            found.extend(seconds.map(|second| call(function, vec![first.clone(), second.clone()])));
        }
        found
    }

    /// Tries each of the likeliest terms as the other argument, and looks up what the `sought` one then has to be.
    fn beside(
        &mut self,
        undoing: &Undoing,
        sought: usize,
        preimage: fn(&Value, &Value) -> Preimage,
        index: &mut Option<Index>,
    ) -> Vec<Term> {
        let &Undoing { kind, function, wanted, means } = undoing;
        let (ty, other_ty, reach) = (undoing.ty(sought), undoing.ty(1 - sought), reach(means, wanted));
        let others = self.plainest(kind, other_ty, means.part(0.1), reach / 4);
        let index = match index.take_if(|index| index.ty == ty) {
            Some(known) => index.insert(known),
            None => index.insert(self.indexed(kind, ty, wanted, reach)),
        };
        let (mut found, mut matched, mut tried) = (Vec::new(), 0, 0);
        for other in others {
            let allowed = |example: &Example| {
                let fact = self.bank.facts(other)[example.item];
                match self.reader(kind, example.item).interned.value(other_ty, fact) {
                    Some(other) => self.arguments(undoing, example, |result| preimage(result, &other)),
                    None => Some(Facts::new()),
                }
            };
            let probed = wanted.examples[..index.probes].iter().map(allowed);
            let probed: SmallVec<[_; PROBES]> =
                probed.take_while(|it| it.as_ref().is_none_or(|it| !it.is_empty())).collect();
            let is_possible = probed.len() == index.probes;
            let candidates = if is_possible { index.look_up(&probed) } else { SmallVec::new() };
            let is_met = |&&entry: &&EntryId| {
                let (facts, mut rest) = (self.bank.facts(entry), wanted.examples[index.probes..].iter());
                rest.all(|example| allowed(example).is_none_or(|it| it.contains(&facts[example.item])))
            };
            let mut terms = candidates.iter().find(is_met).map_or(Vec::new(), |&entry| self.bank.wordings(entry, 0));
            let deeper = means.part(*BESIDE_SHARE / (1.0 + tried as f64 / 2.0));
            tried += usize::from(is_possible);
            if is_possible && terms.is_empty() && matched == 0 && super::reach(deeper, wanted) >= LEAST_REACH {
                let rest = wanted.mapped(ty, allowed);
                terms = self.seek(Place::anywhere(kind), &rest, deeper);
            }
            if !terms.is_empty() {
                terms.truncate(2 * CARRIED);
                let placed = |[other, own]: [Term; 2]| if sought == 0 { vec![own, other] } else { vec![other, own] };
                let pairs = paired(&self.bank.wordings(other, 0), &terms).into_iter();
                found.extend(pairs.map(|pair| call(function, placed(pair))));
                matched += 1;
            }
            if !self.spend(150 * (1 + probed.len() + candidates.len()) as Ticks) || matched == MOST_COLUMNS {
                break;
            }
        }
        found
    }

    fn indexed(&mut self, kind: KindId, ty: Type, wanted: &Specification, reach: usize) -> Index {
        let ways = wanted.examples.iter().take(PROBES).scan(1, |ways, example| {
            *ways *= example.allowed.len();
            Some(*ways)
        });
        let probes = ways.take_while(|&ways| ways <= MOST_KEYS / 2).count().max(1);
        let mut index = Index { ty, probes, entries: FxHashMap::default() };
        let known = self.bank.known(kind, ty).iter().take(2 * reach);
        let ticks = 100 * known.len() as Ticks;
        for &entry in known {
            let facts = wanted.examples[..probes].iter().map(|example| self.bank.facts(entry)[example.item]);
            let bucket = index.entries.entry(facts.fold(0, |key, fact| hash_of((key, fact)))).or_default();
            bucket.extend((bucket.len() < 4 * MOST_KEYS).then_some(entry));
        }
        self.spend(ticks);
        index
    }
}

/// One function being undone.
struct Undoing<'a> {
    kind: KindId,
    function: Named<Function>,
    wanted: &'a Specification,
    means: Means,
}

impl Undoing<'_> {
    fn ty(&self, argument: usize) -> Type {
        self.function.arguments[argument].in_terms()
    }
}

impl Index {
    /// The entries that have one of the `allowed` values for each probe. There are none if those cannot be listed.
    fn look_up(&self, allowed: &[Option<Facts>]) -> SmallVec<[EntryId; 4]> {
        let mut keys: SmallVec<[u64; 4]> = smallvec![0];
        for allowed in allowed {
            let longer = |&key: &u64| allowed.iter().flatten().map(move |&fact| hash_of((key, fact)));
            keys = keys.iter().flat_map(longer).take(4 * MOST_KEYS).collect();
        }
        keys.iter().filter_map(|key| self.entries.get(key)).flatten().copied().collect()
    }
}
