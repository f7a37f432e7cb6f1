//! From a kind of item to the items themselves.

use std::rc::Rc;

use super::Reader;
use crate::grid::Grid;
use crate::program::term::{Items, Term};
use crate::scene::{Item, Scene, Split};
use crate::value::Value;

impl Reader {
    pub(super) fn found(&self, items: &Items) -> Option<Split> {
        let (template, split) =
            if items.kind.takes_a_template() { (&items.picture, &None) } else { (&None, &items.picture) };
        let template = template.as_ref().and_then(|template| self.value(template));
        let scene = split.as_ref().map_or(Some(self.scene.clone()), |picture| self.scene_of(picture))?;
        let find = |scene: &Rc<Scene>| items.kind.find(scene, items.place(), template.as_ref().and_then(Value::grid));
        let (found, outers): (Vec<Item>, Vec<u16>) = match &items.outer {
            None => (find(&scene), Vec::new()),
            Some(outer) => {
                let inner = |item: &Item| {
                    if items.kind.finds_parts() {
                        return items.kind.find_on(item, items.place());
                    }
                    let cells = if outer.kind.is_area { item.cells } else { item.inland() };
                    let within = if split.is_some() { &scene } else { &item.scene };
                    self.keep(size_of::<Scene>() + within.grid.cells().len());
                    find(&Rc::new(within.scope(cells)))
                };
                let outers = (0..).zip(&self.split(outer).items).take_while(|_| self.scene.effort.lasts());
                outers.flat_map(|(index, item)| inner(item).into_iter().map(move |found| (found, index))).unzip()
            }
        };
        self.keep(found.iter().filter(|item| item.hidden.is_some()).count() * 2 * size_of::<Scene>());
        Some(Split::new(scene, found, outers))
    }

    /// A picture on the background. One that has a position lies in a grid of this one's size.
    fn scene_of(&self, picture: &Term) -> Option<Rc<Scene>> {
        let picture = self.value(picture)?;
        let (corner, sprite) = picture.object()?;
        let size = if matches!(picture, Value::Grid(_)) { sprite.size() } else { self.scene.grid.size() };
        let mut grid = Grid::filled(size, self.scene.background);
        grid.draw(corner, sprite);
        Some(Rc::new(self.scene.of_grid(grid)))
    }
}
