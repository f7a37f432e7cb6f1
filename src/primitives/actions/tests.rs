use fastrand::Rng;

use super::*;
use crate::grid::{CLEAR, Directions, Grid, Symmetry};
use crate::lab::random::Random;
use crate::primitives::testing::{check, drawing, grids, reader};
use crate::program::parse;
use crate::program::term::{Items, Node, Reader, Term};

/// What `term` draws for each of the first few items.
fn strokes(reader: &Reader, items: &Items, term: &Term) -> Vec<Grid> {
    let (drawing, mut stroke) = (reader.drawing(items, term), Stroke::BLANK);
    let drawn = |item: usize| {
        let mut sprite = Grid::filled(reader.scene.grid.size(), CLEAR);
        drawing.draw(item, &mut stroke);
        assert!(reader.scene.whole.covers(&stroke.cells), "{term} leaves {:?}", reader.scene.grid);
        stroke.layers().for_each(|(color, cells)| sprite.paint(cells, color));
        sprite
    };
    (0..reader.split(items).items.len().min(12)).map(drawn).collect()
}

/// The item is the first figure, and `other` the nearest to it.
#[test]
fn actions_draw_strokes() {
    #[rustfmt::skip]
    let cases = [
        ("place(it, turn: turnRight, at: (0, 2))", "120 000", "..1 ..2"),
        ("place(other, pin: only(other, red), scale: (1, 2), at: position)", "0030012", "1122..."),
        ("place(shift(it, (0, 29)), at: (0, 1))", "120", ".12"),
        ("place(it, colors: becomes(blue, grey))", "12", "52"), ("box", "100 010", "11. 11."),
        ("box(right: 3, bottom: 2, thickness: 1)", "1000 0000 0000", "1111 1..1 1111"),
        ("line(position, to: (1, 3))", "1000 0000", "1... .111"), ("line((1, 1), thickness: 2)", "100 000 000", "... .11 .11"),
        ("repeat(it, (0, 2), inks: [red, green])", "1000000", "..2.3.2"), ("repeat(it, (0, 1), until: figure)", "10020", ".11.."),
        ("spread(it, ways: sides, steps: 2, inks: [red, green])", "100 000", ".23 23."),
        ("spread(it, ways: sides, through: not(figure), to: other)", "1002 0000", ".11. 1111"),
        ("repeat(it, (0, 1), growth: 1)", "1000000", ".1.1..1"), ("remap(<23 45>, area, -1)", "110", "33."),
        ("walk(it, east, unless(pass, red, goRight))", "10302 00000", ".111. ...1."),
        ("walk(it, east, duckDyed)", "10300", ".1.33"), ("walk(it, east, pass, inks: [red, green])", "1000", ".232"),
        ("walk(it, southEast, unless(stop, clear, bounce), legs: 3)", "10000 00000", "..1.. .1.1."),
        ("walk(it, south, dodge)", "0010 0000 2220 0000", ".... ..11 ...1 ...1"),
        ("walk(it, south, dodgeRight)", "0010 0000 0220", ".... 111. 1..."),
        ("walk(it, south, flow)", "010 000 020 000", "... 111 1.1 1.1"),
        ("walk(it, south, fork, to: only(figure, green))", "00100 00003 00200", "..... ..11. ....."),
        ("walk(it, south, steer)", "0100 0000 0200", ".... .111 ...."),
        ("walk(it, south, hugRight)", "0100 0000 0200 0000", ".... 111. 1.1. 111."),
        ("walk(it, south, pool, arrival: yes)", "001000 000000 200020 200020 222220", "...... ...... .111.. .111.. ......"),
        ("walk(it, south, unless(pool, clear, flow), arrival: yes)", "00100 00000 02020 02220 00000", "..... ..... ..1.. ..... ....."),
        ("walk(it, south, unless(pool, clear, flow), arrival: yes)", "010 000 000", "... ... 111"),
        ("walk(it, east, pass, wide: yes)", "1030 2000", ".111 .222"),
        ("walk(it, east, goRight, whole: yes, arrival: yes)", "12003 00000 00000", "..... ..... ..12."),
        ("fit([<22>, <3 3>], it, turns: 4)", "11 11", "22 33"), ("fit([<22>], it, reusing: yes)", "1111", "2222"),
        ("fit([<22>, <3>], it, solution: 2)", "111", "322"), ("fit([<22>], it, over: input)", "10", "22"),
        ("fit([<232>], it, over: input, by: green)", "0010", ".232"),
        ("attach([<344>, <2 3>], it)", "11200 00000", "..2.. ..344"),
        ("attach([<34>, <23>], it, abutting: yes)", "1120000", "...2334"),
        ("dropped(south, <.. .. 22>)", "00 00 00 01", ".. .1 .. .."),
        ("nudged(east, 0)", "010", ".1."), ("nudged(east, -1)", "010", "1.."), ("repeated(east, apart: 0)", "100", ".11"),
        ("itself", "112", "111"), ("swapped", "112", "221"), ("boxInside", "100 100 111", "... .1. ..."),
        ("frame", "100 010 001", "111 1.1 111"), ("frame(outside: 2)", "1000", "..1."),
        ("frame(inside: 1)", "100 100 111", "... .1. ..."), ("paddedBox(2)", "1000", ".11."), ("ripples(2)", "10000", "..1.1"),
        ("holes", "010 101 010", "... .1. ..."), ("hollows", "101 111", ".1. ..."), ("halo", "100 000", ".1. 11."),
        ("spill", "10020", ".11.."), ("flank(east)", "110 100", "..1 .1."), ("face(east)", "110 100", ".1. 1.."),
        ("port(southEast)", "11 10", ".. .1"), ("port(east, past: 1)", "100 100 100", "... .1. ..."),
        ("stamp(<.2. ..3 ...>)", "000 010", ".2. ..3"), ("stamp(<.2. ..3 ...>, way: east)", "000 010 000", "... ..2 .3."),
        ("ray(east)", "1020", ".111"), ("ray(horizontal, length: 2)", "0001000", ".11.11."), ("ray(east, stride: 2)", "10000", "..1.1"),
        ("stoppedRay(east)", "1020", ".1.."), ("steeredRay(east, goRight)", "102 000", ".1. .1."),
        ("steeredRay(southEast, bounce)", "1000 0000 2222", "..1. .1.. ...."), ("beam(east)", "1030 2000", ".111 .222"),
        ("stoppedBeam(east)", "1030 2000", ".1.. .222"), ("bridge(east)", "1030 2000", ".1.. ...."),
        ("matchedBridge(east)", "103 202", "... .2."), ("escape(east)", "1030 2000", ".... .222"),
        ("impact(east)", "1020", "..1."), ("shadow(east)", "1020", "...1"), ("nudged(east, 1)", "1200", ".12."),
        ("slid(east)", "10020", "..1.."), ("pushedToEdge(east)", "10020", "....1"), ("fallen(east)", "10200", "...1."),
        ("fallen(east, byColor: yes)", "1010020", "...1..."), ("repeated(east)", "12000", "..121"),
        ("repeated(east, apart: 1)", "120000", "...12."), ("repeated(east, copies: 1)", "12000", "..12."),
        ("continued", "0121200", "2121212"), ("unfolded(east)", "1200", "..21"), ("turned(flipWidth)", "120", "21."),
        ("turnedInGrid(flipWidth)", "120", ".21"), ("balanced(flipWidth)", "31210", "31213"),
        ("link(other)", "1002 1000", ".11. ...."), ("link(other, slanting: yes)", "100 000 002", "... .1. ..."),
        ("elbow(other, horizontal)", "100 002", ".11 ..."), ("shortestPath(only(figure, red))", "10302 00000", ".1.1. 11111"),
        ("movedOnto(other)", "10222", "...1."), ("movedBeside(other)", "10002", "...1."),
        ("aligned(other, vertical)", "100 002", "... 1.."), ("plugged(other)", "10202 00222", "...1. ....."),
        ("plugged(other)", "10222 00202 00222 00022 00222", "..... ...1. ..... ..... ....."),
        ("mirroredIn(other)", "1203000", ".....21"),
        ("turnedAround(other, [flipHeight, flipWidth, halfTurn])", "10000 00200 00000", "....1 ..... 1...1"),
        ("copyOf(other)", "0100232", "232...."), ("copyOf(other, way: northWest)", "010023", ".23..."),
        ("stretchedCopyOf(other)", "1111023", "2233..."), ("tiledCopyOf(other)", "1111023", "2323..."),
        ("imageOf(other)", "0001022 0000002", "..11... ..1...."), ("completed", "0200123", "123...."),
        ("completed(turning: yes)", "0210123", "321...."), ("completed(scaling: yes)", "1100012 1100000", "1122... 1122..."),
        ("completed(recoloring: yes)", "45000121", "454....."),
        ("route(figure)", "100 000 202", "1.. 1.. 111"), ("route(figure, horizontal)", "100 000 002", "111 ..1 ..1"),
        ("route(only(figure, blue), through: input)", "10201", "11111"), ("rayUntil(east, only(figure, green))", "102030", ".111.."),
        ("transferred(box(left: 4, right: 7))", "01200000", ".....1.."), ("transferred(box(left: 4, right: 7))", "00000012", "......12"),
    ];
    check::<Action>(&cases, |term, given| {
        let term = parse::term(&format!("let other = nearest otherItem\n{term}")).unwrap();
        drawing(&strokes(&reader(given), &parse::items("figure").unwrap(), &term)[0])
    });
}

/// One value for `slot`, as a definition takes.
fn one_value(slot: &Slot, rng: &mut Rng) -> Term {
    let written = |rng: &mut Rng, texts: &[&str]| parse::term(rng.choice(texts).unwrap()).unwrap();
    match slot.holds {
        Holds::Way => Term::of_value(rng.choice(Directions::ALL_WAYS.each().collect::<Vec<_>>()).unwrap()),
        Holds::Count => {
            Term::of_value(rng.choice((-1..5).filter(|&it| slot.admits(it.into())).collect::<Vec<i32>>()).unwrap())
        }
        Holds::Turn => Term::of_value(rng.choice(Symmetry::ALL).unwrap()),
        Holds::Ways => written(rng, &["horizontal", "vertical"]),
        Holds::Habit => written(rng, &["goRight", "bounce", "passDyed"]),
        Holds::Truth => written(rng, &["yes", "no"]),
        Holds::Pattern => written(rng, &["<.2. ..3 0..>", "<0.0>"]),
        _ => written(rng, &["nearest otherItem", "nearest anyItem blob[color = red]", "nearest beyond(south)"]),
    }
}

#[test]
fn a_shorthand_draws_what_its_definition_does() {
    let (mut rng, kinds) =
        (Rng::with_seed(1), ["blob", "figure", "colorLayer", "region", "panel", "gridLine(vertical)"]);
    let mut faults = Vec::new();
    for action in Named::<Action>::all().filter(|action| matches!(action.meaning, Meaning::Defined(_))) {
        let mut drew = false;
        let differs = |grid: &Grid| {
            let (reader, items) = (Reader::new(grid.into(), 0), parse::items(rng.choice(kinds).unwrap()).unwrap());
            let terms: Vec<_> = action
                .slots
                .iter()
                .map(|slot| (!slot.is_optional() || rng.bool()).then(|| one_value(slot, &mut rng)))
                .collect();
            let definition = parse::definition(action, &terms).unwrap().unwrap();
            let shorthand = Node::Draw(action, terms).term();
            let [fast, defined] = [&shorthand, &definition].map(|term| strokes(&reader, &items, term));
            drew |= fast.iter().any(|stroke| stroke.area() > 0);
            let (fast, defined) = fast.iter().zip(&defined).find(|(fast, defined)| fast != defined)?;
            Some(format!("{shorthand} of a {:?} in {grid:?} draws {fast:?}, not {defined:?}", items.kind))
        };
        faults.extend(grids(80).iter().filter_map(differs).min_by_key(String::len));
        assert!(drew, "{action:?} drew nothing");
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_action_is_safe_with_any_terms() {
    let mut random = Random(Rng::with_seed(1));
    for grid in grids(20).iter().filter(|grid| grid.cells().len() < 300) {
        let reader = Reader::new(grid.into(), random.0.u8(..2));
        for action in Named::<Action>::all() {
            let terms = action.slots.iter().map(|slot| random.term(slot.holds.ty(), 1)).collect();
            Term::try_from(Node::Draw(action, terms))
                .iter()
                .for_each(|term| _ = strokes(&reader, &random.items(), term));
        }
    }
}
