//! The steps that a chain can take, read off the registry's signatures.

use rustc_hash::FxHashMap;

use super::store::{Store, ValueId};
use crate::primitives::{Function, Named};
use crate::program::term::REFERENCE_BITS;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::{Base, Type};

/// A place in the order of the search: a price in whole bits, plus delays for what is slow or seldom of use.
pub(super) type Level = u16;

tunable! {
    /// Numbers and colours end a chain, and there are far fewer useful ones than pictures.
    const SCALAR_DELAY: Level = 2;
}

tunable! {
    /// A choice among items is quick, and most measures choose alike, so choices are tried this much before their price.
    const CHOICE_ADVANCE: Bits = 3.0;
    /// The dearest step whose result may be the second argument of a call on the same column.
    const DEAREST_MEASURE: Level = 7;
}

/// The types that chains pass through. Grids, sprites, masks and objects are all pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Picture,
    Pictures,
    Color,
    Colors,
    Number,
    Numbers,
}

impl Kind {
    pub const COUNT: usize = 6;

    fn of(declared: Type) -> Option<Kind> {
        let kinds = match declared.base.widened() {
            Base::Sprite | Base::Object => [Kind::Picture, Kind::Pictures],
            Base::Color => [Kind::Color, Kind::Colors],
            Base::Int => [Kind::Number, Kind::Numbers],
            _ => return None,
        };
        kinds.get(usize::from(declared.depth)).copied()
    }
}

/// Where a step's second argument comes from.
#[derive(Clone)]
pub(super) enum Operand {
    None,
    Constant(ValueId, Bits),
    /// The first argument again.
    Itself,
    /// Something measured on the first argument, such as the area of each of its items.
    Measured(Box<Step>),
    /// Any column of this kind.
    Column(Kind),
}

#[derive(Clone)]
pub(super) struct Step {
    pub function: Named<Function>,
    pub itemwise: bool,
    pub operand: Operand,
    /// The constant that is the third argument, and its price.
    pub setting: Option<(ValueId, Bits)>,
    pub from: Kind,
    pub to: Kind,
    /// What the step adds to its first argument's level, without a column operand's own level.
    pub level: Level,
    slowness: Level,
}

impl Step {
    /// The price of the step, without those of the columns that it reads.
    pub fn bits(&self) -> Bits {
        self.function.bits()
            + self.setting.map_or(0.0, |(_, bits)| bits)
            + match &self.operand {
                Operand::None | Operand::Column(_) => 0.0,
                Operand::Constant(_, bits) => *bits,
                Operand::Itself => REFERENCE_BITS,
                Operand::Measured(measure) => measure.bits() + REFERENCE_BITS,
            }
    }

    /// How much later a slow step is taken. The variables are few, and are spared the wait.
    pub fn delay(&self, on_variable: bool) -> Level {
        if on_variable { 0 } else { self.slowness }
    }

    fn with(&self, operand: Operand) -> Step {
        let mut step = Step { operand, ..self.clone() };
        let is_scalar = matches!(step.to, Kind::Color | Kind::Colors | Kind::Number);

        let is_choice = matches!(&step.operand, Operand::Measured(measure) if measure.to == Kind::Numbers);
        let advance = if is_choice { *CHOICE_ADVANCE } else { 0.0 };
        if let Operand::Measured(measure) = &step.operand {
            step.slowness = step.slowness.max(measure.slowness);
        }
        step.level = ((step.bits() - advance).round() as Level).max(1) + if is_scalar { *SCALAR_DELAY } else { 0 };
        step
    }

    /// The step's result on one example. `column` is the value there of a column operand.
    pub fn apply(&self, store: &mut Store, first: ValueId, column: Option<ValueId>) -> Option<ValueId> {
        let second = match &self.operand {
            Operand::None | Operand::Column(_) => column,
            Operand::Constant(value, _) => Some(*value),
            Operand::Itself => Some(first),
            Operand::Measured(measure) => Some(measure.apply(store, first, None)?),
        };
        store.call(self.function, self.itemwise, first, [second, self.setting.map(|(value, _)| value)])
    }
}

/// The steps, filed so that a visit finds its own at once.
#[derive(Default)]
pub(super) struct Schedule {
    /// For each kind of column and each number of spare levels, the steps that need just so many.
    due: FxHashMap<(Kind, bool, Level), Vec<u16>>,
}

impl Schedule {
    pub fn new(steps: &[Step], last_level: Level) -> Schedule {
        let mut schedule = Schedule::default();
        for ((index, step), is_variable) in (0..).zip(steps).flat_map(|step| [(step, false), (step, true)]) {
            let first = step.level + step.delay(is_variable);
            // A column operand takes up whatever levels are left.
            let last = if matches!(step.operand, Operand::Column(_)) { last_level } else { first };
            (first..=last)
                .for_each(|spare| schedule.due.entry((step.from, is_variable, spare)).or_default().push(index));
        }
        schedule
    }

    pub fn due(&self, from: Kind, is_variable: bool, spare: Level) -> &[u16] {
        self.due.get(&(from, is_variable, spare)).map_or(&[], Vec::as_slice)
    }
}

/// Every step, for a task whose inputs use the colours for which `in_palette` holds.
pub(super) fn all(store: &mut Store, in_palette: impl Fn(u8) -> bool) -> Vec<Step> {
    let (mut calls, mut steps) = (Vec::new(), Vec::new());
    for call in Named::<Function>::all().flat_map(calls_of) {
        let constants = call.function.constants.map(|constants| constants()).unwrap_or_default();
        let constants = constants.into_iter().filter(|value| value.color().is_none_or(&in_palette));
        let priced = constants.map(|value| (call.function.constant_bits(&value), store.intern(value)));
        match call.function.arguments.len() {
            1 => steps.push(call.with(Operand::None)),
            2 => steps.extend(priced.map(|(bits, value)| call.with(Operand::Constant(value, bits)))),
            _ => calls.extend(priced.map(|(bits, value)| Step { setting: Some((value, bits)), ..call.clone() })),
        }
        calls.extend((call.function.arguments.len() == 2).then_some(call));
    }
    let measures = steps.clone();
    for call in &calls {
        let Some(wanted) = call.function.arguments.get(1).copied().and_then(Kind::of) else { continue };
        let fitting = measures.iter().filter(|measure| measure.from == call.from && measure.to == wanted);
        let measured = fitting.map(|measure| call.with(Operand::Measured(Box::new(measure.clone()))));
        match wanted {
            Kind::Numbers => {
                steps.extend(measured);
            }
            Kind::Picture => {
                let bare = call.with(Operand::Column(wanted));
                steps.extend(
                    measured.filter(|step| step.level <= bare.level + REFERENCE_BITS as Level + *DEAREST_MEASURE),
                );
                steps.extend((call.from == Kind::Picture).then(|| call.with(Operand::Itself)));
                steps.push(bare);
            }
            // A count is a factor to scale or repeat by, and hardly ever a place in a sequence.
            Kind::Number if call.from != Kind::Picture => {}
            _ => steps.push(call.with(Operand::Column(wanted))),
        }
    }
    steps.retain(|step| step.to != Kind::Numbers);
    steps
}

/// The ways to call `function` on a kind of column, still without an operand.
fn calls_of(function: Named<Function>) -> impl Iterator<Item = Step> {
    let shapes = [(Kind::Picture, 0), (Kind::Pictures, 0), (Kind::Pictures, 1), (Kind::Colors, 0)];
    shapes.into_iter().filter_map(move |(from, layers)| {
        let declared = *function.arguments.first().filter(|_| function.arguments.len() <= 3)?;
        let types = match from {
            Kind::Picture => [Type::SPRITE, Type::OBJECT],
            Kind::Pictures => [Type::SPRITE, Type::OBJECT].map(Type::sequence),
            _ => [Type::COLOR.sequence(); 2],
        };
        let actual = types.into_iter().find(|&actual| declared.accepts(actual, layers))?;
        let to = Kind::of(function.result.given(declared, actual, layers))?;
        let slowness = (function.effort / Function::USUAL_EFFORT).max(1).ilog2() as Level;
        Some(Step {
            function,
            itemwise: layers == 1,
            operand: Operand::None,
            setting: None,
            from,
            to,
            level: 0,
            slowness,
        })
    })
}
