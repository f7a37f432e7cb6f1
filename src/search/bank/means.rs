//! What a bank may spend.

use crate::work::Ticks;

/// Growth ends when either is spent.
#[derive(Clone, Copy, Default)]
pub(crate) struct Means {
    pub work: Ticks,
    pub terms: usize,
}

impl Means {
    pub fn work(work: Ticks) -> Means {
        Means { work, terms: usize::MAX }
    }

    pub fn part(self, share: f64) -> Means {
        Means { work: (self.work as f64 * share) as Ticks, terms: (self.terms as f64 * share) as usize }
    }

    pub fn less(self, spent: Means) -> Means {
        Means { work: self.work.saturating_sub(spent.work), terms: self.terms.saturating_sub(spent.terms) }
    }

    pub fn plus(self, more: Means) -> Means {
        Means { work: self.work.saturating_add(more.work), terms: self.terms.saturating_add(more.terms) }
    }

    pub fn within(self, bound: Means) -> Means {
        Means { work: self.work.min(bound.work), terms: self.terms.min(bound.terms) }
    }

    pub fn is_spent(self) -> bool {
        self.work == 0 || self.terms == 0
    }
}
