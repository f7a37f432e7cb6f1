//! The choices that make what lies above terms: wrappers, passes, clauses and stacks.

use super::{Context, Hints, Speller, TOP, counted};
use crate::program::Program;
use crate::program::prior::grammar::{Production, Types};
use crate::program::prior::menu::Menu;
use crate::program::rules::growth::{GrowthRule, Neighbor, Quality, Turns};
use crate::program::rules::{Assembly, Canvas, Clause, Extraction, Order, Pass, Rules, Selection};
use crate::program::stack::{Length, Piece, Placement, Scaling, Size, Stack};
use crate::program::term::Items;
use crate::scene::Background;
use crate::value::Type;
use crate::value::fact::{self, Fact};

impl Speller {
    /// `None` for the paper's models, which are of another language.
    pub fn spelled(program: &Program) -> Option<Speller> {
        let mut speller = Speller::default();
        speller.program(program).map(|()| speller)
    }

    fn program(&mut self, program: &Program) -> Option<()> {
        let top = Context::new(TOP, "wrapper");
        let mut wrapper = |word| self.choose(top, Menu::Wrapper, Production::Word(word));
        match program {
            Program::Models(_) => return None,
            Program::Rules(rules) => self.rules(rules),
            Program::Stack(stack) => self.stack(stack),
            // The rest of a viewpoint follows from the task.
            Program::Viewed(viewed) => {
                wrapper("viewed");
                self.choose(top, Menu::View, Production::View(viewed.viewpoint.view));
                self.program(&viewed.program)?;
            }
            Program::Continued(continued) => {
                wrapper("continued");
                self.program(&continued.opening)?;
                self.program(&continued.rest)?;
            }
        }
        Some(())
    }

    fn opening(&mut self, is_stack: bool, background: Background) {
        self.choose(Context::new(TOP, "wrapper"), Menu::Wrapper, Production::EMPTY);
        let form = self.word(Context::new(TOP, "form"), &["rules", "stack"], is_stack.into());
        let context = Context::new(form, "background");
        self.whether(context, background != Background::Commonest);
        if let Background::Fixed(color) = background {
            self.color(context, color);
        }
    }

    fn rules(&mut self, Rules { background, passes }: &Rules) {
        const FORMS: &[&str] = &["paint", "repeat", "paintAndTake", "grow", "blank", "picture", "take", "end"];
        self.opening(false, *background);
        let mut before = TOP;
        for pass in passes {
            let place = match pass {
                Pass::Paint(_) => 0,
                Pass::Repeat(_) => 1,
                Pass::PaintPieces(..) => 2,
                Pass::Grow(_) => 3,
                Pass::Start(Canvas::Blank { .. }) => 4,
                Pass::Start(Canvas::Picture(_)) => 5,
                Pass::Start(Canvas::Pieces(_)) => 6,
            };
            let form = self.word(Context::new(before, "pass"), FORMS, place);
            let inner = Context { hints: Hints { pass: Some(before), ..Hints::default() }, ..Context::new(form, "") };
            match pass {
                Pass::Paint(clauses) | Pass::Repeat(clauses) | Pass::PaintPieces(clauses, _) => {
                    self.clauses(inner, clauses);
                }
                Pass::Grow(rules) => self.each(inner.beside("growthRules"), rules, Speller::growth_rule),
                Pass::Start(Canvas::Blank { size, color }) => {
                    self.optional(inner.beside("size"), Type::VECTOR, size.as_ref());
                    self.term(inner.beside("ground"), color);
                }
                Pass::Start(Canvas::Picture(picture)) => {
                    self.term(inner.beside("canvas").about(&Items::whole_grid()), picture)
                }
                Pass::Start(Canvas::Pieces(_)) => {}
            }
            pass.extraction().into_iter().for_each(|extraction| self.extraction(inner, extraction));
            before = form;
        }
        self.word(Context::new(before, "pass"), FORMS, FORMS.len() - 1);
    }

    /// An erasure is a form of its own, since every move ends in one.
    fn clauses(&mut self, pass: Context, clauses: &[Clause]) {
        const FORMS: &[&str] = &["clause", "erasure", "end"];
        let mut next = pass.below(counted(0), "clauses");
        for (count, clause) in clauses.iter().enumerate() {
            let Clause { selection, stroke, ink, reach, clip, order } = clause;
            let form = self.word(next, FORMS, clause.is_erasure().into());
            let inner = pass.below(form, "").after(next.hints.elder);
            let earlier = count.checked_sub(1).map(|before| &clauses[before].selection);
            let mut inner = self.selection(inner, selection, earlier);
            if !clause.is_erasure() {
                self.hole(inner.beside("stroke"), Types::of(&[Type::PICTURE, Type::PICTURE.sequence()]), Some(stroke));
                inner = inner.after(Some(Production::atop(stroke)));
                self.optional(inner.beside("ink"), Type::COLOR, ink.as_ref());
                self.optional(inner.beside("clip"), Type::PICTURE, clip.as_ref());
                self.order(inner.beside("onTop"), order.as_ref());
            }
            self.word(inner.beside("reach"), &["all", "background", "others", "own"], *reach as usize);
            let elder = if clause.is_erasure() { form } else { Production::atop(stroke) };
            next = pass.below(counted(count + 1), "clauses").after(Some(elder));
        }
        self.word(next, FORMS, FORMS.len() - 1);
    }

    /// What it shares with the `earlier` one is not said again. Gives `context` with the kind of item in it.
    fn selection(&mut self, context: Context, selection: &Selection, earlier: Option<&Selection>) -> Context {
        let Selection { items, tests } = selection;
        let shared = earlier.map(|earlier| usize::from(earlier.items == *items) + usize::from(earlier == selection));
        if let Some(shared) = shared {
            self.word(context.beside("shares"), &["nothing", "kind", "selection"], shared);
        }
        if shared.unwrap_or(0) == 0 {
            self.items(context.beside("items"), items);
        }
        let context = context.about(items);
        if shared != Some(2) {
            let mut test = context.beside("test").after(earlier.and_then(|it| it.tests.first()).map(Production::atop));
            self.each(context.beside("tests").after(None), tests, |this, term| {
                this.term(test, term);
                test = test.after(Some(Production::Word("test")));
            });
        }
        context
    }

    fn order(&mut self, context: Context, order: Option<&Order>) {
        self.whether(context, order.is_some());
        if let Some(Order { term, first }) = order {
            let inner = context.below(Production::Word(context.slot), "measure");
            self.term(inner, term);
            self.end(inner.after(Some(Production::atop(term))), *first);
        }
    }

    fn extraction(&mut self, pass: Context, Extraction { selection, winner, assembly }: &Extraction) {
        let Assembly { merged, order, cut: (cut, cutting), layout: (layout, laying), size } = assembly;
        let inner = pass.below(Production::Word("extraction"), "cut");
        self.choose(inner, Menu::Cut, Production::Cut(*cut));
        let chosen = Production::Value(cut.choices.0, *cutting);
        self.choose(inner.below(Production::Cut(*cut), "choice"), Menu::Cutting(*cut), chosen);
        let inner = inner.after(Some(Production::Cut(*cut)));
        self.whether(inner.beside("merged"), *merged);
        self.choose(inner.beside("layout"), Menu::Layout, Production::Layout(*layout));
        let (laid, chosen) =
            (inner.below(Production::Layout(*layout), "choice"), Production::Value(layout.choices.0, *laying));
        self.choose(laid, Menu::Laying(*layout), chosen);
        self.optional(laid.beside("size"), Type::VECTOR, size.as_ref());
        let inner = self.selection(inner, selection, None);
        let laid = Context { hints: Hints { elder: Some(counted(selection.tests.len())), ..inner.hints }, ..laid };
        self.order(laid.beside("winner"), winner.as_ref());
        self.order(laid.beside("sorted"), order.as_ref());
    }

    fn growth_rule(&mut self, GrowthRule { onto, source, others, ink, turns }: &GrowthRule) {
        let rule = Context::new(Production::Word("grow"), "onto");
        let neighbor = |this: &mut Speller, &Neighbor(offset, quality): &Neighbor| {
            this.constant(rule, Type::VECTOR, fact::of_vector(offset));
            this.quality(rule.beside("neighbor"), quality);
        };
        self.quality(rule, *onto);
        neighbor(self, source);
        self.each(rule.beside("neighbors"), others, neighbor);
        self.whether(rule.beside("inked"), ink.is_some());
        ink.iter().for_each(|&ink| self.color(rule.beside("ink"), ink));
        let place = [Turns::Every, Turns::One, Turns::Quarters].iter().position(|it| it == turns);
        self.word(rule.beside("turns"), &["every", "one", "quarters", "mirrored"], place.unwrap_or(3));
        if let Turns::Mirrored(mirror) = turns {
            self.constant(rule.beside("turn"), Type::SYMMETRY, *mirror as Fact);
        }
    }

    fn quality(&mut self, context: Context, quality: Quality) {
        let place = Quality::PLAIN.iter().position(|&plain| plain == quality).unwrap_or(Quality::PLAIN.len());
        self.index(context, Quality::PLAIN.len() + 1, place);
        if let Quality::Colored(color) = quality {
            self.color(context.beside("operand"), color);
        }
    }

    fn stack(&mut self, Stack { background, size: Size { height, width }, layers }: &Stack) {
        self.opening(true, *background);
        let stack = Context::of_stack("layers");
        self.length(stack.beside("height"), height, None);
        self.length(stack.beside("width"), width, Some(height));
        let mut above = None;
        self.each(stack, layers, |this, layer| {
            let paint = Some(Production::atop(&layer.paint.term));
            this.piece(stack.beside("paint").after(above), &layer.paint);
            this.each(stack.beside("stencils").after(paint), &layer.stencils, |this, stencil| {
                this.whether(stack.beside("outside"), stencil.outside);
                this.piece(stack.beside("stencil").after(paint), &stencil.piece);
            });
            above = paint;
        });
    }

    /// The width mostly goes by the `height`.
    fn length(&mut self, context: Context, Length { of, axis, scaling }: &Length, height: Option<&Length>) {
        if height.is_none_or(|height| !self.whether(context.beside("sameMeasure"), height.of == *of)) {
            self.hole(context, Types::of(&[Type::PICTURE, Type::INT]), Some(of));
        }
        let inner = context.below(Production::Type(of.ty()), "scaled");
        self.word(inner.beside(context.slot), &["rows", "columns"], *axis as usize);
        if height.is_none_or(|height| !self.whether(inner.beside("sameScaling"), height.scaling == *scaling))
            && self.whether(inner.after(height.map(|_| Production::Word("width"))), *scaling != Scaling::NONE)
        {
            let Scaling { times, per, plus } = *scaling;
            for (slot, number) in [("times", times.into()), ("per", per.into()), ("plus", plus.into())] {
                self.constant(inner.beside(slot), Type::INT, number);
            }
        }
    }

    fn piece(&mut self, context: Context, Piece { term, placement }: &Piece) {
        const FORMS: &[&str] = &["inPlace", "aligned", "panel", "repeated", "tiled", "mirrored", "stretched", "poured"];
        self.hole(context, Types::of(&[Type::PICTURE, Type::COLOR]), Some(term));
        let (place, numbers) = match *placement {
            Placement::InPlace => (0, None),
            Placement::Aligned(i, j) => (1, Some([i, j])),
            Placement::Panel(i, j) => (2, Some([i, j])),
            Placement::Repeated => (3, None),
            Placement::Tiled => (4, None),
            Placement::Mirrored => (5, None),
            Placement::Stretched => (6, None),
            Placement::Poured => (7, None),
        };
        let placed = context.below(Production::Type(term.ty()), "placement").after(Some(Production::atop(term)));
        let form = self.word(placed, FORMS, place);
        numbers.into_iter().flatten().for_each(|it| self.constant(Context::new(form, "place"), Type::INT, it.into()));
    }
}
