//! The functions of the registry, applied to terms by their types.

use crate::grid::Palette;
use crate::primitives::{Function, Named};
use crate::program::term::{Node, Term};
use crate::value::Type;

/// Each `wanted` function that takes `first`, alone or with one of its constants or of `operands`. Of constant colours
/// only those of `palette` are tried.
pub(in crate::search::rules) fn calls_on(
    first: &Term,
    operands: &[Term],
    palette: Palette,
    wanted: impl Fn(&Function, Type) -> bool,
) -> Vec<Term> {
    let mut calls = Vec::new();
    for function in Named::<Function>::all().filter(|function| function.arguments[0].depth == first.ty().depth) {
        let declared = function.arguments[0].in_terms();
        if !declared.accepts(first.ty(), 0)
            || !wanted(&function, function.result.given(declared, first.ty(), 0).in_terms())
        {
            continue;
        }
        let call = |arguments: Vec<Term>| Node::Call { function, layers: 0, arguments }.term();
        match function.arguments[1..] {
            [] => calls.push(call(vec![first.clone()])),
            [second] => {
                let constants = function.constants.map(|constants| constants()).unwrap_or_default().into_iter();
                let constants = constants.filter(|value| value.color().is_none_or(|color| palette >> color & 1 == 1));
                let fitting = operands.iter().filter(|operand| operand.ty() == second.in_terms()).cloned();
                calls.extend(
                    constants.map(Term::of_value).chain(fitting).map(|second| call(vec![first.clone(), second])),
                );
            }
            _ => {}
        }
    }
    calls
}
