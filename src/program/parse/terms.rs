//! Terms from text, by recursive descent. Each level of binding has a function, from the loosest to the tightest.

use anyhow::{Context, Result, anyhow, bail, ensure};
use rustc_hash::FxHashMap;

use super::holes::{self, built, settled};
use super::spelling;
use super::text::{Text, named_constant, shape_of};
use crate::grid::vector;
use crate::primitives::Named;
use crate::primitives::actions::Action;
use crate::primitives::items::{ItemKind, Progression, Relation};
use crate::program::term::{Comparison, Fold, Items, Names, Node, Target, Term, Variable};
use crate::value::{End, Type, fact};

/// The types whose constants are words.
const WORDED: [Type; 7] =
    [Type::HABIT, Type::COLOR, Type::DIRECTIONS, Type::SYMMETRY, Type::END, Type::TRUTH, Type::SEGMENTATION];

/// Signs that are read but never printed: each with its comparison, whether it is negated, and whether it is reversed.
const OTHER_SIGNS: [(&str, Comparison, bool, bool); 3] = [
    ("==", Comparison::Is, false, false),
    ("<", Comparison::Exceeds, false, true),
    (">=", Comparison::Exceeds, true, true),
];

/// The names that have been given so far.
#[derive(Default)]
pub(super) struct Scope(pub FxHashMap<String, Term>);

/// The function `name`. Without `arguments` it applies to the item.
fn called(name: &str, arguments: Vec<Term>) -> Result<Term> {
    let (bare, has_arguments) = (name.trim_end_matches('*'), !arguments.is_empty());
    let unknown = || format!("nothing is named {bare:?}{}", spelling::for_term(bare, has_arguments));
    let function = Named::find(bare).with_context(unknown)?;
    let arguments = if has_arguments { arguments } else { vec![Term::it()] };
    built(Node::Call { function, layers: u8::try_from(name.len() - bare.len())?, arguments })
}

impl Scope {
    /// Reads `let NAME = TERM`, and tells whether the line is that.
    pub fn definition(&mut self, text: &mut Text) -> Result<bool> {
        if !text.skip("let") {
            return Ok(false);
        }
        let name = text.take().to_owned();
        text.expect("=")?;
        self.0.insert(name, self.term(text)?);
        Ok(true)
    }

    pub fn term(&self, text: &mut Text) -> Result<Term> {
        let mut term = self.conjunction(text)?;
        while text.skip("or") {
            term = built(Node::Or(term, self.conjunction(text)?))?;
        }
        Ok(term)
    }

    pub fn typed(&self, text: &mut Text, ty: Type) -> Result<Term> {
        let term = settled(self.term(text)?, ty);
        ensure!(term.ty() == ty, "{term} is of type {}, where {ty} is wanted", term.ty());
        Ok(term)
    }

    fn conjunction(&self, text: &mut Text) -> Result<Term> {
        let mut term = self.negation(text)?;
        while text.skip("and") {
            term = built(Node::And(term, self.negation(text)?))?;
        }
        Ok(term)
    }

    /// Unless a test follows it, `not` is the function of that name. `named` reads it before a parenthesis.
    fn negation(&self, text: &mut Text) -> Result<Term> {
        let mut ahead = *text;
        if !text.begins("not (")
            && ahead.skip("not")
            && let Ok(negated) = self.negation(&mut ahead).and_then(|test| built(Node::Not(test)))
        {
            *text = ahead;
            return Ok(negated);
        }
        self.comparison(text)
    }

    fn comparison(&self, text: &mut Text) -> Result<Term> {
        let first = self.arithmetic(text, 0)?;
        let printed =
            Names::COMPARISONS.map(|(it, [holds, fails])| [(holds, it, false, false), (fails, it, true, false)]);
        let sign = |word| printed.as_flattened().iter().chain(&OTHER_SIGNS).find(|sign| sign.0 == word).copied();
        let Some((_, comparison, is_negated, is_reversed)) = text.word(sign) else { return Ok(first) };
        let mut second = self.arithmetic(text, 0)?;
        if let (Type::SHAPE, Node::Pattern(pattern)) = (first.ty(), second.node()) {
            second = Term::constant(Type::SHAPE, shape_of(pattern)?);
        }
        let (first, second) = if is_reversed { (second, first) } else { (first, second) };
        let compared = built(Node::Compare(comparison, first, second))?;
        if is_negated { built(Node::Not(compared)) } else { Ok(compared) }
    }

    /// Sums at `level` 0, and products at 1.
    fn arithmetic(&self, text: &mut Text, level: usize) -> Result<Term> {
        let operand = |text: &mut Text| if level == 0 { self.arithmetic(text, 1) } else { self.postfix(text) };
        let mut term = operand(text)?;
        while let Some((_, names)) =
            text.word(|word| Names::INFIX[2 * level..][..2].iter().find(|infix| infix.0 == word))
        {
            let second = operand(text)?;
            let leading = if term.is_wide_open() { &second } else { &term };
            term = called(names[usize::from(leading.ty() == Type::VECTOR)], vec![term, second])?;
        }
        Ok(term)
    }

    fn postfix(&self, text: &mut Text) -> Result<Term> {
        let mut term = self.atom(text)?;
        while text.skip("of") {
            term = built(match text.take() {
                "nearest" => Node::Nearest(self.related(text)?, term),
                "every" => Node::Every(self.related(text)?, term),
                "last" => Node::Last(self.related(text)?, term),
                "its" => Node::Within(self.items(text)?, term),
                name => match self.0.get(name).map(Term::node) {
                    Some(Node::Nearest(related, it)) if it.is_it() => Node::Nearest(related.clone(), term),
                    _ => {
                        bail!("expected `nearest`, `every`, `last`, `its` or the name of a nearest item, not {name:?}")
                    }
                },
            })?;
        }
        Ok(term)
    }

    pub fn atom(&self, text: &mut Text) -> Result<Term> {
        if let Some(named) = text.word(|word| self.0.get(word)) {
            return Ok(named.clone());
        }
        if text.peek().starts_with('<') && text.peek().ends_with('>') {
            return built(Node::Pattern(text.grid()?));
        }
        let before = *text;
        match text.take() {
            "(" => self.parenthesised(text),
            "[" => built(Node::List(text.listed("]", |text| self.term(text))?)),
            "{" => {
                let entries = text.listed("}", |text| Ok((text.key()?, self.term(text)?)))?;
                let key = self.bracketed(text)?;
                let reads = |&ty: &Type| entries.iter().all(|&(mut fact, _)| fact.constant(ty).is_ok());
                let key = settled(key, holes::types().find(reads).unwrap_or(Type::INT));
                let entries = entries.into_iter().map(|(mut fact, term)| Ok((fact.constant(key.ty())?, term)));
                built(Node::Table(key.clone(), entries.collect::<Result<_>>()?))
            }
            "?" => Ok(Term::hole(Type::ANY)),
            "!" => built(Node::Not(self.atom(text)?)),
            "nearest" => built(Node::Nearest(self.related(text)?, Term::it())),
            "every" => self.related(text),
            "number" => text.expect("of").and_then(|()| built(Node::Count(self.related(text)?))),
            word if word.starts_with(|c: char| c.is_ascii_alphabetic()) => self.named(word, text),
            word => Ok(Term::of_value(i32::from(word.parse::<i16>().map_err(|_| before.unexpected("a term"))?))),
        }
    }

    pub fn bracketed(&self, text: &mut Text) -> Result<Term> {
        text.expect("[")?;
        let term = self.term(text)?;
        text.expect("]").map(|()| term)
    }

    fn parenthesised(&self, text: &mut Text) -> Result<Term> {
        match &text.listed(")", |text| self.term(text))?[..] {
            [only] => Ok(only.clone()),
            [i, j] => match (i.node(), j.node()) {
                (Node::Constant(Type::INT, i), Node::Constant(Type::INT, j)) => {
                    Ok(Term::constant(Type::VECTOR, fact::of_vector(vector(*i as i32, *j as i32))))
                }
                _ => called("pair", vec![i.clone(), j.clone()]),
            },
            _ => bail!("parentheses hold a term, or a row and a column"),
        }
    }

    /// What begins with a word that is no name of this program's.
    fn named(&self, word: &str, text: &mut Text) -> Result<Term> {
        let has_arguments = text.skip("(");
        if let Some(action) = Named::find(word) {
            let names: Vec<&str> = Named::<Action>::get(action).slots.iter().map(|slot| slot.name).collect();
            return built(Node::Draw(action, self.slots(word, &names, has_arguments, text)?));
        }
        if let Some(progression) = Named::find(word) {
            return built(Node::Along(progression, self.slots(word, &Progression::SLOTS, has_arguments, text)?));
        }
        if word == "inTurn" {
            return self.fold(has_arguments, text);
        }
        if word == "ways" && has_arguments {
            let feature = text.primitive("a feature")?;
            text.expect(",")?;
            let [among, aim] = text
                .listed(")", |text| self.term(text))?
                .try_into()
                .map_err(|_| anyhow!("ways takes three arguments"))?;
            return built(Node::Ways { feature, among, aim });
        }
        if !has_arguments && let Some(plain) = variable(word).map(Variable::term).or_else(|| constant(word)) {
            return Ok(plain);
        }
        let arguments = if has_arguments { text.listed(")", |text| self.term(text))? } else { Vec::new() };
        if let ("not", [test]) = (word, &arguments[..])
            && test.ty() == Type::TRUTH
        {
            return built(Node::Not(test.clone()));
        }
        let end = |term: &Term| fact::unpacked(term.ty(), term.fact()?)?.end();
        match (Named::find(word), Named::find(word), Named::find(word), &arguments[..]) {
            (Some(feature), _, _, [] | [_]) => built(Node::Feature(feature, arguments.first().cloned())),
            (_, Some(feature), _, [other]) => built(Node::Between(feature, other.clone())),
            (_, _, Some(statistic), [term] | [term, _]) => {
                built(Node::Statistic(statistic, term.clone(), arguments.get(1).and_then(end)))
            }
            (None, None, None, _) => called(word, arguments),
            _ => bail!("{word} does not take {} arguments", arguments.len()),
        }
    }

    fn fold(&self, has_arguments: bool, text: &mut Text) -> Result<Term> {
        let slots = self.slots("inTurn", &["first", "next", "order", "end", "among"], has_arguments, text)?;
        let Ok([Some(first), Some(next), Some(order), Some(end), among]) = <[_; 5]>::try_from(slots) else {
            bail!("inTurn takes two pictures, a number and an end");
        };
        let end = end.fact().and_then(|fact| fact::unpacked(end.ty(), fact)?.end());
        built(Node::InTurn(Fold { first, next, order, end: end.context("expected `most` or `least`")?, among }))
    }

    /// Slots are filled in their order, or by name.
    fn slots(&self, owner: &str, names: &[&str], has_arguments: bool, text: &mut Text) -> Result<Vec<Option<Term>>> {
        let (mut terms, mut next) = (vec![None; names.len()], 0);
        let fill = |text: &mut Text| {
            let slot = names.iter().position(|name| text.skip(&format!("{name}:"))).unwrap_or(next);
            *terms.get_mut(slot).with_context(|| format!("{owner} has no more slots"))? = Some(self.term(text)?);
            next = slot + 1;
            Ok(())
        };
        if has_arguments {
            text.listed(")", fill)?;
        }
        Ok(terms)
    }

    fn related(&self, text: &mut Text) -> Result<Term> {
        if let Some(named) = text.word(|word| self.0.get(word)) {
            return Ok(named.clone());
        }
        let relation: Named<Relation> = text.primitive("a relation")?;
        let ways = if text.skip("(") { Some(self.parenthesised(text)?) } else { None };
        let among = Named::<ItemKind>::find(text.peek()).map(|_| self.items(text)).transpose()?;
        let alike = if text.skip("[same") {
            let own = self.term(text)?;
            let theirs = if text.skip("as its") { self.term(text)? } else { own.clone() };
            text.expect("]").map(|()| Some([own, theirs]))?
        } else {
            None
        };
        let filter = text.begins("[").then(|| self.bracketed(text)).transpose()?;
        built(Node::Related(Target { relation, ways, among, alike, filter }))
    }

    pub fn items(&self, text: &mut Text) -> Result<Items> {
        let mut items = Items::of(text.primitive("a kind of item")?);
        if text.skip("(") {
            let variant = text.word(|word| items.kind.variants.iter().position(|variant| variant.0 == word));
            let variants: Vec<&str> = items.kind.variants.iter().map(|variant| variant.0).collect();
            let wanted = || format!("a variant of {} ({})", items.kind.name(), variants.join(", "));
            items.variant = variant.ok_or_else(|| text.unexpected(&wanted()))? as u8;
            text.expect(")")?;
        }
        if text.skip(if items.kind.takes_a_template() { "like(" } else { "from(" }) {
            items.picture = Some(self.typed(text, Type::PICTURE)?);
            text.expect(")")?;
        }
        if text.skip("per(") {
            items = items.per(&self.items(text)?);
            text.expect(")")?;
        }
        ensure!(items.outer.is_some() || !items.kind.finds_parts(), "a {} needs `per(...)`", items.kind.name());
        ensure!(items.picture.is_some() || !items.kind.takes_a_template(), "a {} needs `like(...)`", items.kind.name());
        Ok(items)
    }

    pub fn end(text: &mut Text) -> Result<End> {
        text.word(|word| End::BOTH.into_iter().find(|end| end.name() == word))
            .ok_or_else(|| text.unexpected("`most` or `least`"))
    }
}

fn variable(word: &str) -> Option<Variable> {
    let grid = word.split_once('@').map_or(Some(0), |(_, grid)| grid.parse().ok())?;
    [
        Variable::It,
        Variable::Background,
        Variable::Before,
        Variable::SoFar,
        Variable::Input(grid),
        Variable::Figure(grid),
    ]
    .into_iter()
    .find(|it| it.name() == word)
}

fn constant(word: &str) -> Option<Term> {
    WORDED.into_iter().find_map(|ty| Some(Term::constant(ty, named_constant(ty, word)?)))
}
