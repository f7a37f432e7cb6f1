//! Each way to meet a specification, on a term that is too long to be looked up.

use super::*;
use crate::grid::{Demonstration, Grid, Mask, Task, vector};
use crate::lab::{parts, written};
use crate::program::prior::Prior;

/// Six boxes in each grid, of which the last is grey.
fn task() -> Task {
    let mut random = fastrand::Rng::with_seed(3);
    let mut input = || {
        let mut grid = Grid::filled(vector(random.i32(16..19), random.i32(22..25)), 0);
        for (index, place) in vector(2, 3).positions().enumerate() {
            let corner = place.times_each(vector(8, 7)) + vector(random.i32(0..3), random.i32(0..2));
            let size = vector(random.i32(1..6), random.i32(1..6));
            grid.paint(&Mask::rectangle(corner, size), if index == 5 { 5 } else { random.u8(1..5) });
        }
        grid
    };
    let pairs = [(); 5].map(|()| input()).map(|input| Demonstration { output: input.clone(), input });
    Task::new(pairs.into(), vec![input()]).unwrap()
}

/// The matches for the last part of the clause, after checking that one has its values on the test input.
#[track_caller]
fn met(clause: &str) -> Vec<String> {
    met_within(30_000, clause)
}

#[track_caller]
fn met_within(terms: usize, clause: &str) -> Vec<String> {
    let program = written(&format!("let Grey = nearest anyItem[color = grey]\nfor each blob{clause}"));
    let (part, means) = (parts::of_first_pass(&program).pop().unwrap(), Means { work: Ticks::MAX, terms });
    let attempt = part.attempt(&program, &task(), Prior::compiled(), &[means]).unwrap();
    let matches: Vec<String> = attempt.matches.iter().map(Term::to_string).collect();
    assert!(attempt.is_right, "{}: {matches:?}", part.term);
    matches
}

#[test]
fn a_plain_term_is_looked_up() {
    assert_eq!(met(": paint nudged(south, width)")[0], "width");
}

#[test]
fn sums_pairs_steps_and_turns_are_undone() {
    met(": paint nudged(south, height * width + left of Grey)");
    met(": paint place(it, at: (top of Grey - height, right + 2))");
    met(": paint place(it, at: position + steps(nearestEdge, width))");
    met(": paint ray(veer(nearestEdge of Grey, turnLeft))");
}

#[test]
fn a_filter_is_asked_for_by_the_items_that_it_has_to_shut_out() {
    met(": paint nudged(south, left of nearest otherItem[height > 2 and color != red])");
}

#[test]
fn a_filter_is_asked_for_by_how_the_partner_lies() {
    met(": paint ray(toward(nearest otherItem[height > 2 and color != red]))");
}

#[test]
fn a_join_is_found_by_the_items_that_want_the_same() {
    met(": paint nudged(south, height of nearest anyItem[same top / 8][left <= 3])");
}

#[test]
fn pictures_are_taken_apart() {
    met(": paint over(boxCorners(it), boxMiddle(Grey))");
}

#[test]
fn a_picture_is_found_by_some_cells_that_it_has_and_some_that_it_lacks() {
    let task = task();
    let readers: std::rc::Rc<[Reader]> = task.givens().map(|given| Reader::new(given, 0)).collect();
    let sources = crate::search::bank::Sources::of(Prior::compiled().given(&task).into());
    let mut bank = Bank::new(readers.clone(), task.demonstrations().len(), sources);
    let items = crate::program::term::Items::named("blob");
    let (kind, mut shown) = (bank.kind(&items), Vec::new());
    for (reader, range) in readers.iter().zip(bank.ranges(kind)) {
        for (item, own) in range.clone().zip(&reader.split(&items).items) {
            // Of the rim around the item, only the far corner has to be painted, and no cell off that rim may.
            let rim =
                (Mask::rectangle(own.corner - vector(1, 1), own.size + vector(2, 2)) - own.cells) & reader.scene.whole;
            let least = Mask::single(own.corner + own.size) & rim;
            shown.push((item, reader, [least, rim]));
        }
    }
    let (wanted, mut meter) = (Specification::between(shown.clone()), Meter::new(Ticks::MAX, usize::MAX));
    let found = meet(&mut bank, Place::anywhere(kind), &wanted, &|_| vec![0], Means::work(100_000_000), &mut meter);
    let facts = bank.facts_of(kind, &found[0].term);
    for ((_, reader, [least, most]), fact) in shown.into_iter().zip(facts) {
        let own = cells(reader, Type::PICTURE, fact);
        assert!(own.covers(&least) && most.covers(&own), "{}", found[0].term);
    }
}

#[test]
fn tables_and_trees_are_learned() {
    assert!(
        met(": paint nudged(south, {blue: 3, red: 7, green: 1, yellow: 4, grey: 9}[color])")[0].contains("[color]")
    );
    met(": paint nudged(south, {yes: left, no: height}[color = red])");
}

#[test]
fn tests_are_joined() {
    met(" where height > 2 and color != red or color = grey: paint it");
    // Both sides of an equation have to be among the listed numbers, and the right one is dear.
    met_within(60_000, " where height = width of Grey: paint it");
}

#[test]
fn a_table_that_learns_nothing_or_contradicts_itself_is_none() {
    let examples = |values: &[Fact]| -> Vec<Example> {
        values.iter().enumerate().map(|(item, &value)| Example { item, allowed: [value][..].into() }).collect()
    };
    assert_eq!(tables::cases(Type::INT, &[4, 2, 4], &examples(&[1, 3, 1])).unwrap().len(), 2);
    assert!(tables::cases(Type::INT, &[4, 2, 4], &examples(&[1, 3, 2])).is_none());
    assert!(tables::cases(Type::INT, &[4, 2, 5], &examples(&[1, 3, 1])).is_none());
}

#[test]
fn a_match_on_little_evidence_is_doubted() {
    let doubt = |items: usize| {
        let task = task();
        let readers = task.givens().map(|given| Reader::new(given, 0)).collect();
        let sources = crate::search::bank::Sources::of(Prior::compiled().given(&task).into());
        let mut bank = Bank::new(readers, task.demonstrations().len(), sources);
        let kind = bank.kind(&crate::program::term::Items::named("blob"));
        let facts = bank.facts_of(kind, &Term::named("right", [Term::it()]));
        let examples = (0..items).map(|item| Example { item, allowed: [facts[item] + 20][..].into() }).collect();
        let (wanted, means) = (Specification::new(Type::INT, Sense::Exact, examples), Means::work(200_000_000));
        let mut meter = Meter::new(Ticks::MAX, usize::MAX);
        meet(&mut bank, Place::anywhere(kind), &wanted, &|_| vec![0], means, &mut meter)[0].doubt
    };
    assert!(doubt(2) > 3.0 && doubt(30) < 0.1, "{} {}", doubt(2), doubt(30));
}

#[test]
fn a_measure_is_held_against_the_others_before_the_bank_lists_that() {
    let task = task();
    let readers = task.givens().map(|given| Reader::new(given, 0)).collect();
    let sources = crate::search::bank::Sources::of(Prior::compiled().given(&task).into());
    let mut bank = Bank::new(readers, task.demonstrations().len(), sources);
    let kind = bank.kind(&crate::program::term::Items::named("blob"));
    let program = written("for each blob where isExtreme(gap(nearest otherItem), most): paint it");
    let truths = bank.facts_of(kind, &parts::of_first_pass(&program)[0].term);
    let examples = truths.iter().enumerate().map(|(item, &truth)| Example { item, allowed: [truth][..].into() });
    let wanted = Specification::new(Type::TRUTH, Sense::Exact, examples.collect());
    let (mut meter, means) = (Meter::new(Ticks::MAX, usize::MAX), Means::work(40_000_000));
    let found =
        Seeker { bank: &mut bank, meter: &mut meter, end: Means::work(Ticks::MAX) }.separate(kind, &wanted, means);
    assert!(found.iter().any(|test| test.to_string().starts_with("isExtreme(") && bank.facts_of(kind, test) == truths));
    assert!(bank.known(kind, Type::TRUTH).iter().all(|&entry| bank.facts(entry) != truths));
}
