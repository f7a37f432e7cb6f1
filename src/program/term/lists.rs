//! A list for each item, all end to end, so that making them takes two allocations however many items there are.

use std::ops::Index;

#[derive(Hash)]
pub(crate) struct Lists<Entry> {
    entries: Vec<Entry>,
    /// Where each list begins, and then where the last ends.
    bounds: Vec<usize>,
}

impl<Entry> Lists<Entry> {
    pub fn iter(&self) -> impl Iterator<Item = &[Entry]> {
        self.bounds.windows(2).map(|bounds| &self.entries[bounds[0]..bounds[1]])
    }

    /// The number of lists.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The entries of all lists.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>() + size_of_val(&self.bounds[..])
    }
}

impl<Entry> Index<usize> for Lists<Entry> {
    type Output = [Entry];

    fn index(&self, list: usize) -> &[Entry] {
        &self.entries[self.bounds[list]..self.bounds[list + 1]]
    }
}

impl<Entry, List: IntoIterator<Item = Entry>> FromIterator<List> for Lists<Entry> {
    fn from_iter<All: IntoIterator<Item = List>>(lists: All) -> Self {
        let lists = lists.into_iter();
        let count = lists.size_hint().0;
        let (mut entries, mut bounds) = (Vec::with_capacity(count), Vec::with_capacity(count + 1));
        bounds.push(0);
        for list in lists {
            entries.extend(list);
            bounds.push(entries.len());
        }
        Lists { entries, bounds }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_lists_keep_their_places() {
        let lists: Lists<u8> = [0..0, 1..3, 0..0, 7..8].into_iter().collect();
        assert_eq!(lists.iter().collect::<Vec<_>>(), [&[][..], &[1, 2], &[], &[7]]);
        assert_eq!((lists.count(), &lists[1], lists.entries()), (4, &[1, 2][..], &[1, 2, 7][..]));
    }
}
