//! A proof in our own format.

use std::fmt::Display;

use super::Proof;
use crate::base::graph::Vertex;
use crate::base::text::append;
use crate::evidence::Number;
use crate::host::memory::List;

const PIECE_BYTES: usize = 1 << 16;

/// Hands the text to `put`, in pieces.
pub(super) fn write<E>(
    proof: &Proof,
    put: &mut dyn FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let (mut text, [order, edges, fingerprint], argument) =
        (Text(List::new()), proof.identity, &proof.argument);
    // A proof states the least version that has its rules, so that an earlier verifier reads all that it can.
    let needs_edges = argument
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
        proof.bound, argument.unit, argument.most_weight
    ));
    argument.steps.try_for_each_line(|line| {
        text.0.extend_from_slice(line.rule.name().as_bytes());
        line.numbers.iter().for_each(|&number| text.number(b' ', number));
        for (index, &(vertex, factor)) in line.terms.iter().enumerate() {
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

struct Text(List<u8>);

impl Text {
    fn add(&mut self, value: impl Display) {
        append(&mut self.0, value);
    }

    fn vertex(&mut self, vertex: Vertex) {
        self.word(b' ', u64::from(vertex) + 1);
    }

    fn number(&mut self, before: u8, number: Number) {
        match number.short().and_then(|short| short.try_into().ok()) {
            Some(word) => self.word(before, word),
            None => self.add(format_args!("{}{number}", char::from(before))),
        }
    }

    /// Several times as fast as `Display`, and nearly all of a proof is such numbers.
    fn word(&mut self, before: u8, mut word: u64) {
        let (mut bytes, count) = ([before; 21], word.max(1).ilog10() as usize + 1);
        for digit in bytes[1..=count].iter_mut().rev() {
            (*digit, word) = (b'0' + (word % 10) as u8, word / 10);
        }
        self.0.extend_from_slice(&bytes[..=count]);
    }
}
