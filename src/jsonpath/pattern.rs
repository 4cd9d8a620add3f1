//! Compiles and runs the patterns of `match` and `search`.
//!
//! The engine is regex-automata's lazy DFA. It is stepped here, so that each state that it has to build
//! is paid for: a pattern that thrashes it meets the work limit, and an ordinary one costs a step a byte.

use alloc::boxed::Box;
use alloc::format;
use core::panic::{RefUnwindSafe, UnwindSafe};

use regex_automata::Anchored;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::pool::{Pool, PoolGuard};
use regex_automata::util::start;

use super::iregexp;
use super::work::{Halt, Work};

const MAX_LEN: usize = 4096;
const MAX_SIZE: u64 = 10_000;
/// The compiler recurses over groups.
const MAX_DEPTH: usize = 16;
const MAX_COMPILED_BYTES: usize = 2 << 20;

/// In steps: compiling any pattern, each byte of it, and each Unicode category in it.
const COMPILE: u64 = 2048;
const COMPILE_BYTE: u64 = 32;
const COMPILE_CATEGORY: u64 = 8192;

/// In steps: building a state, besides one for each part of the pattern.
const NEW_STATE: u64 = 64;

/// How much of a string a pattern must match.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Whole,
    Part,
}

type NewCache = Box<dyn Fn() -> Cache + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// The states that one thread has built, which go back to their pattern for later calls.
pub(super) type States<'p> = PoolGuard<'p, Cache, NewCache>;

pub(super) struct Pattern {
    dfa: DFA,
    extent: Extent,
    new_state: u64,
    caches: Pool<Cache, NewCache>,
}

impl Pattern {
    /// `None` if `text` is not an I-Regexp.
    pub(super) fn new(text: &str, extent: Extent, work: &mut Work) -> Result<Option<Self>, Halt> {
        if text.len() > MAX_LEN {
            return Err(Halt::LargePattern);
        }
        work.spend(COMPILE_BYTE * text.len() as u64)?;
        let Some(pattern) = iregexp::translate(text) else { return Ok(None) };
        if pattern.size > MAX_SIZE || pattern.depth > MAX_DEPTH {
            return Err(Halt::LargePattern);
        }
        work.spend(COMPILE + pattern.size + COMPILE_CATEGORY * pattern.categories)?;
        let end = if extent == Extent::Whole { r"\z" } else { "" };
        let nfa = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(MAX_COMPILED_BYTES));
        let dfa = DFA::builder()
            .configure(DFA::config().skip_cache_capacity_check(true))
            .thompson(nfa)
            .build(&format!("(?:{}){end}", pattern.text))
            .map_err(|_| Halt::LargePattern)?;
        work.spend(dfa.get_nfa().memory_usage() as u64)?;
        let shared = dfa.clone();
        let caches = Pool::new(Box::new(move || shared.create_cache()) as NewCache);
        Ok(Some(Self { dfa, extent, new_state: NEW_STATE + pattern.size, caches }))
    }

    pub(super) fn states(&self) -> States<'_> {
        self.caches.get()
    }

    /// `cache` is from this pattern's [`states`](Self::states).
    pub(super) fn matches(
        &self,
        cache: &mut Cache,
        text: &str,
        work: &mut Work,
    ) -> Result<bool, Halt> {
        let dfa = &self.dfa;
        let anchored = if self.extent == Extent::Whole { Anchored::Yes } else { Anchored::No };
        // The engine fails only if it is configured to give up, which this one is not.
        let start = dfa.start_state(cache, &start::Config::new().anchored(anchored));
        let mut state = start.map_err(|_| Halt::Work)?;
        let mut rest = text.bytes();
        // A tag marks a match, or a state from which there can be none.
        while !state.is_tagged() {
            let Some(byte) = rest.next() else {
                // This is worked out once for each state, so the state's price covers it.
                state = dfa.next_eoi_state(cache, state).map_err(|_| Halt::Work)?;
                break;
            };
            let known = dfa.next_state_untagged(cache, state, byte);
            state = if known.is_unknown() {
                work.spend(self.new_state)?;
                dfa.next_state(cache, state, byte).map_err(|_| Halt::Work)?
            } else {
                known
            };
        }
        work.spend((text.len() - rest.len()) as u64)?;
        Ok(state.is_match())
    }
}
