use super::*;
use crate::grid::{BLACK, Directions, Grid};
use crate::primitives::Named;
use crate::primitives::testing::{check, drawing, grids, reader};
use crate::program::parse;
use crate::program::term::{Items, Reader};
use crate::scene::Item;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{End, Type};

/// The values of a term for the items of a drawn grid.
fn column(items: &str, term: &str, given: &str) -> Vec<String> {
    let term = parse::term(term).unwrap();
    reader(given).column(&parse::items(items).unwrap(), &term).iter().map(|&fact| fact::show(term.ty(), fact)).collect()
}

#[test]
fn kinds_split_grids() {
    #[rustfmt::skip]
    let cases = [
        ("blob", "120 010", "0.. .0.|.1. ..."), ("blob(sides)", "10 01", "0. ..|.. .1"),
        ("figure", "1003 0200", "0... .0..|...1 ...."), ("figure(sides)", "120 003", "00. ...|... ..1"),
        ("colorLayer", "121", "0.0|.1."), ("region", "010", "0..|..1"), ("dot", "110", "0..|.1."), ("cell", "10", "0.|.1"),
        ("drawing", "102", "0.0"), ("panel", "150 052", "0.. 0..|..1 ..1"), ("zone", "100", ".00|1.."),
        ("cluster", "102003", "0.0...|.....1"), ("swarm", "121001", "0.0...|.....1|.2...."),
        ("room", "105550", "00....|.....1"), ("slab", "111 112", "00. 00."), ("wholeGrid", "10", "00"),
        ("run(horizontal)", "1102 1022", "00.. ....|.... ..11"), ("run(rising)", "11 10", ".0 0."),
        ("gridLine(horizontal)", "10 00", "00 ..|.. 11"), ("gridLine(vertical)", "10 00", "0. 0.|.1 .1"),
        ("figure from(dropColor(figure, most))", "555 120", "... 00."),
        ("part(tip) per(blob)", "111 001", "0.. ...|... ..1"), ("part(oneColor) per(figure)", "121", "0.0|.1."),
        ("idealShape per(swarm)", "11011 10001 11111", "00000 0...0 00000"),
        ("defect(gap) per(swarm)", "11011 10001 11111", "..0.. ..... ....."),
        ("wholeShape", "020 121 020", "... 000 ...|.1. .1. .1."),
        ("match(turned) like(<112>)", "003 003 004", "..0 ..0 ..0"),
        ("legend", "1200 3400 0000 0001", "00.. 00.. .... ...."), ("body", "1200 3400 0000", "..00 ..00 0000"),
        ("entry", "1200 3400 0000", "00.. .... ....|.... 11.. ...."),
        ("blob per(blob)", "11100 12103 11100", "..... .0... ....."),
        ("tile", "1212 3034", "00.. 00..|..11 ..11"), ("tile(square)", "12", "0.|.1"), ("tile(half)", "1 2 3", ""),
        ("tile(quarter)", "12 34", "0. ..|.1 ..|.. 2.|.. .3"), ("tile(sideTwo)", "12 34 56 78", "00 00 .. ..|.. .. 11 11"),
        ("roaming per(blob per(panel))", "10502 00500", "0.... .....|....1 ....."), ("roaming per(blob)", "1", ""),
    ];
    check::<ItemKind>(&cases, |items, given| {
        let reader = reader(given);
        let numbered = |(number, item): (u8, &Item)| {
            drawing(&Grid::of_mask(reader.scene.grid.size(), &item.cells).replace(BLACK, number))
        };
        (0..).zip(&reader.split(&parse::items(items).unwrap()).items).map(numbered).collect::<Vec<_>>().join("|")
    });
}

/// The item is the first blob, figure or cell, as suits the feature.
#[test]
fn features_measure_items() {
    #[rustfmt::skip]
    let cases = [
        ("color", "030", "green"), ("accent", "112", "red"), ("coreColor", "131", "green"),
        ("anchorColor(north)", "131 111", "green"), ("palette", "12", "blue|red"), ("areaInBox(black)", "11 10", "1"),
        ("readingPlace", "000 001 011", "5"),
        ("speckles", "112 110", "2"), ("side(most)", "1 1 1", "3"), ("side(least)", "1 1 1", "1"),
        ("isSolid", "11 10", "no"), ("isSquare", "11 11", "yes"), ("isMirrored(vertical)", "10 11 10", "yes"),
        ("isMirrored(vertical)", "11 10", "no"), ("shape", "11 01", "<00 .0>"), ("freeShape", "1 1", "<00>"),
        ("look", "12", "?"), ("lengthwise", "10 01", "falling"), ("lightSide", "11 10", "southEast"),
        ("accentSide", "112", "east"), ("anchor(southEast)", "011 010", "(1, 2)"), ("tip(south)", "111 001", "(1, 2)"),
        ("mark", "112", "(0, 2)"), ("period", "1212", "(0, 2)"), ("diagonal(rising)", "000 001", "3"),
        ("cornerColor(northEast)", "103", "green"), ("margin(north)", "0 0 1", "2"), ("depth", "000 010 000", "1"),
        ("freeSteps(east)", "10020", "2"), ("nearestEdge", "000 001 000", "east"), ("gridHalf(vertical)", "0 0 1", "south"),
        ("gridHalf(sides)", "00 01", "southEast"), ("contactWays(sides)", "12 30", "east|south"),
        ("clearance(north)", "2 0 0 1", "2"), ("isEnclosed", "222 212 222", "yes"), ("surround", "222 210", "red"),
        ("touchedColors(sides)", "12 03", "red"), ("nextColor(north)", "2 1", "red"), ("seenColor(north)", "3 2 0 1", "red"),
        ("seenColor(sides)", "3 2 0 1", "?"), ("seenColors(vertical)", "4 2 1 0 3", "red|green"),
        ("walls(vertical)", "2 1 0", "1"), ("edgeColor(north)", "3 2 1", "green"), ("crowding(sides)", "12 33", "2"),
        ("kin(sides)", "11 21", "1"), ("runLength(vertical)", "1 1 2", "2"), ("oppositeColor(vertical)", "1 0 4", "yellow"),
        ("closestColor", "0020 0003", "red"), ("remoteness", "000 002", "3"),
        ("offset", "000 001", "(1, 2)"), ("outward", "12", "west"), ("bearing", "000 001 000", "384"),
        ("pathPlace", "12 03", "0"),
    ];
    check::<Feature>(&cases, |term, given| {
        let feature = Named::<Feature>::find(term.split('(').next().unwrap()).unwrap();
        column(["blob", "figure", "cell"][feature.asked_of as usize], term, given).remove(0)
    });
}

#[test]
fn pair_features_measure_two_items() {
    let given = "100000 000000 000022";
    let cases =
        [("toward", "southEast"), ("gap", "3"), ("rowsFrom", "2"), ("columnsFrom", "4"), ("separation", "(2, 4)")];
    check::<PairFeature>(&cases.map(|(name, expected)| (name, given, expected)), |name, given| {
        column("blob", &format!("{name}(nearest otherItem)"), given).remove(0)
    });
}

#[test]
fn statistics_compare_items() {
    #[rustfmt::skip]
    let cases = [
        ("isExtreme(area, most)", "1011022 0000000", "no yes yes"), ("isExtreme(area, least)", "1011022 0000000", "yes no no"),
        ("isExtremeOfColor(area, most)", "101102 000000", "no yes yes"), ("rank(area, most)", "101102 000000", "1 0 1"),
        ("rank(area, least)", "101110220 000000000", "0 2 1"), ("sharers(color)", "10102 00000", "1 1 0"),
        ("isFrequent(color, least)", "10102 00000", "no no yes"), ("prevailing(color, most)", "10102 00000", "blue blue blue"),
        ("peerColor(area)", "1020203300", "red red red green"), ("variety(touchedColors(sides))", "123", "1 2 1"),
        ("otherColor(touchedColors(sides))", "123", "red ? red"),
        ("wholeShape: coverRank(area, most)", "0020300 1121111 0020300 0000300", "1 2 0"),
        ("wholeShape: coverRank(area, most)", "02030 12131 02030 00030", "0 2 1"),
        ("wholeShape: coverRank(area, least)", "02030 12131 02030 00030", "0 1 2"), ("coverRank(area, most)", "102", "? ?"),
    ];
    check::<Statistic>(&cases, |text, given| {
        let (items, term) = text.split_once(": ").unwrap_or(("blob", text));
        column(items, term, given).join(" ")
    });
}

#[test]
fn progressions_work_along_carriers() {
    #[rustfmt::skip]
    let cases = [
        ("dot: shiftedAlong(color, left, by: 1)", "123", "green blue red"),
        ("dot: shiftedAlong(color, bearing, by: 1)", "12 43", "yellow blue green red"),
        ("dot: reversedAlong(color, pathPlace)", "120 030 044", "yellow yellow green red blue"),
        ("dot: reversedAlong(color, left, each: top)", "12 34", "red blue yellow green"),
        ("cell: continuedAlong(color, left)", "012100", "red blue red blue red blue"),
        ("cell: continuedAlong(color, left)", "12010020000", "blue red black blue black black red black black black blue"),
        ("cell: mendedAlong(color, left)", "12123212", "blue red blue red blue red blue red"),
        ("blob: mendedAlong(height, left)", "12345 02305 00305 00005 00005", "1 2 3 4 5"),
        ("cell per(gridLine(horizontal)): continuedAlong(color, left)", "000000 012000", "black black black black black black red blue red blue red blue"),
    ];
    check::<Progression>(&cases, |text, given| {
        let (items, term) = text.split_once(": ").unwrap();
        column(items, term, given).join(" ")
    });
}

/// The result is the colour of the one item that is so related to the blue one.
#[test]
fn relations_hold_or_not() {
    #[rustfmt::skip]
    let cases = [
        ("anyItem", "100", "blue"), ("otherItem", "102", "red"), ("sameColor", "10102", "blue"), ("differentColor", "10102", "red"),
        ("sharingColor", "10102", "blue"), ("sameShape", "1102203 0000003", "red"), ("congruent", "11020333 00020000", "red"),
        ("larger", "102203", "red"), ("touching", "103 020", "red"), ("around", "2220 2120 2223", "red"),
        ("inside", "1110 1210 1113", "red"), ("inLine(sides)", "102 030", "red"), ("inLine(horizontal)", "102 300", "red"),
        ("inLine(south)", "020 010 030", "green"), ("inLine(corners)", "103 020", "red"), ("beyond(north)", "20 01 30", "red"),
        ("beyond(east)", "200 010 003", "green"), ("own part(center) per(blob)", "111 000 222", "blue"),
        ("wholeShape: covering", "020 121 020", "red"), ("wholeShape: covered", "010 212 010", "red"),
        ("blob per(panel): elsewhere", "1005000 0005020", "red"),
    ];
    check::<Relation>(&cases, |text, given| {
        let (items, relation) = text.split_once(": ").unwrap_or(("blob", text));
        assert_eq!(column(items, &format!("number of {relation}"), given)[0], "1", "{relation}");
        column(items, &format!("color of nearest {relation}"), given).remove(0)
    });
}

#[test]
fn every_primitive_is_safe_on_every_kind_of_item() {
    for (number, grid) in grids(24).iter().enumerate() {
        let reader = Reader::new(grid.into(), number as u8 % 2);
        let nested = [Items::named("figure"), Items::named("panel")];
        for items in Items::all().chain(nested.iter().flat_map(|outer| Items::all().map(|items| items.per(outer)))) {
            let all = &reader.split(&items).items;
            assert!(all.iter().all(|item| reader.scene.whole.covers(&item.cells)), "{items:?} on {grid:?}");
            if let (Some(first), Some(last)) = (all.first(), all.last()) {
                exercise(&[first.clone(), last.clone()]);
            }
        }
    }
}

fn exercise(pair: &[Item; 2]) {
    for feature in Named::<Feature>::all() {
        let fillings: Vec<Fact> = match feature.slot {
            Some((Type::DIRECTIONS, _)) => Directions::usual().map(fact::of_directions).chain([0, 3]).collect(),
            slot => slot.map_or(vec![0], |(_, constants)| constants.to_vec()),
        };
        for filling in fillings {
            let facts = pair.each_ref().map(|item| (feature.measure)(&item.scene, item, filling).unwrap_or(UNDEFINED));
            let is_color = |&fact: &Fact| fact == UNDEFINED || (0..10).contains(&fact);
            assert!(feature.gives != Type::COLOR || facts.iter().all(is_color), "{feature:?}");
            for statistic in Named::<Statistic>::all().filter(|statistic| statistic.takes.contains(&feature.gives)) {
                assert_eq!((statistic.derive)(&facts, pair, End::Least.sign()).len(), 2, "{statistic:?}");
            }
        }
    }
    Named::<PairFeature>::all().for_each(|feature| _ = (feature.measure)(&pair[0], &pair[1]));
    Named::<Relation>::all().for_each(|relation| _ = (relation.holds)(&pair[0], &pair[1], Directions::ALL_WAYS));
}
