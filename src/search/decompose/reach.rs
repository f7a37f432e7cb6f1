//! What the index cannot find by value: expressions of two variables, and pictures that are like a part without being
//! equal to it. Each is guessed from the first example, and the caller checks it on the others.

use super::proposals::Variable;
use super::site::Site;
use super::state::Workspace;
use crate::grid::{Grid, Symmetry};
use crate::primitives::patterns::Parameter;
use crate::primitives::{Function, Named, Pattern};
use crate::program::Expression;
use crate::program::machine::Call;
use crate::value::{Type, Value};

/// Calls on two variables that give the site's value.
pub(super) fn of_two_variables(workspace: &mut Workspace, variables: &[Variable], site: &Site) -> Vec<Expression> {
    let (machine, slot) = (&mut workspace.machine, site.examples[0][0]);
    let value = |variable: &Variable| Some(machine.part_at(slot.environment?, variable.path)?.value);
    let values: Vec<_> = variables.iter().filter_map(|variable| Some((variable, value(variable)?))).collect();
    let mut found = Vec::new();
    for function in Named::<Function>::all() {
        let &[first_type, second_type] = function.arguments else { continue };
        for &(first, argument) in &values {
            let layers = first.ty.depth.saturating_sub(first_type.depth);
            let gives_site =
                |result: Type| result.base.widened() == site.ty.base.widened() && result.depth <= site.ty.depth;
            if !first_type.accepts(first.ty, layers) || !gives_site(function.result.given(first_type, first.ty, layers))
            {
                continue;
            }
            for &(second, other) in values.iter().filter(|(second, _)| second_type.accepts(second.ty, 0)) {
                let call = Call { function, layers, others: machine.values.sequence([other][..].into()) };
                if machine
                    .call(call, argument)
                    .is_some_and(|result| machine.values.stands_for(result, slot.drawn.value))
                {
                    let arguments = [first, second].map(|variable| Expression::Variable(variable.path)).into();
                    found.push(Expression::Call { function, layers, arguments });
                }
            }
        }
    }
    found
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
