/// What a derivation costs, in fractions of a resolution.
pub type Cost = u32;

/// An assignment of one search, numbered in the order of their making. A search makes fewer than 2^16.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(u16);

impl Node {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy)]
struct Entry {
    price: Cost,
    /// The sum of the prices in the cone.
    cost: Cost,
    start: u32,
}

/// For each node, the set of nodes that it depends on, as bits.
///
/// Adding up the costs of a clause's literals would count what they share many times over, and in
/// the proofs of real solvers they share most of it.
#[derive(Default)]
pub struct Cones {
    entries: Vec<Entry>,
    words: Vec<u64>,
    /// The result of the last [`Self::unite`], and its cost.
    union: Vec<u64>,
    union_cost: Cost,
}

impl Cones {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.words.clear();
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn cost(&self, node: Node) -> Cost {
        self.entries[node.index()].cost
    }

    /// The cost of all that the nodes depend on.
    #[inline]
    pub fn unite(&mut self, nodes: &[Node]) -> Cost {
        let Self { entries, words, union, .. } = self;
        let cone = |node: Node| &words[entries[node.index()].start as usize..][..node.index() / 64 + 1];
        union.clear();
        self.union_cost = 0;
        // Starting from the dearest cone leaves the fewest prices to add.
        let Some(&base) = nodes.iter().max_by_key(|node| entries[node.index()].cost) else { return 0 };
        let mut cost = entries[base.index()].cost;
        union.extend_from_slice(cone(base));
        union.resize(entries.len() / 64 + 1, 0);
        for &node in nodes {
            if union[node.index() / 64] >> (node.index() % 64) & 1 == 1 {
                continue;
            }
            for (position, (united, &word)) in union.iter_mut().zip(cone(node)).enumerate() {
                let mut fresh = word & !*united;
                *united |= word;
                while fresh != 0 {
                    cost += entries[64 * position + fresh.trailing_zeros() as usize].price;
                    fresh &= fresh - 1;
                }
            }
        }
        self.union_cost = cost;
        cost
    }

    /// Adds a node that depends on the last union.
    #[inline]
    pub fn push(&mut self, price: Cost) -> Node {
        let (node, start) = (self.entries.len(), self.words.len());
        self.words.extend_from_slice(&self.union);
        self.words.resize(start + node / 64 + 1, 0);
        self.words[start + node / 64] |= 1 << (node % 64);
        self.entries.push(Entry { price, cost: self.union_cost + price, start: start as u32 });
        Node(node as u16)
    }

    /// The nodes of the last union, oldest first.
    pub fn united(&self) -> impl Iterator<Item = Node> {
        self.union.iter().enumerate().flat_map(|(position, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| Node(64 * position as u16 + rest.trailing_zeros() as u16))
        })
    }
}
