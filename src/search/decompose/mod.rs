//! The paper's searcher.

mod parameters;

use super::Findings;
use crate::grid::Task;
use crate::primitives::{Function, Named};
use crate::program::{Expression, Program};
use crate::work::Meter;
pub(crate) use parameters::Parameters;

pub(crate) fn search(task: &Task, _parameters: &Parameters, _variant: u32, meter: &mut Meter) -> Findings {
    let mut findings = Findings::default();
    for function in Named::<Function>::all() {
        for constant in function.constants.map_or(Vec::new(), |constants| constants()) {
            let arguments = vec![Expression::INPUT, Expression::Constant(constant)];
            findings.programs.push(Program::Expression(Expression::Call { function, layers: 0, arguments }).into());
        }
    }
    let fits =
        |program: &Program| task.demonstrations().iter().all(|pair| program.run(&pair.input).contains(&pair.output));
    findings.programs.retain(|found| fits(&found.program));
    while findings.programs.is_empty() && meter.spend(std::hint::black_box(1)) {}
    findings
}
