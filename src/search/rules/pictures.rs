//! The bank's pictures of the whole grid: canvases to start from, templates, and pictures to find items in.

use super::problem::Problem;
use super::start::Start;
use super::visit::Visit;
use crate::grid::CLEAR;
use crate::program::prior::{Context, Production};
use crate::program::rules::Canvas;
use crate::program::term::{Items, Term, Variable};
use crate::search::by_price;
use crate::search::holes::settings::{self, Aim};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::{Type, Value, correction};
use crate::work::{Meter, Ticks};

tunable! {
    /// A search gets one picture for so much work, however many an earlier one has listed.
    const PICTURE_TICKS: Ticks = 15_000;
    /// A picture with a setting that is read off has to leave less than this part of what the best other does.
    const NEARER: Bits = 0.7;
}
pub(super) const CANVAS: Context = Context::new(Production::Word("picture"), "canvas");
/// Running a picture on the demonstrations.
const RATING_TICKS: Ticks = 4000;
/// Building the term of an entry.
const WORDING_TICKS: Ticks = 500;

/// The different pictures that every demonstration has, the likeliest in this place first, as far as `work` goes.
pub(super) fn likeliest(problem: &Problem, context: Context, work: Ticks, meter: &mut Meter) -> Vec<Term> {
    let (mut bank, most) = (problem.bank(), (work / *PICTURE_TICKS) as usize);
    let kind = bank.kind(&Items::whole_grid());
    let hole = bank.plain_hole(kind, context, Type::PICTURE);
    let entries = bank.likeliest(hole, most, work, meter).to_vec();
    entries.into_iter().take_while(|_| meter.spend(WORDING_TICKS)).map(|entry| bank.cheapest(entry)).collect()
}

/// A picture, and the corrections that it needs as a canvas for each demonstration.
struct Rated {
    picture: Term,
    misfits: Vec<Bits>,
}

impl Rated {
    fn misfit(&self) -> Bits {
        self.misfits.iter().sum()
    }
}

impl Visit<'_> {
    /// Of the likeliest pictures that are apt as a canvas, those that come nearest to the outputs for their price.
    pub fn nearest_canvases(&self, start: &Start, is_apt: impl Fn(&Canvas) -> bool, meter: &mut Meter) -> Vec<Canvas> {
        let problem = &start.problem;
        let rated = self.rated(problem, &likeliest(problem, CANVAS, self.width.focused().work(1.0), meter), meter);
        let nearest = self.reset(problem, &rated, meter).into_iter().chain(rated.into_iter().map(|it| it.picture));
        let nearest = nearest.map(Canvas::Picture).take_while(|_| problem.spend(meter, 0));
        nearest.filter(is_apt).take(self.width.few()).collect()
    }

    /// Canvases that come far nearer to the outputs than any of `pictures`, and differ from one of those in a setting.
    pub fn reset_canvases(&self, problem: &Problem, pictures: &[Term], meter: &mut Meter) -> Vec<Canvas> {
        let rated = self.rated(problem, pictures, meter);
        self.reset(problem, &rated, meter).into_iter().map(Canvas::Picture).collect()
    }

    fn misfit(&self, problem: &Problem, demonstration: usize, value: Option<&Value>) -> Bits {
        let (scene, output) =
            (&problem.readers[demonstration].scene, &self.task.demonstrations()[demonstration].output);
        let grid = value.and_then(Value::grid).filter(|grid| grid.size() == output.size());
        scene.charge(grid.map_or(0, |grid| 4 * grid.cells().len() as Ticks));
        correction::between(grid.map(|grid| grid.replace(CLEAR, scene.background)).as_ref(), output)
    }

    fn rating(&self, problem: &Problem, picture: Term) -> Rated {
        let misfit = |at: usize| self.misfit(problem, at, problem.readers[at].value(&picture).as_ref());
        Rated { misfits: (0..problem.demonstrations).map(misfit).collect(), picture }
    }

    /// The nearest for their price first.
    fn rated(&self, problem: &Problem, pictures: &[Term], meter: &mut Meter) -> Vec<Rated> {
        let afforded = pictures.iter().take_while(|_| problem.spend(meter, RATING_TICKS));
        by_price(afforded.map(|it| self.rating(problem, it.clone())).collect(), |it| it.picture.bits() + it.misfit())
    }

    /// A constant that suits some demonstrations may spoil the others. So the picture that is reset is the one which
    /// does most good where it does any.
    fn reset(&self, problem: &Problem, rated: &[Rated], meter: &mut Meter) -> Vec<Term> {
        let unchanged = self.rating(problem, Variable::Input(0).term());
        let at_best = |it: &Rated| {
            it.picture.bits()
                + it.misfits.iter().zip(&unchanged.misfits).map(|(own, other)| own.min(*other)).sum::<Bits>()
        };
        let hopeful = rated.iter().filter(|it| at_best(it) < unchanged.misfit() && !it.picture.opened().is_empty());
        let Some(best) = hopeful.min_by(|a, b| at_best(a).total_cmp(&at_best(b))) else { return Vec::new() };
        let aim = Aim {
            misfit: &|demonstration, value| self.misfit(problem, demonstration, Some(value)),
            tolerated: *NEARER * rated[0].misfit().min(unchanged.misfit()),
        };
        settings::read_off(&mut problem.bank(), &best.picture, &aim, self.width.focused().work(1.0), meter)
    }
}
