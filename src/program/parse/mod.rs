//! Programs and sketches from text. Whatever `rules` and `layers` print is read back as itself, under a view and in
//! several steps too. `#` begins a comment.

mod holes;
mod rules;
mod spelling;
mod stacks;
mod terms;
#[cfg(test)]
mod tests;
mod text;

use anyhow::{Context, Result, ensure};

use crate::primitives::actions::{Action, Meaning};
use crate::primitives::{Named, View};
use crate::program::rules::Rules;
use crate::program::term::{Items, Term};
use crate::program::{Program, Viewed, Viewpoint};
use crate::scene::Background;
use crate::value::Type;
use terms::Scope;
use text::Text;

const NEXT_STEP: &str = "then, with that as the input:";
const VIEW: &str = "under the view";
/// Brackets, steps and views are read by recursion, which must not run out of stack.
const MOST_BRACKETS: usize = 400;
const MOST_HEADINGS: usize = 100;

/// A line that says something, without its comment.
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn begins(&self, phrase: &str) -> bool {
        Text::new(self.text).begins(phrase)
    }

    fn indent(&self) -> usize {
        self.text.len() - self.text.trim_start().len()
    }

    /// `read` has to take the whole line. An error names its place.
    fn read<Read>(&self, read: impl FnOnce(&mut Text) -> Result<Read>) -> Result<Read> {
        let brackets = self.text.matches(['(', '[', '{', '!']).count() + self.text.matches("not").count();
        ensure!(brackets <= MOST_BRACKETS, "line {} has too many brackets", self.number);
        let mut text = Text::new(self.text);
        let result = read(&mut text).and_then(|result| text.end().map(|()| result));
        result.with_context(|| format!("line {}, column {}", self.number, text.column()))
    }
}

fn lines(source: &str) -> Vec<Line<'_>> {
    let texts = source.trim_start_matches('\u{feff}').lines().map(|line| line.split('#').next().unwrap_or_default());
    (1..).zip(texts).filter(|(_, text)| !text.trim().is_empty()).map(|(number, text)| Line { number, text }).collect()
}

pub(crate) fn program(source: &str) -> Result<Program> {
    let lines = lines(source);
    let headings = lines.iter().filter(|line| line.begins(NEXT_STEP) || line.begins(VIEW)).count();
    ensure!(headings <= MOST_HEADINGS, "the program has too many steps and views");
    block(&mut Scope::default(), &lines)
}

/// Indentation tells what a further step follows: all that stands above it at its own depth.
fn block(scope: &mut Scope, lines: &[Line]) -> Result<Program> {
    let first = lines.first().context(EMPTY)?;
    let last_step = |deepest| lines.iter().rposition(|line| line.begins(NEXT_STEP) && line.indent() <= deepest);
    match last_step(first.indent()).or_else(|| last_step(usize::MAX).filter(|_| !first.begins(VIEW))) {
        Some(at) => {
            lines[at].read(|text| text.expect(NEXT_STEP))?;
            let (before, after) = (&lines[..at], &lines[at + 1..]);
            ensure!(!before.is_empty() && !after.is_empty(), "line {}: {EMPTY} on each side", lines[at].number);
            Ok(block(scope, before)?.continued(block(scope, after)?))
        }
        None if first.begins(VIEW) => {
            let viewpoint = first.read(viewpoint)?;
            Ok(Program::Viewed(Viewed { viewpoint, program: Box::new(block(scope, &lines[1..])?) }))
        }
        None => step(scope, lines),
    }
}

const EMPTY: &str = "a program needs a clause, a pass or a stack";

fn viewpoint(text: &mut Text) -> Result<Viewpoint> {
    text.expect(VIEW)?;
    let view: Named<View> = text.primitive("a view")?;
    let inputs_only = text.skip("of the input");
    let steady = if text.skip(", keeping") { text.constant(Type::PALETTE)? as u16 } else { 0 };
    text.expect(":").map(|()| Viewpoint { view, steady, inputs_only })
}

fn step(scope: &mut Scope, lines: &[Line]) -> Result<Program> {
    let mut step = None;
    for line in lines {
        line.read(|text| if scope.definition(text)? { Ok(()) } else { extend(scope, text, &mut step) })?;
    }
    step.context(EMPTY)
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
    for line in lines(source) {
        line.read(|text| if scope.definition(text)? { Ok(()) } else { scope.term(text).map(|it| last = Some(it)) })?;
    }
    last.context("expected a term")
}
