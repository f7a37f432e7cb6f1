//! Built strokes: one that is nearly right is given to a function, has an inner part read off anew, or is cut down to
//! a picture. Whatever then explains more is built on in turn.

use rustc_hash::FxHashSet;

use super::figures::edge_origins;
use super::{Sightings, cutting};
use crate::grid::Mask;
use crate::program::prior::{Context, Menu, Production};
use crate::program::rules::{Clause, Reach, Selection};
use crate::program::term::{Node, Term};
use crate::search::rules::audition::{Audition, Mark, Needs};
use crate::search::rules::slots::draft::Draft;
use crate::search::rules::slots::solver::{Effort, Solver};
use crate::search::{Shortlist, by_price, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{Type, Value};
use crate::work::Ticks;

tunable! {
    /// What a spoilt cell counts against a stroke that is to be cut down. Against any other it counts two.
    const AMPLE_SPOILING: f32 = 0.2;
    /// Strokes go by their price and this, for each cell that they explain.
    const BUILT_BASE_BITS: Bits = 40.0;
    /// The parts of the work that is left for rating the likeliest strokes, for building on one, and for one audition.
    const SEEDING: f64 = 0.15;
    const ONE_BUILDING: f64 = 0.3;
    const ONE_AUDITION: f64 = 0.1;
    /// The pictures that are tried as a function's other argument.
    const OPERANDS: usize = 8;
    /// The same in a slot of an action that the sketch names.
    const NAMED_PICTURES: usize = 60;
    /// The holes in one stroke that are solved.
    const SOLVED: usize = 3;
    /// Building does not begin without the work to rate so many strokes.
    const LEAST_RATINGS: Ticks = 300;
}
/// The strokes in each list. Building on one takes a part of the work that is left, so more would not have a turn.
const KEPT: usize = 6;
/// For a number, and twice as many as for directions.
const USUAL_CONSTANTS: usize = 32;

pub(super) fn built(solver: &mut Solver, _: &mut Sightings, borne_out: &[Term], strokes: &mut Vec<Term>) {
    let (problem, vocabulary) = (solver.problem, solver.vocabulary);
    let rating_ticks = 10_000 + 1000 * vocabulary.shown as Ticks;
    if solver.left() < *LEAST_RATINGS * rating_ticks {
        return;
    }
    let said: Vec<Term> = problem.outline.pictures(&vocabulary.items).cloned().collect();
    let (hole, most) = (vocabulary.hole(problem, stroke_context(), Type::PICTURE), solver.left() / rating_ticks);
    let is_open = problem.outline.strokes(&vocabulary.items).is_open;
    let most = if is_open { (*SEEDING * most as f64) as usize } else { 1 };
    let likeliest = vocabulary.likeliest(problem, hole, most, solver.meter);
    let operands = solver.likeliest(Context::ANYWHERE, Type::PICTURE, *OPERANDS);
    let mut builder = Builder {
        audition: Audition::new(problem, &problem.goals, &vocabulary.items),
        operands: operands.iter().map(|it| it.term.clone()).chain(said.iter().take(*OPERANDS).cloned()).collect(),
        best: [Shortlist::new(KEPT), Shortlist::new(KEPT)],
        is_open,
        solver,
    };
    let sketched = problem.outline.clauses_on(&vocabulary.items).filter_map(|clause| emptied(&clause.stroke));
    let seeds: Vec<Term> = borne_out.iter().chain(&said).chain(&*strokes).cloned().chain(likeliest).collect();
    let best = borne_out.first().filter(|stroke| stroke.ty() == Type::PICTURE && is_open);
    builder.climb(seeds, sketched.chain(best.cloned()).collect());
    strokes.extend(builder.best[0].iter().filter(|it| !strokes.contains(it)).cloned().collect::<Vec<_>>());
}

fn has_open_clip(clause: &Clause) -> bool {
    clause.clip.iter().any(Term::has_holes)
}

/// An action with holes, without the slots that have those. `None` if it cannot do without.
fn emptied(stroke: &Term) -> Option<Term> {
    let (Node::Draw(action, terms), true) = (stroke.node(), stroke.has_holes()) else { return None };
    let whole = |term: &Option<Term>| term.clone().filter(|term| !term.has_holes());
    Term::try_from(Node::Draw(*action, terms.iter().map(whole).collect())).ok()
}

fn stroke_context() -> Context {
    Context::of_clause("stroke")
}

struct Builder<'a, 's, 'm> {
    solver: &'a mut Solver<'s, 'm>,
    audition: Audition<'s>,
    /// Whether a stroke may be any, and not only one of the actions that the sketch names.
    is_open: bool,
    operands: Vec<Term>,
    /// Those that explain most for their price, and the same if spoiling counts for little.
    best: [Shortlist<Term>; 2],
}

impl Builder<'_, '_, '_> {
    /// Builds on the `first` strokes, and then on the best so far, for as long as there is work.
    fn climb(&mut self, seeds: Vec<Term>, first: Vec<Term>) -> Option<()> {
        for seed in &seeds {
            if seed.ty() == Type::PICTURE && (self.is_open || self.named(seed).is_some()) {
                self.rated(seed)?;
            }
        }
        first.iter().try_for_each(|stroke| self.build_on(stroke))?;
        let mut done = FxHashSet::from_iter(first);
        for list in [0, 0, 1].into_iter().cycle().take(6 * KEPT) {
            let next = self.best[list].iter().find(|stroke| done.insert((*stroke).clone())).cloned();
            next.map_or(Some(()), |stroke| self.build_on(&stroke))?;
        }
        Some(())
    }

    /// The one clause that is sought and has the action of `stroke`.
    fn named(&self, stroke: &Term) -> Option<&Clause> {
        let Node::Draw(action, _) = stroke.node() else { return None };
        let has_it = |it: &&Clause| it.has_holes() && matches!(it.stroke.node(), Node::Draw(own, _) if own == action);
        self.solver.problem.outline.clauses_on(&self.solver.vocabulary.items).find(has_it)
    }

    /// `stroke` with what the sketch says of its clause.
    fn clause(&self, stroke: Term) -> Clause {
        let items = &self.solver.vocabulary.items;
        let mut open = self.solver.problem.outline.clauses_on(items).filter(|it| it.stroke.is_hole());
        let only = open.next().filter(|it| !it.is_wide_open() && open.next().is_none());
        let is_sole = self.solver.problem.outline.clause_count() == Some(1);
        match self.named(&stroke).or(only).filter(|it| is_sole && it.selection.items == *items) {
            Some(sought) => Clause { stroke, ..sought.clone() },
            None => {
                let selection = Selection { items: items.clone(), tests: vec![Term::hole(Type::TRUTH)] };
                Clause::new(selection, stroke, Some(Term::hole(Type::COLOR)), Reach::All)
            }
        }
    }

    /// The cells that `marks` explain, less those that they spoil at this weight. A test may shut out the harmful ones.
    fn merit(&self, stroke: &Term, marks: &[Mark], spoiling: f32) -> f32 {
        let is_choosy = self.clause(stroke.clone()).selection.tests.iter().any(Term::has_holes);
        let net = |right: &Mask, spoilt: &Mask| right.count() as f32 - spoiling * spoilt.count() as f32;
        let of_grid = |marks: &[Mark]| {
            let drawing = marks.iter().filter(|it| !is_choosy || net(&it.right, &it.spoilt) > 0.0);
            let (right, spoilt) =
                drawing.fold((Mask::EMPTY, Mask::EMPTY), |(right, spoilt), it| (right | it.right, spoilt | it.spoilt));
            net(&right, &spoilt)
        };
        self.audition.ranges.iter().map(|range| of_grid(&marks[range.clone()])).sum()
    }

    /// Keeps `stroke` if it is among the best. `None` if the work has run out.
    fn rated(&mut self, stroke: &Term) -> Option<Vec<Mark>> {
        let marks = self.audition.marks(&[self.clause(stroke.clone())]);
        for (list, spoiling) in [2.0, *AMPLE_SPOILING].into_iter().enumerate() {
            let merit = self.merit(stroke, &marks, spoiling);
            let bits = (*BUILT_BASE_BITS + stroke.bits()) / merit;
            if merit > 0.0 && bits < self.best[list].bar() {
                self.best[list].offer(bits, hash_of(&marks), || stroke.clone());
            }
        }
        self.solver.spend(2000 + 100 * marks.len() as Ticks).then_some(marks)
    }

    fn build_on(&mut self, stroke: &Term) -> Option<()> {
        let (marks, floor) = (self.rated(stroke)?, ((1.0 - *ONE_BUILDING) * self.solver.left() as f64) as Ticks);
        let (own, mut hopeful) = (self.merit(stroke, &marks, 2.0).max(0.0), Vec::new());
        if self.is_open || self.named(stroke).is_some_and(has_open_clip) {
            let cuts = cutting::cut_down(self.solver, stroke, &marks, *BUILT_BASE_BITS + stroke.bits())?;
            cuts.iter().try_for_each(|cut| self.rated(cut).map(drop))?;
        }
        let calls = if self.is_open { self.calls_on(stroke) } else { Vec::new() };
        let others = self.with_other_pictures(stroke).into_iter().map(|it| (it, None));
        // Vectors are too many to try, and `place` has a witness of its own.
        let sketches = stroke.opened().into_iter().filter(|it| it.holes() != [Type::VECTOR]);
        for (sketch, constants) in sketches.map(|it| (it, None)).chain(others).chain(calls) {
            if self.solver.left() <= floor {
                break;
            }
            let Some(&ty) = sketch.holes().first() else {
                self.rated(&sketch)?;
                continue;
            };
            let mut constants = constants
                .unwrap_or_else(|| self.audition.constants(ty, (*ONE_AUDITION * self.solver.left() as f64) as Ticks));
            constants.truncate(if ty == Type::DIRECTIONS { USUAL_CONSTANTS / 2 } else { USUAL_CONSTANTS });
            let clause = self.clause(sketch.clone());
            let filled = |it: &Term| Some(vec![Clause { stroke: fill(&sketch, it)?, ..clause.clone() }]);
            let needs = self.audition.needs(ty, &constants, filled, self.solver.meter)?;
            hopeful.extend((needs.merit as f32 > own && !needs.greedy.is_empty()).then_some((sketch, ty, needs)));
        }
        let price = |(sketch, _, needs): &(Term, Type, Needs)| (*BUILT_BASE_BITS + sketch.bits()) / needs.merit as f32;
        for (sketch, ty, needs) in by_price(hopeful, price).into_iter().take(*SOLVED) {
            self.solve(&sketch, ty, needs)?;
        }
        Some(())
    }

    fn solve(&mut self, sketch: &Term, ty: Type, needs: Needs) -> Option<()> {
        let contexts = self.solver.problem.bank().prior().holes_in(stroke_context(), sketch);
        let context = contexts.first().copied().unwrap_or(Context::ANYWHERE);
        // Only what would explain nearly all is worth a long search.
        let effort =
            if 4 * needs.merit >= 3 * self.solver.problem.changed_cells() { Effort::Full } else { Effort::LookUp };
        for mut examples in needs.into_examples() {
            // The solver knows only values.
            examples.iter_mut().for_each(|example| example.allowed.retain(|fact| *fact != UNDEFINED));
            examples.retain(|example| !example.allowed.is_empty());
            if examples.is_empty() {
                continue;
            }
            let solutions = self.solver.solve_slot(context, ty, &examples, &origins(sketch), effort);
            for stroke in solutions.iter().filter_map(|it| fill(sketch, &it.column.term)) {
                self.rated(&stroke)?;
            }
            if solutions.iter().any(|it| it.is_complete) {
                break;
            }
        }
        Some(())
    }

    /// `stroke` with another picture in one slot of its action.
    fn with_other_pictures(&mut self, stroke: &Term) -> Vec<Term> {
        let (Node::Draw(action, terms), mut all) = (stroke.node(), Vec::new()) else { return Vec::new() };
        for slot in (0..terms.len()).filter(|&slot| action.slots[slot].holds.ty() == Type::PICTURE) {
            let most = if self.named(stroke).is_some() { *NAMED_PICTURES } else { *OPERANDS };
            let pictures = self.solver.likeliest(Draft::new(*action).context(slot), Type::PICTURE, most);
            all.extend(pictures.iter().filter_map(|it| stroke.with_slot(slot, it.term.clone())));
        }
        all
    }

    /// The calls of functions on `stroke`, the likeliest first. Each has a picture as its other argument, or else a
    /// hole, with the function's own constants if it has any.
    fn calls_on(&self, stroke: &Term) -> Vec<(Term, Option<Vec<Fact>>)> {
        let (problem, mut calls) = (self.solver.problem, Vec::new());
        let context = stroke_context().about(&self.solver.vocabulary.items);
        let productions = problem.bank().prior().productions(context, Menu::Term(Type::PICTURE));
        for &(production, chance) in productions.iter() {
            let Production::Call(function, 0) = production else { continue };
            let types: Vec<Type> = function.arguments.iter().map(|ty| ty.in_terms()).collect();
            let lists = match types[..] {
                _ if !problem.outline.repertoire.has(function.name()) => continue,
                [Type::PICTURE] => vec![vec![stroke.clone()]],
                [Type::PICTURE, Type::PICTURE] => {
                    let both = |it: &Term| [vec![stroke.clone(), it.clone()], vec![it.clone(), stroke.clone()]];
                    self.operands.iter().flat_map(both).collect()
                }
                [Type::PICTURE, ty] if ty != Type::VECTOR => vec![vec![stroke.clone(), Term::hole(ty)]],
                _ => continue,
            };
            let packed = |value: &Value| fact::packed(value).map(|it| it.1);
            let constants = function.constants.filter(|_| types.last() == Some(&Type::INT));
            let constants: Option<Vec<Fact>> =
                constants.map(|constants| constants().iter().filter_map(packed).collect());
            // A hole takes about as long as four pictures.
            let effort = f32::from(function.effort) * (lists.len() as f32 + 4.0 * types.len() as f32 - 4.0);
            let terms = lists
                .into_iter()
                .filter_map(|arguments| Term::try_from(Node::Call { function, layers: 0, arguments }).ok());
            calls.extend(terms.map(|term| (effort / chance, term, constants.clone())));
        }
        by_price(calls, |it| it.0).into_iter().map(|(_, term, constants)| (term, constants)).collect()
    }
}

fn fill(sketch: &Term, filler: &Term) -> Option<Term> {
    sketch.filled(&mut |_| filler.clone())
}

/// What the slot that is the hole of `sketch` may be measured from.
fn origins(sketch: &Term) -> Vec<Term> {
    let Node::Draw(action, terms) = sketch.node() else { return Vec::new() };
    let draft = Draft { terms: terms.iter().cloned().chain([None]).collect(), ..Draft::new(*action) };
    terms.iter().position(|term| term.iter().any(Term::is_hole)).map_or(Vec::new(), |slot| edge_origins(&draft, slot))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;
    use crate::program::rules::Pass;
    use crate::search::rules::outline::Outline;
    use crate::search::rules::tests::{clauses, dreamed, first_problem};
    use crate::search::rules::vocabulary;
    use crate::search::rules::width::Width;
    use crate::work::{Meter, TICKS_PER_MILLISECOND};

    /// Asserts that what is built on `borne_out` for the hole of `sketched` has a stroke that paints as `truth` does.
    #[track_caller]
    fn builds(sketched: &str, borne_out: &str, truth: &str) {
        let text = |stroke: &str| format!("for each blob: paint {stroke} in grey on the background");
        let (dream, clause) = (dreamed(&text(truth)), |stroke: &str| clauses(&text(stroke)).remove(0));
        let problem =
            first_problem(&dream.task).within(Outline { clauses: vec![clause(sketched)], ..Outline::default() });
        let (mut meter, mut strokes) = (Meter::new(Ticks::MAX, usize::MAX), Vec::new());
        let vocabularies = vocabulary::all(&problem, Width::new(4), 1, &mut meter);
        let mut solver = Solver::new(&problem, &vocabularies[0], &mut meter);
        solver.allow(300 * TICKS_PER_MILLISECOND, 0);
        built(&mut solver, &mut Sightings::default(), &[clause(borne_out).stroke], &mut strokes);
        let painted = |stroke: &Term| -> Vec<Option<Grid>> {
            let pass = Pass::Paint(vec![Clause { stroke: stroke.clone(), ..clause(truth) }]);
            problem.readers[..problem.demonstrations].iter().map(|reader| pass.apply(reader)).collect()
        };
        let texts: Vec<String> = strokes.iter().map(Term::to_string).collect();
        assert!(strokes.iter().any(|stroke| painted(stroke) == painted(&clause(truth).stroke)), "{texts:#?}");
    }

    #[test]
    fn a_stroke_is_given_to_a_function_whose_other_argument_is_read_off() {
        let inner = "shift(boxMiddle, (2, 1))";
        builds("?", inner, &format!("grow({inner}, gridHalf(horizontal))"));
    }

    #[test]
    fn an_inner_part_is_read_off_anew() {
        let stroke = |by| format!("grow(shift(boxMiddle, steps(east, {by})), vertical)");
        builds("?", &stroke("2"), &stroke("width"));
    }

    #[test]
    fn a_stroke_that_paints_too_much_is_cut_down() {
        let ample = "repeat(halo, (1, 2), count: 2)";
        builds("?", ample, &format!("except({ample}, beam(east))"));
    }

    #[test]
    fn the_slots_of_a_named_action_are_opened_one_after_another() {
        builds("box(top: ?, left: ?, right: ?)", "it", "box(top: top - 1, left: left - 1, right: right + 1)");
    }
}
