//! A line of a program, read word by word.

use anyhow::{Result, anyhow, bail};

use super::spelling;
use crate::grid::{COLOR_NAMES, Grid, Habit, Reaction, Vector, vector};
use crate::primitives::{Named, Primitive};
use crate::scene::shape;
use crate::value::Type;
use crate::value::fact::{self, Fact};

const OPERATORS: &str = "+ - * / = != < <= > >= has lacks not and or";

#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    line: &'a str,
    rest: &'a str,
}

impl<'a> Text<'a> {
    pub fn new(line: &'a str) -> Text<'a> {
        Text { line, rest: line.trim_start() }
    }

    /// The column of the next token, counting from 1.
    pub fn column(&self) -> usize {
        self.line[..self.line.len() - self.rest.len()].chars().count() + 1
    }

    /// The next token: a name, a number, a picture or a sign. It is empty at the end.
    pub fn peek(&self) -> &'a str {
        let run = |from: usize, belongs: fn(char) -> bool| {
            self.rest[from..].find(|c| !belongs(c)).map_or(self.rest.len(), |end| from + end)
        };
        let length = match self.rest.as_bytes() {
            [] => 0,
            [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => run(1, |c| c.is_ascii_digit()),
            [b'<', b'0'..=b'9' | b'.', ..] => {
                let cells = run(1, |c| c.is_ascii_digit() || ". ".contains(c));
                if self.rest[cells..].starts_with('>') { cells + 1 } else { 1 }
            }
            [b'<' | b'>' | b'!' | b'=', b'=', ..] => 2,
            [first, ..] if first.is_ascii_alphabetic() => run(0, |c| c.is_ascii_alphanumeric() || "@|*".contains(c)),
            _ => self.rest.chars().next().map_or(0, char::len_utf8),
        };
        &self.rest[..length]
    }

    pub fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = self.rest[token.len()..].trim_start();
        token
    }

    /// Whether the tokens of `phrase` come next.
    pub fn begins(mut self, phrase: &str) -> bool {
        self.skip(phrase)
    }

    /// Passes over the tokens of `phrase` if they come next, and tells whether they did.
    pub fn skip(&mut self, phrase: &str) -> bool {
        let (mut ahead, mut phrase) = (*self, Text::new(phrase));
        while !phrase.peek().is_empty() {
            if ahead.take() != phrase.take() {
                return false;
            }
        }
        *self = ahead;
        true
    }

    pub fn expect(&mut self, phrase: &str) -> Result<()> {
        if self.skip(phrase) { Ok(()) } else { Err(self.unexpected(&format!("`{phrase}`"))) }
    }

    pub fn end(&self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    pub fn unexpected(&self, wanted: &str) -> anyhow::Error {
        if self.rest.is_empty() {
            anyhow!("expected {wanted}")
        } else if self.rest.starts_with(['&', '|', '%', '^', '~', '=', '<', '>', '!']) {
            anyhow!("expected {wanted}, not {:?}; the operators are {OPERATORS}", self.peek())
        } else {
            anyhow!("expected {wanted}, not {:?}", self.peek())
        }
    }

    /// What `find` makes of the next token, which is passed over if it makes something.
    pub fn word<Found>(&mut self, find: impl FnOnce(&'a str) -> Option<Found>) -> Option<Found> {
        find(self.peek()).inspect(|_| _ = self.take())
    }

    /// A primitive of one kind, which an error calls `wanted`.
    pub fn primitive<Kind: Primitive>(&mut self, wanted: &str) -> Result<Named<Kind>> {
        self.word(Named::find).ok_or_else(|| {
            let near = spelling::nearest(self.peek(), Named::<Kind>::all().map(Named::name));
            anyhow!("{}{near}", self.unexpected(wanted))
        })
    }

    pub fn number<Number: std::str::FromStr>(&mut self) -> Result<Number> {
        self.word(|word| word.parse().ok()).ok_or_else(|| self.unexpected("a number"))
    }

    pub fn vector(&mut self) -> Result<Vector> {
        self.expect("(")?;
        let i = self.number::<i16>()?;
        self.expect(",")?;
        let j = self.number::<i16>()?;
        self.expect(")").map(|()| vector(i.into(), j.into()))
    }

    pub fn grid(&mut self) -> Result<Grid> {
        let rows = self.word(|word| word.strip_prefix('<')?.strip_suffix('>'));
        Grid::from_text(rows.ok_or_else(|| self.unexpected("a picture"))?)
    }

    /// A constant whose type is known.
    pub fn constant(&mut self, ty: Type) -> Result<Fact> {
        match ty {
            Type::INT => Ok(self.number::<i16>()?.into()),
            Type::VECTOR => Ok(fact::of_vector(self.vector()?)),
            Type::SHAPE => shape_of(&self.grid()?),
            _ => self.word(|word| named_constant(ty, word)).ok_or_else(|| {
                let known = if ty == Type::COLOR { spelling::colors() } else { String::new() };
                anyhow!("{}{known}", self.unexpected(&format!("a constant of type {ty}")))
            }),
        }
    }

    /// Things apart by commas, up to `close`.
    pub fn listed<Thing>(
        &mut self,
        close: &str,
        mut read: impl FnMut(&mut Self) -> Result<Thing>,
    ) -> Result<Vec<Thing>> {
        let mut things = Vec::new();
        while !self.skip(close) {
            if !things.is_empty() && !self.skip(",") {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
            things.push(read(self)?);
        }
        Ok(things)
    }

    /// Passes over the key of a table's entry, and returns it to be read once its type is known.
    pub fn key(&mut self) -> Result<Text<'a>> {
        let key = *self;
        while !self.skip(":") {
            if self.take().is_empty() {
                bail!("expected `:`");
            }
        }
        Ok(key)
    }
}

pub(super) fn shape_of(grid: &Grid) -> Result<Fact> {
    let cells = grid.shape();
    let code = cells.bounds().map(|(corner, size)| shape::code(&cells, corner, size));
    code.filter(|&code| code > 0).ok_or_else(|| anyhow!("a shape that is written out has 1 to 7 cells a side"))
}

/// The constant of a type that has a word for each.
pub(super) fn named_constant(ty: Type, word: &str) -> Option<Fact> {
    let among = |mut facts: std::ops::Range<Fact>, word: &str| {
        facts.find(|&fact| fact::price(ty, fact).is_some() && fact::show(ty, fact) == word)
    };
    let union = |one: &dyn Fn(&str) -> Option<Fact>| word.split('|').try_fold(0, |all, word| Some(all | one(word)?));
    match ty {
        Type::DIRECTIONS => union(&|word| among(0..256, word)),
        Type::HABIT => Reaction::all().find(|it| it.to_string() == word).map(|it| fact::of_habit(Habit::always(it))),
        Type::PALETTE if word == "nothing" => Some(0),
        Type::PALETTE => union(&|word| Some(1 << COLOR_NAMES.iter().position(|&name| name == word)?)),
        _ => among(0..COLOR_NAMES.len() as Fact, word),
    }
}
