//! The witness of `repeat` and `spread`, on the item or on a stroke that the outputs bear out: slots are opened one or two
//! at a time, for as long as that explains more.

use rustc_hash::FxHashSet;

use super::Sightings;
use super::groups::{is_confirmed, selected};
use super::trying::Sketch;
use crate::primitives::Named;
use crate::primitives::actions::{Action, Holds};
use crate::primitives::known::{repeat, spread};
use crate::program::term::{Node, Term};
use crate::search::by_price;
use crate::search::rules::slots::draft::{Case, Draft, clip_of};
use crate::search::rules::slots::solver::{Effort, Solver};
use crate::tuning::tunable;

tunable! {
    /// How many choices of slots are solved from one draft.
    const BRANCHES: usize = 2;
    const QUICK_OPENINGS: usize = 3;
}

/// The slots that are opened first, the quickest to try first. One alone seldom stops a constructor from drawing far
/// too much.
const REPEAT_OPENINGS: &[&[usize]] = {
    use repeat::{ACTION, COUNT, GROWTH, STEP, UNTIL};
    &[&[STEP], &[STEP, COUNT], &[STEP, GROWTH], &[STEP, UNTIL], &[STEP, clip_of(ACTION)]]
};
const SPREAD_OPENINGS: &[&[usize]] = {
    use spread::{ACTION, EVERY, STEPS, THROUGH, TO, WAYS};
    &[&[EVERY], &[WAYS, STEPS], &[WAYS, EVERY], &[WAYS, THROUGH], &[WAYS, TO], &[WAYS, clip_of(ACTION)]]
};

pub(super) fn repeats(solver: &mut Solver, sightings: &mut Sightings, borne_out: &[Term], strokes: &mut Vec<Term>) {
    Climb { solver, sightings, strokes, seen: FxHashSet::default() }.start(repeat::ACTION, REPEAT_OPENINGS, borne_out);
}

pub(super) fn spreads(solver: &mut Solver, sightings: &mut Sightings, borne_out: &[Term], strokes: &mut Vec<Term>) {
    Climb { solver, sightings, strokes, seen: FxHashSet::default() }.start(spread::ACTION, SPREAD_OPENINGS, borne_out);
}

/// The strokes of the sketch, with their holes read off. One that was nearly right has each slot opened in turn.
pub(super) fn sketched(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let mut openings = Vec::new();
    for clause in solver.problem.outline.clauses_on(&solver.vocabulary.items) {
        let Node::Draw(action, terms) = clause.stroke.node() else { continue };
        let mut draft = Draft::new(*action);
        let whole = |term: &Option<Term>| term.clone().filter(|term| !term.has_holes());
        draft.terms = terms.iter().chain([&clause.clip]).map(whole).collect();
        let (selected, slots) = (selected(solver, clause), 0..terms.len());
        let holes: Vec<usize> = slots.clone().filter(|&slot| terms[slot] != draft.terms[slot]).collect();
        let (all, merit) = match clause.has_holes() {
            true => (vec![holes], 0),
            false => {
                let own = Sketch::new(solver, sightings, &draft).tried(&[]).map_or(0, |tried| tried.merit);
                (slots.map(|slot| vec![slot]).collect(), own)
            }
        };
        for slots in all.into_iter().filter(|slots| Sketch::can_try(&draft, slots)) {
            let mut draft = draft.clone();
            slots.iter().for_each(|&slot| draft.terms[slot] = None);
            let mut sketch = Sketch::new(solver, sightings, &draft);
            sketch.selected.clone_from(&selected);
            let tried = sketch.tried(&slots).filter(|tried| tried.merit > merit);
            openings.extend(tried.map(|tried| (tried, draft, slots)));
        }
    }
    for (tried, draft, slots) in by_price(openings, |it| 1.0 / it.0.merit as f32) {
        solver.encourage(tried.merit, sightings.drawn_cells());
        strokes.extend(tried.solved(&draft, &slots, solver).iter().filter_map(Draft::stroke));
    }
}

struct Climb<'a, 's, 'm> {
    solver: &'a mut Solver<'s, 'm>,
    sightings: &'a mut Sightings,
    strokes: &'a mut Vec<Term>,
    seen: FxHashSet<Term>,
}

impl Climb<'_, '_, '_> {
    fn start(&mut self, constructor: Named<Action>, openings: &[&[usize]], borne_out: &[Term]) {
        // Slower openings wait until the quicker ones have been tried on every source.
        for openings in [&openings[..1], &openings[1..*QUICK_OPENINGS], &openings[*QUICK_OPENINGS..]] {
            for source in [Term::it()].iter().chain(borne_out) {
                let draft = Draft::new(constructor).with(0, source.clone());
                let openings = openings.iter().map(|slots| slots.to_vec()).collect();
                self.open(&draft, openings, self.solver.worthwhile(self.sightings.drawn_cells()));
            }
        }
    }

    /// Solves those of `openings` that do most, if they beat `merit`, and goes on from there.
    fn open(&mut self, draft: &Draft, openings: Vec<Vec<usize>>, merit: i32) {
        let (all, mut sketch, mut better) =
            (self.sightings.drawn_cells(), Sketch::new(self.solver, self.sightings, draft), Vec::new());
        for slots in openings {
            let Some(tried) = sketch.tried(&slots) else { break };
            let is_perfect = tried.merit >= all;
            better.extend((tried.merit > merit && is_confirmed(sketch.solver, &tried.cases)).then_some((tried, slots)));
            if is_perfect {
                break;
            }
        }
        for (tried, slots) in by_price(better, |(tried, slots)| (10.0 + slots.len() as f32) / tried.merit as f32)
            .into_iter()
            .take(*BRANCHES)
        {
            self.solver.encourage(tried.merit, all);
            for filled in tried.solved(draft, &slots, self.solver) {
                self.go_on(filled);
            }
        }
    }

    fn go_on(&mut self, draft: Draft) {
        let Some(stroke) = draft.stroke().filter(|stroke| self.seen.insert(stroke.clone())) else { return };
        self.strokes.push(stroke);
        let Some(tried) = Sketch::new(self.solver, self.sightings, &draft).tried(&[]) else { return };
        self.strokes.extend(inked(self.solver, self.sightings, &draft, &tried.cases));
        if tried.merit < self.sightings.drawn_cells() {
            let is_open = |&slot: &usize| draft.terms[slot].is_none() && draft.slot_at(slot).holds != Holds::Colors;
            self.open(&draft, (0..draft.terms.len()).filter(is_open).map(|slot| vec![slot]).collect(), tried.merit);
        }
    }
}

/// The strokes of `draft` with a cycle of inks, if the items of `cases` show one.
pub(super) fn inked(solver: &mut Solver, sightings: &mut Sightings, draft: &Draft, cases: &[Case]) -> Vec<Term> {
    let Some(slot) = draft.action.slots.iter().position(|slot| slot.holds == Holds::Colors) else { return Vec::new() };
    let cases = Sketch::new(solver, sightings, draft).with_cycles(cases, slot);
    // One ink is the clause's business.
    if cases.iter().all(|case| case.ways[0].facts[slot] <= 15) || !is_confirmed(solver, &cases) {
        return Vec::new();
    }
    let inked = Draft { cases, ..draft.clone() }.filled(&[slot], &|_, _| Vec::new(), Effort::Full, solver);
    inked.iter().filter_map(Draft::stroke).collect()
}
