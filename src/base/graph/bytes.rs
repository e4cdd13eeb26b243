//! The serialised form of a graph, to store it or to send it to another process. Every later release must read what an
//! earlier release wrote.
//!
//! Numbers are little-endian. A list starts with its length as a `u64`, and a pair is two `u32`. Version 2 has, in this
//! order:
//!
//! | section | content |
//! | --- | --- |
//! | opening line | `cvd-graph 2` and a line feed |
//! | vertex count | a `u32` |
//! | edges | a list of pairs, in any order and perhaps with repeats |
//! | costs | a list, from vertex 0, of a numerator and a denominator, each an unsigned list of bytes; later vertices cost 1 |
//! | measure | a byte that indexes `MEASURES`; 0 if the pairs have no values |
//! | values | only with a measure: the *reach* as an `f64`, and a list whose items are a pair and its `f64` value |
//! | second limit | a byte; unless it is 0, the limit as an `f64`, and the list of the pairs that meet it |
//! | checksum | the CRC-32 of all the bytes before it |
//!
//! The reach is the loosest limit for which all values were kept. The first limit is not stored: a graph has only the edges that
//! it made. Version 1 lacks the checksum.
//!
//! The bytes may be hostile, so the decoder checks each length, pair and number even if the checksum is right. It does not
//! compare the edges or the second limit's pairs with the values, since edits can make them differ in any graph.

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use super::values::{Measure, SecondLimit, Values};
use super::{Graph, Vertex};
use crate::base::cost::{Cost, Costs, Ratio};
use crate::error::{Error, Result};
use crate::host::memory::{self, List, guard};

const OPENING: &[u8] = b"cvd-graph 2\n";
const OPENING_OF_VERSION_1: &[u8] = b"cvd-graph 1\n";
/// The greatest length of a cost's numerator, and of its denominator. Reducing a fraction takes time in the square of its
/// length, so otherwise a small input could take very long. A cost that was parsed from text needs under 1 KiB.
const MAX_INTEGER_BYTES: u64 = 4096;
/// The stored code of a measure is its index here, so the order must not change.
const MEASURES: [Option<Measure>; 3] = [None, Some(Measure::Distance), Some(Measure::Score)];

impl Graph {
    /// Serialises the graph: its edges, exact costs, values and second limit. Every later release reads these bytes, on
    /// any platform. It fails if memory runs out, or if a cost has a numerator or a denominator of over 4 KiB.
    ///
    /// ```
    /// let graph = cvd::Graph::from_edges(3, &[[0, 1], [1, 2]])?.with_costs(["1", "1/3", "2"])?;
    /// let copy = cvd::Graph::from_bytes(&graph.to_bytes()?)?;
    /// assert_eq!((copy.neighbours(1)?, copy.cost(1)?), (graph.neighbours(1)?, graph.cost(1)?));
    /// # Ok::<(), cvd::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        guard(|| {
            let mut out = Encoder(OPENING.into());
            out.put(&self.vertex_count().to_le_bytes());
            out.pairs(&self.edges.to_list());
            let costs = self.costs().listed();
            out.length(costs.len());
            for ratio in costs.iter().map(Cost::ratio) {
                out.big_integer(ratio.numer())?;
                out.big_integer(ratio.denom())?;
            }
            let code = MEASURES.iter().position(|&measure| measure == self.measure());
            out.put(&[code.expect("`MEASURES` has every case") as u8]);
            if let Some(values) = &self.values {
                out.put(&values.reach.to_le_bytes());
                out.length(values.listings().len());
                for &(pair, value) in values.listings() {
                    out.pair(pair);
                    out.put(&value.to_le_bytes());
                }
            }
            out.put(&[u8::from(self.within.is_some())]);
            if let Some(within) = &self.within {
                out.put(&within.limit.to_le_bytes());
                out.pairs(&within.pairs);
            }
            out.put(&checksum(&out.0));
            Ok(out.0.into_vec())
        })
    }

    /// The graph that [`to_bytes`](Self::to_bytes) wrote. Other bytes, and damaged ones, are [`Error::InvalidArgument`], or
    /// [`Error::TooLarge`] if they state too many vertices or too long a cost.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut decoder = Decoder { rest: payload(bytes)?, order: 0 };
        // This empty graph is made only to check the count against `MAX_VERTICES`.
        decoder.order = Self::new(u32::from_le_bytes(decoder.take()?))?.vertex_count();
        guard(|| {
            let (edges, costs) = (decoder.list(Decoder::pair)?, decoder.list(Decoder::cost)?);
            if costs.len() > decoder.order as usize {
                return Err(broken("there are more costs than vertices"));
            }
            let mut graph = Self::from_parts(decoder.order, edges, Costs::from_iter(costs));
            let [code] = decoder.take()?;
            let measure = MEASURES.get(usize::from(code));
            if let Some(measure) = *measure.ok_or_else(|| broken("the measure is unknown"))? {
                let reach = decoder.float()?;
                let listings = decoder.list(|decoder| Ok((decoder.pair()?, decoder.float()?)))?;
                // Each pair is stored in one direction only, so asking for both would drop it.
                let is_mutual = false;
                graph.store_values(Values::new(measure, reach, listings, is_mutual));
            }
            let has_second_limit = decoder.take()? != [0];
            if has_second_limit {
                graph.within = Some(SecondLimit {
                    limit: decoder.float()?,
                    pairs: decoder.list(Decoder::pair)?,
                });
            }
            if decoder.rest.is_empty() {
                Ok(graph)
            } else {
                Err(broken("something follows its end"))
            }
        })
    }
}

/// The bytes between the opening line and the checksum, after checking both.
fn payload(bytes: &[u8]) -> Result<&[u8]> {
    if let Some(rest) = bytes.strip_prefix(OPENING_OF_VERSION_1) {
        return Ok(rest);
    }
    let rest = bytes.strip_prefix(OPENING).ok_or_else(|| broken("they lack its opening line"))?;
    match rest.split_last_chunk() {
        Some((payload, &sum)) if sum == checksum(&bytes[..bytes.len() - sum.len()]) => Ok(payload),
        _ => Err(broken("their checksum is wrong, so they are damaged or cut short")),
    }
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

fn check_integer_length(integer_bytes: u64) -> Result<()> {
    if integer_bytes > MAX_INTEGER_BYTES {
        return Err(Error::TooLarge(format!(
            "a cost holds a number of {integer_bytes} bytes, past the limit of {MAX_INTEGER_BYTES} in a stored graph"
        )));
    }
    Ok(())
}

fn broken(cause: &str) -> Error {
    Error::InvalidArgument(format!("these bytes are no graph of a known version: {cause}"))
}

struct Encoder(List<u8>);

impl Encoder {
    fn put(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn length(&mut self, length: usize) {
        self.put(&(length as u64).to_le_bytes());
    }

    fn pair(&mut self, pair: [Vertex; 2]) {
        self.put(pair.map(Vertex::to_le_bytes).as_flattened());
    }

    fn pairs(&mut self, pairs: &[[Vertex; 2]]) {
        self.length(pairs.len());
        pairs.iter().for_each(|&pair| self.pair(pair));
    }

    fn big_integer(&mut self, number: &BigInt) -> Result<()> {
        check_integer_length(number.bits().div_ceil(8))?;
        // `to_bytes_le` allocates, and would abort if memory ran out.
        memory::require(number.bits() as usize / 8);
        let (_, digits) = number.to_bytes_le();
        self.length(digits.len());
        self.put(&digits);
        Ok(())
    }
}

struct Decoder<'b> {
    /// The bytes that are not yet read.
    rest: &'b [u8],
    /// The graph's number of vertices, against which pairs are checked.
    order: u32,
}

impl Decoder<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&first, rest) =
            self.rest.split_first_chunk().ok_or_else(|| broken("they are cut short"))?;
        self.rest = rest;
        Ok(first)
    }

    /// The stored length is not trusted: the list grows only as items are really read.
    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<List<T>> {
        (0..u64::from_le_bytes(self.take()?)).map(|_| item(self)).collect()
    }

    /// Refuses a loop, and an end that is out of range. `Graph::from_parts` relies on both checks.
    fn pair(&mut self) -> Result<[Vertex; 2]> {
        let [u, v] = [self.take()?, self.take()?].map(Vertex::from_le_bytes);
        if u != v && u.max(v) < self.order {
            Ok([u, v])
        } else {
            Err(broken("a pair is not two of its vertices"))
        }
    }

    /// A graph holds no NaN, but may hold an infinity, such as the reach if no value was dropped.
    fn float(&mut self) -> Result<f64> {
        Some(f64::from_le_bytes(self.take()?))
            .filter(|number| !number.is_nan())
            .ok_or_else(|| broken("a value is NaN"))
    }

    fn big_integer(&mut self) -> Result<BigInt> {
        let length = u64::from_le_bytes(self.take()?);
        let split = usize::try_from(length).ok().and_then(|end| self.rest.split_at_checked(end));
        let (digits, rest) = split.ok_or_else(|| broken("they are cut short"))?;
        self.rest = rest;
        check_integer_length(length)?;
        // Room for the integer and a few temporary copies, since big integers abort if memory runs out.
        memory::require(4 * digits.len());
        Ok(BigInt::from_bytes_le(Sign::Plus, digits))
    }

    fn cost(&mut self) -> Result<Cost> {
        let (numerator, denominator) = (self.big_integer()?, self.big_integer()?);
        if denominator.is_zero() {
            return Err(broken("a cost has a zero denominator"));
        }
        let cost = Cost::from_ratio(Ratio::new(numerator, denominator));
        cost.require_memory();
        Ok(cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The graph of the first test, as version 1 stored it. The lines hold: the opening and 3 vertices; the edge 0-1; the cost
    /// 2^64 / 3; distances, an infinite reach and their count; 0-1 at 1.0 and 1-2 at 2.0; the second limit 2.0 with both pairs.
    const VERSION_1: &[u8] = b"cvd-graph 1\n\x03\0\0\0\
        \x01\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\
        \x01\0\0\0\0\0\0\0\x09\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x01\x01\0\0\0\0\0\0\0\x03\
        \x01\0\0\0\0\0\0\xf0\x7f\x02\0\0\0\0\0\0\0\
        \0\0\0\0\x01\0\0\0\0\0\0\0\0\0\xf0\x3f\x01\0\0\0\x02\0\0\0\0\0\0\0\0\0\0\x40\
        \x01\0\0\0\0\0\0\0\x40\x02\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\x01\0\0\0\x02\0\0\0";

    #[test]
    fn the_stored_form_holds_edges_costs_values_and_the_second_limit() {
        let mut graph = Graph::new(3).unwrap();
        graph.set_cost(0, "18446744073709551616/3".parse().unwrap()).unwrap();
        graph.set_values(Measure::Distance, &[[0, 1], [2, 1]], &[1.0, 2.0], false).unwrap();
        graph.set_limit(1.0, Some(2.0)).unwrap();
        assert_eq!(graph.to_bytes().unwrap(), version_2());
        for bytes in [VERSION_1, &version_2()] {
            assert_eq!(format!("{:?}", Graph::from_bytes(bytes).unwrap()), format!("{graph:?}"));
        }
    }

    /// The same graph in version 2. The checksum was computed independently, by Python's `zlib.crc32`.
    fn version_2() -> Vec<u8> {
        [OPENING, &VERSION_1[OPENING.len()..], &0xe271e6f5_u32.to_le_bytes()].concat()
    }

    #[test]
    fn every_change_of_one_byte_and_every_cut_is_refused() {
        let stored = version_2();
        for place in 0..stored.len() {
            assert!(Graph::from_bytes(&stored[..place]).is_err());
            for change in 1..=u8::MAX {
                let mut bytes = stored.clone();
                bytes[place] ^= change;
                assert!(matches!(Graph::from_bytes(&bytes), Err(Error::InvalidArgument(_))));
            }
        }
    }

    #[test]
    fn a_cost_past_the_limit_is_neither_written_nor_read() {
        let with_bits = |bits: u64| {
            let cost = Cost::from_ratio(Ratio::from_integer((BigInt::from(1) << bits) - 1));
            Graph::new(1).unwrap().with_costs([cost]).unwrap().to_bytes()
        };
        assert!(Graph::from_bytes(&with_bits(8 * MAX_INTEGER_BYTES).unwrap()).is_ok());
        assert!(matches!(with_bits(8 * MAX_INTEGER_BYTES + 1), Err(Error::TooLarge(_))));
        // One vertex, no edges, and one cost with a numerator of 160,000 bytes.
        let lengths = [0, 1, 160_000].map(u64::to_le_bytes);
        let long = [OPENING_OF_VERSION_1, &[1, 0, 0, 0], lengths.as_flattened(), &[7; 160_000]];
        let refusal = Graph::from_bytes(&long.concat()).unwrap_err().to_string();
        assert!(refusal.contains("past the limit of 4096"), "{refusal}");
    }

    #[test]
    fn altered_bytes_of_version_1_are_refused_or_give_a_graph_that_can_be_solved() {
        assert!(
            (0..VERSION_1.len()).all(|length| Graph::from_bytes(&VERSION_1[..length]).is_err())
        );
        assert!(Graph::from_bytes(&[VERSION_1, b"\0"].concat()).is_err());
        for (place, byte) in
            (0..VERSION_1.len()).flat_map(|place| [0, 2, 255].map(|byte| (place, byte)))
        {
            let mut bytes = VERSION_1.to_vec();
            bytes[place] = byte;
            // An altered count can give millions of vertices, whose solve would only slow the test down.
            if let Ok(graph) = Graph::from_bytes(&bytes)
                && graph.vertex_count() < 1000
            {
                crate::solve(&graph, &crate::Options::new()).unwrap();
            }
        }
    }
}
