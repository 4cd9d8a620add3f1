//! JSONPath.

use super::Workload;

pub const WORKLOADS: &[(&str, Workload)] = &[];
