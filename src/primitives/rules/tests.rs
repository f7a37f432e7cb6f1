//! A tiny drawn case for every entry. Black is the background throughout.

use std::rc::Rc;

use super::*;
use crate::grid::{BLACK, CLEAR, Given, Grid, Symmetry, Vector, vector};
use crate::primitives::{Named, Primitive};

fn scene(items: &str, drawing: &str) -> Scene {
    let canvas = Rc::new(Canvas::new(Given { input: &Grid::drawn(drawing), aid: Some(&Grid::drawn("4")) }, BLACK));
    let parts = (Named::<Items>::find(items).unwrap().split)(&canvas);
    Scene::new(canvas, parts)
}

/// Asserts that every entry of a kind has a case, and that `result` gives what each case expects.
fn check<Entry: Primitive, Given>(cases: &[(&str, Given, &str)], result: impl Fn(Named<Entry>, &Given) -> String) {
    let mut faults = Vec::new();
    for entry in Named::<Entry>::all().filter(|entry| cases.iter().all(|case| case.0 != entry.name())) {
        faults.push(format!("{entry:?} has no case"));
    }
    for (name, given, expected) in cases {
        let found = result(Named::find(name).expect(name), given);
        if found != *expected {
            faults.push(format!("{name} gives {found}, not {expected}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn drawing(grid: Option<Grid>) -> String {
    grid.map_or("none".into(), |grid| format!("{grid:?}").replace(['<', '>'], ""))
}

fn shown(kind: Kind, fact: Fact) -> String {
    if fact == UNDEFINED { "none".into() } else { kind.show(fact) }
}

#[test]
fn items_split_grids() {
    #[rustfmt::skip]
    let cases = [
        ("blob", "120 010", "0.. .0.|.1. ..."), ("patch", "10 01", "0. ..|.. .1"),
        ("figure", "1003 0200", "0... .0..|...1 ...."), ("body", "120 003", "00. ...|... ..1"),
        ("colorLayer", "121", "0.0|.1."), ("region", "010", "0..|..1"), ("dot", "110", "0..|.1."),
        ("cell", "10", "0.|.1"),
        ("drawing", "102", "0.0"), ("panel", "150 052", "0.. 0..|..1 ..1"), ("zone", "100", ".00|1.."),
        ("cluster", "102003", "0.0...|.....1"), ("swarm", "121001", "0.0...|.....1|.2...."),
        ("room", "105550", "00....|.....1"), ("ornament", "555 120", "... 00."), ("slab", "111 112", "00. 00."),
        ("rowRun", "1102 1022", "00.. ....|.... ..11"), ("columnRun", "11 10", "0. 0."),
        ("aidBlob", "12", "0.|.1"), ("aidFigure", "12", "00"),
        ("gridRow", "10 00", "00 ..|.. 11"), ("gridColumn", "10 00", "0. 0.|.1 .1"),
    ];
    check::<Items, _>(&cases, |items, given| {
        let scene = scene(items.name(), given);
        let numbered = |(number, item): (u8, &Item)| {
            drawing(Some(Grid::of_mask(scene.canvas.grid.size(), &item.cells).replace(BLACK, number)))
        };
        (0..).zip(&scene.items).map(numbered).collect::<Vec<_>>().join("|")
    });
}

/// The item is the first blob, or the first figure where the feature is about shapes. The parameter is its first value.
#[test]
fn features_measure_items() {
    #[rustfmt::skip]
    let cases = [
        ("hue", "030", "green"), ("accent", "112", "red"), ("coreColor", "131", "green"),
        ("portColor", "131 111", "green"),
        ("hues", "12", "blue+red"), ("mass", "11 10", "3"), ("massOf", "11 10", "1"), ("speckles", "112 110", "2"),
        ("tallness", "111 100", "2"), ("wideness", "111 100", "3"), ("longSide", "1 1 1", "3"),
        ("shortSide", "1 1 1", "1"),
        ("holeCount", "11111 10101 11111", "2"), ("isSolid", "11 10", "0"),
        ("isSquare", "11 11", "1"),
        ("isMirrored", "10 11 10", "1"), ("isMirrored", "11 10", "0"), ("silhouette", "11 01", "<00 .0>"),
        ("freeSilhouette", "1 1", "<00>"), ("look", "12", "?"), ("lengthwise", "10 01", "downRight+upLeft"),
        ("lightSide", "11 10", "downRight"), ("accentSide", "112", "right"),
        ("aidHue", "1", "yellow"), ("placeInPanel", "050 050", "0"),
        ("diagonal", "000 001", "3"), ("cornerHue", "103", "green"), ("margin", "0 0 1", "2"),
        ("depth", "000 010 000", "1"),
        ("nearestEdge", "000 001 000", "right"), ("gridHalf", "0 0 1", "down"), ("contactWays", "12 30", "right+down"),
        ("clearance", "2 0 0 1", "2"), ("isEnclosed", "222 212 222", "1"), ("surround", "222 210", "red"),
        ("touchedHues", "12 03", "red"), ("nextHue", "2 1", "red"),
        ("seenHue", "3 2 0 1", "red"), ("seenHues", "4 2 1 0 3", "red+green"),
        ("walls", "2 1 0", "1"), ("edgeHue", "3 2 1", "green"),
        ("crowding", "12 33", "2"),
        ("kin", "11 21", "1"), ("stretch", "1 1 2", "2"), ("oppositeHue", "1 0 4", "yellow"),
        ("closestHue", "0020 0003", "red"), ("remoteness", "000 002", "3"),
    ];
    check::<Feature, _>(&cases, |feature, given| {
        let items = match feature.scope {
            Scope::All => "blob",
            Scope::Shapes => "figure",
            Scope::Cells => "cell",
        };
        let (scene, parameter) = (scene(items, given), feature.parameter.map_or(0, |(_, values)| values[0]));
        shown(feature.kind, (feature.measure)(&scene, &scene.items[0], parameter).unwrap_or(UNDEFINED))
    });
}

/// The three items are blue, blue and red.
#[test]
fn statistics_compare_items() {
    #[rustfmt::skip]
    let cases = [
        ("isHighest", [3, 5, 5], "0 1 1"), ("isLowest", [3, UNDEFINED, 5], "1 none 0"),
        ("isHighestOfHue", [3, 5, 1], "0 1 1"),
        ("isLowestOfHue", [3, 5, 9], "1 0 1"), ("rankDown", [3, 9, 3], "1 0 1"), ("rankUp", [3, 9, 4], "0 2 1"),
        ("isOdd", [1, 2, 3], "1 0 1"), ("modThree", [2, 3, 4], "2 0 1"), ("sharers", [7, 7, 1], "1 1 0"),
        ("isCommonest", [7, 7, 1], "1 1 0"), ("isRarest", [7, 7, 1], "0 0 1"), ("usual", [2, 2, 1], "red red red"),
        ("unusual", [2, 2, 1], "blue blue blue"), ("variety", [0b110, 0b10, 0], "2 1 0"),
        ("otherHue", [0b110, 0b10, 0b1010], "red none none"), ("backwards", [1, 2, 0], "down downLeft "),
        ("sideways", [1, 4, 1], "right+left up+down right+left"), ("clockwise", [1, 64, 2], "right up downRight"),
        ("anticlockwise", [1, 4, 2], "left up upLeft"), ("peerHue", [3, 3, 4], "blue blue red"),
        ("cycledHue", [0, 4, 1], "blue blue red"),
    ];
    check::<Statistic, _>(&cases, |statistic, facts| {
        let derived = (statistic.derive)(facts, &scene("dot", "112").items);
        derived.iter().map(|&fact| shown(statistic.gives, fact)).collect::<Vec<_>>().join(" ")
    });
}

/// The result tells, for each later blob, whether it is so related to the first.
#[test]
fn relations_hold_or_not() {
    #[rustfmt::skip]
    let cases = [
        ("anyItem", "102", "y"), ("otherItem", "102", "y"), ("sameHue", "10102", "yn"), ("differentHue", "10102", "ny"),
        ("sharingHue", "10102", "yn"), ("sameShape", "1102203 0000003", "yn"), ("congruent", "11020333 00020000", "yn"),
        ("heavier", "102203", "yn"), ("touching", "103 020", "yn"), ("around", "2220 2120 2223", "yn"),
        ("inside", "1110 1210 1113", "yn"), ("inLine", "102 030 400", "yny"), ("inRow", "102 300", "yn"),
        ("inColumn", "102 300", "ny"), ("inDiagonal", "103 020", "yn"), ("higher", "2 1 3", "yn"),
        ("lower", "2 1 3", "ny"),
        ("sunwise", "102 000 300", "yn"), ("widdershins", "102 000 300", "ny"),
        ("leftward", "213", "yn"), ("rightward", "213", "ny"),
    ];
    check::<Relation, _>(&cases, |relation, given| {
        let items = scene("blob", given).items;
        items[1..].iter().map(|other| if (relation.holds)(&items[0], other) { 'y' } else { 'n' }).collect()
    });
}

const RIGHT: Parameter = Parameter::Direction(vector(0, 1));
const DOWN_RIGHT: Parameter = Parameter::Direction(Vector::ONE);
const FLIP: Parameter = Parameter::Symmetry(Symmetry::FlipWidth);
/// Also stands for the last figure, or for a pattern, where the action takes one.
const PLAIN: Parameter = Parameter::Nothing;

/// The item is the first figure.
#[test]
fn actions_draw_strokes() {
    use Parameter::{Size, Steps};
    #[rustfmt::skip]
    let cases = [
        ("itself", ("110", PLAIN), "11."), ("mainCells", ("112", PLAIN), "11."), ("accentCells", ("112", PLAIN), "..1"),
        ("swapHues", ("112", PLAIN), "221"), ("box", ("100 010", PLAIN), "11. 11."),
        ("boxRim", ("100 010 001", PLAIN), "111 1.1 111"), ("boxInside", ("100 100 111", PLAIN), "... .1. ..."),
        ("holes", ("010 101 010", PLAIN), "... .1. ..."), ("hollows", ("101 111", PLAIN), ".1. ..."),
        ("core", ("111 111 111", PLAIN), "... .1. ..."), ("skin", ("111 111 111", PLAIN), "111 1.1 111"),
        ("midpoint", ("1111", PLAIN), ".11."), ("halo", ("100 000", PLAIN), ".1. 11."),
        ("spill", ("10020", PLAIN), ".11.."),
        ("everywhere", ("10 00", PLAIN), "11 11"), ("paddedBox", ("1000", Size(2)), ".11."),
        ("orbit", ("1000", Size(2)), "..1."),
        ("inlay", ("100 100 111", Size(1)), "... .1. ..."), ("ripples", ("10000", Size(2)), "..1.1"),
        ("flank", ("110 100", RIGHT), "..1 .1."), ("face", ("110 100", RIGHT), ".1. 1.."),
        ("port", ("11 10", DOWN_RIGHT), ".. .1"), ("outerPort", ("100 100 100", RIGHT), "... .1. ..."),
        ("stamp", ("000 010", PLAIN), ".2. ..3"),
        ("ray", ("1020", RIGHT), ".111"), ("shortRay", ("1000", Steps(vector(0, 1), 2)), ".11."),
        ("dottedRay", ("10000", RIGHT), "..1.1"), ("stoppedRay", ("1020", RIGHT), ".1.."),
        ("rightRay", ("102 000", RIGHT), ".1. .1."), ("leftRay", ("000 102", RIGHT), ".1. .1."),
        ("bouncingRay", ("1000 0000 2222", DOWN_RIGHT), "..1. .1.. ...."),
        ("billiardRay", ("10 00 00 00", DOWN_RIGHT), ".. .1 1. .1"),
        ("beam", ("1030 2000", RIGHT), ".111 .222"),
        ("stoppedBeam", ("1030 2000", RIGHT), ".1.. .222"), ("bridge", ("1030 2000", RIGHT), ".1.. ...."),
        ("matchedBridge", ("103 202", RIGHT), "... .2."), ("escape", ("1030 2000", RIGHT), ".... .222"),
        ("impact", ("1020", RIGHT), "..1."),
        ("shadow", ("1020", RIGHT), "...1"),
        ("nudged", ("1200", Steps(vector(0, 1), 1)), ".12."), ("hopped", ("12000", RIGHT), "..12."),
        ("slid", ("10020", RIGHT), "..1.."), ("pushedToEdge", ("10020", RIGHT), "....1"),
        ("fallen", ("10200", RIGHT), "...1."),
        ("fallenWithHue", ("1010020", RIGHT), "...1..."), ("repeated", ("12000", RIGHT), "..121"),
        ("spaced", ("120000", Steps(vector(0, 1), 1)), "...12."), ("continued", ("0121200", PLAIN), "2121212"),
        ("unfolded", ("1200", RIGHT), "..21"), ("turned", ("120", FLIP), "21."), ("turnedInGrid", ("120", FLIP), ".21"),
        ("balanced", ("31210", FLIP), ".1213"), ("magnified", ("0000 0100 0000", Size(3)), "111. 111. 111."),
        ("link", ("1002 1000", PLAIN), ".11. ...."), ("anyLink", ("100 000 002", PLAIN), "... .1. ..."),
        ("elbowAcross", ("100 002", PLAIN), ".11 ..."),
        ("elbowDown", ("100 002", PLAIN), "... 11."), ("shortestPath", ("10302 00000", PLAIN), ".1.1. 11111"),
        ("movedOnto", ("10222", PLAIN), "...1."), ("movedBeside", ("10002", PLAIN), "...1."),
        ("movedToRow", ("100 002", PLAIN), "... 1.."), ("movedToColumn", ("100 002", PLAIN), "..1 ..."),
        ("mirroredIn", ("1203000", PLAIN), ".....21"),
        ("mirroredAround", ("10000 00200 00000", PLAIN), "....1 ..... 1...1"),
        ("spunAround", ("00100 00000 00200 00000 00000", PLAIN), "..... ..... 1...1 ..... ..1.."),
        ("copyOf", ("0100232", PLAIN), "232...."), ("cornerCopyOf", ("010023", PLAIN), ".23..."),
        ("stretchedCopyOf", ("1111023", PLAIN), "2233..."), ("tiledCopyOf", ("1111023", PLAIN), "2323..."),
        ("recurring", ("211120020002", PLAIN), "........111."), ("completed", ("0200123", PLAIN), "123...."),
        ("completedTurned", ("0210123", PLAIN), "321...."),
        ("completedScaled", ("1100012 1100000", PLAIN), "1122... 1122..."),
        ("echoOf", ("000001022", PLAIN), ".11.11..."), ("imageOf", ("0001022 0000002", PLAIN), "..11... ..1...."),
        ("plugged", ("10202 00222", PLAIN), "...1. ....."), ("shortBeam", ("1000 2000", Steps(vector(0, 1), 2)), ".11. .22."),
        ("plugged", ("10222 00202 00222 00022 00222", PLAIN), "..... ...1. ..... ..... ....."),
        ("turnedStamp", ("000 010 000", PLAIN), "... ..2 .3."),
        ("completedRecolored", ("45000121", PLAIN), "454....."),
    ];
    let pattern = Grid::drawn(".2. ..3 ...");
    check::<Action, _>(&cases, |action, &(given, parameter)| {
        let scene = scene("figure", given);
        let parameter = match action.draw {
            Draw::Paired(_) => Parameter::Partner(Partner(scene.items.last().unwrap())),
            Draw::Patterned(_) => Parameter::Pattern(&pattern),
            Draw::Pointed(_) => Parameter::Pointed(&pattern, vector(0, 1)),
            _ => parameter,
        };
        let (mut stroke, mut sprite) = (Stroke::BLANK, Grid::filled(scene.canvas.grid.size(), CLEAR));
        action.apply(&scene, &scene.items[0], parameter, &mut stroke);
        stroke.layers().for_each(|(color, cells)| sprite.paint(cells, color));
        drawing(Some(sprite))
    });
}

#[test]
fn cuts_make_pieces() {
    #[rustfmt::skip]
    let cases = [
        ("window", "110 120", "11 12"), ("innerWindow", "111 121 111", "2"), ("innerWindow", "11", "none"),
        ("outerWindow", "0200 0100 0000", "020 010 000"), ("cutout", "110 120", "11 1."), ("swatch", "33", "3"),
        ("barAcross", "11 10", "111"), ("barDown", "11 10", "1 1 1"),
    ];
    check::<Cut, _>(&cases, |cut, given| {
        let scene = scene("blob", given);
        drawing(cut.apply(&scene.items[0]))
    });
}

/// The pieces are the blobs, and the stated size is 2 by 2.
#[test]
fn layouts_arrange_pieces() {
    #[rustfmt::skip]
    let cases = [
        ("alone", "101", "1"), ("alone", "102", "none"), ("inARow", "2 2 1", "12 .2"), ("inAColumn", "102", "1 2"),
        ("inADiagonal", "102", "1. .2"), ("asSpread", "2 0 1", "2 1"), ("asPlaced", "102 000 300", "12 3."),
        ("piled", "10222", "212"), ("tallied", "1102", "11 2."),
        ("inPlace", "012", ".1 .."), ("interlocked", "11002 10000", "11 12"), ("pinned", "11001 10000", "11 1."),
        ("outwards", "011 001", "11 .1"),
    ];
    check::<Layout, _>(&cases, |layout, given| {
        let scene = scene("blob", given);
        let pieces: Vec<Grid> =
            scene.items.iter().map(|item| scene.canvas.grid.cut_out(&item.cells).unwrap().1).collect();
        drawing((layout.arrange)(&scene.items.iter().zip(&pieces).collect::<Vec<Part>>(), vector(2, 2)))
    });
}

/// Sparse and dense grids of up to four colours, small ones and those that reach the largest size.
fn grids() -> Vec<Grid> {
    use proptest::prelude::{Strategy, prop};
    use proptest::strategy::ValueTree;
    let side = || prop::sample::select(vec![1, 2, 3, 5, 8, 30]);
    let grid = (side(), side(), 4..20u8).prop_flat_map(|(height, width, rarity)| {
        let cell = (0..rarity).prop_map(|color| if color < 4 { color } else { BLACK });
        prop::collection::vec(prop::collection::vec(cell, width), height)
    });
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    (0..24).map(|_| Grid::from_rows(&grid.new_tree(&mut runner).unwrap().current()).unwrap()).collect()
}

#[test]
fn every_entry_is_safe_on_every_kind_of_item() {
    for (number, grid) in grids().iter().enumerate() {
        let canvas = Rc::new(Canvas::new(grid.into(), number as u8 % 2));
        for items in Named::<Items>::all() {
            let scene = Scene::new(canvas.clone(), (items.split)(&canvas));
            assert!(scene.items.iter().all(|item| canvas.whole.covers(&item.cells)), "{items:?} on {grid:?}");
            if let (Some(first), Some(last)) = (scene.items.first(), scene.items.last()) {
                exercise(&scene, first, last);
                exercise(&scene, last, &scene.items[scene.items.len() / 2]);
            }
        }
    }
}

fn exercise(scene: &Scene, item: &Item, other: &Item) {
    for feature in Named::<Feature>::all() {
        for &parameter in feature.parameter.map_or(&[0][..], |(_, values)| values) {
            let facts = [item, other].map(|item| (feature.measure)(scene, item, parameter).unwrap_or(UNDEFINED));
            let is_color = |&fact: &Fact| fact == UNDEFINED || (0..10).contains(&fact);
            assert!(feature.kind != Kind::Color || facts.iter().all(is_color), "{feature:?}");
            for statistic in Named::<Statistic>::all().filter(|statistic| statistic.takes.contains(&feature.kind)) {
                assert_eq!((statistic.derive)(&facts, &[item.clone(), other.clone()]).len(), 2, "{statistic:?}");
            }
        }
    }
    Named::<Relation>::all().for_each(|relation| _ = (relation.holds)(item, other));
    let pattern = Grid::drawn("1.2");
    let mut parameters = vec![PLAIN, Parameter::Partner(Partner(other)), Parameter::Pattern(&pattern)];
    parameters.extend(DIRECTIONS.map(Parameter::Direction));
    parameters.extend(DIRECTIONS.map(|way| Parameter::Pointed(&pattern, way)));
    parameters.extend(Symmetry::ALL.map(Parameter::Symmetry));
    parameters
        .extend([1, 2, 30].into_iter().flat_map(|size| [Parameter::Size(size), Parameter::Steps(vector(-1, 1), size)]));
    let mut stroke = Stroke::BLANK;
    for action in Named::<Action>::all() {
        parameters.iter().for_each(|&parameter| action.apply(scene, item, parameter, &mut stroke));
        assert!(scene.canvas.whole.covers(&stroke.cells), "{action:?} leaves {:?}", scene.canvas.grid);
        stroke.clear();
    }
    for cut in Named::<Cut>::all() {
        let pieces = [item, other].map(|item| cut.apply(item).map(|piece| (item, piece)));
        let parts: Vec<Part> = pieces.iter().flatten().map(|(item, piece)| (*item, piece)).collect();
        for layout in Named::<Layout>::all().filter(|_| !parts.is_empty()) {
            assert!((layout.arrange)(&parts, vector(3, 30)).is_none_or(|grid| grid.size().is_size()), "{layout:?}");
        }
    }
}
