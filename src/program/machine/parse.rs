//! Parsing a value into its best descriptions under a model.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Bound, BoundId, Drawn, LOOKUP_TICKS, Machine, Split, Use};
use crate::primitives::patterns::Role;
use crate::program::{Model, Path};
use crate::value::Id;
use crate::value::bits::Bits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DescriptionId(u32);

/// A value with its cascade of decompositions.
pub(crate) struct Description {
    pub value: Id,
    distribution: Id,
    pub bits: Bits,
    parts: Range<u32>,
}

impl Description {
    pub fn drawn(&self) -> Drawn {
        Drawn { value: self.value, distribution: self.distribution }
    }
}

/// The descriptions of one value, the shortest first.
#[derive(Clone, Default)]
pub(crate) struct Descriptions(Range<u32>);

impl Iterator for Descriptions {
    type Item = DescriptionId;
    fn next(&mut self) -> Option<DescriptionId> {
        self.0.next().map(DescriptionId)
    }
}

/// A description for each of a pattern's first few parts, and their total length.
type Combination = (Bits, SmallVec<[DescriptionId; 6]>);

impl Machine {
    pub fn description(&self, id: DescriptionId) -> &Description {
        &self.descriptions[id.0 as usize]
    }

    pub fn part_at(&self, root: DescriptionId, path: Path) -> Option<&Description> {
        path.steps().try_fold(self.description(root), |whole, part| {
            Some(self.description(self.parts[whole.parts.clone().nth(part)? as usize]))
        })
    }

    /// Parses a task's input or output.
    pub fn parse_grid(&mut self, model: &Model, environment: Option<DescriptionId>, grid: Id) -> Descriptions {
        self.parse(model, environment, Drawn { value: grid, distribution: self.any_grid })
    }

    pub fn parse(&mut self, model: &Model, environment: Option<DescriptionId>, drawn: Drawn) -> Descriptions {
        self.bind(model, environment).map(|bound| self.parse_bound(bound, drawn)).unwrap_or_default()
    }

    fn parse_bound(&mut self, model: BoundId, drawn: Drawn) -> Descriptions {
        self.memoised(
            |machine| &mut machine.parses,
            (model, drawn),
            |machine| {
                let found = match machine.bound(model).clone() {
                    Bound::Unknown => vec![(machine.length(drawn), smallvec![])],
                    Bound::Known(known) if machine.values.stands_for(known, drawn.value) => vec![(0.0, smallvec![])],
                    Bound::Known(_) => Vec::new(),
                    Bound::Pattern(used, parts) => machine.parse_pattern(used, &parts, drawn),
                };
                machine.record(drawn, found)
            },
        )
    }

    /// Parts are independent once the whole is split, so the best `k_p` of the whole come from the best `k_p` of each
    /// part. Keeping no more at any node loses nothing.
    fn parse_pattern(&mut self, used: Use, parts: &[BoundId], whole: Drawn) -> Vec<Combination> {
        let known_value =
            |&part: &BoundId| if let Bound::Known(value) = self.bound(part) { Some(*value) } else { None };
        let known: SmallVec<[Option<Id>; 6]> = parts.iter().map(known_value).collect();
        let splits = self.splits(used, &known, whole);
        let mut sampled = Vec::new();
        for (rank, split) in splits.iter().enumerate() {
            if splits[..rank].iter().any(|earlier| differ_by_name_only(used, earlier, split)) {
                continue;
            }
            let room = self.sampling.n_p - sampled.len();
            sampled.extend(self.combine(parts, split).into_iter().take(room));
            if sampled.len() == self.sampling.n_p {
                break;
            }
        }
        self.keep_shortest(&mut sampled);
        sampled
    }

    fn combine(&mut self, parts: &[BoundId], split: &Split) -> Vec<Combination> {
        let mut combinations: Vec<Combination> = vec![(0.0, smallvec![])];
        for (&model, &part) in parts.iter().zip(split) {
            let options = self.parse_bound(model, part);
            let (count, before) = (options.0.len(), combinations.len());
            if count == 0 {
                return Vec::new();
            }
            for _ in 1..count {
                combinations.extend_from_within(..before);
            }
            for (chunk, option) in combinations.chunks_mut(before).zip(options) {
                for (bits, chosen) in chunk {
                    *bits += self.description(option).bits;
                    chosen.push(option);
                }
            }
            if count > 1 {
                self.keep_shortest(&mut combinations);
            }
        }
        combinations
    }

    fn keep_shortest(&mut self, combinations: &mut Vec<Combination>) {
        self.work += LOOKUP_TICKS * combinations.len() as u64;
        // Sums of the same terms in another order differ in their last digits, which must not break ties.
        combinations.sort_by_key(|(bits, _)| (bits * 64.0).round() as i64);
        combinations.truncate(self.sampling.k_p);
    }

    fn record(&mut self, Drawn { value, distribution }: Drawn, found: Vec<Combination>) -> Descriptions {
        let first = self.descriptions.len() as u32;
        for (bits, parts) in found {
            let start = self.parts.len() as u32;
            self.parts.extend(parts);
            self.descriptions.push(Description { value, distribution, bits, parts: start..self.parts.len() as u32 });
        }
        Descriptions(first..self.descriptions.len() as u32)
    }
}

/// Whether two choices led to the same parts. The second would only crowd out a different description.
fn differ_by_name_only(used: Use, a: &Split, b: &Split) -> bool {
    used.pattern.parts.iter().zip(a.iter().zip(b)).rev().all(|(part, (a, b))| part.role == Role::Choice || a == b)
}
