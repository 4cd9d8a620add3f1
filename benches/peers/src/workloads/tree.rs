//! Comparing and copying trees.

use super::Workload;

pub const WORKLOADS: &[(&str, Workload)] = &[];
