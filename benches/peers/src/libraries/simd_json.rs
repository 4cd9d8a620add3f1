use std::{mem, slice};

use simd_json::prelude::Writable;
use simd_json::{Buffers, Node, StaticNode, Tape};

use super::{Library, finish};
use crate::checksum::Checksum;
use crate::input::{Input, Text};

/// The Rust port of simdjson.
pub struct SimdJsonRs;

/// A tape, and the copy of the input that its strings point into.
pub struct Tree<'a> {
    tape: Tape<'a>,
    _copy: Vec<u8>,
}

impl Library for SimdJsonRs {
    const NAME: &str = "simd-json";

    type Tree<'a> = Tree<'a>;

    fn version() -> String {
        env!("VERSION_simd-json").into()
    }

    fn settings() -> String {
        "Tape; tape and `Buffers` reused; kernel chosen at run time. It overwrites its input, so \
         one copy is timed, and `fill_tape_padded` saves the copy that it would otherwise make."
            .into()
    }

    #[inline]
    fn parse(text: &Text) -> Tree<'_> {
        let mut copy = text.padded().to_vec();
        // SAFETY: the vector's block does not move, and nothing touches it again until `Tree` drops
        // it, after the tape. The fields are private, and no string is lent out of this file.
        let bytes = unsafe { slice::from_raw_parts_mut(copy.as_mut_ptr(), copy.len()) };
        let mut tape = Tape(Vec::new());
        simd_json::fill_tape_padded(bytes, text.len(), &mut Buffers::new(text.len()), &mut tape)
            .expect("simd-json refused the input");
        Tree { tape, _copy: copy }
    }

    fn read(tree: &Tree<'_>) -> Checksum {
        walk(&mut tree.tape.0.iter())
    }

    fn print(tree: &Tree<'_>, capacity: usize, mut consume: impl FnMut(&[u8])) {
        let mut json = Vec::with_capacity(capacity);
        tree.tape.as_value().write(&mut json).expect("a vector takes any write");
        consume(&json);
    }

    fn reused<'a, const READ: bool>(input: &'a Input) -> impl FnMut(&'a Text) -> Checksum {
        let mut buffers = Buffers::new(input.longest());
        let mut copy = Vec::new();
        let mut spare = Tape(Vec::new());
        move |text| {
            copy.clear();
            copy.extend_from_slice(text.padded());
            let mut tape = mem::replace(&mut spare, Tape(Vec::new())).reset();
            simd_json::fill_tape_padded(&mut copy, text.len(), &mut buffers, &mut tape)
                .expect("simd-json refused the input");
            let sum = finish::<READ, _>(&tape, |tape| walk(&mut tape.0.iter()));
            spare = tape.reset();
            sum
        }
    }
}

fn walk(nodes: &mut slice::Iter<'_, Node<'_>>) -> Checksum {
    match *nodes.next().expect("the tape holds a whole value") {
        Node::Static(StaticNode::Null) => Checksum::NULL,
        Node::Static(StaticNode::Bool(value)) => Checksum::bool(value),
        Node::Static(StaticNode::I64(number)) => Checksum::number(number as f64),
        Node::Static(StaticNode::U64(number)) => Checksum::number(number as f64),
        Node::Static(StaticNode::F64(number)) => Checksum::number(number),
        Node::String(text) => Checksum::string(text),
        Node::Array { len, .. } => {
            let mut sum = Checksum::ARRAY;
            for _ in 0..len {
                sum += walk(nodes);
            }
            sum
        }
        Node::Object { len, .. } => {
            let mut sum = Checksum::OBJECT;
            for _ in 0..len {
                if let Some(Node::String(key)) = nodes.next() {
                    sum += Checksum::string(key);
                }
                sum += walk(nodes);
            }
            sum
        }
    }
}
