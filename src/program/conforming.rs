//! How far a program keeps to a sketch. What it keeps was given, and so says nothing against it.

use super::Program;
use super::rules::{Clause, Pass, Selection};
use super::term::{Node, Term};
use crate::value::Type;
use crate::value::bits::Bits;

impl Term {
    /// Whether this is `sketch` with something in its holes. A hole in an optional slot may be left empty.
    pub fn fills(&self, sketch: &Term) -> bool {
        let bare = |node: &Node| node.map_parts(&mut |_| Some(Term::hole(Type::ANY)));
        match (self.node(), sketch.node()) {
            _ if !sketch.has_holes() => self == sketch,
            (_, Node::Hole(_)) => true,
            (Node::Draw(action, slots), Node::Draw(wanted, given)) => {
                let is_kept = |(own, given): (&Option<Term>, &Option<Term>)| {
                    given.iter().all(|given| given.is_hole() || own.as_ref().is_some_and(|own| own.fills(given)))
                };
                action == wanted && slots.iter().zip(given).all(is_kept)
            }
            (own, given) => {
                bare(own) == bare(given) && own.parts().into_iter().zip(given.parts()).all(|(own, it)| own.fills(it))
            }
        }
    }
}

impl Clause {
    /// This clause with all that `sketched` gives in place of its own. `None` if it has another kind or stroke.
    pub fn conformed(&self, sketched: &Clause) -> Option<Clause> {
        let Selection { items, tests } = &sketched.selection;
        (self.stroke.fills(&sketched.stroke) && (items.has_holes() || *items == self.selection.items)).then_some(())?;
        let whole = |term: &Option<Term>| term.clone().filter(|term| !term.has_holes());
        let clip = whole(&sketched.clip).or_else(|| self.clip.clone());
        if sketched.is_wide_open() {
            return Some(Clause { clip, ..self.clone() });
        }
        let is_open = tests.iter().any(Term::has_holes);
        let own = self.selection.tests.iter().filter(|test| is_open && !tests.contains(test));
        let tests = tests.iter().filter(|test| !test.has_holes()).chain(own).cloned().collect();
        let has_ink = !sketched.ink.iter().any(Term::has_holes);
        Some(Clause {
            selection: Selection { items: self.selection.items.clone(), tests },
            ink: if has_ink { &sketched.ink } else { &self.ink }.clone(),
            order: sketched.order.clone().filter(|order| !order.term.has_holes()).or_else(|| self.order.clone()),
            reach: sketched.reach,
            clip,
            stroke: self.stroke.clone(),
        })
    }

    fn fills(&self, sketched: &Clause) -> bool {
        self.conformed(sketched).as_ref() == Some(self)
    }
}

/// For each of the `found` clauses, the place of the `sketched` one that it stands for. Those that say most choose first.
pub(crate) fn places(found: &[Clause], sketched: &[Clause]) -> Vec<Option<usize>> {
    let mut turns: Vec<(usize, &Clause)> = sketched.iter().enumerate().collect();
    turns.sort_by_key(|(_, clause)| (clause.has_holes(), clause.stroke.is_hole(), clause.is_wide_open()));
    let mut places = vec![None; found.len()];
    for (place, clause) in turns {
        let mut apt: Vec<usize> =
            (0..found.len()).filter(|&it| places[it].is_none() && found[it].conformed(clause).is_some()).collect();
        apt.sort_by_key(|&it| !found[it].fills(clause));
        let most = if clause.is_wide_open() { apt.len() } else { 1 };
        apt.into_iter().take(most).for_each(|it| places[it] = Some(place));
    }
    places
}

/// The price of the `sketched` clauses that none of the `found` ones fills.
pub(crate) fn unkept_bits(found: &[Clause], sketched: &[Clause]) -> Bits {
    let places = places(found, sketched);
    let is_kept = |place: usize, clause: &Clause| {
        clause.is_wide_open() || found.iter().zip(&places).any(|(own, it)| *it == Some(place) && own.fills(clause))
    };
    let kept = sketched.iter().enumerate().filter(|&(place, clause)| is_kept(place, clause));
    let bits = |clauses: Vec<Clause>| Pass::Paint(clauses).bits();
    (bits(sketched.to_vec()) - bits(kept.map(|(_, clause)| clause.clone()).collect())).max(0.0)
}

impl Program {
    /// The part of its price that `sketch` has spelled out.
    pub fn given_bits(&self, sketch: &Program) -> Bits {
        let given = match (self, sketch) {
            (Program::Rules(own), Program::Rules(given)) => {
                let unkept = |(place, given): (usize, &Pass)| match own.passes.get(place) {
                    Some(own) if !own.clauses().is_empty() => unkept_bits(own.clauses(), given.clauses()),
                    Some(own) if own.terms().zip(given.terms()).all(|(own, given)| own.fills(given)) => 0.0,
                    _ => given.bits(),
                };
                sketch.bits() - given.passes.iter().enumerate().map(unkept).sum::<Bits>()
            }
            (Program::Stack(own), Program::Stack(given)) => {
                let is_kept = own.terms().count() == given.terms().count()
                    && own.terms().zip(given.terms()).all(|(own, given)| own.fills(given));
                if is_kept { sketch.bits() } else { 0.0 }
            }
            (Program::Viewed(own), Program::Viewed(given)) => own.program.given_bits(&given.program),
            _ => 0.0,
        };
        given.min(self.bits()).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;

    fn clauses(text: &str) -> Vec<Clause> {
        let Program::Rules(rules) = written(text) else { unreachable!() };
        rules.passes[0].clauses().to_vec()
    }

    #[test]
    fn a_clause_takes_what_the_sketch_gives_and_keeps_the_rest() {
        let found = &clauses("for each blob where color = red: paint ray(east) in grey")[0];
        let cases = [
            ("where isSolid: paint ray(?) in ?", Some("where isSolid: paint ray(east) in grey")),
            ("where isSolid and ?: paint ?", Some("where isSolid and color = red: paint ray(east)")),
            ("where ?: paint ? in pink within input", Some("where color = red: paint ray(east) in pink within input")),
            ("where ?: paint ray(west) in ?", None),
            ("where ?: paint beam(?) in ?", None),
        ];
        for (sketched, wanted) in cases {
            let clause = |text: &str| clauses(&format!("for each blob {text}")).remove(0);
            assert_eq!(found.conformed(&clause(sketched)), wanted.map(clause), "{sketched}");
        }
    }

    #[test]
    fn a_named_action_gets_its_clause_before_an_open_stroke_does() {
        let found = clauses(
            "for each blob: paint ray(east)\nunder that, for each blob: paint halo\nunder that, for each dot: paint halo",
        );
        let sketched = clauses("for each blob: paint ?\nunder that, for each blob: paint ray(?)");
        assert_eq!(places(&found, &sketched), [Some(1), Some(0), None]);
    }

    #[test]
    fn only_what_is_kept_counts_as_given() {
        let sketch = written("for each blob where area > 3: paint ray(?)");
        let given = |text: &str| written(text).given_bits(&sketch);
        assert_eq!(given("for each blob where area > 3: paint ray(east)"), sketch.bits());
        assert!(given("for each blob: paint ray(east)") < sketch.bits() / 2.0);
    }
}
