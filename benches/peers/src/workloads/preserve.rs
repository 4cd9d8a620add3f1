//! Edits that keep the layout.

use super::Workload;

pub const WORKLOADS: &[(&str, Workload)] = &[];
