//! The paper's functions on objects: where they are, what surrounds them, and how they lie to each other.

use super::Function;
use super::picture::{OBJECT, OBJECTS, SPRITE, redrawn};
use crate::grid::{Connectivity, Grid, Mask, Vector, vector};
use crate::primitives::paper;
use crate::value::{Type, Value};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(paper("position", "The top left corner"), OBJECT, Type::VECTOR, |a| {
        Some(Extent::of(&a[0])?.first.into())
    }),
    Function::new(paper("sprite", "The cells, without the position"), OBJECT, Type::SPRITE, |a| {
        Some(a[0].grid()?.clone().into())
    }),
    Function::new(paper("top", "The first row"), OBJECT, Type::INT, |a| Some(Extent::of(&a[0])?.first.i.into())),
    Function::new(paper("bottom", "The last row"), OBJECT, Type::INT, |a| Some(Extent::of(&a[0])?.last.i.into())),
    Function::new(paper("left", "The first column"), OBJECT, Type::INT, |a| Some(Extent::of(&a[0])?.first.j.into())),
    Function::new(paper("right", "The last column"), OBJECT, Type::INT, |a| Some(Extent::of(&a[0])?.last.j.into())),
    Function::new(paper("middle", "The middle row"), OBJECT, Type::INT, |a| Some(Extent::of(&a[0])?.median().i.into())),
    Function::new(paper("center", "The middle column"), OBJECT, Type::INT, |a| {
        Some(Extent::of(&a[0])?.median().j.into())
    }),
    Function::new(paper("middleCenter", "The middle cell"), OBJECT, Type::VECTOR, |a| {
        Some(Extent::of(&a[0])?.median().into())
    }),
    Function::new(paper("border", "The coloured cells that touch a clear cell or the edge"), SPRITE, Type::MASK, |a| {
        reshape(&a[0], |shape| shape - shape.eroded())
    }),
    Function::new(paper("interior", "The clear cells that coloured ones enclose"), SPRITE, Type::MASK, |a| {
        reshape(&a[0], |shape| shape.holes())
    }),
    Function::new(paper("neighbors", "The clear cells that touch a coloured one"), SPRITE, Type::MASK, |a| {
        reshape(&a[0], |shape| shape.dilated(Connectivity::Eight) - shape)
    }),
    Function::new(paper("sideNeighbors", "The clear cells beside a coloured one"), SPRITE, Type::MASK, |a| {
        reshape(&a[0], |shape| shape.dilated(Connectivity::Four) - shape)
    }),
    Function::new(
        paper("cornerNeighbors", "The clear cells that touch a coloured one by a corner only"),
        SPRITE,
        Type::MASK,
        |a| reshape(&a[0], |shape| shape.dilated(Connectivity::Eight) - shape.dilated(Connectivity::Four)),
    ),
    Function::new(
        paper("relativePos", "For each object, its offset from each object"),
        OBJECTS,
        Type::VECTOR.nested(2),
        |a| pairs(&a[0], |object, other| object.first - other.first),
    )
    .pairwise(),
    Function::new(
        paper("translatedOnto", "For each object, its position once moved against each object"),
        OBJECTS,
        Type::VECTOR.nested(2),
        |a| pairs(&a[0], Extent::against),
    )
    .pairwise(),
];

/// The first and last cells of an object's box.
#[derive(Clone, Copy)]
struct Extent {
    first: Vector,
    last: Vector,
}

impl Extent {
    fn of(object: &Value) -> Option<Extent> {
        let (first, sprite) = object.object()?;
        Some(Extent { first, last: first + sprite.size() - Vector::ONE })
    }

    fn median(self) -> Vector {
        vector((self.first.i + self.last.i) / 2, (self.first.j + self.last.j) / 2)
    }

    /// The corner after closing the gap to `other` on each axis.
    fn against(self, other: Extent) -> Vector {
        let (ahead, behind) = (other.first - self.last - Vector::ONE, self.first - other.last - Vector::ONE);
        self.first + vector(ahead.i.max(0) - behind.i.max(0), ahead.j.max(0) - behind.j.max(0))
    }
}

fn reshape(sprite: &Value, change: impl Fn(Mask) -> Mask) -> Option<Value> {
    redrawn(sprite, |sprite| Some(Grid::of_mask(sprite.size(), &change(sprite.shape()))))
}

fn pairs(objects: &Value, relate: impl Fn(Extent, Extent) -> Vector) -> Option<Value> {
    let extents: Vec<Extent> = objects.items()?.iter().map(Extent::of).collect::<Option<_>>()?;
    Some(extents.iter().map(|&object| extents.iter().map(|&other| relate(object, other)).collect::<Value>()).collect())
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn places() {
        let places = [("position", "(2, 5)"), ("top", "2"), ("bottom", "4"), ("left", "5"), ("right", "5")];
        let medians = [("middle", "3"), ("center", "5"), ("middleCenter", "(3, 5)"), ("sprite", "<1 1 1>")];
        for (name, expected) in places.into_iter().chain(medians) {
            check(&format!("{name}(<1 1 1> at (2, 5))"), expected);
        }
    }

    #[test]
    fn surroundings() {
        check("border(<111 111 111>)", "<000 0.0 000>");
        check("interior(<.1. 1.1 .1.>)", "<... .0. ...>");
        check("neighbors(<1.. ...>)", "<.0. 00.>");
        check("sideNeighbors(<1.. ...>)", "<.0. 0..>");
        check("cornerNeighbors(<1.. ...>)", "<... .0.>");
    }

    #[test]
    fn relations() {
        check("relativePos([<1> at (0, 0), <2> at (0, 4)])", "[[(0, 0), (0, -4)], [(0, 4), (0, 0)]]");
        check("translatedOnto([<1> at (0, 0), <2> at (0, 4)])", "[[(0, 0), (0, 3)], [(0, 1), (0, 4)]]");
    }
}
