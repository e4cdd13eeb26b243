//! Most of a sweep goes to moves that are refused. So a vertex sits out the longer, the more often in a row its move has
//! been refused, and the dearer that was to price.

use super::kept::BLOCK;
use crate::host::memory::List;

/// A move that is this cheap never rests. Thin graphs have only such moves, and need their rare uphill ones.
const CHEAP_WORK: usize = 64;
/// Each refusal in a row, up to this many, earns a sweep for each further `CHEAP_WORK`.
const MOST_REFUSALS: u8 = 8;
const LONGEST_REST: usize = 12;

pub(super) struct Rests {
    /// How many sweeps each vertex has yet to sit out.
    left: List<[u8; BLOCK]>,
    refusals: List<u8>,
}

impl Rests {
    pub fn new(order: usize) -> Self {
        Self {
            left: List::filled(order.div_ceil(BLOCK), [0; BLOCK]),
            refusals: List::filled(order, 0),
        }
    }

    pub fn wake_all(&mut self) {
        self.left.fill([0; BLOCK]);
    }

    /// A sweep passes `block`. Gives those of its vertices that take part.
    #[inline(always)]
    pub fn pass(&mut self, block: usize) -> u32 {
        let left = self.left[block];
        self.left[block] = left.map(|sweeps| sweeps.saturating_sub(1));
        (0..BLOCK).fold(0, |awake, lane| awake | u32::from(left[lane] == 0) << lane)
    }

    #[inline(always)]
    pub fn note_move(&mut self, vertex: usize, is_refused: bool, work: usize) {
        let refusals = &mut self.refusals[vertex];
        *refusals = if is_refused { (*refusals + 1).min(MOST_REFUSALS) } else { 0 };
        let wasted = usize::from(*refusals).saturating_mul(work.saturating_sub(CHEAP_WORK));
        self.left[vertex / BLOCK][vertex % BLOCK] = (wasted / CHEAP_WORK).min(LONGEST_REST) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rest_grows_with_refusals_up_to_a_limit_and_ends_with_a_move() {
        let mut rests = Rests::new(2 * BLOCK);
        let mut rest_after = |is_refused, work| {
            rests.note_move(BLOCK + 5, is_refused, work);
            (0..).take_while(|_| rests.pass(1) == !(1 << 5)).count()
        };
        let lengths = [true, true, true, false, true].map(|it| rest_after(it, 2 * CHEAP_WORK));
        assert_eq!(lengths, [1, 2, 3, 0, 1]);
        assert_eq!([CHEAP_WORK, usize::MAX].map(|work| rest_after(true, work)), [0, LONGEST_REST]);
    }
}
