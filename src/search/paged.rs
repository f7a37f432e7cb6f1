//! An arena that grows a page at a time. A vector would copy all that it holds, and stall the search meanwhile.

use std::ops::{Index, IndexMut};

const PAGE_ROWS: usize = 1024;

/// Rows of one width. With the default width of 1 it is a plain list.
pub(super) struct Paged<Item> {
    pages: Vec<Vec<Item>>,
    width: usize,
    len: usize,
}

impl<Item> Default for Paged<Item> {
    fn default() -> Self {
        Paged::with_width(1)
    }
}

impl<Item> Paged<Item> {
    pub fn with_width(width: usize) -> Self {
        Paged { pages: Vec::new(), width, len: 0 }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        self.len * self.width * size_of::<Item>()
    }

    #[inline]
    pub fn push(&mut self, item: Item) {
        debug_assert_eq!(self.width, 1);
        self.page_for_a_row().push(item);
    }

    pub fn push_row(&mut self, row: &[Item])
    where
        Item: Copy,
    {
        debug_assert_eq!(self.width, row.len());
        self.page_for_a_row().extend_from_slice(row);
    }

    #[inline]
    fn page_for_a_row(&mut self) -> &mut Vec<Item> {
        let page = self.len / PAGE_ROWS;
        if page == self.pages.len() {
            self.pages.push(Vec::with_capacity(PAGE_ROWS * self.width));
        }
        self.len += 1;
        &mut self.pages[page]
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[Item] {
        &self.pages[index / PAGE_ROWS][index % PAGE_ROWS * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Item]> {
        self.pages.iter().flat_map(|page| page.chunks_exact(self.width))
    }
}

impl<Item> Index<usize> for Paged<Item> {
    type Output = Item;

    #[inline]
    fn index(&self, index: usize) -> &Item {
        &self.pages[index / PAGE_ROWS][index % PAGE_ROWS]
    }
}

impl<Item> IndexMut<usize> for Paged<Item> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut Item {
        &mut self.pages[index / PAGE_ROWS][index % PAGE_ROWS]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_found_again_on_every_page() {
        let (mut list, mut table) = (Paged::default(), Paged::with_width(3));
        let numbers = 0..2 * PAGE_ROWS + 1;
        for number in numbers.clone() {
            list.push(number);
            table.push_row(&[number, 0, number + 1]);
        }
        assert!(numbers.clone().all(|number| list[number] == number && table.row(number) == [number, 0, number + 1]));
        assert!(table.rows().map(|row| row[0]).eq(numbers));
    }
}
