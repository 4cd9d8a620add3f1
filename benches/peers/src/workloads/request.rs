//! What a service does with a request once it has it: duplicate checks, lookups and extraction.

use super::Workload;

pub const WORKLOADS: &[(&str, Workload)] = &[];
