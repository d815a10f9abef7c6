use std::{fmt, ops::Index};

/// Many short lists in one array. Row `i` is `items[starts[i]..starts[i + 1]]`.
#[derive(Clone, PartialEq, Eq)]
pub struct Rows<T> {
    items: Vec<T>,
    starts: Vec<u64>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Rows<T> {
    pub fn with_capacity(rows: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self { items: Vec::with_capacity(items), starts }
    }

    /// `None` unless `starts` rises from 0 to the number of items.
    pub fn from_parts(items: Vec<T>, starts: Vec<u64>) -> Option<Self> {
        RowsView::from_parts(&items, &starts)?;
        Some(Self { items, starts })
    }

    pub fn into_parts(self) -> (Vec<T>, Vec<u64>) {
        (self.items, self.starts)
    }

    #[inline]
    pub fn view(&self) -> RowsView<'_, T> {
        RowsView { items: &self.items[..self.closed_len()], starts: &self.starts }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.view().iter()
    }

    /// The items of all rows, to change in place.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    #[inline]
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.close_row();
    }

    /// Adds an item to the open row, which counts once [`Self::close_row`] is called.
    #[inline]
    pub fn push_item(&mut self, item: T) {
        self.items.push(item);
    }

    /// The items pushed since the last row was closed.
    #[inline]
    pub fn open_row(&self) -> &[T] {
        &self.items[self.closed_len()..]
    }

    #[inline]
    pub fn close_row(&mut self) {
        self.starts.push(self.items.len() as u64);
    }

    /// Keeps the first `rows` rows and drops the open one.
    pub fn truncate(&mut self, rows: usize) {
        self.starts.truncate(rows + 1);
        self.items.truncate(self.closed_len());
    }

    pub fn shrink_to_fit(&mut self) {
        self.items.shrink_to_fit();
        self.starts.shrink_to_fit();
    }

    #[inline]
    fn closed_len(&self) -> usize {
        self.starts[self.len()] as usize
    }
}

impl<T: Copy> Rows<T> {
    #[inline]
    pub fn push_slice(&mut self, row: &[T]) {
        self.items.extend_from_slice(row);
        self.close_row();
    }

    /// Adds all rows of `other`.
    pub fn append(&mut self, other: RowsView<'_, T>) {
        let offset = self.items.len() as u64;
        self.items.extend_from_slice(other.items);
        self.starts.extend(other.starts[1..].iter().map(|start| start + offset));
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}

impl<T, Row: IntoIterator<Item = T>> FromIterator<Row> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = Row>>(iterator: I) -> Self {
        let mut rows = Self::default();
        iterator.into_iter().for_each(|row| rows.push(row));
        rows
    }
}

impl<T: fmt::Debug> fmt::Debug for Rows<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(formatter)
    }
}

/// Borrowed [`Rows`].
pub struct RowsView<'a, T> {
    items: &'a [T],
    starts: &'a [u64],
}

impl<T> Clone for RowsView<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for RowsView<'_, T> {}

impl<T> Default for RowsView<'_, T> {
    fn default() -> Self {
        Self { items: &[], starts: &[0] }
    }
}

impl<'a, T> RowsView<'a, T> {
    /// `None` unless `starts` rises from 0 to the number of items.
    pub fn from_parts(items: &'a [T], starts: &'a [u64]) -> Option<Self> {
        let spans_items = starts.first() == Some(&0) && starts.last() == Some(&(items.len() as u64));
        (spans_items && starts.is_sorted()).then_some(Self { items, starts })
    }

    #[inline]
    pub fn len(self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Panics if there is no such row.
    #[inline]
    pub fn row(self, row: usize) -> &'a [T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    #[inline]
    pub fn items(self) -> &'a [T] {
        self.items
    }

    #[inline]
    pub fn starts(self) -> &'a [u64] {
        self.starts
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = &'a [T]> + ExactSizeIterator + Clone {
        self.starts.windows(2).map(move |bounds| &self.items[bounds[0] as usize..bounds[1] as usize])
    }

    pub fn to_rows(self) -> Rows<T>
    where
        T: Clone,
    {
        Rows { items: self.items.to_vec(), starts: self.starts.to_vec() }
    }
}

impl<T> Index<usize> for RowsView<'_, T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        self.row(row)
    }
}

impl<T: fmt::Debug> fmt::Debug for RowsView<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}
