//! Learns the probability of a decision from its contexts, by logistic regression in integers.

use super::{header::mix, range_coder::Coder};

/// 65,536 / (1 + e^-x), for x from -8 to 8 in steps of a half.
const LOGISTIC: [i32; 33] = [
    22, 36, 60, 98, 162, 267, 439, 720, 1179, 1921, 3108, 4971, 7812, 11955, 17625, 24743, 32768, 40793,
    47911, 53581, 57724, 60565, 62428, 63615, 64357, 64816, 65097, 65269, 65374, 65438, 65476, 65500, 65514,
];
/// A context is taken modulo this.
const CONTEXTS: usize = 1 << 12;
const LARGEST_WEIGHT: i32 = 1 << 24;
const RECALL_BITS: u32 = 20;

/// How far an error moves a weight, by how often that has been used: quickly at first, until it settles.
static RATES: [i16; 4096] = {
    let (mut rates, mut uses) = ([0; 4096], 0);
    while uses < rates.len() {
        rates[uses] = (2048 / (uses + 1).isqrt()) as i16;
        uses += 1;
    }
    rates
};

/// The bits that `number` needs; 0 for 0.
#[inline(always)]
pub(super) fn bits(number: u32) -> usize {
    (u32::BITS - number.leading_zeros()) as usize
}

/// Each of a decision's `N` contexts picks a weight, and their sum gives the odds.
pub(super) struct Predictor<const N: usize> {
    /// A weight in 65,536ths, and how often it has been used.
    tables: Vec<[i32; 2]>,
}

impl<const N: usize> Predictor<N> {
    pub fn new() -> Self {
        Self { tables: vec![[0; 2]; N * CONTEXTS] }
    }

    /// See [`Coder::code`].
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: [usize; N], bit: bool) -> bool {
        let tables = &mut self.tables[..N * CONTEXTS];
        let places: [_; N] = std::array::from_fn(|table| table * CONTEXTS + contexts[table] % CONTEXTS);
        let sum: i32 = places.iter().map(|&place| tables[place][0]).sum();
        let odds = ((sum >> 4).clamp(-32768, 32767) + 32768) as usize;
        let (below, above) = (LOGISTIC[odds >> 11], LOGISTIC[(odds >> 11) + 1]);
        let probability = below + (((above - below) * (odds & 2047) as i32) >> 11);
        let bit = coder.code(probability as u32, bit);
        let error = (i32::from(bit) << 16) - probability;
        for place in places {
            let [weight, uses] = &mut tables[place];
            let rate = i32::from(RATES[*uses as usize % RATES.len()]);
            *weight = (*weight + ((error * rate + 2048) >> 12)).clamp(-LARGEST_WEIGHT, LARGEST_WEIGHT);
            *uses = (*uses + 1).min(RATES.len() as i32 - 1);
        }
        bit
    }
}

/// Remembers the last four outcomes in situations that are too many for a table. Such a *history* is then a context.
pub(super) struct Recall {
    /// Eight bits of the situation's hash, and its outcomes of two bits each, the latest lowest.
    slots: Vec<u16>,
}

#[derive(Clone, Copy)]
pub(super) struct History {
    slot: usize,
    check: u16,
    pub outcomes: usize,
}

impl Recall {
    pub fn new() -> Self {
        Self { slots: vec![0; 1 << RECALL_BITS] }
    }

    /// `kind` is below 8.
    #[inline(always)]
    pub fn get(&self, kind: u64, first: u32, second: u64) -> History {
        let hash = mix(u64::from(first) << 32 ^ second << 3 ^ kind);
        let (slot, check) = ((hash >> (64 - RECALL_BITS)) as usize, (hash >> 32) as u16 & 0xff);
        let entry = self.slots[slot];
        History { slot, check, outcomes: if entry >> 8 == check { usize::from(entry & 0xff) } else { 0 } }
    }

    /// `outcome` is 1, 2 or 3.
    #[inline(always)]
    pub fn note(&mut self, history: History, outcome: u8) {
        self.slots[history.slot] = history.check << 8 | u16::from((history.outcomes as u8) << 2 | outcome);
    }
}
