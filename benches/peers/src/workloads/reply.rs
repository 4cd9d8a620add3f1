//! Building and changing small documents.

use super::Workload;

pub const WORKLOADS: &[(&str, Workload)] = &[];
