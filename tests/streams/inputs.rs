//! Texts, options and chunkings for the seeded tests.

use bumpjson::Options;

use crate::common::damaged;
use crate::common::generate::Rng;

/// Each has an array at `/r`, and every kind of token around it.
pub const STRICT: [&str; 4] = [
    r#"{"a":[1,-2.50e+10,true],"r":[{"id":0},[],"x",17,null],"z":{"k":false}}"#,
    "\u{FEFF} {\r\n \"é\\n😀\" : \"caf\\u00e9 \\ud83d\\ude00 €\\\\\" ,\n\t\"\\u0072\" : [ [ 0.5 ] , 1E5 ] }\n",
    r#"{"q":{"r":[9]},"r":[[1],{"a":1,"a":[2,"b"],"c":{}}],"r":[3],"":-0}"#,
    r#"{"n":12345678901234567890123456789.1234567890123456789012345678901234e-100,"r":[]}"#,
];

pub const LENIENT: [&str; 2] = [
    "// \"é\r{\"a\" /* ] **/ : /**/ [NaN, -Infinity, \"\\ud800x\t\",], \"r\" // [\n: [{}, /* , */ [1,],], /*/*/ } // z",
    "{\"\n\":[Infinity/**/,/**/],\"r\":[\"\\udc00\", 2 ,],\"b\":{\"c\":1 , } , }/* € */",
];

pub fn lenient() -> Options {
    Options::new().lenient(true).control_characters(true)
}

pub fn sizes(rng: &mut Rng) -> [usize; 3] {
    let most = [1, 3, 9, 70][rng.below(4)];
    [(); 3].map(|()| 1 + rng.below(most))
}

/// `each` damaged copies of every sample, with options and the sizes of chunks.
pub fn damaged_samples(each: usize) -> impl Iterator<Item = (Vec<u8>, Options, [usize; 3])> {
    let mut rng = Rng::new(1);
    let strict = STRICT.into_iter().flat_map(|text| [(text, Options::new()), (text, lenient())]);
    let samples = strict.chain(
        LENIENT
            .into_iter()
            .flat_map(|text| [(text, lenient()), (text, lenient().trailing_commas(false))]),
    );
    samples
        .flat_map(move |sample| std::iter::repeat_n(sample, each))
        .map(move |(text, options)| (damaged(text.as_bytes(), &mut rng), options, sizes(&mut rng)))
}
