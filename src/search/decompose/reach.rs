//! What the index cannot find by value: expressions of two variables, and pictures that are like a part without being
//! equal to it. Each is guessed from the first example, and the caller checks it on the others.

use rustc_hash::FxHashSet;

use super::site::{Site, Variable};
use super::state::Workspace;
use crate::grid::{Grid, Symmetry};
use crate::primitives::patterns::Parameter;
use crate::primitives::{Function, Named, Pattern};
use crate::program::Expression;
use crate::program::machine::Call;
use crate::value::{Id, Type, Value};

/// An argument, with its type and its value in the first example.
struct Operand {
    expression: Expression,
    ty: Type,
    value: Id,
}

/// Calls on two operands that give the site's value.
pub(super) fn of_two_variables(workspace: &mut Workspace, variables: &[Variable], site: &Site) -> Vec<Expression> {
    let operands = operands(workspace, variables, site);
    let (machine, wanted) = (&mut workspace.machine, site.examples[0][0].drawn.value);
    let gives_site = |result: Type| result.base.widened() == site.ty.base.widened() && result.depth <= site.ty.depth;
    let mut found = Vec::new();
    for function in Named::<Function>::all() {
        let &[first_type, second_type] = function.arguments else { continue };
        for first in &operands {
            let layers = first.ty.depth.saturating_sub(first_type.depth);
            if !first_type.accepts(first.ty, layers) || !gives_site(function.result.given(first_type, first.ty, layers))
            {
                continue;
            }
            for second in operands.iter().filter(|second| second_type.accepts(second.ty, 0)) {
                let call = Call { function, layers, others: machine.values.sequence([second.value][..].into()) };
                if machine.call(call, first.value).is_some_and(|result| machine.values.stands_for(result, wanted)) {
                    let arguments = vec![first.expression.clone(), second.expression.clone()];
                    found.push(Expression::Call { function, layers, arguments });
                }
            }
        }
    }
    found
}

/// The variables, and for a number or a vector also the plainest ones that can be measured on them.
fn operands(workspace: &mut Workspace, variables: &[Variable], site: &Site) -> Vec<Operand> {
    const MEASURES_EACH: usize = 4;
    const MOST_MEASURES: usize = 12;
    let Workspace { index, machine, .. } = workspace;
    let whole = |variable: &Variable| {
        let value = machine.part_at(site.examples[0][0].environment?, variable.path)?.value;
        Some(Operand { expression: Expression::Variable(variable.path), ty: variable.ty, value })
    };
    let mut operands: Vec<Operand> = variables.iter().filter_map(whole).collect();
    let ty = Type::of(site.ty.base);
    if [Type::INT, Type::VECTOR].contains(&ty) {
        let of = |variable: &Variable| index.cheapest(machine, (variable.path, variable.column), ty, MEASURES_EACH);
        let mut measures: Vec<_> = variables.iter().flat_map(of).collect();
        measures.sort_by(|a, b| a.0.bits().total_cmp(&b.0.bits()));
        let mut seen: FxHashSet<_> = variables.iter().map(|variable| variable.column).collect();
        let fresh = measures.into_iter().filter(|measure| seen.insert(measure.1)).take(MOST_MEASURES);
        operands.extend(fresh.map(|(expression, _, value)| Operand { expression, ty, value }));
        machine.charge(5000 * variables.len() as u64);
    }
    operands
}

/// Expressions that give the site's picture once they are turned or flipped, with that as their last step.
pub(super) fn up_to_symmetry(workspace: &mut Workspace, variables: &[Variable], site: &Site) -> Vec<Expression> {
    let turning = Named::<Function>::all().filter(|function| function.arguments == [Type::SPRITE, Type::SYMMETRY]);
    let function = turning.min_by(|a, b| a.bits().total_cmp(&b.bits()));
    let (Some(function), Some(target)) = (function, picture(workspace, site)) else { return Vec::new() };
    let mut found = Vec::new();
    for &symmetry in &Symmetry::ALL[1..] {
        for source in like(workspace, variables, &symmetry.inverse().apply(&target), Grid::eq) {
            let arguments = vec![source, Expression::Constant(symmetry.into())];
            found.push(Expression::Call { function, layers: 0, arguments });
        }
    }
    found
}

/// Calls that could be the parameter of `pattern` at the site: a picture that it is cropped or recoloured from.
pub(super) fn sources(
    workspace: &mut Workspace,
    variables: &[Variable],
    site: &Site,
    pattern: Named<Pattern>,
) -> Vec<Expression> {
    const MOST_SOURCES: usize = 3;
    let target = picture(workspace, site).filter(|_| matches!(pattern.parameter, Parameter::Sprite));
    let Some(target) = target else { return Vec::new() };
    let whole = Value::from(target.clone());
    let decomposes = |source: &Grid, target: &Grid| {
        let is_large_enough = source.size().i >= target.size().i && source.size().j >= target.size().j;
        is_large_enough
            && (pattern.decompose)(&whole, Some(&source.clone().into())).is_some_and(|ways| !ways.is_empty())
    };
    let mut found = like(workspace, variables, &target, decomposes);
    found.retain(|source| matches!(source, Expression::Call { .. }));
    found.sort_by(|a, b| a.bits().total_cmp(&b.bits()));
    found.truncate(MOST_SOURCES);
    found
}

fn picture(workspace: &Workspace, site: &Site) -> Option<Grid> {
    let value = workspace.machine.values.get(site.examples[0][0].drawn.value);
    matches!(value, Value::Grid(_)).then(|| value.grid().cloned())?
}

fn like(
    workspace: &mut Workspace,
    variables: &[Variable],
    target: &Grid,
    is_like: impl Fn(&Grid, &Grid) -> bool,
) -> Vec<Expression> {
    let Workspace { index, machine, .. } = workspace;
    let found = |variable: &Variable| index.find_like(machine, (variable.path, variable.column), target, &is_like);
    variables.iter().flat_map(found).collect()
}
