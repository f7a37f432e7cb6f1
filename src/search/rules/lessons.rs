//! What the searches on one task hand on to later ones: good clauses, and strokes that witnesses read off the outputs.
//!
//! These are terms and not their values, so they take little memory and hold on any of the task's grids. A later search
//! tries them whatever their price, and stocks its vocabulary and its bank with their parts.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::program::rules::Clause;
use crate::program::term::{Items, Node, Term};
use crate::search::Shortlist;
use crate::tuning::tunable;
use crate::value::bits::Bits;

tunable! {
    const MOST_CLAUSES: usize = 16;
    const MOST_STROKES: usize = 32;
}

/// Each goes by its price, over the share of the changed cells that it explained.
pub(super) struct Lessons {
    clauses: Shortlist<Clause>,
    strokes: Shortlist<(Items, Term)>,
}

impl Default for Lessons {
    fn default() -> Lessons {
        Lessons { clauses: Shortlist::new(*MOST_CLAUSES), strokes: Shortlist::new(*MOST_STROKES) }
    }
}

impl Lessons {
    pub fn note_clause(&mut self, clause: &Clause, bits: Bits, share: f32) {
        if share > 0.0 {
            self.clauses.offer(bits / share, (&clause.selection.items, &clause.stroke), || clause.clone());
        }
    }

    pub fn note_stroke(&mut self, items: &Items, stroke: &Term, share: f32) {
        self.strokes.offer(stroke.bits() / share, (items, stroke), || (items.clone(), stroke.clone()));
    }

    /// The kinds of item of the good clauses, the best first.
    pub fn kinds(&self) -> IndexSet<Items, FxBuildHasher> {
        self.clauses.iter().map(|clause| clause.selection.items.clone()).collect()
    }

    fn clauses_on(&self, items: &Items) -> impl Iterator<Item = &Clause> {
        self.clauses.iter().filter(move |clause| clause.selection.items == *items)
    }

    pub fn strokes(&self, items: &Items) -> IndexSet<Term, FxBuildHasher> {
        let read = self.strokes.iter().filter(|(kind, _)| kind == items).map(|(_, stroke)| stroke);
        self.clauses_on(items).map(|clause| &clause.stroke).chain(read).cloned().collect()
    }

    /// What the good clauses on these items compute, down to the terms in their slots and tests.
    pub fn terms(&self, items: &Items) -> IndexSet<Term, FxBuildHasher> {
        let mut terms = IndexSet::default();
        self.clauses_on(items).flat_map(Clause::terms).for_each(|term| add_with_parts(term, &mut terms));
        terms
    }
}

fn add_with_parts(term: &Term, terms: &mut IndexSet<Term, FxBuildHasher>) {
    let is_operator = matches!(term.node(), Node::Compare(..) | Node::Not(_) | Node::And(..) | Node::Or(..));
    if !term.is_constant() && !is_operator {
        terms.insert(term.clone());
    }
    // Below other nodes the item may be another.
    if is_operator || matches!(term.node(), Node::Draw(..) | Node::Call { .. } | Node::Table(..)) {
        term.node().parts().into_iter().for_each(|part| add_with_parts(part, terms));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;
    use crate::program::Program;

    #[test]
    fn a_clause_teaches_its_stroke_and_the_terms_about_its_own_items() {
        let text = "for each blob where area > 2: paint slid(toward(nearest otherItem[height = 1])) in red";
        let Program::Rules(rules) = written(text) else { panic!("these are rules") };
        let (mut lessons, blob) = (Lessons::default(), Items::named("blob"));
        lessons.note_clause(&rules.passes[0].clauses()[0], 40.0, 0.5);
        let terms: Vec<String> = lessons.terms(&blob).iter().map(Term::to_string).collect();
        let way = "toward(nearest otherItem[height = 1])";
        assert_eq!(terms, ["area", "it", &format!("slid({way})"), way]);
        assert_eq!((lessons.strokes(&blob).len(), lessons.strokes(&Items::named("cell")).len()), (1, 0));
    }
}
