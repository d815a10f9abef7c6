//! Predicts the parts of a pack from what came before them. Literals are their codes in the user's files.
//!
//! The codes are the leaves of a binary trie. A set of literals is coded by saying, for each node that has some
//! below it, which children have; a single literal, by the way down to it. So the time grows with the logarithm of
//! the number of variables. Each node remembers when it was last used, and neighbours in the numbering share most of
//! their nodes, so a literal is cheap if it or its neighbours were used lately.
//!
//! Every method codes its last argument, or as part of a decoder ignores that and gives what it has read.

use super::{
    predictor::{Predictor, Recall, bits},
    range_coder::Coder,
};
use crate::limits;

/// The trie of a larger numbering is folded onto this many nodes.
const MOST_NODE_BITS: u32 = 20;
/// The class of lifetime of a lemma that is never deleted.
pub(super) const IMMORTAL: usize = 12;

/// For how many roots, its own included, a lemma of this class is live.
pub(super) fn lifetime(class: usize) -> u64 {
    256 << (2 * class)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Record {
    /// A lemma, with the tree of those that only lead to it.
    Root,
    RatLemma,
    Deletion,
    /// The empty clause.
    End,
}

/// Where in its tree a lemma stands, and how far the coding of its children has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    depth: usize,
    /// The last two literals on the way down from the root, or 0.
    parent: u32,
    grandparent: u32,
    /// The first literal of the previous child, or 0.
    sibling: u32,
    children: usize,
    /// The literals of the lemma.
    pub length: usize,
}

impl Position {
    pub fn of_root(length: usize) -> Self {
        Self { length, ..Self::default() }
    }

    /// For a literal that depends on just this one.
    pub fn after(parent: u32) -> Self {
        Self { parent, ..Self::default() }
    }

    /// Tells what comes next where a derivation is repeated.
    fn predecessor(&self) -> u32 {
        if self.sibling > 0 { self.sibling } else { !(self.parent ^ self.grandparent << 15) }
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// Bit i says whether the set numbered `last_set - i` had a literal below this node.
    sets: u64,
    last_set: u32,
    /// The number of the last single literal below it.
    last_single: u32,
    /// How often, of late, a set that reached its parent reached it.
    share: u16,
    /// How often, of late, a single literal went right from it rather than left.
    lean: i16,
}

/// [`bits`], in half steps.
#[inline(always)]
fn half_bits(number: u32) -> usize {
    let bits = bits(number);
    let second = (u64::from(number) << 2 >> bits & 1) as usize;
    std::hint::select_unpredictable(number < 2, number as usize, (2 * bits + second).wrapping_sub(2))
}

/// How long ago `last` was, on the scale `scale`, as a number up to `never`.
#[inline(always)]
fn age(now: u32, last: u32, scale: fn(u32) -> usize, never: usize) -> usize {
    std::hint::select_unpredictable(last == 0, never, scale(now.wrapping_sub(last)).min(never - 1))
}

pub(super) struct Model {
    levels: u32,
    nodes: Vec<Node>,
    recall: Recall,
    /// How many sets and single literals there have been.
    sets: u32,
    singles: u32,
    /// The recent sets, as bits like a node's, that agree with the present one on its last few nodes.
    similar: u64,
    /// Whether the last lemmas had further children, the latest lowest.
    shape: usize,
    left: Predictor<8>,
    right: Predictor<8>,
    single: Predictor<7>,
    child: Predictor<5>,
    small_numbers: Predictor<1>,
}

impl Model {
    pub fn new(levels: u32) -> Self {
        Self {
            levels,
            nodes: vec![Node::default(); 1 << MOST_NODE_BITS.min(levels + 1)],
            recall: Recall::new(),
            sets: 0,
            singles: 0,
            similar: 0,
            shape: 0,
            left: Predictor::new(),
            right: Predictor::new(),
            single: Predictor::new(),
            child: Predictor::new(),
            small_numbers: Predictor::new(),
        }
    }

    /// The top of the trie is 1, and the children of n are 2n and 2n + 1.
    #[inline(always)]
    fn node(&mut self, number: u64) -> &mut Node {
        let place = number as usize & (self.nodes.len() - 1);
        &mut self.nodes[place]
    }

    /// A node's bits, with the lowest standing for the present set.
    #[inline(always)]
    fn recent(&self, node: &Node) -> u64 {
        node.sets.checked_shl(self.sets.wrapping_sub(node.last_set)).unwrap_or(0)
    }

    /// A number up to `most`, as that many decisions that it is larger. `context` is below 256.
    pub fn count(&mut self, coder: &mut impl Coder, context: usize, most: usize, count: usize) -> usize {
        let mut is_larger =
            |&step: &usize| self.small_numbers.code(coder, [context << 4 | step.min(15)], count > step);
        (0..most).find(|step| !is_larger(step)).unwrap_or(most)
    }

    pub fn record(&mut self, coder: &mut impl Coder, record: Record) -> Record {
        [Record::Root, Record::RatLemma, Record::Deletion, Record::End]
            [self.count(coder, 0, 3, record as usize)]
    }

    /// The position of the pivot among a RAT lemma's ascending literals.
    pub fn pivot(&mut self, coder: &mut impl Coder, length: usize, pivot: usize) -> usize {
        length - 1 - self.count(coder, 1, length - 1, (length - 1).saturating_sub(pivot))
    }

    pub fn lifetime_class(&mut self, coder: &mut impl Coder, length: usize, class: usize) -> usize {
        self.count(coder, 64 + half_bits(length as u32), IMMORTAL, class)
    }

    /// Appends the literals to `coded`. They ascend, and there is at least one.
    pub fn set(&mut self, coder: &mut impl Coder, coded: &mut Vec<u32>, literals: &[u32]) {
        (self.sets, self.similar) = (self.sets.wrapping_add(1), !1);
        coded.clear();
        self.subtrie(coder, 1, self.levels, coded, literals);
    }

    /// Recurses once for each of at most 32 levels.
    fn subtrie(
        &mut self,
        coder: &mut impl Coder,
        number: u64,
        level: u32,
        coded: &mut Vec<u32>,
        literals: &[u32],
    ) {
        let node = *self.node(number);
        let recent = self.recent(&node);
        *self.node(number) = Node { sets: recent | 1, last_set: self.sets, ..node };
        if level == 0 {
            self.similar = if self.similar & recent == 0 { recent } else { self.similar & recent };
            return coded.push((number ^ 1 << self.levels) as u32);
        }
        if coder.has_failed() || coded.len() as u64 > limits::STEP_LENGTH {
            return;
        }
        let (lower, upper) = literals.split_at(literals.partition_point(|code| code >> (level - 1) & 1 == 0));
        let [has_left, has_right] =
            self.children(coder, number, level, coded, [!lower.is_empty(), !upper.is_empty()]);
        if has_left {
            self.subtrie(coder, 2 * number, level - 1, coded, lower);
        }
        if has_right {
            self.subtrie(coder, 2 * number + 1, level - 1, coded, upper);
        }
    }

    /// Which children of a node have literals of the set. At least one has.
    #[inline(always)]
    fn children(
        &mut self,
        coder: &mut impl Coder,
        number: u64,
        level: u32,
        coded: &[u32],
        have: [bool; 2],
    ) -> [bool; 2] {
        let nodes = [*self.node(2 * number), *self.node(2 * number + 1)];
        let recents = nodes.each_ref().map(|node| self.recent(node));
        let (height, low) = ((level as usize - 1).min(15), (level as usize - 1).min(3));
        let after_previous = self.recall.get(0, coded.last().copied().unwrap_or(0), number);
        let both = |width: u32, [left, right]: [usize; 2]| left | right << width;
        let latest = |sets: u64| bits(sets.trailing_zeros());
        let contexts = [
            both(5, recents.map(|sets| (sets >> 1 & 31) as usize)) | low << 10,
            both(5, nodes.map(|node| age(self.sets, node.last_set, half_bits, 31))) | low << 10,
            both(4, recents.map(|sets| half_bits(sets.count_ones()))) | height << 8,
            both(3, recents.map(|sets| latest(sets & self.similar)))
                | bits(self.similar.count_ones()) << 6
                | latest(self.similar) << 9,
            both(5, nodes.map(|node| half_bits(u32::from(node.share >> 2)))) | low << 10,
            after_previous.outcomes | height << 8,
            half_bits(coded.len() as u32).min(15)
                | height << 4
                | ((number >> (bits(number as u32).max(3) - 3)) as usize & 3) << 8,
            number as usize,
        ];
        let has_left = self.left.code(coder, contexts, have[0]);
        let have = [has_left, !has_left || self.right.code(coder, contexts, have[1])];
        self.recall.note(after_previous, u8::from(have[0]) | u8::from(have[1]) << 1);
        for (side, has) in have.into_iter().enumerate() {
            let share = &mut self.node(2 * number + side as u64).share;
            *share = (i32::from(*share) + ((i32::from(has) * 0xffff - i32::from(*share)) >> 5)) as u16;
            let agreeing = self.similar & !recents[side];
            self.similar = std::hint::select_unpredictable(!has & (agreeing != 0), agreeing, self.similar);
        }
        have
    }

    /// Whether the lemma has another child.
    pub fn has_child(&mut self, coder: &mut impl Coder, position: &Position, has: bool) -> bool {
        let Position { depth, parent, children, length, .. } = *position;
        let histories =
            [self.recall.get(3, parent, children as u64), self.recall.get(4, position.predecessor(), 0)];
        let contexts = [
            children.min(15) | depth.min(15) << 4,
            histories[0].outcomes | depth.min(1) << 8,
            histories[1].outcomes,
            half_bits(length as u32).min(31) | children.min(3) << 5 | depth.min(3) << 7,
            self.shape,
        ];
        let has = self.child.code(coder, contexts, has);
        histories.into_iter().for_each(|history| self.recall.note(history, 1 + u8::from(has)));
        self.shape = (self.shape << 1 | usize::from(has)) & 0xfff;
        has
    }

    /// Appends to `coded` the literals that the next child has beyond its parent's, and gives its position.
    pub fn child(
        &mut self,
        coder: &mut impl Coder,
        parent: &mut Position,
        coded: &mut Vec<u32>,
        added: &[u32],
    ) -> Position {
        let mut child = Position { depth: parent.depth + 1, children: 0, ..*parent };
        parent.children += 1;
        for count in 0.. {
            let literal = self.single(coder, &child, added.get(count).copied().unwrap_or(0));
            coded.push(literal);
            child = Position {
                parent: literal,
                grandparent: child.parent,
                sibling: 0,
                length: child.length + 1,
                ..child
            };
            if count == 0 {
                parent.sibling = literal;
            }
            let goes_on = self.count(coder, 2 + count.min(15), 1, usize::from(count + 1 < added.len())) == 1;
            if !goes_on || coder.has_failed() || child.length as u64 > limits::STEP_LENGTH {
                break;
            }
        }
        child
    }

    pub fn single(&mut self, coder: &mut impl Coder, position: &Position, literal: u32) -> u32 {
        self.singles = self.singles.wrapping_add(1);
        let (mut number, top) = (1, 1_u64 << self.levels);
        for level in (1..=self.levels).rev() {
            let nodes = [*self.node(2 * number), *self.node(2 * number + 1)];
            let recents = nodes.each_ref().map(|node| self.recent(node));
            let (height, low) = ((level as usize - 1).min(15), (level as usize - 1).min(3));
            let histories = [
                self.recall.get(1, position.parent, number),
                self.recall.get(2, position.predecessor(), number),
            ];
            let both = |width: u32, [left, right]: [usize; 2]| left | right << width;
            let side = |code: u32| match code > 0 && (top | u64::from(code)) >> level == number {
                true => 1 + (code >> (level - 1) & 1) as usize,
                false => 0,
            };
            let contexts = [
                both(5, nodes.map(|node| age(self.singles, node.last_single, half_bits, 31))) | low << 10,
                both(4, nodes.map(|node| age(self.sets, node.last_set, bits, 15))) | height << 8,
                both(4, recents.map(|sets| half_bits(sets.count_ones())))
                    | low << 8
                    | both(1, recents.map(|sets| sets as usize & 1)) << 10,
                histories[0].outcomes | height << 8,
                histories[1].outcomes | (histories[0].outcomes & 15) << 8,
                ((self.node(number).lean >> 10) + 32) as usize | height << 6,
                side(position.parent)
                    | side(position.sibling) << 2
                    | side(position.grandparent) << 4
                    | height << 6,
            ];
            let is_right = self.single.code(coder, contexts, literal >> (level - 1) & 1 == 1);
            histories.into_iter().for_each(|history| self.recall.note(history, 1 + u8::from(is_right)));
            let lean = &mut self.node(number).lean;
            let target = if is_right { i16::MAX } else { i16::MIN };
            *lean += ((i32::from(target) - i32::from(*lean)) >> 2) as i16;
            number = 2 * number + u64::from(is_right);
            self.node(number).last_single = self.singles;
        }
        (number ^ top) as u32
    }
}
