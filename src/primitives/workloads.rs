//! Every primitive, on the grids that give most work. A new entry is covered without being named here.
//!
//! No clock is read. Counted work must stay near the allowance, and must cover the operations on masks that were done.

use fastrand::Rng;

use super::actions::{Action, Holds, Slot, Stroke};
use super::items::{Feature, PairFeature, Progression, Relation, Statistic};
use super::layouts::{Cut, Layout, Part};
use super::patterns::Parameter;
use super::views::Lens;
use super::{Function, Named, Pattern, View};
use crate::grid::{BLACK, CLEAR, Color, Directions, Grid, MAX_SIDE, Mask, Vector};
use crate::lab::written;
use crate::program::machine;
use crate::program::parse;
use crate::program::term::{Items, Node, Reader, Target, Term};
use crate::scene::ERRAND_TICKS;
use crate::value::{Base, End, Type, Value};
use crate::work::{Meter, Ticks};

/// Far less than the real one, so that the test is quick. A loop that does not ask for it runs on all the same.
const ALLOWANCE: Ticks = 1_000_000;
/// The allowance, and the longest step that is not broken off.
const MOST_TICKS: Ticks = 8 * ALLOWANCE;

fn largest(color: impl FnMut(Vector) -> Color) -> Grid {
    Grid::from_fn(Vector::ONE * MAX_SIDE, color)
}

/// A frame whose hole lacks two opposite corners, so that dominoes cannot fill it, and many of those.
fn dominoes() -> Grid {
    largest(|Vector { i, j }| match (i, j) {
        (1, 1) | (10, 10) => 5,
        (1..=10, 1..=10) => BLACK,
        (..=11, ..=11) => 5,
        (12.., _) if i % 2 == 1 && j % 3 < 2 => 1 + ((i + j / 3) % 4) as Color,
        _ => BLACK,
    })
}

/// Grids, each with the kind of item that is hardest on it: very many, middling, ragged, and huge.
fn hard_cases() -> Vec<(&'static str, Grid, Items)> {
    let mut rng = Rng::with_seed(1);
    let cases = [
        ("noise", largest(|_| rng.u8(..10)), "blob(sides)"),
        ("dominoes", dominoes(), "blob"),
        ("ragged", largest(|at| if at.i % 10 == 9 || at.j % 6 == 5 { BLACK } else { rng.u8(..4) }), "figure"),
        ("specks", largest(|_| Some(rng.u8(..30)).filter(|&color| color < 10).unwrap_or(BLACK)), "colorLayer"),
        ("lattice", largest(|at| Color::from(at.i % 2 == 0 || at.j % 2 == 0)), "colorLayer"),
    ];
    cases.into_iter().map(|(name, grid, items)| (name, grid, parse::items(items).unwrap())).collect()
}

/// Terms of a type that differ from item to item, or are large, or are long lists.
fn arguments(ty: Type) -> Vec<Term> {
    #[rustfmt::skip]
    const TEXTS: &[&str] = &[
        "it", "over(figure, it)", "every otherItem", "[every otherItem, every anyItem]", "area", "top * 30 + left",
        "area of every otherItem", "[area of every otherItem]", "color", "color of every otherItem",
        "[color of every otherItem]", "size", "allWays", "east", "turnRight", "most", "yes", "fork", "oneColor4",
        "becomes(red, blue)", "palette", "shape",
    ];
    let terms = TEXTS.iter().map(|text| parse::term(text).unwrap());
    let is_wanted = |term: &Term| if ty.base == Base::Any { term.ty().depth == ty.depth } else { term.ty() == ty };
    terms.filter(is_wanted).collect()
}

/// Calls with each hard first argument, and with each list of them.
fn calls(function: Named<Function>) -> Vec<Node> {
    let others = || function.arguments[1..].iter().filter_map(|ty| arguments(ty.in_terms()).into_iter().next());
    let listed = function.constants.map(|constants| Term::of_value(constants().swap_remove(0)));
    let call = |layers: u8, first: Term| {
        let mut arguments: Vec<Term> = [first].into_iter().chain(others()).collect();
        listed.iter().for_each(|constant| *arguments.last_mut().unwrap() = constant.clone());
        Node::Call { function, layers, arguments }
    };
    let firsts = |layers: u8| arguments(function.arguments[0].in_terms().nested(layers));
    (0..2).flat_map(|layers| firsts(layers).into_iter().map(move |first| call(layers, first))).collect()
}

/// The action with its options left out, with all of them on, and with a list in every slot that can have one.
fn draws(action: Named<Action>) -> Vec<Node> {
    let plain = |slot: &Slot| match (slot.holds, slot.name) {
        (Holds::Count, "turns") => Term::of_value(8),
        (Holds::Count, _) => Term::of_value(2),
        (Holds::Region, "into") => parse::term("interior").unwrap(),
        (Holds::Region, _) => parse::term("not(figure)").unwrap(),
        (Holds::Picture, "other") => parse::term("nearest anyItem").unwrap(),
        (Holds::Way, _) => Term::of_value(Directions::ALL_WAYS),
        (holds, _) => arguments(holds.ty()).swap_remove(0),
    };
    let listed = |slot: &Slot| arguments(slot.holds.ty().sequence()).into_iter().next().unwrap_or_else(|| plain(slot));
    let filled = |fill: &dyn Fn(&Slot) -> Option<Term>| Node::Draw(action, action.slots.iter().map(fill).collect());
    vec![
        filled(&|slot| (!slot.is_optional()).then(|| plain(slot))),
        filled(&|slot| (!slot.is_optional() || slot.holds == Holds::Truth).then(|| plain(slot))),
        filled(&|slot| Some(listed(slot))),
    ]
}

/// Terms with each primitive at the top.
fn terms() -> Vec<Term> {
    let mut nodes: Vec<Node> = Named::all().flat_map(calls).chain(Named::all().flat_map(draws)).collect();
    for feature in Named::<Feature>::all() {
        let slot = feature.slot.map(|(ty, constants)| Term::constant(ty, constants[constants.len() - 1]));
        nodes.push(Node::Feature(feature, slot));
    }
    nodes
        .extend(Named::<PairFeature>::all().map(|pair| Node::Between(pair, parse::term("shift(it, (1, 1))").unwrap())));
    for statistic in Named::<Statistic>::all() {
        let end = statistic.has_end.then_some(End::Most);
        nodes.extend(arguments(statistic.takes[0]).into_iter().map(|term| Node::Statistic(statistic, term, end)));
    }
    for progression in Named::<Progression>::all() {
        let slots = [Some("area"), Some("top * 30 + left"), None, progression.has_amount.then_some("1")];
        nodes.push(Node::Along(progression, slots.map(|text| parse::term(text?).ok()).into()));
    }
    for relation in Named::<Relation>::all() {
        let ways = relation.ways.first().map(|&ways| Term::of_value(ways));
        nodes.push(Node::Related(Target { ways, ..Target::by(relation) }));
    }
    let loops = ["area of last otherItem", "inTurn(it, spread(soFar, through: not(figure)), top, most)"];
    let terms = nodes.into_iter().map(Node::term).chain(loops.map(|text| parse::term(text).unwrap()));
    terms.collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

/// What is wrong with the work of `errand`, which returns what it has counted beside the meter.
fn fault(name: impl Fn() -> String, errand: impl FnOnce() -> Ticks) -> Option<String> {
    let mut meter = Meter::new(Ticks::MAX, usize::MAX);
    Mask::take_work();
    meter.spend(errand());
    let (counted, least) = (meter.done(), Mask::take_work());
    (!(least..=MOST_TICKS).contains(&counted))
        .then(|| format!("{}: counts {counted}, and does {least} or more", name()))
}

#[test]
fn every_term_counts_its_work_and_gives_up_in_time() {
    let (terms, mut faults) = (terms(), Vec::new());
    for (name, grid, items) in hard_cases() {
        let reader = Reader::new((&grid).into(), BLACK);
        // The parts have the real allowance, or there would be nothing to work on.
        let parts = terms.iter().flat_map(|term| term.node().parts());
        parts.for_each(|part| _ = reader.column(&items, part));
        reader.scene.effort.allow(ALLOWANCE);
        for term in &terms {
            reader.take_effort();
            let column = || (reader.column(&items, term), reader.take_effort()).1;
            faults.extend(fault(|| format!("{term} on {name}"), column));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_kind_of_item_counts_its_work_and_gives_up_in_time() {
    let mut faults = Vec::new();
    for (name, grid, outer) in hard_cases() {
        let reader = Reader::new((&grid).into(), BLACK);
        let outers = [outer, parse::items("gridLine(horizontal)").unwrap()];
        outers.iter().for_each(|outer| _ = reader.split(outer));
        reader.scene.effort.allow(ALLOWANCE);
        for items in Items::all() {
            let template = items.kind.takes_a_template().then(|| parse::term("<1.1 .1. 1..>").unwrap());
            let items = Items { picture: template, ..items };
            for items in outers.iter().map(|outer| items.per(outer)).chain([items.clone()]) {
                reader.take_effort();
                let split = || (reader.split(&items), reader.take_effort()).1;
                let label = || {
                    format!(
                        "{:?}({}) per {:?} on {name}",
                        items.kind,
                        items.variant,
                        items.outer.as_ref().map(|it| it.kind)
                    )
                };
                faults.extend(fault(label, split));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_layout_counts_its_work_and_gives_up_in_time() {
    let mut faults = Vec::new();
    for (name, grid, items) in hard_cases() {
        let reader = Reader::new((&grid).into(), BLACK);
        let items = &reader.split(&items).items;
        reader.scene.effort.allow(ALLOWANCE);
        for (cut, count) in Named::<Cut>::all().flat_map(|cut| [(cut, 12), (cut, items.len())]) {
            let pieces = items.iter().take(count).filter_map(|item| Some((item, cut.apply(item, cut.choices.1[0].0)?)));
            let pieces: Vec<_> = pieces.collect();
            let parts: Vec<Part> = pieces.iter().map(|(item, piece)| (*item, piece)).collect();
            for layout in Named::<Layout>::all().filter(|_| !parts.is_empty()) {
                reader.take_effort();
                let choice = layout.choices.1[layout.choices.1.len() - 1].0;
                let arrange = || (layout.apply(&parts, grid.size(), choice), reader.take_effort()).1;
                faults.extend(fault(|| format!("{layout:?} of {count} {cut:?} on {name}"), arrange));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_view_and_pattern_counts_its_work_and_is_short() {
    let mut faults = Vec::new();
    for (name, grid, _) in hard_cases() {
        for view in Named::<View>::all() {
            let show = || view.show_output(&grid, Lens { input: &grid, steady: 0 }).map_or(0, |_| 0);
            faults.extend(fault(|| format!("{view:?} on {name}"), show));
        }
        let sprite = grid.replace(BLACK, CLEAR);
        let wholes = [(Type::GRID, &grid), (Type::SPRITE, &sprite), (Type::MASK, &sprite.to_mask())];
        for (ty, whole) in wholes.map(|(ty, whole)| (ty, Value::from(whole.clone()))) {
            for pattern in Named::<Pattern>::all().filter(|pattern| pattern.wholes.contains(&ty)) {
                let parameter = matches!(pattern.parameter, Parameter::Sprite).then_some(&whole);
                let decompose = || ((pattern.decompose)(&whole, parameter), pattern.passes * machine::effort(&whole)).1;
                faults.extend(fault(|| format!("{pattern:?} of a {ty} on {name}"), decompose));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_jigsaw_with_no_solution_is_given_up_and_paid_for() {
    let program = written("for each blob where color = grey: paint fit(every otherItem, interior, turns: 4)");
    let mut meter = Meter::new(Ticks::MAX, usize::MAX);
    assert_eq!(program.run(&dominoes()), []);
    assert!((ERRAND_TICKS / 4..ERRAND_TICKS).contains(&meter.settle()), "{}", meter.done());
}

#[test]
fn a_stroke_that_was_given_up_is_not_tried_again() {
    let (reader, items) = (Reader::new((&dominoes()).into(), BLACK), Items::named("blob"));
    let term = parse::term("fit(every otherItem, interior, turns: 4)").unwrap();
    let frame = reader.split(&items).items.iter().position(|item| item.color == 5).unwrap();
    let (drawing, mut stroke) = (reader.drawing(&items, &term), Stroke::BLANK);
    reader.scene.effort.allow(ALLOWANCE);
    reader.take_effort();
    let [first, again] = [(); 2].map(|()| (drawing.draw(frame, &mut stroke), reader.take_effort()).1);
    assert!(first > ALLOWANCE / 2 && again == 0 && reader.scene.has_run_out(), "{first}, then {again}");
}
