//! What the prior knows of a task: the role of each colour, and a few words on how the grids change.

use crate::grid::Connectivity::Eight;
use crate::grid::{BLACK, CLEAR, Color, Demonstration, Grid, Mask, Palette, Task, Vector, vector};

pub(super) struct Survey {
    /// Colours are counted by role, so what is learned of one task's red holds for another's blue.
    pub roles: [String; CLEAR as usize + 1],
    /// Each is `NAME=VALUE`.
    pub hints: [String; 4],
}

impl Survey {
    pub fn of(task: &Task) -> Survey {
        let pairs = task.demonstrations();
        let changes: Vec<[Palette; 2]> = pairs.iter().map(changed_colors).collect();
        let (palettes, grounds): (Vec<Palette>, Vec<Color>) =
            task.inputs().map(|input| (input.palette(), input.commonest())).unzip();
        let role = |color: Color| {
            let has = |palette: Palette| palette >> color & 1 == 1;
            let shown = extent(palettes.iter().map(|&palette| has(palette)));
            let [lost, gained] = [0, 1].map(|side| extent(changes.iter().map(|change| has(change[side]))));
            words(&[
                (&format!("{shown}{lost}{gained}"), true),
                ("ground", mostly(&grounds, |&ground| ground == color)),
                ("black", color == BLACK),
                ("clear", color == CLEAR),
            ])
        };
        let new = pairs.iter().fold(0, |new, pair| new | pair.output.palette() & !pair.input.palette());
        let shared = palettes.iter().fold(Palette::MAX, |shared, palette| shared & palette);
        let others = if palettes.iter().all(|&palette| palette == shared) { "" } else { "+" };
        // Counts stop at "several", so that each value has many tasks.
        let hints = [
            format!("change={}", if task.keeps_size() { repainting(pairs) } else { resizing(pairs) }),
            format!("drawn={}", if task.keeps_size() { drawing(pairs) } else { "resized".to_owned() }),
            format!("newColors={}", new.count_ones().min(2)),
            format!("sharedColors={}{others}", shared.count_ones().clamp(1, 3)),
        ];
        Survey { roles: std::array::from_fn(|color| role(color as Color)), hints }
    }
}

/// The first letter of "all", "some" or "none".
fn extent(cases: impl Iterator<Item = bool>) -> char {
    let letters = cases.map(|holds| if holds { 'a' } else { 'n' });
    letters.reduce(|so_far, letter| if so_far == letter { letter } else { 's' }).unwrap_or('n')
}

fn mostly<Case>(cases: &[Case], holds: impl Fn(&Case) -> bool) -> bool {
    2 * cases.iter().filter(|case| holds(case)).count() > cases.len()
}

/// The words whose conditions hold.
fn words(words: &[(&str, bool)]) -> String {
    let holding: Vec<&str> = words.iter().filter(|word| word.1).map(|word| word.0).collect();
    if holding.is_empty() { "no".to_owned() } else { holding.join("+") }
}

fn changed_cells(Demonstration { input, output }: &Demonstration) -> impl Iterator<Item = (&Color, &Color)> {
    input.cells().iter().zip(output.cells()).filter(|(from, to)| from != to)
}

/// The colours that cells change from and to. Where the size changes, those that are dropped and those that are shown.
fn changed_colors(pair: &Demonstration) -> [Palette; 2] {
    if pair.input.size() != pair.output.size() {
        return [pair.input.palette() & !pair.output.palette(), pair.output.palette()];
    }
    changed_cells(pair).fold([0, 0], |[lost, gained], (from, to)| [lost | 1 << from, gained | 1 << to])
}

/// What becomes of the size.
fn resizing(pairs: &[Demonstration]) -> String {
    let all = |holds: &dyn Fn(&Grid, &Grid) -> bool| pairs.iter().all(|pair| holds(&pair.input, &pair.output));
    if all(&|input, output| output.cells().len() > input.cells().len()) {
        return "grows".to_owned();
    }
    let is_fixed = all(&|_, output| output.size() == pairs[0].output.size());
    let is_cropped = all(&|input, output| input.occurrences(output).next().is_some());
    words(&[("shrinks", true), ("fixed", is_fixed), ("crops", is_cropped)])
}

/// What becomes of the cells, taking the commonest colour as the background.
fn repainting(pairs: &[Demonstration]) -> String {
    if pairs.iter().all(|pair| pair.input.histogram() == pair.output.histogram()) {
        return "moves".to_owned();
    }
    let happens = |are_ground: [bool; 2]| {
        pairs.iter().any(|pair| {
            let ground = pair.input.commonest();
            changed_cells(pair).any(|(&from, &to)| [from == ground, to == ground] == are_ground)
        })
    };
    let [adds, erases, recolors] = [[true, false], [false, true], [false, false]].map(happens);
    words(&[("adds", adds), ("erases", erases), ("recolors", recolors)])
}

/// Whether the changed cells reach the edge, hold a block, and keep next to what was there.
fn drawing(pairs: &[Demonstration]) -> String {
    let signs = |Demonstration { input, output }: &Demonstration| {
        let changed = input.zip(output, |from, to| if from == to { CLEAR } else { to });
        let (changed, ground) = (changed.map_or(Mask::EMPTY, |it| it.shape()), input.commonest());
        (
            changed.intersects(&Mask::rim(Vector::ZERO, input.size())),
            !changed.blocks(vector(2, 2)).is_empty(),
            input.mask_where(|color| color != ground).dilated(Eight).covers(&changed),
        )
    };
    let signs: Vec<_> = pairs.iter().map(signs).collect();
    let (is_thick, is_near) = (mostly(&signs, |it| it.1), mostly(&signs, |it| it.2));
    words(&[("edge", !is_near && signs.iter().all(|it| it.0)), ("thick", is_thick), ("near", is_near)])
}
