//! Deep and wide documents. Each is large enough for recursion or quadratic work to fail it.

use bumpjson::build::{EmptyArray, Raw};
use bumpjson::stream::{Format, SliceStream};
use bumpjson::{Document, NodeId};

use crate::common::cpu::CpuCap;
use crate::common::on_small_stack;
use crate::model::{kept, lenient};

const COUNT: usize = 50_000;

fn nest(inside: &str) -> String {
    format!("{}{inside}{}", "[ ".repeat(COUNT), " ]".repeat(COUNT))
}

fn levels(doc: &Document<'_>) -> Vec<NodeId> {
    std::iter::successors(Some(doc.root()), |value| value.get(0)).map(|value| value.id()).collect()
}

#[test]
fn an_edit_at_any_depth_needs_no_stack() {
    on_small_stack(|| {
        let text = nest("1");
        let mut doc = lenient().max_depth(usize::MAX).parse(&text).unwrap();
        doc.node_mut(levels(&doc)[COUNT]).unwrap().set(Raw(&nest("2"))).unwrap();
        assert!(kept(&doc) == nest(&nest("2")));
    });
}

#[test]
fn moving_every_level_out_of_a_nest_reads_it_a_few_times() {
    let _cap = CpuCap::start();
    let text = nest("/* in */ 1");
    let mut doc = lenient().max_depth(usize::MAX).parse(&text).unwrap();
    for &level in levels(&doc)[1..].iter().rev() {
        doc.node_mut(level).unwrap().detach().unwrap();
        doc.root_mut().push(level).unwrap();
    }
    assert!(kept(&doc) == format!("[ /* in */ 1{} ]", ",[ ]".repeat(COUNT - 1)));
}

#[test]
fn reversing_and_setting_every_element_keeps_each_comment() {
    let _cap = CpuCap::start();
    let list = |lines: Vec<String>| format!("[\n{}]", lines.concat());
    let text = list((0..COUNT).map(|n| format!("  {n}, // {n}\n")).collect());
    let mut doc = lenient().parse(&text).unwrap();
    let elements: Vec<_> = doc.root().elements().map(|element| element.id()).collect();
    for &element in elements.iter().rev() {
        doc.node_mut(element).unwrap().set(()).unwrap();
        doc.node_mut(element).unwrap().detach().unwrap();
        doc.root_mut().push(element).unwrap();
    }
    assert!(kept(&doc) == list((0..COUNT).rev().map(|n| format!("  null, // {n}\n")).collect()));
}

#[test]
fn printing_each_row_does_not_read_what_was_replaced_in_the_others() {
    let _cap = CpuCap::start();
    let text = format!("[{}]", vec!["{ \"v\": 0 }"; COUNT].join(","));
    for (backwards, linked) in [(false, false), (true, false), (true, true)] {
        let mut doc = bumpjson::parse(&text).unwrap();
        if linked {
            doc.create(()).unwrap();
        }
        for row in (0..COUNT).map(|n| if backwards { COUNT - 1 - n } else { n }) {
            doc.pointer_mut(&format!("/{row}/v")).unwrap().set(row).unwrap();
        }
        for (n, row) in doc.root().elements().enumerate() {
            let printed = bumpjson::Printer::preserving().to_string(row).unwrap();
            assert_eq!(printed, format!("{{ \"v\": {n} }}"));
        }
    }
}

#[test]
fn many_new_elements_read_a_long_gap_once() {
    let _cap = CpuCap::start();
    let blank = "\n".repeat(10 * COUNT);
    let text = format!("[0,{blank}[{blank}1]]");
    let mut doc = lenient().parse(&text).unwrap();
    for _ in 0..COUNT {
        doc.root_mut().push(EmptyArray).unwrap();
    }
    assert!(kept(&doc) == format!("[0,{blank}[{blank}1]{}]", ",\n[]".repeat(COUNT)));
}

#[test]
fn a_line_of_a_stream_does_not_read_the_lines_before_it() {
    let _cap = CpuCap::start();
    let lines = "[1, 0, 3]\n".repeat(COUNT);
    let (mut stream, mut count) = (SliceStream::new(&lines, Format::Lines), 0);
    while let Some(doc) = stream.next_document() {
        let mut doc = doc.unwrap();
        doc.pointer_mut("/1").unwrap().set(EmptyArray).unwrap();
        let three = doc.pointer_mut("/2").unwrap().detach().unwrap();
        doc.pointer_mut("/1").unwrap().push(three).unwrap();
        assert_eq!(kept(&doc), "[1, [3]]");
        count += 1;
    }
    assert_eq!(count, COUNT);
}
