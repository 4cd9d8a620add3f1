//! Documents that are huge or still arriving.

use super::Workload;

pub const WORKLOADS: &[(&str, Workload)] = &[];
