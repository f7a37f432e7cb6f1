//! Programs of rules from text, a line at a time.

use anyhow::{Context, Result, bail, ensure};

use super::holes::settled;
use super::terms::Scope;
use super::text::Text;
use crate::grid::{Color, Symmetry};
use crate::primitives::Named;
use crate::primitives::layouts::{Choices, Cut, Layout};
use crate::program::rules::growth::{GrowthRule, Neighbor, Quality, SIGHT, Turns};
use crate::program::rules::{Assembly, Canvas, Clause, Extraction, Order, Pass, Reach, Rules, Selection};
use crate::program::term::{Items, Node, Term};
use crate::scene::Background;
use crate::value::Type;
use crate::value::fact::Fact;

/// Adds what one line says to `rules`.
pub(super) fn line(scope: &Scope, text: &mut Text, rules: &mut Rules) -> Result<()> {
    if text.skip("the background is") {
        rules.background = Background::Fixed(text.constant(Type::COLOR)? as Color);
        return Ok(());
    }
    if rules.passes.is_empty() || text.skip("then") {
        return pass(scope, text).map(|pass| rules.passes.push(pass));
    }
    let last = rules.passes.last_mut().context("a pass has to begin first")?;
    match last {
        Pass::Paint(clauses) | Pass::Repeat(clauses) if text.skip("under that,") => clauses.push(clause(scope, text)?),
        Pass::Paint(clauses) if text.skip("and") => {
            *last = Pass::PaintPieces(std::mem::take(clauses), extraction(scope, text)?)
        }
        Pass::Grow(growth) => growth.push(growth_rule(text)?),
        _ => return Err(text.unexpected("`then`, or `under that,` after a clause")),
    }
    Ok(())
}

fn pass(scope: &Scope, text: &mut Text) -> Result<Pass> {
    let clauses = |text: &mut Text| {
        if text.skip("change nothing") { Ok(Vec::new()) } else { clause(scope, text).map(|it| vec![it]) }
    };
    Ok(match text.peek() {
        "take" | "start" => Pass::Start(canvas(scope, text)?),
        _ if text.skip("grow until nothing changes:") => Pass::Grow(Vec::new()),
        _ if text.skip("until nothing changes,") => Pass::Repeat(clauses(text)?),
        _ => Pass::Paint(clauses(text)?),
    })
}

fn selection(scope: &Scope, text: &mut Text) -> Result<Selection> {
    fn conjuncts(test: Term) -> Vec<Term> {
        match test.node() {
            Node::And(first, second) => [conjuncts(first.clone()), vec![second.clone()]].concat(),
            _ => vec![test],
        }
    }
    text.expect("each")?;
    let items = if text.skip("?") { Items::hole() } else { scope.items(text)? };
    let tests = if text.skip("where") { conjuncts(scope.typed(text, Type::TRUTH)?) } else { Vec::new() };
    Ok(Selection { items, tests })
}

fn clause(scope: &Scope, text: &mut Text) -> Result<Clause> {
    if text.skip("?") {
        return Ok(Clause::any_about(Items::hole()));
    }
    text.expect("for")?;
    let selection = selection(scope, text)?;
    if text.skip(": ?") {
        ensure!(selection.tests.is_empty(), "`: ?` leaves the tests open too; with tests, write `: paint ? in ?`");
        return Ok(Clause::any_about(selection.items));
    }
    text.expect(": paint")?;
    let stroke = scope.term(text)?;
    let stroke = settled(stroke.clone(), Type::PICTURE.nested(stroke.ty().depth));
    ensure!([Type::PICTURE, Type::PICTURE.sequence()].contains(&stroke.ty()), "{stroke} is no picture");
    let ink = text.skip("in").then(|| scope.typed(text, Type::COLOR)).transpose()?;
    let reach = Reach::ALL[1..].iter().copied().find(|reach| text.skip(reach.words())).unwrap_or(Reach::All);
    let clip = text.skip("within").then(|| scope.typed(text, Type::PICTURE)).transpose()?;
    let order = text
        .skip(", with")
        .then(|| order(scope, text).and_then(|it| text.expect("on top").map(|()| it)))
        .transpose()?;
    Ok(Clause { selection, stroke, ink, reach, clip, order })
}

fn order(scope: &Scope, text: &mut Text) -> Result<Order> {
    text.expect("the")?;
    Ok(Order { first: Scope::end(text)?, term: scope.typed(text, Type::INT)? })
}

fn extraction(scope: &Scope, text: &mut Text) -> Result<Extraction> {
    if text.skip("take ? of") {
        return selection(scope, text).map(Extraction::any_of);
    }
    text.expect("take the")?;
    let cut: Named<Cut> = text.primitive("a cut")?;
    let cut = (cut, choice(cut.choices, text)?);
    text.expect("of")?;
    let selection = selection(scope, text)?;
    let winner = text.skip("with").then(|| order(scope, text)).transpose()?;
    let order = text.skip(", from").then(|| order(scope, text)).transpose()?;
    text.expect(",")?;
    let merged = text.skip("as one");
    let layout = Named::<Layout>::all().next().filter(|_| merged).map_or_else(|| text.primitive("a layout"), Ok)?;
    let layout = (layout, choice(layout.choices, text)?);
    let size = layout.0.sized.then(|| text.expect("in").and_then(|()| scope.typed(text, Type::VECTOR))).transpose()?;
    Ok(Extraction { selection, winner, assembly: Assembly { merged, order, cut, layout, size } })
}

fn choice((ty, choices): Choices, text: &mut Text) -> Result<Fact> {
    if !text.skip("(") {
        return Ok(choices[0].0);
    }
    let chosen = text.constant(ty)?;
    ensure!(choices.iter().any(|choice| choice.0 == chosen), "that is not one of the choices");
    text.expect(")").map(|()| chosen)
}

fn canvas(scope: &Scope, text: &mut Text) -> Result<Canvas> {
    if text.skip("start from") {
        return scope.typed(text, Type::PICTURE).map(Canvas::Picture);
    }
    if !text.skip("start a canvas of") {
        return extraction(scope, text).map(Canvas::Pieces);
    }
    let size = match text.skip("any size") {
        true => None,
        false => Some(text.expect("size").and_then(|()| scope.typed(text, Type::VECTOR))?),
    };
    text.expect("in")?;
    Ok(Canvas::Blank { size, color: scope.typed(text, Type::COLOR)? })
}

fn growth_rule(text: &mut Text) -> Result<GrowthRule> {
    text.expect("each")?;
    let onto = quality(text)?;
    text.expect("cell whose")?;
    let (source, mut others) = (neighbor(text)?, Vec::new());
    while text.skip("and") {
        others.push(neighbor(text)?);
    }
    let ink = text.skip("turns").then(|| text.constant(Type::COLOR)).transpose()?.map(|color| color as Color);
    if ink.is_none() {
        text.expect(&format!("takes the colour of {}", source.0))?;
    }
    let turns = match () {
        () if text.skip(", in every orientation") => Turns::Every,
        () if text.skip(", in every quarter turn") => Turns::Quarters,
        () if text.skip(", also under") => Turns::Mirrored(Symmetry::ALL[text.constant(Type::SYMMETRY)? as usize]),
        () => Turns::One,
    };
    Ok(GrowthRule { onto, source, others, ink, turns })
}

fn neighbor(text: &mut Text) -> Result<Neighbor> {
    let offset = text.vector()?;
    if offset.span() > SIGHT {
        bail!("{offset} is out of a cell's sight");
    }
    text.expect("is").and_then(|()| Ok(Neighbor(offset, quality(text)?)))
}

fn quality(text: &mut Text) -> Result<Quality> {
    let plain = text.word(|word| Quality::PLAIN.into_iter().find(|quality| quality.to_string() == word));
    plain.map_or_else(|| Ok(Quality::Colored(text.constant(Type::COLOR)? as Color)), Ok)
}
