//! The quick paths for numbers and strings, at each of their edges.

use bumpjson::{Printer, Writable};

use crate::common::generate::Rng;

/// The value's text, written to a buffer with this much room.
fn written(value: impl Writable, room: usize) -> String {
    let mut text = String::with_capacity(room);
    let mut writer = Printer::compact().string_writer(&mut text);
    writer.value(value).and_then(|()| writer.finish()).unwrap();
    text
}

#[test]
fn integers_of_every_length_are_spelled_right() {
    let mut rng = Rng::new(1);
    let edges = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
    // Each group of four digits is split on its own, so this tries every one in each half.
    let groups = (0..10_000).flat_map(|n| [n, n * 10_000, n * 10_000 + 9999]);
    let random = (0..20_000).map(|n| rng.next_u64() >> (n % 64));
    for n in edges.chain(groups).chain(random).chain([u64::MAX, 1 << 63]) {
        assert_eq!(written(n, 32), n.to_string());
        let negated = (n as i64).wrapping_neg();
        assert_eq!(written(negated, 0), negated.to_string());
    }
}

#[test]
fn short_decimals_and_their_neighbours_are_spelled_as_serde_json_spells_them() {
    let mut rng = Rng::new(2);
    let edges =
        [0.0, 1e-8, 9.99e-6, 1e-5, 9_999_999.999_999_99, 1e7, 1e15, 1e16, 4.6e7, 1e300, 5e-324];
    let random = (0..20_000).map(|_| {
        let digits = rng.next_u64() % 10u64.pow(1 + rng.below(17) as u32);
        format!("{digits}e-{}", rng.below(12)).parse().unwrap()
    });
    for float in edges.into_iter().chain(random) {
        for float in [float, -float, f64::next_up(float), f64::next_down(float)] {
            assert_eq!(written(float, 32), serde_json::to_string(&float).unwrap());
        }
    }
}

#[test]
fn floats_of_each_everyday_exponent_are_spelled_as_serde_json_spells_them() {
    let mut rng = Rng::new(3);
    for exponent in 1023 - 20..1023 + 56u64 {
        // With few bits set, a float lies halfway between two decimals, or is one.
        let random = (0..600).map(|n| rng.next_u64() >> 12 & u64::MAX << (n % 53));
        let mantissas = random.chain([0, 1, 2, 3, (1 << 52) - 1]);
        let floats = mantissas.map(|mantissa| f64::from_bits(exponent << 52 | mantissa));
        // After the first long float, short ones take the same path.
        let mut text = String::new();
        let mut writer = Printer::compact().string_writer(&mut text);
        let all =
            Vec::from_iter(floats.flat_map(|float| [float, -float]).chain([0.0, -0.0, 0.1, 1e-5]));
        writer.begin_array().unwrap();
        all.iter().for_each(|&float| writer.value(float).unwrap());
        writer.end_array().and_then(|()| writer.finish()).unwrap();
        assert_eq!(text, serde_json::to_string(&all).unwrap());
    }
}

#[test]
fn an_escape_is_found_at_every_position_of_every_short_string() {
    for len in 0..140 {
        let plain: String = (0..len).map(|at| char::from(b'#' + at as u8 % 57)).collect();
        for room in len..len + 4 {
            assert_eq!(written(&plain, room), format!("\"{plain}\""));
        }
        for at in 0..len {
            let mut text = plain.clone();
            text.replace_range(at..=at, ["\"", "\\", "\0", "\x1F"][(at + len) % 4]);
            assert_eq!(written(&text, 200), serde_json::to_string(&text).unwrap());
        }
    }
}

#[test]
fn only_what_json_demands_is_escaped() {
    for c in '\0'..='\u{17F}' {
        for text in ["", "abcd", "abcdefghijklmnopqrst"].map(|start| format!("{start}{c}")) {
            assert_eq!(written(&text, 200), serde_json::to_string(&text).unwrap());
        }
    }
}
