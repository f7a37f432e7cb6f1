//! Static types: a base under any number of sequence layers.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Base {
    Int,
    Vector,
    Color,
    ColorMap,
    Motif,
    Symmetry,
    Segmentation,
    Order,
    /// No cell is clear.
    Grid,
    Sprite,
    /// Cells are black or clear.
    Mask,
    Object,
    Truth,
    Directions,
    End,
    Habit,
    /// A set of colours.
    Palette,
    /// An outline that can be compared with others.
    Shape,
    /// In a signature, any type; in its result, the type that it stood for in the first argument.
    Any,
}

impl Base {
    /// The paper's, in the order of their discriminants.
    pub const ALL: [Base; 12] = {
        use Base::*;
        [Int, Vector, Color, ColorMap, Motif, Symmetry, Segmentation, Order, Grid, Sprite, Mask, Object]
    };

    /// The widest base with the same representation: full grids and masks are sprites.
    pub fn widened(self) -> Base {
        if matches!(self, Base::Grid | Base::Mask) { Base::Sprite } else { self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Type {
    pub base: Base,
    /// The number of sequence layers.
    pub depth: u8,
}

impl Type {
    pub const INT: Type = Type::of(Base::Int);
    pub const VECTOR: Type = Type::of(Base::Vector);
    pub const COLOR: Type = Type::of(Base::Color);
    pub const COLOR_MAP: Type = Type::of(Base::ColorMap);
    pub const MOTIF: Type = Type::of(Base::Motif);
    pub const SYMMETRY: Type = Type::of(Base::Symmetry);
    pub const SEGMENTATION: Type = Type::of(Base::Segmentation);
    pub const ORDER: Type = Type::of(Base::Order);
    pub const GRID: Type = Type::of(Base::Grid);
    pub const SPRITE: Type = Type::of(Base::Sprite);
    pub const MASK: Type = Type::of(Base::Mask);
    pub const OBJECT: Type = Type::of(Base::Object);
    /// In a term, grids, sprites, masks and objects are all of this one type.
    pub const PICTURE: Type = Type::OBJECT;
    pub const TRUTH: Type = Type::of(Base::Truth);
    pub const DIRECTIONS: Type = Type::of(Base::Directions);
    pub const END: Type = Type::of(Base::End);
    pub const HABIT: Type = Type::of(Base::Habit);
    pub const PALETTE: Type = Type::of(Base::Palette);
    pub const SHAPE: Type = Type::of(Base::Shape);
    pub const ANY: Type = Type::of(Base::Any);

    pub const fn of(base: Base) -> Type {
        Type { base, depth: 0 }
    }

    pub const fn sequence(self) -> Type {
        self.nested(1)
    }

    /// Of a list.
    pub const fn entry(self) -> Type {
        Type { base: self.base, depth: self.depth.saturating_sub(1) }
    }

    pub const fn nested(self, layers: u8) -> Type {
        Type { base: self.base, depth: self.depth + layers }
    }

    /// The type as terms know it, where every kind of grid is a picture.
    pub fn in_terms(self) -> Type {
        if self.base.widened() == Base::Sprite { Type::PICTURE.nested(self.depth) } else { self }
    }

    /// Whether a signature that asks for `self` takes `actual`, applied item-wise through `layers` outer layers.
    pub fn accepts(self, actual: Type, layers: u8) -> bool {
        if self.base == Base::Any {
            return actual.depth >= self.depth + layers;
        }
        actual.depth == self.depth + layers && (self.base == actual.base || self.base == actual.base.widened())
    }

    /// What `self`, a result or a part in a signature, comes to once `declared` has accepted `actual`.
    pub fn given(self, declared: Type, actual: Type, layers: u8) -> Type {
        if self.base == Base::Any {
            Type { base: actual.base, depth: self.depth + actual.depth - declared.depth }
        } else {
            self.nested(layers)
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let depth = usize::from(self.depth);
        write!(f, "{}{:?}{}", "[".repeat(depth), self.base, "]".repeat(depth))
    }
}
