//! The paper's description length of a model: its size, which model of that size it is, then its constants and
//! variables.

use std::sync::LazyLock;

use super::Model;
use crate::primitives::{Function, Named, Origin, Pattern};
use crate::program::{Expression, Path};
use crate::value::bits::{self, Bits};
use crate::value::{Base, Type};

/// Models are counted up to this size. Beyond it the count grows at its last rate.
const COUNTED_SIZES: usize = 48;

/// The variables that an input model offers, each with the bits that tell it from the others of its type.
#[derive(Default)]
pub(crate) struct Scope(Vec<(Path, Bits)>);

impl Scope {
    pub fn of(input: &Model) -> Scope {
        let places = input.places();
        let rivals = |ty: Type| places.iter().filter(|place| place.ty.base.widened() == ty.base.widened()).count();
        Scope(places.iter().map(|place| (place.path, bits::uniform(rivals(place.ty)))).collect())
    }

    /// The length of a model of a grid whose variables are in this scope.
    pub fn length(&self, model: &Model) -> Bits {
        let (size, leaves) = self.measure(model);
        Scope::syntax_bits(size) + leaves
    }

    /// The number of symbols, and the bits of the constants and variables.
    pub fn measure(&self, model: &Model) -> (usize, Bits) {
        let (mut size, mut leaves) = (structure_size(model), 0.0);
        model.expressions(&mut |expression| {
            expression.walk(&mut |symbol| {
                size += 1;
                leaves += match symbol {
                    Expression::Constant(value) => bits::constant(value),
                    Expression::Variable(path) => {
                        self.0.iter().find(|entry| entry.0 == *path).map_or(0.0, |entry| entry.1)
                    }
                    Expression::Call { .. } => 0.0,
                };
            });
        });
        (size, leaves)
    }

    /// The bits that say a model's size, and its syntax given that size.
    pub fn syntax_bits(size: usize) -> Bits {
        static LOG_COUNTS: LazyLock<Vec<f64>> =
            LazyLock::new(|| count_models().iter().map(|count| count.max(1.0).log2()).collect());
        let counted = size.min(COUNTED_SIZES);
        let rate = LOG_COUNTS[COUNTED_SIZES] - LOG_COUNTS[COUNTED_SIZES - 1];
        bits::elias(size) + (LOG_COUNTS[counted] + rate * (size - counted) as f64) as Bits
    }
}

/// The number of unknowns and patterns.
fn structure_size(model: &Model) -> usize {
    match model {
        Model::Unknown => 1,
        Model::Expression(_) => 0,
        Model::Pattern(application) => 1 + application.parts.iter().map(structure_size).sum::<usize>(),
    }
}

/// By base type, then by size. Sequence layers are ignored, since everything applies item-wise.
struct Counts([Vec<f64>; Base::ALL.len()]);

impl Counts {
    fn with_leaves(leaves: f64) -> Counts {
        Counts(Base::ALL.map(|_| vec![0.0, leaves]))
    }

    /// The ways to share `size` symbols among trees of the `slots`' types, `Any` being `own`.
    fn fillings(&self, slots: impl Iterator<Item = Type>, own: Base, size: usize) -> f64 {
        let mut ways = vec![0.0; size + 1];
        ways[0] = 1.0;
        for slot in slots {
            let trees = &self.0[if slot.base == Base::Any { own } else { slot.base } as usize];
            for total in (0..=size).rev() {
                ways[total] = (1..=total).map(|taken| trees[taken] * ways[total - taken]).sum();
            }
        }
        ways[size]
    }
}

/// The paper's #M(n, Grid), over the paper's primitives.
fn count_models() -> Vec<f64> {
    let functions: Vec<Named<Function>> =
        Named::all().filter(|function: &Named<Function>| function.about.origin == Origin::Paper).collect();
    let (mut expressions, mut models) = (Counts::with_leaves(2.0), Counts::with_leaves(3.0));
    for size in 2..=COUNTED_SIZES {
        for base in Base::ALL {
            let giving = functions
                .iter()
                .filter(|function| [Base::Any, base.widened()].contains(&function.result.base.widened()));
            let calls: f64 =
                giving.map(|function| expressions.fillings(function.arguments.iter().copied(), base, size - 1)).sum();
            let taking = Named::<Pattern>::all()
                .filter(|pattern| pattern.wholes.iter().any(|whole| [Base::Any, base].contains(&whole.base)));
            let patterns: f64 =
                taking.map(|pattern| models.fillings(pattern.parts.iter().map(|part| part.ty), base, size - 1)).sum();
            expressions.0[base as usize].push(calls);
            models.0[base as usize].push(calls + patterns);
        }
    }
    std::mem::take(&mut models.0[Base::Grid as usize])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_is_one_of_three_smallest_models() {
        assert_eq!(Scope::default().length(&Model::Unknown), 1.0 + bits::uniform(3));
    }

    #[test]
    fn larger_models_cost_more() {
        assert!((1..2 * COUNTED_SIZES).all(|size| Scope::syntax_bits(size) < Scope::syntax_bits(size + 1)));
    }

    #[test]
    fn fillings_share_the_symbols() {
        let counts = Counts(Base::ALL.map(|_| vec![0.0, 3.0, 5.0, 7.0]));
        assert_eq!(counts.fillings([Type::INT, Type::INT].into_iter(), Base::Int, 3), 3.0 * 5.0 + 5.0 * 3.0);
    }
}
