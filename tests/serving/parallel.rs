//! JSON Lines across threads.

use bumpjson::Options;
use bumpjson::stream::{Format, par_map_lines};

use crate::common::generate;
use crate::drive::{item, sliced};

fn assert_matches_a_slice_stream(input: &str, options: Options) {
    let (found, expected) =
        (par_map_lines(input, options, item), sliced(input, Format::Lines, options));
    assert_eq!(found.len(), expected.len());
    found.iter().zip(&expected).for_each(|(found, expected)| assert_eq!(found, expected));
}

#[test]
fn documents_and_errors_come_in_input_order_with_their_place_in_the_stream() {
    let long = format!("[{}1]\n", "1,".repeat(100_000));
    let parts = (0..8).map(|seed| generate::lines(90_000, seed) + "{oops}\r\n\r\n1\r2\n");
    let input = parts.collect::<String>() + &long + "[7.";
    assert_matches_a_slice_stream(&input, Options::new());
    assert_matches_a_slice_stream(&input, Options::new().max_size(200));
}

#[test]
fn a_byte_order_mark_at_the_start_of_a_batch_moves_no_column() {
    assert_matches_a_slice_stream(&format!("\u{FEFF}{:200}?\n", "").repeat(1000), Options::new());
}

#[test]
fn empty_input_gives_no_results() {
    assert_eq!(par_map_lines("", Options::new(), item), []);
}
