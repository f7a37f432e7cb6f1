//! Generating values from a model, and predicting an output.
//!
//! Generation runs once for each model visited, where parsing runs hundreds of times, so it works on plain values.

use super::{Bound, BoundId, Machine, Use, effort};
use crate::primitives::patterns::Context;
use crate::program::TaskModel;
use crate::value::bits::Bits;
use crate::value::{Distribution, Id, Nested, Value};

/// Values for a pattern's first few parts, with the sum of their ranks and of their lengths.
struct Partial {
    parts: Vec<Value>,
    rank: usize,
    bits: Bits,
}

/// Some combinations will not compose, or compose alike, so more are kept than are asked for.
const SPARE: usize = 2;

impl Machine {
    /// The different outputs for `input`, the likeliest first.
    pub fn predict(&mut self, model: &TaskModel, input: Id) -> Vec<Value> {
        let any_grid = self.distributions.get(self.any_grid).clone();
        let mut priced: Vec<(Value, Bits)> = Vec::new();
        for description in self.parse_grid(&model.input, None, input) {
            let Some(output) = self.bind(&model.output, Some(description)) else { continue };
            let mut generated = self.generate(output, &any_grid);
            generated.retain(|(value, _)| value.grid().is_some_and(|grid| grid.is_full()));
            generated.sort_by(|a, b| a.1.total_cmp(&b.1));
            let input_bits = self.description(description).bits;
            priced
                .extend(generated.into_iter().take(self.sampling.k_g).map(|(value, bits)| (value, input_bits + bits)));
        }
        priced.sort_by_key(|(_, bits)| (bits * 64.0).round() as i64);
        let mut outputs: Vec<Value> = Vec::new();
        for (value, _) in priced {
            if !outputs.contains(&value) {
                outputs.push(value);
            }
        }
        outputs
    }

    /// Up to `n_g` different values, with their lengths, in the order of their ranks.
    pub(super) fn generate(&mut self, model: BoundId, distribution: &Distribution) -> Vec<(Value, Bits)> {
        let generated = match self.bound(model).clone() {
            Bound::Unknown => {
                // How objects would be found again changes nothing in what they compose to.
                let is_moot = matches!(distribution, Distribution::Segmentation | Distribution::Order);
                let samples = distribution.samples(if is_moot { 1 } else { self.sampling.n_g });
                samples.into_iter().map(|value| (value.clone(), distribution.bits(&value))).collect()
            }
            Bound::Known(value) => vec![(distribution.broadcast(self.values.get(value)), 0.0)],
            Bound::Pattern(used, parts) => self.generate_pattern(used, &parts, distribution),
        };
        self.work += generated.iter().map(|(value, _)| 6 * effort(value)).sum::<u64>();
        generated
    }

    fn generate_pattern(&mut self, used: Use, parts: &[BoundId], whole: &Distribution) -> Vec<(Value, Bits)> {
        let parameter = used.parameter.map(|id| self.values.get(id).clone());
        let context = Context { whole, parameter: parameter.as_ref() };
        let mut partials = vec![Partial { parts: Vec::new(), rank: 0, bits: 0.0 }];
        for &part in parts {
            let mut longer = Vec::new();
            // Earlier parts seldom change the distribution, and generating again would multiply down the tree.
            let mut last: Option<(Distribution, Vec<(Value, Bits)>)> = None;
            for partial in &partials {
                let Some(distribution) = itemwise(used.layers, &partial.parts, context, used.pattern.distribution)
                else {
                    continue;
                };
                let reused = last.take().filter(|(earlier, _)| *earlier == distribution);
                let (_, options) =
                    last.insert(reused.unwrap_or_else(|| (distribution.clone(), self.generate(part, &distribution))));
                longer.extend(options.iter().enumerate().map(|(rank, (value, bits))| Partial {
                    parts: partial.parts.iter().chain([value]).cloned().collect(),
                    rank: partial.rank + rank,
                    bits: partial.bits + bits,
                }));
            }
            longer.sort_by_key(|partial| partial.rank);
            longer.truncate(self.sampling.n_g + SPARE);
            partials = longer;
        }
        let mut generated: Vec<(Value, Bits)> = Vec::new();
        for partial in partials {
            let value = itemwise(used.layers, &partial.parts, context, used.pattern.compose);
            generated.extend(
                value
                    .filter(|value| generated.iter().all(|(other, _)| other != value))
                    .map(|value| (value, partial.bits)),
            );
            if generated.len() == self.sampling.n_g {
                break;
            }
        }
        generated
    }
}

/// Applies one of a pattern's functions through `layers` outer layers of its parts.
fn itemwise<Result: Nested>(
    layers: u8,
    parts: &[Value],
    context: Context,
    apply: fn(&[Value], Context) -> Option<Result>,
) -> Option<Result> {
    let Some(layers) = layers.checked_sub(1) else { return apply(parts, context) };
    let wholes = context.whole.items()?;
    let result = |(index, whole): (usize, &Distribution)| {
        let item = |value: &Value| match value.items() {
            Some(items) => (items.len() == wholes.len()).then(|| items[index].clone()),
            None => Some(value.clone()),
        };
        let parts: Vec<Value> = parts.iter().map(item).collect::<Option<_>>()?;
        let parameter = match context.parameter {
            Some(parameter) => Some(item(parameter)?),
            None => None,
        };
        itemwise(layers, &parts, Context { whole, parameter: parameter.as_ref() }, apply)
    };
    let results: Vec<Result> = wholes.iter().enumerate().map(result).collect::<Option<_>>()?;
    Some(Result::from_items(results.into_iter()))
}
