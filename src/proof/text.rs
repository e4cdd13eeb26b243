//! Writes a proof in our own text format, which `docs/proof-format.md` specifies.

use std::fmt::Display;

use super::Proof;
use crate::base::graph::Vertex;
use crate::base::text::append;
use crate::evidence::Number;
use crate::host::memory::List;

/// The text is handed on in pieces of about this size, so that a long proof is never held whole.
const PIECE_BYTES: usize = 1 << 16;

/// Passes the text to `put`, in pieces that end at the end of a line.
pub(super) fn write<E>(
    proof: &Proof,
    put: &mut dyn FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let (mut text, [order, edges, fingerprint], derivation) =
        (TextBuffer(List::new()), proof.identity, &proof.derivation);
    // A proof states the lowest version that has all its rules, so that an older verifier can read it if possible.
    // Only the rules on edges need version 2. The `Err` is no failure: it ends the scan at the first line with such a rule.
    let needs_edges = derivation
        .steps
        .try_for_each_line(|line| if line.rule.is_on_edges() { Err(()) } else { Ok(()) })
        .is_err();
    let version = if needs_edges { 2 } else { 1 };
    text.add(format_args!("cvd-proof {version}\ngraph {order} {edges} {fingerprint}"));
    for (name, vertices) in
        [("keep", &proof.keep), ("delete", &proof.delete), ("solution", &proof.solution)]
    {
        text.add(format_args!("\n{name}"));
        vertices.iter().for_each(|&vertex| text.vertex(vertex));
    }
    text.add(format_args!(
        "\nbound {}\nunit {} {}\n",
        proof.bound, derivation.unit, derivation.most_weight
    ));
    derivation.steps.try_for_each_line(|line| {
        text.0.extend_from_slice(line.rule.name().as_bytes());
        line.numbers.iter().for_each(|&number| text.number(b' ', number));
        for (index, &(vertex, factor)) in line.terms.iter().enumerate() {
            // A slash starts the second list, as in `group CLIQUE / OTHERS`. It is left out if that list is empty.
            if line.slash == Some(index) {
                text.0.extend(*b" /");
            }
            text.vertex(vertex);
            if factor != Number::ONE {
                text.number(b':', factor);
            }
        }
        text.0.push(b'\n');
        if text.0.len() >= PIECE_BYTES {
            put(&text.0)?;
            text.0.clear();
        }
        Ok(())
    })?;
    text.add("end\n");
    put(&text.0)
}

struct TextBuffer(List<u8>);

impl TextBuffer {
    fn add(&mut self, value: impl Display) {
        append(&mut self.0, value);
    }

    /// The text counts vertices from 1.
    fn vertex(&mut self, vertex: Vertex) {
        self.decimal(b' ', u64::from(vertex) + 1);
    }

    fn number(&mut self, separator: u8, number: Number) {
        match number.to_u128().and_then(|short| short.try_into().ok()) {
            Some(value) => self.decimal(separator, value),
            None => self.add(format_args!("{}{number}", char::from(separator))),
        }
    }

    /// Appends `separator` and `value`. This is several times as fast as `Display`, and nearly all of a proof is such
    /// numbers.
    fn decimal(&mut self, separator: u8, mut value: u64) {
        // A `u64` has at most 20 digits, which overwrite all but the first byte.
        let (mut bytes, count) = ([separator; 21], value.max(1).ilog10() as usize + 1);
        for digit in bytes[1..=count].iter_mut().rev() {
            (*digit, value) = (b'0' + (value % 10) as u8, value / 10);
        }
        self.0.extend_from_slice(&bytes[..=count]);
    }
}
