use super::*;
use crate::lab::written;
use crate::primitives::Named;
use crate::primitives::testing::{check, drawing, grids};
use crate::program::term::{Items, Reader};

fn extracted(cut: &str, items: &str, layout: &str, given: &str) -> String {
    let program = written(&format!("the background is black\ntake the {cut} of each {items}, {layout}"));
    program.run(&Grid::drawn(given)).first().map_or("none".into(), drawing)
}

#[test]
fn cuts_make_pieces() {
    #[rustfmt::skip]
    let cases = [
        ("window", "110 120", "11 12"), ("window(-1)", "111 121 111", "2"), ("window(-1)", "11", "none"),
        ("window(1)", "0200 0100 0000", "020 010 000"), ("cutout", "110 120", "11 10"), ("swatch", "11", "1"),
        ("bar(east)", "11 10", "111"), ("bar(south)", "11 10", "1 1 1"),
    ];
    check::<Cut>(&cases, |cut, given| extracted(cut, "blob where color = blue", "alone", given));
}

#[test]
fn layouts_arrange_pieces() {
    #[rustfmt::skip]
    let cases = [
        ("alone", "101", "1"), ("alone", "102", "none"), ("chained(east)", "2 2 1", "12 02"), ("chained(south)", "102", "1 2"),
        ("chained(southEast)", "102", "10 02"), ("asSpread", "2 0 1", "2 1"), ("asPlaced", "102 000 300", "12 30"),
        ("piled", "10222", "212"), ("tallied in (2, 2)", "1102", "11 20"), ("inPlace in (2, 2)", "012", "01 00"),
        ("interlocked", "11002 10000", "11 12"), ("interlocked(4)", "111022 110020 100000", "111 112 122"),
        ("nextFrame", "110110 100010", "01 11"),
        ("stacked(south) in (4, 3)", "011 000 200 200", "000 200 200 011"), ("stacked(east) in (1, 4)", "110 002", "0211"),
        ("shelved(south) in (2, 4)", "1022 1000", "1000 1220"), ("shelved(west) in (3, 3)", "10222", "100 222 000"),
        ("ringed", "10203", "33333 32223 32123 32223 33333"), ("ringed", "11022 11002", "2222 2112 0112 0022"),
    ];
    check::<Layout>(&cases, |layout, given| extracted("cutout", "blob", layout, given));
}

#[test]
fn every_layout_is_safe_on_every_cut() {
    for grid in grids(24) {
        let reader = Reader::new((&grid).into(), 0);
        for (items, cut) in Items::all().flat_map(|items| Named::<Cut>::all().map(move |cut| (items.clone(), cut))) {
            let all = reader.split(&items).items.iter().step_by(7).take(3);
            let pieces: Vec<_> = all.filter_map(|item| Some((item, cut.apply(item, cut.choices.1[0].0)?))).collect();
            let parts: Vec<Part> = pieces.iter().map(|(item, piece)| (*item, piece)).collect();
            for layout in Named::<Layout>::all().filter(|_| !parts.is_empty()) {
                let arranged = (layout.arrange)(&parts, vector(3, 30), layout.choices.1[0].0);
                assert!(arranged.is_none_or(|grid| grid.size().is_size()), "{layout:?}");
            }
        }
    }
}
