//! How far the bank reaches: given the exact values of a written program's part, does it find a term as good?

use std::rc::Rc;

use crate::grid::{Task, Vector};
use crate::primitives::actions::Holds;
use crate::program::Program;
use crate::program::prior::{Context, Prior, Production};
use crate::program::rules::{Canvas, Clause, Extraction, Pass, Selection};
use crate::program::term::{Items, Node, Reader, Term};
use crate::search::bank::{Bank, Means, Sources};
use crate::search::holes::{self, Example, Place, Sense, Specification};
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::Fact;
use crate::work::{Meter, Ticks};

/// What a bank may hold, its readers too, is a quarter of this.
const ALLOWANCE: usize = 8 << 30;

/// A test, an ink, a slot's term, a stroke that has no slots, or a term of a canvas.
pub(crate) struct Part {
    pub term: Term,
    /// The items for which its value matters.
    selection: Selection,
    context: Context,
    sense: Sense,
}

pub(crate) struct Attempt {
    pub matches: Vec<Term>,
    /// Whether one of them has the part's values on the test inputs.
    pub is_right: bool,
    /// The part's length under the prior.
    pub bits: Option<Bits>,
    pub evaluated: usize,
    pub bytes: usize,
    pub ticks: Ticks,
    /// Without the work of reading the grammar, which a search does once for many holes.
    pub searching: Ticks,
}

/// Those of the first pass, without constants and bare actions. Programs that are not rules have none.
pub(crate) fn of_first_pass(program: &Program) -> Vec<Part> {
    let (Program::Rules(rules), mut parts) = (program, Vec::new()) else { return Vec::new() };
    let Some(pass) = rules.passes.first() else { return parts };
    pass.clauses().iter().for_each(|clause| of_clause(clause, &mut parts));
    pass.extraction().into_iter().for_each(|extraction| of_extraction(extraction, &mut parts));
    if let Pass::Start(canvas @ (Canvas::Blank { .. } | Canvas::Picture(_))) = pass {
        let whole = Selection { items: Items::whole_grid(), tests: Vec::new() };
        parts.extend(canvas.terms().into_iter().map(|term| Part::new(term, &whole, Context::ANYWHERE, Sense::Exact)));
    }
    let is_bare =
        |term: &Term| matches!(term.node(), Node::Draw(..) | Node::Variable(_)) && term.node().parts().is_empty();
    let mut kept: Vec<Part> = Vec::new();
    for part in parts.into_iter().filter(|part| !part.term.is_constant() && !is_bare(&part.term)) {
        if !kept.iter().any(|it| it.term == part.term && it.selection == part.selection) {
            kept.push(part);
        }
    }
    kept
}

fn of_tests(Selection { items, tests }: &Selection, parts: &mut Vec<Part>) {
    for test in tests {
        let others =
            Selection { items: items.clone(), tests: tests.iter().filter(|it| *it != test).cloned().collect() };
        parts.push(Part::new(test, &others, Context::of_clause("test"), Sense::Exact));
    }
}

fn of_extraction(Extraction { selection, winner, assembly }: &Extraction, parts: &mut Vec<Part>) {
    of_tests(selection, parts);
    let orders = winner.iter().chain(&assembly.order).map(|order| &order.term);
    parts.extend(orders.map(|term| Part::new(term, selection, Context::ANYWHERE, Sense::Exact)));
}

fn of_clause(Clause { selection, stroke, ink, clip, order, .. }: &Clause, parts: &mut Vec<Part>) {
    of_tests(selection, parts);
    let mut add = |term: &Term, context, sense| parts.push(Part::new(term, selection, context, sense));
    let painted = if ink.is_some() { Sense::Cells } else { Sense::Colors };
    match stroke.node() {
        Node::Draw(action, terms) => {
            for (slot, term) in action.slots.iter().zip(terms).filter_map(|(slot, it)| Some((slot, it.as_ref()?))) {
                let sense = match slot.holds {
                    Holds::Region => Sense::Cells,
                    Holds::Picture if term.ty() == Type::PICTURE => Sense::Colors,
                    _ => Sense::Exact,
                };
                add(term, Context::new(Production::Draw(*action), slot.name), sense);
            }
        }
        _ => add(stroke, Context::of_clause("stroke"), painted),
    }
    ink.iter().for_each(|ink| add(ink, Context::of_clause("ink"), Sense::Exact));
    clip.iter().for_each(|clip| add(clip, Context::of_clause("clip"), Sense::Cells));
    order.iter().for_each(|order| add(&order.term, Context::ANYWHERE, Sense::Exact));
}

impl Part {
    fn new(term: &Term, selection: &Selection, context: Context, sense: Sense) -> Part {
        Part { term: term.clone(), selection: selection.clone(), context: context.about(&selection.items), sense }
    }

    /// With one bank that is given the means of each of `rounds`, until a match is right.
    pub fn attempt(&self, program: &Program, task: &Task, prior: &Prior, rounds: &[Means]) -> Option<Attempt> {
        let (Program::Rules(rules), items) = (program, &self.selection.items) else { return None };
        let readers: Rc<[Reader]> = task.givens().map(|it| Reader::new(it, rules.background.of(it.input))).collect();
        let (shown, selected) = (task.demonstrations().len(), |reader: &Reader| self.selection.passing(reader));
        let mut bank = Bank::new(readers.clone(), shown, Sources::of(Rc::new(prior.given(task))));
        let (kind, ty) = (bank.kind(items), if self.sense == Sense::Exact { self.term.ty() } else { Type::PICTURE });
        let mut examples = Vec::new();
        for (reader, range) in readers.iter().zip(bank.ranges(kind)) {
            let example = |item| Example { item: range.start + item, allowed: [self.value(reader, item)][..].into() };
            examples.extend(selected(reader).into_iter().map(example));
        }
        let (wanted, mut meter) = (Specification::new(ty, self.sense, examples), Meter::new(Ticks::MAX, ALLOWANCE));
        let agrees = |term: &Term, reader: &Reader| {
            let key =
                |fact: Fact| self.sense.key(reader, ty, if ty == Type::TRUTH { (fact == 1).into() } else { fact });
            selected(reader).into_iter().all(|it| key(reader.column(items, term)[it]) == key(self.value(reader, it)))
        };
        let (place, mut matches, mut is_right) = (Place { kind, context: self.context }, Vec::new(), false);
        for &means in rounds {
            matches = holes::meet(&mut bank, place, &wanted, &selected, means, &mut meter);
            is_right = matches.iter().any(|it| readers.iter().all(|reader| agrees(&it.term, reader)));
            // Checking is not the bank's work.
            readers.iter().for_each(|reader| _ = reader.take_effort());
            if is_right {
                break;
            }
        }
        Some(Attempt {
            is_right,
            bits: bank.prior().term_bits(self.context, &self.term),
            matches: matches.into_iter().map(|it| it.term).collect(),
            evaluated: bank.evaluated(),
            bytes: bank.bytes() + readers.iter().map(Reader::bytes).sum::<usize>(),
            ticks: meter.done(),
            searching: bank.spent(&meter).work,
        })
    }

    fn value(&self, reader: &Reader, item: usize) -> Fact {
        let fact = reader.column(&self.selection.items, &self.term)[item];
        match self.term.ty() {
            Type::TRUTH => (fact == 1).into(),
            // A list of strokes counts as the one picture that they paint.
            ty if ty.depth > 0 && self.sense != Sense::Exact => {
                reader.interned.fact((Vector::ZERO, holes::painted(reader, ty, fact)).into())
            }
            _ => fact,
        }
    }
}
