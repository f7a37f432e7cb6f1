//! The prior's menus, as a bank takes them.

use rustc_hash::FxHashSet;

use super::{Bank, KindId};
use crate::program::prior::{Context, Menu, Production};
use crate::program::term::Variable;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;

tunable! {
    /// A primitive is due this much after its price at the latest; sooner at the top of a plain hole, and in a picture of
    /// the whole grid.
    const PRICE_WAIT: Bits = 6.0;
    const TOP_WAIT: Bits = 3.0;
    /// There the figure takes this much.
    const FIGURE_BITS: Bits = 0.5;
}

impl Bank {
    /// The productions of a menu that the repertoire has, the likeliest first.
    pub(super) fn menu(&self, context: Context, menu: Menu) -> impl Iterator<Item = (Bits, Production)> + use<> {
        let (chances, repertoire) = (self.prior().productions(context, menu), self.sources.repertoire.clone());
        let all = (0..chances.len()).map(move |place| (chances[place].1.recip().log2(), chances[place].0));
        all.filter(move |(_, production)| production.primitive().is_none_or(|name| repertoire.has(name)))
    }

    /// What a term may begin with. The prior has seen few programs, so a primitive is also due some time after its price.
    pub(super) fn tops(
        &self,
        kind: KindId,
        context: Context,
        ty: Type,
        is_outermost: bool,
    ) -> impl Iterator<Item = (Bits, Production)> + use<> {
        let is_whole = self.of(kind).is_whole && (ty.base == Type::PICTURE.base || ty.depth > 0);
        let (priced, repertoire) = (Menu::Term(ty).cheapest_first(), self.sources.repertoire.clone());
        let wait = if is_whole || is_outermost { *TOP_WAIT } else { *PRICE_WAIT };
        let due = (0..priced.len()).map(move |place| priced[place]).filter_map(move |(bits, production)| {
            let is_due = !matches!(production, Production::Draw(_)) && repertoire.has(production.primitive()?);
            is_due.then_some((bits + wait, production))
        });
        let figure = (is_whole && ty == Type::PICTURE).then(|| (*FIGURE_BITS, Production::Variable(self.figure())));
        let (mut due, mut likely) =
            (figure.into_iter().chain(due).peekable(), self.menu(context, Menu::Term(ty)).peekable());
        let mut seen = FxHashSet::default();
        let merged = std::iter::from_fn(move || {
            let next_likely = likely.peek().map_or(Bits::INFINITY, |it| it.0);
            due.next_if(|top| top.0 < next_likely).or_else(|| likely.next())
        });
        merged.filter(move |top| seen.insert(top.1))
    }

    /// That of the grid at hand, unless that is a blank canvas.
    pub(super) fn figure(&self) -> Variable {
        let is_blank = self.readers.iter().all(|reader| reader.scene.palette.count_ones() == 1);
        Variable::Figure(if is_blank { self.readers[0].earlier_grids() } else { 0 })
    }

    pub(super) fn answer_bits(&self, context: Context, is_yes: bool) -> Bits {
        let mut answers = self.menu(context, Menu::YES_OR_NO);
        answers.find(|answer| (answer.1 == Production::Word("yes")) == is_yes).map_or(0.0, |answer| answer.0)
    }
}
