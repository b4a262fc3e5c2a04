//! Joins many small BDDs into a few that are not too large. Like sizes are joined first, as in a merge sort.

pub(super) struct Clusters<T> {
    /// Each with the number of joins that it went through. That falls towards the end.
    growing: Vec<(T, usize)>,
    finished: Vec<T>,
}

impl<T> Clusters<T> {
    pub fn new() -> Self {
        Self { growing: Vec::new(), finished: Vec::new() }
    }

    pub fn push(&mut self, item: T) {
        self.growing.push((item, 0));
    }

    /// The two that are to be joined next. Once there are `no_more` items, unlike sizes are joined too.
    pub fn next_pair(&self, no_more: bool) -> Option<(&T, &T)> {
        let [(one, depth), (other, other_depth)] = self.growing.last_chunk()?;
        (no_more || depth <= other_depth).then_some((one, other))
    }

    /// Puts what was `joined` in the place of that pair. If that would have been too large, the earlier one is finished.
    pub fn replace_pair(&mut self, joined: Option<T>) {
        let (earlier, depth) = self.growing.remove(self.growing.len() - 2);
        match joined {
            Some(joined) => *self.growing.last_mut().expect("there were two") = (joined, depth + 1),
            None => self.finished.push(earlier),
        }
    }

    pub fn take_all(&mut self) -> impl Iterator<Item = T> {
        self.finished.drain(..).chain(self.growing.drain(..).map(|(item, _)| item))
    }
}
