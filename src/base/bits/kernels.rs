//! Run-time dispatch between instruction sets (function multiversioning), and the loops over bit rows that use it.
//!
//! There is no hand-written vector code. A closure is inlined into one wrapper for AVX-512, one for AVX2 and one for any
//! processor, and the compiler vectorises each copy. All copies come from one source, so they give the same answers.

#![expect(clippy::needless_range_loop, reason = "one index runs over several rows")]

use std::array;
use std::sync::atomic::{AtomicU8, Ordering};

use crate::error::{Error, Result};

/// An instruction set for the bit rows. The choice changes the speed, never an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernels {
    /// What every processor of the target has.
    Portable = 1,
    /// 256-bit vectors, with the bit instructions of the same generation.
    Avx2,
    /// 512-bit vectors with a population count.
    Avx512,
}

/// The [`Kernels`] in use, as a number. It is zero until the first use, and from then on always a set that this processor
/// supports.
static ACTIVE: AtomicU8 = AtomicU8::new(0);

impl Kernels {
    const FASTEST_FIRST: [Self; 3] = [Self::Avx512, Self::Avx2, Self::Portable];

    /// The fastest instruction set that this processor supports, which is the default.
    pub fn best() -> Self {
        Self::FASTEST_FIRST.into_iter().find(|set| set.is_supported()).unwrap_or(Self::Portable)
    }

    /// Whether this processor supports the instruction set.
    pub fn is_supported(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            let avx2 =
                has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
            match self {
                Self::Portable => true,
                Self::Avx2 => avx2,
                Self::Avx512 => {
                    // Enabling `avx512f` also enables `fma` and `f16c`.
                    avx2 && has!("fma")
                        && has!("f16c")
                        && has!("avx512f")
                        && has!("avx512vl")
                        && has!("avx512vpopcntdq")
                }
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            self == Self::Portable
        }
    }

    /// Makes the whole process use this instruction set, for comparisons. Fails if it is not supported.
    pub fn activate(self) -> Result<()> {
        if !self.is_supported() {
            return Err(Error::InvalidArgument(format!("this processor lacks {self:?}")));
        }
        ACTIVE.store(self as u8, Ordering::Relaxed);
        Ok(())
    }
}

/// Runs a whole algorithm through [`dispatched`]. Mark the closure and its hot callees `#[inline(always)]`. A debug build
/// skips the dispatch, and so compiles the algorithm once and not three times.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    if cfg!(debug_assertions) { work() } else { dispatched(work) }
}

/// Runs the copy of `work` that is compiled for the active instruction set. Only code that is inlined into `work` gains
/// from the wider instructions.
#[inline(always)]
#[allow(unsafe_code)]
fn dispatched<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512vl,avx512vpopcntdq")]
        fn avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[cold]
        fn detect() -> u8 {
            let best = Kernels::best() as u8;
            ACTIVE.store(best, Ordering::Relaxed);
            best
        }
        let active = match ACTIVE.load(Ordering::Relaxed) {
            0 => detect(),
            known => known,
        };
        if active == Kernels::Avx2 as u8 {
            // SAFETY: `ACTIVE` holds only what `is_supported` has found on this processor.
            return unsafe { avx2(work) };
        }
        if active == Kernels::Avx512 as u8 {
            // SAFETY: as above.
            return unsafe { avx512(work) };
        }
    }
    work()
}

/// Asks the processor to start loading `item` into the cache. Any address is allowed. Only x86-64 acts on it.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch accesses nothing and never faults, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(item.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

/// The words of one AVX-512 vector.
const BLOCK_WORDS: usize = 8;

/// The least member of a set expression over `rows`, which have one length. `combine` computes a word of the expression
/// from one word of each row: `|[a, b]| a & !b` is the difference of two rows.
#[inline(always)]
pub(crate) fn first_where<const N: usize>(
    rows: [&[u64]; N],
    combine: impl Fn([u64; N]) -> u64,
) -> Option<usize> {
    let len = rows[0].len();
    // Skip empty blocks with vector instructions, and then go on word by word. A short row is not worth the dispatch.
    let start = if len < BLOCK_WORDS {
        0
    } else {
        dispatched(
            #[inline(always)]
            || leading_empty_words(rows, &combine),
        )
    };
    (start..len).find_map(|index| {
        let word = combine(array::from_fn(|row| rows[row][index]));
        (word != 0).then(|| index * 64 + word.trailing_zeros() as usize)
    })
}

/// The number of words in the whole blocks that come before the first member.
#[inline(always)]
fn leading_empty_words<const N: usize>(
    rows: [&[u64]; N],
    combine: impl Fn([u64; N]) -> u64,
) -> usize {
    let count = rows[0].len() / BLOCK_WORDS;
    let blocks: [_; N] = array::from_fn(|row| &rows[row].as_chunks::<BLOCK_WORDS>().0[..count]);
    let mut block = 0;
    while block < count {
        let mut any = 0;
        for lane in 0..BLOCK_WORDS {
            any |= combine(array::from_fn(|row| blocks[row][block][lane]));
        }
        if any != 0 {
            break;
        }
        block += 1;
    }
    block * BLOCK_WORDS
}

/// The size of a set expression over `rows`: see [`first_where`].
#[inline(always)]
pub(crate) fn count_where<const N: usize>(
    rows: [&[u64]; N],
    combine: impl Fn([u64; N]) -> u64,
) -> usize {
    dispatched(
        #[inline(always)]
        || {
            let len = rows[0].len();
            // With all lengths known to be equal, the loop needs no bounds checks.
            let rows: [_; N] = array::from_fn(|row| &rows[row][..len]);
            let mut count = 0;
            for index in 0..len {
                count += combine(array::from_fn(|row| rows[row][index])).count_ones() as usize;
            }
            count
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::bits::Bits;

    #[test]
    fn every_supported_set_agrees_with_a_bit_by_bit_count() {
        let mut rng = fastrand::Rng::with_seed(4);
        for kernels in Kernels::FASTEST_FIRST.into_iter().rev() {
            assert_eq!(kernels.activate().is_ok(), kernels.is_supported());
            for len in (0..70).cycle().take(700) {
                let a: Vec<u64> = (0..len).map(|_| rng.u64(..)).collect();
                let b: Vec<u64> = a
                    .iter()
                    .map(|&word| if rng.u8(..20) == 0 { rng.u64(..) } else { word })
                    .collect();
                let expected: Vec<_> =
                    (0..len * 64).filter(|&bit| a.has(bit) != b.has(bit)).collect();
                assert_eq!(first_where([&a, &b], |[a, b]| a ^ b), expected.first().copied());
                assert_eq!(count_where([&a, &b], |[a, b]| a ^ b), expected.len());
            }
        }
    }
}
