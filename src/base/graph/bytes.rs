//! A graph as bytes, to send to another process or to store.
//!
//! Version 1 is the opening line, the vertex count, and then the edges, the costs, the values and the second limit. Numbers
//! are little-endian, and each list starts with its length in 64 bits.

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use super::values::{Measure, Values, Within};
use super::{Graph, Vertex};
use crate::base::cost::{Cost, Costs, Ratio};
use crate::error::{Error, Result};
use crate::host::memory::{self, List, guard};

const OPENING: &[u8] = b"cvd-graph 1\n";
const MEASURES: [Option<Measure>; 3] = [None, Some(Measure::Distance), Some(Measure::Score)];

impl Graph {
    /// All of the graph: its edges, exact costs, values and second limit. Every later release reads these bytes, on any
    /// platform. It fails only when memory runs out.
    ///
    /// ```
    /// let graph = cvd::Graph::from_edges(3, &[[0, 1], [1, 2]])?.with_costs(["1", "1/3", "2"])?;
    /// let copy = cvd::Graph::from_bytes(&graph.to_bytes()?)?;
    /// assert_eq!((copy.neighbours(1)?, copy.cost(1)?), (graph.neighbours(1)?, graph.cost(1)?));
    /// # Ok::<(), cvd::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        guard(|| {
            let mut out = Writer(OPENING.into());
            out.put(&self.vertex_count().to_le_bytes());
            out.pairs(&self.edges);
            let costs = self.costs().listed();
            out.length(costs.len());
            for ratio in costs.iter().map(Cost::ratio) {
                out.whole(ratio.numer());
                out.whole(ratio.denom());
            }
            out.put(&[MEASURES.iter().position(|&it| it == self.measure()).unwrap_or(0) as u8]);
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
            Ok(out.0.into_vec())
        })
    }

    /// The graph that [`to_bytes`](Self::to_bytes) wrote. Other bytes are [`Error::InvalidArgument`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let rest =
            bytes.strip_prefix(OPENING).ok_or_else(|| broken("they lack its opening line"))?;
        let mut reader = Reader { rest, order: 0 };
        reader.order = Self::new(u32::from_le_bytes(reader.take()?))?.vertex_count();
        guard(|| {
            let (edges, costs) = (reader.list(Reader::pair)?, reader.list(Reader::cost)?);
            if costs.len() > reader.order as usize {
                return Err(broken("there are more costs than vertices"));
            }
            let mut graph = Self::from_parts(reader.order, edges, Costs::from_iter(costs));
            let [code] = reader.take()?;
            if let Some(measure) =
                *MEASURES.get(usize::from(code)).ok_or_else(|| broken("the measure is unknown"))?
            {
                let reach = reader.number()?;
                let listings = reader.list(|reader| Ok((reader.pair()?, reader.number()?)))?;
                graph.keep_values(Values::new(measure, reach, listings, false));
            }
            if reader.take()? != [0] {
                graph.within =
                    Some(Within { limit: reader.number()?, pairs: reader.list(Reader::pair)? });
            }
            if reader.rest.is_empty() {
                Ok(graph)
            } else {
                Err(broken("something follows its end"))
            }
        })
    }
}

fn broken(cause: &str) -> Error {
    Error::InvalidArgument(format!("these bytes are no graph of a known version: {cause}"))
}

struct Writer(List<u8>);

impl Writer {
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

    fn whole(&mut self, number: &BigInt) {
        memory::require(number.bits() as usize / 8);
        let (_, digits) = number.to_bytes_le();
        self.length(digits.len());
        self.put(&digits);
    }
}

struct Reader<'b> {
    rest: &'b [u8],
    order: u32,
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&first, rest) =
            self.rest.split_first_chunk().ok_or_else(|| broken("they are cut short"))?;
        self.rest = rest;
        Ok(first)
    }

    /// Nothing is allocated on the word of its length.
    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<List<T>> {
        (0..u64::from_le_bytes(self.take()?)).map(|_| item(self)).collect()
    }

    fn pair(&mut self) -> Result<[Vertex; 2]> {
        let [u, v] = [self.take()?, self.take()?].map(Vertex::from_le_bytes);
        if u != v && u.max(v) < self.order {
            Ok([u, v])
        } else {
            Err(broken("a pair is not two of its vertices"))
        }
    }

    fn number(&mut self) -> Result<f64> {
        Some(f64::from_le_bytes(self.take()?))
            .filter(|number| !number.is_nan())
            .ok_or_else(|| broken("a value is NaN"))
    }

    fn whole(&mut self) -> Result<BigInt> {
        let digits = self.list(|reader| Ok(reader.take::<1>()?[0]))?;
        memory::require(4 * digits.len());
        Ok(BigInt::from_bytes_le(Sign::Plus, &digits))
    }

    fn cost(&mut self) -> Result<Cost> {
        let (numerator, denominator) = (self.whole()?, self.whole()?);
        if denominator.is_zero() {
            return Err(broken("a cost has a zero denominator"));
        }
        let cost = Cost::from_ratio(Ratio::new(numerator, denominator));
        cost.account();
        Ok(cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Version 1, which every release must read.
    const STORED: &[u8] = b"cvd-graph 1\n\x03\0\0\0\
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
        assert_eq!(graph.to_bytes().unwrap(), STORED);
        assert_eq!(format!("{:?}", Graph::from_bytes(STORED).unwrap()), format!("{graph:?}"));
    }

    #[test]
    fn altered_bytes_are_refused_or_give_a_graph_that_can_be_solved() {
        assert!((0..STORED.len()).all(|length| Graph::from_bytes(&STORED[..length]).is_err()));
        assert!(Graph::from_bytes(&[STORED, b"\0"].concat()).is_err());
        for (place, byte) in
            (0..STORED.len()).flat_map(|place| [0, 2, 255].map(|byte| (place, byte)))
        {
            let mut bytes = STORED.to_vec();
            bytes[place] = byte;
            if let Ok(graph) = Graph::from_bytes(&bytes)
                && graph.vertex_count() < 1000
            {
                crate::solve(&graph, &crate::Options::new()).unwrap();
            }
        }
    }
}
