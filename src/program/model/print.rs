//! Models as text, in the paper's notation. A `*` after a pattern stands for each layer that it is applied through.

use std::fmt;

use super::{Model, TaskModel};
use crate::program::{Path, Side};

const LINE_WIDTH: usize = 88;

/// The names of a model's variables: those of the parts, numbered where they repeat.
pub(super) struct Names(Vec<(Path, String)>);

impl Names {
    pub fn of(model: &Model) -> Names {
        let places = model.places();
        let name = |index: usize| {
            let name = places[index].name;
            let earlier = places[..index].iter().filter(|place| place.name == name).count();
            if earlier == 0 { name.to_owned() } else { format!("{name}_{}", earlier + 1) }
        };
        Names((0..places.len()).map(|index| (places[index].path, name(index))).collect())
    }

    pub fn get(&self, path: Path) -> String {
        self.0.iter().find(|(named, _)| *named == path).map_or("?", |(_, name)| name).to_owned()
    }
}

struct Printer<'a> {
    variables: &'a Names,
    /// The names of the printed model's own parts.
    labels: &'a Names,
    width: usize,
}

impl Printer<'_> {
    fn print(&self, model: &Model, path: Path, indent: usize) -> String {
        let name_of = |path| self.variables.get(path);
        let application = match model {
            Model::Unknown => return "?".to_owned(),
            Model::Expression(expression) => return expression.print(&name_of),
            Model::Pattern(application) => application,
        };
        let parameter = application.parameter.as_ref().map(|parameter| format!("[{}]", parameter.print(&name_of)));
        let stars = "*".repeat(usize::from(application.layers));
        let head = format!("{}{stars}{}", application.pattern.name(), parameter.unwrap_or_default());
        let part = |(index, part): (usize, &Model)| {
            let separator = if matches!(part, Model::Expression(_)) { " =" } else { ":" };
            let path = path.child(index);
            format!("{}{separator} {}", self.labels.get(path), self.print(part, path, indent + 2))
        };
        let parts: Vec<String> = application.parts.iter().enumerate().map(part).collect();
        let line = format!("{head}({})", parts.join(", "));
        if indent + line.len() <= self.width {
            return line;
        }
        let margin = format!("\n{}", " ".repeat(indent + 2));
        format!("{head}({margin}{})", parts.join(&format!(",{margin}")))
    }
}

impl TaskModel {
    /// The submodel of one side at `path`, on one line, with its name.
    pub fn print_part(&self, side: Side, path: Path) -> String {
        let printer =
            Printer { variables: &Names::of(&self.input), labels: &Names::of(self.side(side)), width: usize::MAX };
        let places = self.side(side).places();
        let model = places.iter().find(|place| place.path == path).map_or(&Model::Unknown, |place| place.model);
        let side = format!("{side:?}").to_lowercase();
        let name = if path == Path::ROOT { side } else { format!("{side} {}", printer.labels.get(path)) };
        format!("{name} <- {}", printer.print(model, path, 0))
    }
}

impl fmt::Display for TaskModel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let variables = &Names::of(&self.input);
        let print =
            |model| Printer { variables, labels: &Names::of(model), width: LINE_WIDTH }.print(model, Path::ROOT, 0);
        write!(f, "{}\n=> {}", print(&self.input), print(&self.output))
    }
}
