//! Programs from text. Whatever `rules` and `layers` print is read back as itself, and `#` begins a comment.

mod rules;
mod stacks;
mod terms;
mod text;

use anyhow::{Context, Result};

use crate::primitives::Named;
use crate::primitives::actions::{Action, Meaning};
use crate::program::Program;
use crate::program::rules::Rules;
use crate::program::term::{Items, Term};
use crate::scene::Background;
use terms::Scope;
use text::Text;

const NEXT_STEP: &str = "then, with that as the input:";

pub(crate) fn program(source: &str) -> Result<Program> {
    let (mut scope, mut done, mut step) = (Scope::default(), None::<Program>, None);
    let joined = |done: Option<Program>, step: Option<Program>| {
        let step = step.context("a program needs a clause, a pass or a stack")?;
        anyhow::Ok(done.map_or_else(|| step.clone(), |done| done.continued(step.clone())))
    };
    each_line(source, |text| {
        if text.skip(NEXT_STEP) {
            done = Some(joined(done.take(), step.take())?);
        } else if !scope.definition(text)? {
            extend(&scope, text, &mut step)?;
        }
        Ok(())
    })?;
    joined(done, step)
}

fn extend(scope: &Scope, text: &mut Text, step: &mut Option<Program>) -> Result<()> {
    if step.is_none() && text.begins("stack") {
        return stacks::heading(scope, text).map(|stack| *step = Some(Program::Stack(stack)));
    }
    match step.get_or_insert(Program::Rules(Rules { background: Background::Commonest, passes: Vec::new() })) {
        Program::Stack(stack) => stacks::layer(scope, text).map(|layer| stack.layers.push(layer)),
        Program::Rules(rules) => rules::line(scope, text, rules),
        _ => unreachable!("a step is read as one of the two"),
    }
}

/// A term, after any `let` lines.
pub(crate) fn term(source: &str) -> Result<Term> {
    term_within(Scope::default(), source)
}

pub(crate) fn items(source: &str) -> Result<Items> {
    let mut text = Text::new(source);
    Scope::default().items(&mut text).and_then(|items| text.end().map(|()| items))
}

/// What a shorthand stands for, with these terms in its slots. `None` if it has no definition.
pub(crate) fn definition(action: Named<Action>, terms: &[Option<Term>]) -> Option<Result<Term>> {
    let Meaning::Defined(source) = action.meaning else { return None };
    let mut scope = Scope::default();
    for (slot, filling) in action.slots.iter().zip(terms) {
        scope.0.insert(slot.name.to_owned(), filling.clone().or_else(|| term(slot.default?).ok())?);
    }
    Some(term_within(scope, source).with_context(|| format!("in the definition of {}", action.name())))
}

fn term_within(mut scope: Scope, source: &str) -> Result<Term> {
    let mut last = None;
    each_line(source, |text| {
        if !scope.definition(text)? {
            last = Some(scope.term(text)?);
        }
        Ok(())
    })?;
    last.context("expected a term")
}

/// `read` has to take the whole of each line. An error names its place.
fn each_line(source: &str, mut read: impl FnMut(&mut Text) -> Result<()>) -> Result<()> {
    /// Brackets are read by recursion, which must not run out of stack.
    const MOST_BRACKETS: usize = 400;
    let lines = source.trim_start_matches('\u{feff}').lines().map(|line| line.split('#').next().unwrap_or_default());
    for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty()) {
        anyhow::ensure!(
            line.matches(['(', '[', '{', '!']).count() <= MOST_BRACKETS,
            "line {number} has too many brackets"
        );
        let mut text = Text::new(line);
        read(&mut text)
            .and_then(|()| text.end())
            .with_context(|| format!("line {number}, column {}", text.column()))?;
    }
    Ok(())
}
