//! What a service does with a request once it has it: duplicate checks, lookups and extraction.

#[path = "../../../../corpus/events.rs"]
mod events;

use super::Workload;
use crate::generate;
use crate::input::{Input, SEED};

pub const WORKLOADS: &[(&str, Workload)] = &[];

/// Too many events for a branch predictor to learn.
#[allow(dead_code, reason = "no workload uses it yet")]
pub fn webhook_events() -> Input {
    Input::many("200 webhook events", events::events(200, SEED))
}
