//! The agenda with made-up visits, which cost what their levels say.

use super::*;
use crate::scene::Background;

const FIRST_WORK: Ticks = 10 * TICKS_PER_MILLISECOND;

fn child(branch: Branch, key: u64) -> Child {
    let sketch = Rules { background: Background::Commonest, passes: Vec::new() }.into();
    Child { sketch, branch, key, outlook: key as Bits }
}

fn cost(turn: &Turn) -> Ticks {
    (FIRST_WORK as f64 * 2f64.powf(f64::from(turn.level) / 2.0)) as Ticks
}

/// Spends `work`, and returns each visit. The bare sketch has twenty children in every other branch.
fn play(agenda: &Agenda, mut work: Ticks, ending: impl Fn(&Turn) -> Ending) -> Vec<Turn> {
    agenda.plant(child(Branch::Bare, 0));
    let (mut turns, mut allotment) = (Vec::new(), 0.0);
    while let Some(turn) = agenda.take(&mut allotment, work) {
        let branches = Branch::ALL
            .into_iter()
            .filter(|it| turn.branch == Branch::Bare && ![Branch::Given, Branch::Bare].contains(it));
        let children = branches.flat_map(|branch| (0..20).map(move |key| child(branch, key))).collect();
        agenda.hand_back(&turn, Outcome { ending: ending(&turn), work: cost(&turn), best_fit: None, children });
        work = work.checked_sub(cost(&turn)).expect("no visit is begun that cannot end");
        turns.push(turn);
    }
    turns
}

#[test]
fn work_follows_weight_and_every_sketch_has_its_turn() {
    let work = 100_000 * FIRST_WORK;
    let turns = play(&Agenda::default(), work, |_| Ending::Whole);
    let spent =
        |is_counted: &dyn Fn(&Turn) -> bool| turns.iter().filter(|it| is_counted(it)).map(cost).sum::<Ticks>() as f64;
    assert!(spent(&|_| true) > 0.95 * work as f64);
    for branch in Branch::ALL.into_iter().skip(2) {
        let against_bare = spent(&|turn| turn.branch == branch) / spent(&|turn| turn.branch == Branch::Bare);
        assert!((0.5..2.0).contains(&(against_bare / branch.share(work as f64, false))), "{branch:?} {against_bare}");
        let [first, last] = [0, 19].map(|key| spent(&|turn| (turn.branch, turn.key) == (branch, key)));
        assert!(first > 2.0 * last && last > 0.0, "{branch:?} {first} {last}");
    }
}

#[test]
fn no_visit_is_made_twice_however_many_rounds_there_are() {
    let agenda = Agenda::default();
    let rounds = [30, 100, 100, 3000].map(|visits| play(&agenda, visits * FIRST_WORK, |_| Ending::Whole));
    assert!(rounds.iter().all(|turns| !turns.is_empty()));
    let mut visits: Vec<_> = rounds.iter().flatten().map(|turn| (turn.branch as usize, turn.key, turn.level)).collect();
    visits.sort_unstable();
    assert!(visits.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn two_threads_never_have_the_same_sketch() {
    let agenda = Agenda::default();
    play(&agenda, 100 * FIRST_WORK, |_| Ending::Whole);
    let mut held: Vec<_> = (0..8).map(|_| agenda.take(&mut 0.0, 1000 * FIRST_WORK).expect("there are many")).collect();
    held.sort_by_key(|turn| (turn.branch as usize, turn.key));
    assert!(held.windows(2).all(|pair| (pair[0].branch, pair[0].key) != (pair[1].branch, pair[1].key)));
}

#[test]
fn a_sketch_goes_as_wide_as_its_memory_allows() {
    let ending = |turn: &Turn| if turn.level > 8 { Ending::OutOfMemory } else { Ending::Whole };
    let turns = play(&Agenda::default(), 100_000 * FIRST_WORK, ending);
    let levels = turns.iter().filter(|turn| turn.branch == Branch::Bare).map(|turn| turn.level);
    assert!(levels.filter(|&level| level <= 8).max() >= Some(7));
}

#[test]
fn a_sketch_that_is_out_of_memory_stops_no_other() {
    let (agenda, ending) = (Agenda::default(), |is_full| if is_full { Ending::OutOfMemory } else { Ending::Whole });
    let turns = play(&agenda, 1000 * FIRST_WORK, |turn| ending(turn.branch == Branch::Bare));
    assert_eq!(turns.iter().filter(|turn| turn.branch == Branch::Bare).count(), 1);
    assert!(turns.len() > 20 && !agenda.is_out_of_memory());
    play(&agenda, 10_000_000 * FIRST_WORK, |_| Ending::OutOfMemory);
    assert!(agenda.is_out_of_memory());
}

#[test]
fn a_sketch_on_course_to_a_long_program_waits_but_has_its_turn() {
    let work_before = |outlook: Bits| {
        let (agenda, mut allotment, mut spent) = (Agenda::default(), 0.0, 0);
        agenda.plant(child(Branch::Bare, 0));
        agenda.plant(Child { outlook, ..child(Branch::Pass, 0) });
        loop {
            let turn = agenda.take(&mut allotment, 100_000 * FIRST_WORK - spent).expect("its turn comes");
            if turn.branch == Branch::Pass {
                return spent;
            }
            let outcome = Outcome { ending: Ending::Whole, work: cost(&turn), best_fit: None, children: Vec::new() };
            agenda.hand_back(&turn, outcome);
            spent += cost(&turn);
        }
    };
    let [hopeful, doubtful] = [40.0, 500.0].map(work_before);
    assert!(doubtful > 4 * hopeful, "{hopeful} {doubtful}");
}
