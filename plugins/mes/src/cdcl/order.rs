//! Which variable to decide next: the most active (Moskewicz et al., "Chaff"), and else the first that is free.
//!
//! Most calls have few conflicts and assign every variable. So the heap has only those that a conflict has bumped.

const DECAY: f64 = 0.88;
const ABSENT: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Order {
    activities: Vec<f64>,
    bump: f64,
    heap: Vec<u32>,
    positions: Vec<u32>,
    /// All variables before this one are assigned, or in the heap.
    cursor: usize,
}

impl Order {
    pub fn new() -> Self {
        Self { activities: Vec::new(), bump: 1.0, heap: Vec::new(), positions: Vec::new(), cursor: 1 }
    }

    /// Keeps only the variables that were bumped of late, and makes room for this many.
    pub fn reset(&mut self, table_len: usize) {
        self.activities.resize(table_len, 0.0);
        self.positions = vec![ABSENT; table_len];
        self.heap.clear();
        self.activities
            .iter_mut()
            .filter(|activity| **activity < 1e-9 * self.bump)
            .for_each(|activity| *activity = 0.0);
        (1..table_len).for_each(|variable| self.release(variable));
    }

    pub fn add_variable(&mut self) {
        self.activities.push(0.0);
        self.positions.push(ABSENT);
    }

    /// For a variable that is assigned.
    #[inline]
    pub fn bump(&mut self, variable: usize) {
        self.activities[variable] += self.bump;
        if self.positions[variable] != ABSENT {
            self.sift_up(self.positions[variable] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.bump /= DECAY;
        if self.bump > 1e100 {
            self.activities.iter_mut().for_each(|activity| *activity *= 1e-100);
            self.bump *= 1e-100;
        }
    }

    /// For a variable that has lost its value.
    #[inline]
    pub fn release(&mut self, variable: usize) {
        self.cursor = self.cursor.min(variable);
        if self.positions[variable] == ABSENT && self.activities[variable] > 0.0 {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    #[inline]
    pub fn next(&mut self, is_free: impl Fn(usize) -> bool) -> Option<usize> {
        while !self.heap.is_empty() {
            let top = self.heap.swap_remove(0) as usize;
            self.sift_down();
            self.positions[top] = ABSENT;
            if is_free(top) {
                return Some(top);
            }
        }
        self.cursor = (self.cursor..self.positions.len()).find(|&variable| is_free(variable))?;
        Some(self.cursor)
    }

    fn place(&mut self, position: usize, variable: u32) {
        (self.heap[position], self.positions[variable as usize]) = (variable, position as u32);
    }

    fn sift_up(&mut self, mut position: usize) {
        let variable = self.heap[position];
        while position > 0
            && let parent = self.heap[(position - 1) / 2]
            && self.activities[parent as usize] < self.activities[variable as usize]
        {
            self.place(position, parent);
            position = (position - 1) / 2;
        }
        self.place(position, variable);
    }

    fn sift_down(&mut self) {
        let (Some(&variable), mut position) = (self.heap.first(), 0) else { return };
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let activity = |variable: u32| self.activities[variable as usize];
            let is_right =
                self.heap.get(2 * position + 2).is_some_and(|&right| activity(right) > activity(left));
            let child = 2 * position + 1 + usize::from(is_right);
            if activity(self.heap[child]) <= activity(variable) {
                break;
            }
            self.place(position, self.heap[child]);
            position = child;
        }
        self.place(position, variable);
    }
}
