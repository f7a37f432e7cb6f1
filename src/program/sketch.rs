//! Sketches: programs with holes. A sketch is a [`Program`], so it is read, printed and priced like one.
//!
//! Besides a term, `?` may stand for a kind of item, for any clauses, for the way in which pieces are assembled, or
//! for any layers. Each of those is the construct itself with a hole of no particular type in it.

use super::Program;
use super::rules::{Canvas, Clause, Extraction, Pass, Reach, Rules, Selection};
use super::stack::{Layer, Stack};
use super::term::{Change, Items, Term};
use crate::value::Type;

impl Clause {
    /// Any number of clauses about `items`.
    pub fn any_about(items: Items) -> Clause {
        Clause::new(Selection { items, tests: Vec::new() }, Term::hole(Type::ANY), None, Reach::All)
    }

    pub fn is_wide_open(&self) -> bool {
        self.stroke.is_wide_open()
    }

    pub fn has_holes(&self) -> bool {
        self.terms().any(Term::has_holes)
    }

    fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let rest = self.ink.iter_mut().chain(&mut self.clip).chain(self.order.iter_mut().map(|order| &mut order.term));
        self.selection.tests.iter_mut().chain([&mut self.stroke]).chain(rest)
    }
}

impl Extraction {
    /// Anything that is made of some of `selection`.
    pub fn any_of(selection: Selection) -> Extraction {
        let mut extraction = Extraction::window_on(selection);
        (extraction.assembly.merged, extraction.assembly.size) = (false, Some(Term::hole(Type::ANY)));
        extraction
    }

    pub fn is_wide_open(&self) -> bool {
        self.assembly.size.as_ref().is_some_and(Term::is_wide_open)
    }

    fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let orders = self.winner.iter_mut().chain(&mut self.assembly.order).map(|order| &mut order.term);
        self.selection.tests.iter_mut().chain(orders).chain(&mut self.assembly.size)
    }
}

#[cfg(any(test, feature = "lab"))]
impl Layer {
    /// Any number of layers.
    pub fn any() -> Layer {
        use super::stack::{Piece, Placement};
        Layer { paint: Piece { term: Term::hole(Type::ANY), placement: Placement::InPlace }, stencils: Vec::new() }
    }
}

impl Pass {
    /// The bare `?`, which stands for any passes.
    pub fn any() -> Pass {
        Pass::Paint(vec![Clause::any_about(Items::hole())])
    }

    pub fn is_wide_open(&self) -> bool {
        *self == Pass::any()
    }

    pub fn has_holes(&self) -> bool {
        self.terms().any(Term::has_holes)
    }

    /// Its clauses, and its extraction if it has one.
    pub fn parts_mut(&mut self) -> (&mut [Clause], Option<&mut Extraction>) {
        match self {
            Pass::Paint(clauses) | Pass::Repeat(clauses) => (clauses, None),
            Pass::PaintPieces(clauses, extraction) => (clauses, Some(extraction)),
            Pass::Start(Canvas::Pieces(extraction)) => (&mut [], Some(extraction)),
            Pass::Start(_) | Pass::Grow(_) => (&mut [], None),
        }
    }

    /// All but those within its kinds of item.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Pass::Start(Canvas::Blank { size, color }) => size.iter_mut().chain([color]).collect(),
            Pass::Start(Canvas::Picture(picture)) => vec![picture],
            _ => {
                let (clauses, extraction) = self.parts_mut();
                let of_clauses = clauses.iter_mut().flat_map(Clause::terms_mut);
                of_clauses.chain(extraction.into_iter().flat_map(Extraction::terms_mut)).collect()
            }
        }
    }

    /// With `filler` in every hole. `None` if that is ill typed.
    pub fn filled_with(&self, filler: &Term) -> Option<Pass> {
        let (mut pass, fill) = (self.clone(), &mut |term: &Term| term.filled(&mut |_| filler.clone()));
        change_all(pass.terms_mut(), fill)?;
        let (clauses, extraction) = pass.parts_mut();
        for selection in clauses.iter_mut().map(|it| &mut it.selection).chain(extraction.map(|it| &mut it.selection)) {
            selection.items = selection.items.map_terms(fill)?;
        }
        Some(pass)
    }
}

impl Stack {
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let pieces = self.layers.iter_mut().flat_map(|Layer { paint, stencils }| {
            std::iter::once(paint).chain(stencils.iter_mut().map(|stencil| &mut stencil.piece))
        });
        pieces.map(|piece| &mut piece.term).chain([&mut self.size.height.of, &mut self.size.width.of]).collect()
    }

    /// With `filler` in every hole. `None` if that is ill typed.
    pub fn filled_with(&self, filler: &Term) -> Option<Stack> {
        let mut stack = self.clone();
        change_all(stack.terms_mut(), &mut |term| term.filled(&mut |_| filler.clone())).map(|()| stack)
    }
}

fn change_all(terms: Vec<&mut Term>, change: &mut Change) -> Option<()> {
    terms.into_iter().try_for_each(|term| change(term).map(|changed| *term = changed))
}

/// The type of the holes in `terms`, if there are some and one term could fill them all.
pub(crate) fn sole_hole_type<'a>(terms: impl Iterator<Item = &'a Term>) -> Option<Type> {
    let mut types = terms.flat_map(Term::holes);
    types.next().filter(|&first| first != Type::ANY && types.all(|other| other == first))
}

impl Program {
    pub fn has_holes(&self) -> bool {
        match self {
            Program::Rules(rules) => rules.terms().any(Term::has_holes),
            Program::Stack(stack) => stack.terms().any(Term::has_holes),
            Program::Viewed(viewed) => viewed.program.has_holes(),
            Program::Continued(steps) => steps.opening.has_holes() || steps.rest.has_holes(),
            Program::Models(_) => false,
        }
    }

    /// Whether it is the bare `?`: a task of which nothing is known.
    pub fn is_wide_open(&self) -> bool {
        let is_bare = |Rules { background, passes }: &Rules| {
            *background == crate::scene::Background::Commonest && matches!(&passes[..], [only] if only.is_wide_open())
        };
        matches!(self, Program::Rules(rules) if is_bare(rules))
    }
}
