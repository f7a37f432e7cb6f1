//! The bank against the reader and the prior, and the whole registry against the bank.

mod registry;

use super::*;
use crate::grid::Task;
use crate::lab::written;
use crate::program::Program;
use crate::program::prior::Prior;

const INPUTS: [&str; 4] = [
    "000000000 011100020 010100020 011100000 000003300 044003000 040000005",
    "20000000 00033330 00030030 11033330 10000000 10055004 00050004",
    "0004440000 0104040220 0004440200 0000000000 3330010055 0300010005",
    "00000000 05550100 05050100 05550000 00000220 30440020",
];

/// The last input is the test's.
fn bank_on(inputs: &[&str], prior: &Prior, change: impl FnOnce(&mut Sources)) -> Bank {
    let (test, shown) = inputs.split_last().unwrap();
    let task = Task::drawn(&shown.iter().map(|&input| (input, input)).collect::<Vec<_>>(), test);
    let mut sources = Sources::of(prior.given(&task).into());
    change(&mut sources);
    Bank::new(task.givens().map(|given| Reader::new(given, 0)).collect(), shown.len(), sources)
}

fn bank() -> Bank {
    bank_on(&INPUTS, Prior::compiled(), |_| {})
}

fn meter() -> Meter<'static> {
    Meter::new(Ticks::MAX, usize::MAX)
}

fn terms(count: usize) -> Means {
    Means { work: Ticks::MAX, terms: count }
}

fn blob_hole(bank: &mut Bank, ty: Type) -> (KindId, Hole) {
    let kind = bank.kind(&Items::named("blob"));
    (kind, bank.hole(kind, Context::ANYWHERE, ty))
}

fn listed(bank: &Bank, hole: Hole) -> Vec<Term> {
    bank.entries(hole).iter().map(|&entry| bank.term(entry)).collect()
}

fn stroke(text: &str) -> Term {
    let Program::Rules(rules) = written(&format!("for each blob: paint {text}")) else {
        unreachable!("it is a clause")
    };
    rules.passes[0].clauses()[0].stroke.clone()
}

#[test]
fn a_column_is_what_a_fresh_reader_makes_of_each_of_its_wordings() {
    for ty in [Type::INT, Type::COLOR, Type::TRUTH, Type::VECTOR, Type::PICTURE, Type::PICTURE.sequence()] {
        let (mut bank, mut fresh) = (bank(), bank());
        let ((_, hole), (kind, _)) = (blob_hole(&mut bank, ty), blob_hole(&mut fresh, ty));
        bank.grow(hole, terms(3000), terms(3000), &mut meter());
        assert!(bank.entries(hole).len() > 50, "{ty}");
        let mut seen = FxHashSet::default();
        for &entry in bank.entries(hole) {
            assert!(seen.insert(bank.facts(entry)), "{} has the column of an earlier term", bank.term(entry));
            for term in bank.wordings(entry, 1) {
                assert_eq!((term.ty(), &fresh.facts_of(kind, &term)[..]), (ty, bank.facts(entry)), "{term}");
            }
        }
    }
}

#[test]
fn growth_in_many_small_steps_lists_the_same_terms() {
    let (mut at_once, mut in_steps) = (bank(), bank());
    let ((_, whole), (_, stepped)) = (blob_hole(&mut at_once, Type::INT), blob_hole(&mut in_steps, Type::INT));
    at_once.grow(whole, terms(2000), terms(2000), &mut meter());
    (0..700).for_each(|_| in_steps.grow(stepped, terms(2000), terms(3), &mut meter()));
    assert!(at_once.entries(whole).len() > 200);
    assert_eq!(listed(&at_once, whole), listed(&in_steps, stepped));
}

#[test]
fn terms_come_in_about_the_order_of_the_prior() {
    let mut bank = bank();
    let (_, hole) = blob_hole(&mut bank, Type::INT);
    bank.grow(hole, terms(3000), terms(3000), &mut meter());
    let off = |(place, term): (usize, &Term)| {
        bank.bits(hole, place) - bank.prior().term_bits(Context::ANYWHERE, term).unwrap()
    };
    let offs: Vec<Bits> = listed(&bank, hole).iter().enumerate().map(off).collect();
    let near = offs.iter().filter(|off| off.abs() < 2.0).count();
    assert!(offs.len() > 300 && 4 * near > 3 * offs.len(), "{near} of {}", offs.len());
}

/// After how many terms the column of `wanted` is listed.
fn effort_for(mut bank: Bank, wanted: &Term) -> Option<usize> {
    let (kind, hole) = blob_hole(&mut bank, wanted.ty());
    let facts = bank.facts_of(kind, wanted);
    (0..80).find_map(|_| {
        bank.grow(hole, terms(usize::MAX), terms(250), &mut meter());
        bank.known(kind, wanted.ty()).iter().any(|&entry| bank.facts(entry) == facts).then(|| bank.evaluated())
    })
}

#[test]
fn a_leaf_brings_what_is_made_of_it_in_reach() {
    let leaf = "shift(applySym(rim(grow(it, sides)), turnLeft), (2, -1))";
    let wanted = stroke(&format!("boxCorners({leaf})"));
    let with_leaf = bank_on(&INPUTS, Prior::compiled(), |it| it.leaves = vec![(Items::named("blob"), stroke(leaf))]);
    assert!(effort_for(with_leaf, &wanted).is_some());
    assert_eq!(effort_for(bank(), &wanted), None);
}

#[test]
fn a_call_may_use_its_first_argument_again_for_its_second() {
    let wanted = stroke("pick(every otherItem, width*(every otherItem), least)");
    let mut bank = bank_on(&INPUTS, &Prior::default(), |sources| {
        sources.repertoire = Repertoire::only(&["pick", "width", "otherItem"]).into();
    });
    let (kind, hole) = blob_hole(&mut bank, Type::PICTURE);
    bank.grow(hole, terms(20_000), terms(20_000), &mut meter());
    let shares = |entry: &&Entry| {
        bank.nodes[entry.node as usize].product().is_some_and(|it| matches!(it.make, grammar::Make::Shared { .. }))
    };
    let places = (0..).map(EntryId).zip(&bank.entries).skip(1).filter(|it| shares(&it.1));
    let facts = bank.facts_of(kind, &wanted);
    assert!(places.into_iter().any(|(entry, _)| bank.facts(entry) == facts));
}

#[test]
fn terms_that_only_a_test_input_tells_apart_are_both_at_hand() {
    let mut bank = bank_on(&["1100 1100 0002", "333 333 333 000", "0111 0000"], Prior::compiled(), |_| {});
    let (_, hole) = blob_hole(&mut bank, Type::INT);
    bank.grow(hole, terms(300), terms(300), &mut meter());
    let texts = |&entry: &EntryId| bank.wordings(entry, 0).iter().map(Term::to_string).collect::<Vec<_>>();
    let has_both = |texts: Vec<String>| ["height", "width"].iter().all(|name| texts.iter().any(|text| text == name));
    assert!(bank.entries(hole).iter().map(texts).any(has_both));
}

#[test]
fn growth_ends_within_the_memory_allowed() {
    const ALLOWANCE: usize = 8 << 20;
    let (mut bank, mut meter) = (bank(), Meter::new(Ticks::MAX, ALLOWANCE));
    let (_, hole) = blob_hole(&mut bank, Type::PICTURE);
    bank.grow(hole, terms(1_000_000), terms(1_000_000), &mut meter);
    assert!(bank.is_full(&meter) && bank.bytes() < ALLOWANCE / 3, "{}", bank.bytes());
}

#[test]
fn a_product_that_proves_slow_comes_later_in_the_next_bank() {
    // A route through so many cells is a long search.
    let inputs = ["000000000 011110000 011110000 000000000 000000000 000000220"; 2];
    let route = Production::Draw(crate::primitives::Named::find("route").unwrap());
    let first_level = |bank: &mut Bank| {
        let kind = bank.kind(&Items::named("blob"));
        let hole = Hole(bank.node(Want::Form { kind, ty: Type::PICTURE, production: route }));
        bank.grow(hole, terms(300), terms(300), &mut meter());
        assert!(!bank.entries(hole).is_empty());
        bank.bits(hole, 0)
    };
    let mut first = bank_on(&inputs, Prior::compiled(), |_| {});
    let sooner = first_level(&mut first);
    let mut second = bank_on(&inputs, Prior::compiled(), |sources| *sources = first.sources.plain());
    assert!(first_level(&mut second) > sooner + 2.0);
}

#[test]
fn a_filter_that_picks_out_few_items_comes_before_a_likelier_one_that_many_pass() {
    let inputs = ["1010101 0000000 0300010", "010101 000000 100301", "1001001 0000000 3010100", "10103"];
    let mut bank = bank_on(&inputs, Prior::compiled(), |_| {});
    let kind = bank.kind(&Items::named("blob"));
    let hole = bank.hole_for_targets(kind);
    bank.grow(hole, terms(2000), terms(2000), &mut meter());
    let level = |filter: &str| {
        let wanted = bank.facts_of(kind, &stroke(&format!("every anyItem[{filter}]")));
        bank.bits(hole, listed(&bank, hole).iter().position(|it| bank.facts_of(kind, it) == wanted).unwrap())
    };
    assert!(level("color = green") + 1.5 < level("color = blue"));
}
