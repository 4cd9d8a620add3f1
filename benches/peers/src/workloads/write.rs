//! Typed writing, and indented printing.

use super::Workload;

pub const WORKLOADS: &[(&str, Workload)] = &[];
