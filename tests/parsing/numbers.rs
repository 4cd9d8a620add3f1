//! Numbers against the standard library. Which routine converts one depends on its length, its shape
//! and how much input comes before it, so the tests vary all three.

use bumpjson::Parser;

use crate::common::backends;
use crate::common::generate::Rng;

struct Checker {
    parsers: Vec<Parser>,
    turn: usize,
}

impl Checker {
    fn new() -> Self {
        Self { parsers: backends().map(Parser::with_options).collect(), turn: 0 }
    }

    /// Reads `number` as a root, near the start of an array, and after other digits and signs.
    #[track_caller]
    fn check(&mut self, number: &str) {
        self.turn += 1;
        let float = number.parse::<f64>().ok().filter(|float| float.is_finite());
        let integer = number.parse::<i128>().ok();
        let texts = [
            format!("{}{number}", " ".repeat(self.turn % 37)),
            format!("[{}{number}]", " ".repeat(self.turn % 19)),
            format!("[-9.9e-9,-{}9,{number}\n]", "9".repeat(self.turn % 67)),
        ];
        let backend = self.turn % self.parsers.len();
        for text in &texts {
            let doc = self.parsers[backend].parse(text).expect(text);
            let value = doc.root().elements().last().unwrap_or(doc.root());
            assert_eq!(value.as_f64().map(f64::to_bits), float.map(f64::to_bits), "{text}");
            assert_eq!(value.as_i64(), integer.and_then(|n| n.try_into().ok()), "{text}");
            assert_eq!(value.as_u64(), integer.and_then(|n| n.try_into().ok()), "{text}");
            assert_eq!(value.to_json(), number);
        }
    }
}

/// Random digits, or a run of zeros or of nines between two random ones.
fn digits(rng: &mut Rng, len: usize) -> String {
    let run = [None, None, Some(0), Some(9)][rng.below(4)];
    let digit = |at| run.filter(|_| at != 0 && at + 1 != len).unwrap_or_else(|| rng.below(10));
    (0..len).map(digit).map(|digit| char::from(b'0' + digit as u8)).collect()
}

#[test]
fn numbers_of_every_length_and_shape_convert_exactly() {
    let (mut checker, mut rng) = (Checker::new(), Rng::new(1));
    for whole in 0..=36 {
        for fraction in 0..=36 {
            for round in 0..if whole + fraction < 22 { 120 } else { 12 } {
                let mut number = String::from(["", "-"][rng.below(2)]);
                match whole {
                    0 => number += "0",
                    _ => number += &format!("{}{}", 1 + rng.below(9), digits(&mut rng, whole - 1)),
                }
                if fraction != 0 {
                    let zeros = if whole == 0 { rng.below(fraction) } else { 0 };
                    number +=
                        &format!(".{}{}", "0".repeat(zeros), digits(&mut rng, fraction - zeros));
                }
                if round % 2 == 1 {
                    let letter = ["e", "E", "e+", "E+", "e-", "E-"][rng.below(6)];
                    let most = [10, 30, 350][rng.below(3)];
                    let (power, width) = (rng.below(most), rng.below(4) * rng.below(5));
                    number += &format!("{letter}{power:0width$}");
                }
                checker.check(&number);
            }
        }
    }
}

#[test]
fn random_floats_read_back_at_every_precision() {
    let (mut checker, mut rng) = (Checker::new(), Rng::new(2));
    for _ in 0..8000 {
        let any = f64::from_bits(rng.next_u64() & !(1 << (52 + rng.below(11))));
        let ordinary = rng.next_u64() as f64 / 10f64.powi(rng.below(26) as i32);
        let precision = rng.below(22);
        checker.check(&format!("{any:e}"));
        checker.check(&format!("{any:.precision$e}"));
        checker.check(&format!("{ordinary}"));
        checker.check(&format!("{ordinary:.precision$}"));
    }
}

/// The decimal digits of `odd * 2^power`, and the power of ten that they stand at.
fn exact(odd: u64, power: i32) -> (String, i32) {
    let mut digits: Vec<u8> = odd.to_string().bytes().rev().map(|byte| byte - b'0').collect();
    for _ in 0..power.abs() {
        let mut carry = 0;
        for digit in &mut digits {
            let product = *digit * if power < 0 { 5 } else { 2 } + carry;
            (*digit, carry) = (product % 10, product / 10);
        }
        digits.extend((carry != 0).then_some(carry));
    }
    (digits.iter().rev().map(|digit| char::from(b'0' + digit)).collect(), power.min(0))
}

#[test]
fn midpoints_between_floats_round_to_even_and_their_neighbours_do_not() {
    let (mut checker, mut rng) = (Checker::new(), Rng::new(3));
    for round in 0..1500 {
        // Only the midpoints near 2^53 are short enough for the quick routines to meet exactly.
        let power = match round % 10 {
            0 => rng.below(2046) as i32 - 1075,
            1..4 => rng.below(120) as i32 - 90,
            _ => rng.below(16) as i32 - 5,
        };
        let (digits, ten) = exact(rng.next_u64() >> 10 | 1 << 53 | 1, power);
        let mut spell = |digits: &str, ten: i32| {
            checker.check(&format!("{digits}e{ten}"));
            let (first, rest) = digits.split_at(1);
            checker.check(&format!("{first}.{rest}e{}", ten + rest.len() as i32));
            match digits.len() as i32 + ten {
                _ if ten == 0 => checker.check(digits),
                point @ 1.. if ten < 0 => {
                    let (whole, fraction) = digits.split_at(point as usize);
                    checker.check(&format!("-{whole}.{fraction}"));
                }
                _ => {}
            }
        };
        spell(&digits, ten);
        spell(&format!("{digits}0"), ten - 1);
        spell(&format!("{digits}1"), ten - 1);
        spell(&format!("{digits}{:040}", 1), ten - 40);
        for len in 16..=digits.len().min(20) {
            let (head, ten) =
                (digits[..len].parse::<u128>().unwrap(), ten + (digits.len() - len) as i32);
            (head - 1..=head + 1).for_each(|near| spell(&near.to_string(), ten));
        }
    }
}

#[test]
fn integers_around_each_power_are_exact_or_none() {
    let mut checker = Checker::new();
    let powers = (0..127).map(|n| 1 << n).chain((0..38).map(|n| 10i128.pow(n)));
    for power in powers.chain([1843, 1844, 1845].map(|n| n * 10i128.pow(16))) {
        for near in power - 2..=power + 2 {
            checker.check(&near.to_string());
            checker.check(&(-near).to_string());
        }
    }
}

#[test]
fn the_ends_of_the_float_range_convert_exactly_at_every_offset() {
    let long = [
        format!("1{}", "0".repeat(308)),
        format!("1{}", "0".repeat(309)),
        format!("0.{}1e400", "0".repeat(399)),
        format!("1{}e-70000", "0".repeat(70_000)),
    ];
    let short = "0 -0 -0.0 0e0 -0e-0 0e999999999999 1e308 1e309 -1e309 1.7976931348623157e308 \
        1.7976931348623158e308 1.7976931348623159e308 2.2250738585072014e-308 \
        2.2250738585072011e-308 5e-324 2.4703282292062327e-324 2.4703282292062328e-324 -1e-400 \
        1e22 1e23 1e4294967296 1e-4294967296 1e99999999999999999999 1e-99999999999999999999 \
        1e0000000000000000000001 9999999999999999 9007199254740993 0.000000000000000000000000001";
    let mut checker = Checker::new();
    for number in short.split(' ') {
        (0..67).for_each(|_| checker.check(number));
    }
    long.iter().for_each(|number| checker.check(number));
}

#[test]
fn floats_that_other_libraries_have_misread_have_the_right_bits() {
    for (text, bits) in [
        ("9007199254740001.0", 0x433F_FFFF_FFFF_FC21),
        ("1.0587911840678754e-22", 0x3B60_0000_0000_0000),
        ("-0", 0x8000_0000_0000_0000_u64),
    ] {
        for spaces in 0..40 {
            let text = " ".repeat(spaces) + text;
            assert_eq!(bumpjson::parse(&text).unwrap().root().as_f64().unwrap().to_bits(), bits);
        }
    }
}

#[test]
fn an_integer_past_64_bits_is_kept_whole() {
    let doc = bumpjson::parse("[31415926535897932384]").unwrap();
    assert_eq!(doc.to_string(), "[31415926535897932384]");
    assert_eq!(doc.root().get(0).unwrap().as_u64(), None);
    assert_eq!(doc.root().require("/0"), Ok(31415926535897932384_u128));
}

#[test]
fn a_float_that_is_set_prints_in_the_shortest_form_that_reads_back() {
    let print = |float: f64| bumpjson::Document::new(float).unwrap().to_string();
    assert_eq!(print(4.000000000000001), "4.000000000000001");
    let mut rng = Rng::new(4);
    for float in (0..5000).map(|_| f64::from_bits(rng.next_u64())).filter(|f| f.is_finite()) {
        let text = print(float);
        assert_eq!(text, serde_json::to_string(&float).unwrap());
        assert_eq!(bumpjson::parse(&text).unwrap().root().as_f64(), Some(float));
    }
}
