//! The prior is a distribution, and it learns what it is meant to.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::grammar::{has_constants, term_types};
use super::*;
use crate::grid::{CLEAR, Grid, vector};
use crate::lab::random::Random;
use crate::lab::written;
use crate::primitives::actions::Action;
use crate::primitives::items::{Feature, PairFeature, Progression, Statistic};
use crate::primitives::{Function, Named, Primitive};
use crate::program::parse;
use crate::program::rules::{Clause, Pass, Reach, Rules, Selection};
use crate::program::term::Node;
use crate::program::{Viewed, Viewpoint};
use crate::scene::Background;
use crate::value::Type;

/// Between them they take every form of pass, clause and stack, and every kind of constant.
const SOURCES: [&str; 16] = [
    "for each blob where color = blue: paint itself in red",
    "for each blob where color = blue: paint itself in green",
    "for each blob: paint nudged(south, 1)\nunder that, for each blob: paint itself in background",
    "for each blob: paint nudged(south, 1)\nunder that, for each blob where area > 400: paint itself in background",
    "for each dot: paint ray(sides) within box(top: -1), with the most area on top\nthen for each dot: paint halo",
    "the background is grey\nuntil nothing changes, for each run(rising) where shape = <0. .0>: paint halo on the item",
    "for each dot: paint itself in red\nand take the window(-1) of each blob(sides) with the most area, alone",
    "take the bar(south) of each figure from(figure@1) where !isSolid, from the least top, chained(east)",
    "take the swatch of each blob, tallied in (3, 3)\nthen change nothing",
    "start from {blue|red: <12>, nothing: <3.3 .4. 3.3>}[palette of nearest anyItem drawing]",
    "start a canvas of size (area(figure), 3) in background\nthen for each dot: paint walk(it, east, bounce)",
    "start a canvas of any size in red",
    "grow until nothing changes:\neach empty cell whose (-1, 0) is red and (2, 1) is alike turns blue, also under flipWidth",
    "stack on black, height of input * 2 - 1 by area(figure) / 2\nred within figure tiled outside figure at top right",
    "stack on the commonest colour, the size of input\nfigure as panel (0, 1)",
    "stack on black, 3 by 3\nfigure\nthen, with that as the input:\nfor each cell: paint it",
];

/// Blue turns into `ink`.
fn recoloring(ink: u8) -> Task {
    let outputs = ["0X0 000 00X", "000 XX0 000"].map(|text| text.replace('X', &ink.to_string()));
    Task::drawn(&[("010 000 001", &outputs[0]), ("000 110 000", &outputs[1])], "100 100 000")
}

fn random_program(seed: u64) -> Option<Program> {
    let mut random = Random(Rng::with_seed(seed));
    let mut clause = || {
        let selection = Selection { tests: random.term(Type::TRUTH, 2).into_iter().collect(), items: random.items() };
        Some(Clause::new(selection, random.term(Type::PICTURE, 3)?, random.term(Type::COLOR, 2), Reach::All))
    };
    // Programs that begin alike part ways late, and the last clause repeats terms.
    let first = Clause::erasure(Selection { items: parse::items("blob").unwrap(), tests: Vec::new() });
    let second = clause()?;
    let passes = vec![Pass::Paint(vec![first, second.clone(), clause()?]), Pass::Paint(vec![second])];
    Some(Program::Rules(Rules { background: Background::Commonest, passes }))
}

fn programs() -> Vec<Program> {
    SOURCES.into_iter().map(written).chain((0..200).filter_map(random_program)).collect()
}

#[track_caller]
fn assert_sums_to_one(prior: &TaskPrior, context: Context, menu: Menu) {
    let chances = prior.productions(context, menu);
    let sum: f32 = chances.iter().map(|entry| entry.1).sum();
    assert!((sum - 1.0).abs() < 1e-4, "{menu:?} at {context:?} sums to {sum}");
    assert!(chances.iter().all(|entry| entry.1 > 0.0) && chances.is_sorted_by(|a, b| a.1 >= b.1), "{chances:?}");
    assert_eq!(menu.entries().places.len(), chances.len(), "two entries of {menu:?} have one name");
}

#[test]
fn every_hole_of_the_grammar_sums_to_one() {
    let task = recoloring(2);
    let prior = Prior::compiled().given(&task);
    let mut holes = FxHashSet::default();
    for ty in term_types() {
        for &parent in &Menu::Term(ty).entries().productions {
            holes.extend(parent.holes(ty).into_iter().map(|(slot, types)| (Context::new(parent, slot), types)));
        }
    }
    assert!(holes.len() > 500);
    for (context, types) in holes {
        assert_sums_to_one(&prior, context, Menu::Type(types));
        for ty in types.iter() {
            assert_sums_to_one(&prior, context, Menu::Term(ty));
            if has_constants(ty) && ![Type::VECTOR, Type::PALETTE, Type::SHAPE].contains(&ty) {
                assert_sums_to_one(&prior, context, Menu::Constant(ty));
            }
        }
    }
}

/// One that brings a new type would otherwise be forbidden, unnoticed.
#[test]
fn every_primitive_of_terms_is_on_a_menu() {
    fn names<Kind: Primitive>() -> Vec<&'static str> {
        Named::<Kind>::all().map(Named::name).collect()
    }
    let menus: Vec<_> = term_types().map(|ty| Menu::Term(ty).entries()).collect();
    let kinds = [
        names::<Function>,
        names::<Feature>,
        names::<PairFeature>,
        names::<Statistic>,
        names::<Progression>,
        names::<Action>,
    ];
    for name in kinds.into_iter().flat_map(|names| names()) {
        assert!(menus.iter().any(|menu| menu.places.contains_key(name)), "{name}");
    }
}

#[test]
fn a_program_pays_only_for_entries_of_menus_that_sum_to_one() {
    let task = recoloring(2);
    let prior = Prior::compiled().given(&task);
    for program in programs() {
        for (Choice { context, menu, .. }, _) in prior.itemised(&program).unwrap_or_else(|| panic!("{program}")) {
            assert_sums_to_one(&prior, context, menu);
        }
    }
}

/// With menus that sum to one, this makes the probabilities of all programs sum to no more.
#[test]
fn earlier_choices_fix_the_next_menu_and_all_of_them_the_program() {
    let programs = programs();
    let spelled: Vec<Vec<Choice>> = programs.iter().map(|it| Speller::spelled(it).unwrap().choices).collect();
    for (one, other) in (0..programs.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let parting = spelled[one].iter().zip(&spelled[other]).find(|(a, b)| {
            assert_eq!((a.context, a.menu), (b.context, b.menu));
            a.chosen != b.chosen
        });
        assert_eq!(parting.is_none(), programs[one] == programs[other], "{}\n{}", programs[one], programs[other]);
    }
}

#[test]
fn constants_that_are_spelled_in_parts_stay_within_their_share() {
    let task = recoloring(2);
    let (prior, context) = (Prior::compiled().given(&task), Context::new(Production::Table, "entry"));
    let chance = |term: Term| f64::from(-prior.term_bits(context, &term).unwrap()).exp2();
    let share = |ty, production| {
        f64::from(prior.productions(context, Menu::Term(ty)).iter().find(|it| it.0 == production).unwrap().1)
    };
    let steps = vector(81, 81).positions().map(|at| chance(Term::of_value(at - vector(40, 40))));
    let steps = steps.sum::<f64>() / share(Type::VECTOR, Production::Constant);
    assert!((0.98..1.0001).contains(&steps), "{steps}");

    let colors = u32::from(CLEAR) + 1;
    let pattern =
        |code: u32| Grid::from_fn(vector(2, 2), |at| (code / colors.pow((2 * at.i + at.j) as u32) % colors) as u8);
    let patterns: f64 = (0..colors.pow(4)).map(|code| chance(Node::Pattern(pattern(code)).term())).sum();
    let mut speller = Speller::default();
    speller.term(context, &Node::Pattern(pattern(0)).term());
    // The production, the height, and that the width is the same.
    let sized: Bits = speller.choices[..3].iter().map(|&choice| prior.choice_bits(choice).unwrap()).sum();
    let patterns = patterns * f64::from(sized).exp2();
    assert!((0.3..1.0001).contains(&patterns), "{patterns}");
}

#[test]
fn fitting_helps_a_like_program_and_leaves_mass_for_the_rest() {
    let task = recoloring(2);
    let seen = ["ray(south) in red", "ray(north) in red", "ray(south)"];
    let seen = seen.map(|stroke| written(&format!("for each dot: paint {stroke}")));
    let (fitted, blank) = (Prior::fit(seen.iter().map(|program| (program, &task))), Prior::default());
    let bits = |prior: &Prior, source| prior.given(&task).bits(&written(source)).unwrap();
    let (like, unlike) = ("for each dot: paint ray(east) in red", "start from kronecker(figure, strip(figure))");
    assert!(bits(&fitted, like) < bits(&blank, like) - 5.0);
    assert!(bits(&fitted, unlike) < bits(&blank, unlike) + 10.0);
}

#[test]
fn what_stacks_give_a_function_is_learned_for_canvases_and_not_for_items() {
    let task = recoloring(2);
    let bits = |argument: &str, source: &str| {
        let stack = written(&format!("stack on black, the size of figure\n  grow({argument}(figure), sides)"));
        Prior::fit([(&stack, &task); 5]).given(&task).bits(&written(source)).unwrap()
    };
    let taught = |source: &str| bits("solid", source) - bits("border", source);
    let of_items = taught("for each blob: paint grow(border(it), sides)");
    assert!(taught("start from grow(border(figure), sides)") > of_items + 2.0, "{of_items}");
}

/// Only tests have `rolled`, so no corpus does.
#[test]
fn a_primitive_added_after_the_fit_has_a_share() {
    let task = recoloring(2);
    let bits = Prior::compiled().given(&task).bits(&written("start from rolled(input)"));
    assert!(!Prior::compiled().to_string().contains("rolled") && bits.unwrap() < 35.0, "{bits:?}");
}

#[test]
fn the_colour_that_appears_is_the_likely_ink_whichever_it_is() {
    let bits = |ink: u8, source| Prior::compiled().given(&recoloring(ink)).bits(&written(source)).unwrap();
    let (red, green) = (SOURCES[0], SOURCES[1]);
    assert!(bits(2, red) < bits(2, green) - 5.0);
    assert!((bits(2, red) - bits(3, green)).abs() < 1e-3);
}

#[test]
fn a_term_costs_little_the_second_time() {
    let task = recoloring(2);
    let bits = |second: &str| {
        let source = format!("for each blob: paint over(halo of nearest larger, halo of nearest {second})");
        Prior::compiled().given(&task).bits(&written(&source)).unwrap()
    };
    assert!(bits("larger") < bits("sameColor") - 5.0);
}

#[test]
fn a_wrapper_adds_to_its_program() {
    let task = recoloring(2);
    let (prior, program) = (Prior::compiled().given(&task), written(SOURCES[0]));
    let viewpoint = Named::all().find_map(|view| Viewpoint::on(&task, view)).unwrap().0;
    let wrapped =
        [Program::Viewed(Viewed { viewpoint, program: Box::new(program.clone()) }), program.continued(program.clone())];
    for wrapped in wrapped {
        assert!(prior.bits(&wrapped).unwrap() > prior.bits(&program).unwrap() + 5.0, "{wrapped}");
    }
}

#[test]
fn a_repertoire_follows_from_its_seed_and_mostly_has_what_the_corpus_uses() {
    let (task, program) = (recoloring(2), written("for each blob: paint halo"));
    let prior = Prior::fit([(&program, &task); 20]);
    let prior = prior.given(&task);
    let seeds_with = |name: &str| (0..40).filter(|&seed| prior.repertoire(seed).has(name)).collect::<Vec<u64>>();
    assert_eq!(seeds_with("beam"), seeds_with("beam"));
    assert!(seeds_with("halo").len() > 36 && (1..20).contains(&seeds_with("beam").len()), "{:?}", seeds_with("beam"));
}

#[test]
fn the_text_reads_back_and_does_not_depend_on_the_order_of_programs() {
    let (task, programs) = (recoloring(2), SOURCES.map(written));
    let text = Prior::fit(programs.iter().map(|program| (program, &task))).to_string();
    assert_eq!(Prior::fit(programs.iter().rev().map(|program| (program, &task))).to_string(), text);
    assert_eq!(Prior::read(&text).unwrap().to_string(), text);
}

#[test]
fn a_bad_line_is_named() {
    let error = |text| format!("{:#}", Prior::read(text).unwrap_err());
    assert_eq!(error("# note\nkind\tblob:2 dot"), "line 2: expected NAME:COUNT, not \"dot\"");
    assert_eq!(error("kind\tblob:0"), "line 1: expected NAME:COUNT, not \"blob:0\"");
    assert_eq!(error("kind blob:2"), "line 1: expected a key, a tab and counts");
    assert_eq!(error("kind\tblob:2\nkind\tdot:1"), "line 2: \"kind\" has a row already");
}

#[test]
fn what_one_task_has_asked_changes_nothing_for_another() {
    let (task, other) = (recoloring(2), Task::drawn(&[("12 34", "1")], "56 78"));
    let asked = |prior: &Prior, task: &Task| {
        let prior = prior.given(task);
        (SOURCES.map(|source| prior.bits(&written(source))), prior.take_effort())
    };
    let [fresh, used] = [(); 2].map(|()| Prior::read(&Prior::compiled().to_string()).unwrap());
    asked(&used, &other);
    assert_eq!(asked(&used, &task), asked(&fresh, &task));
}

#[test]
fn folds_are_fixed() {
    assert_eq!(["a", "b", "c", "d", "e", "f"].map(fold_of), [3, 2, 1, 1, 4, 4]);
}
