//! A keyed hash of every subtree, which agrees with `==`.
//!
//! Without it, a diff would compare a deep value again at each level above the change.

use alloc::vec::Vec;
use core::hash::Hasher;

use siphasher::sip::SipHasher13;

use super::{try_collect, try_push};
use crate::error::ErrorKind;
use crate::tree::{Kind, Value};

/// The fingerprints of the two values of a diff.
pub(super) struct Fingerprints {
    pub(super) old: Side,
    pub(super) new: Side,
}

impl Fingerprints {
    pub(super) fn new(old: Value<'_>, new: Value<'_>) -> Result<Self, ErrorKind> {
        let [a, b] = crate::tree::secret(&[0]);
        let hasher = SipHasher13::new_with_keys(a, b);
        Ok(Self { old: Side::new(old, hasher)?, new: Side::new(new, hasher)? })
    }

    /// Exact: a match of fingerprints is confirmed.
    pub(super) fn equal(&self, old: Value<'_>, new: Value<'_>) -> Result<bool, ErrorKind> {
        let alike = !old.resolved().node.is_container() || self.old.of(old) == self.new.of(new);
        Ok(alike && old.try_eq(new)?)
    }
}

pub(super) struct Side {
    hasher: SipHasher13,
    /// The slot and fingerprint of each container, in order of slot. The slots of a small value
    /// can lie far apart, so a table of them all would cost as much as the document.
    containers: Vec<(u32, u64)>,
}

impl Side {
    fn new(top: Value<'_>, hasher: SipHasher13) -> Result<Self, ErrorKind> {
        let (store, top) = (top.store, top.resolved());
        // Parents come before their children here.
        let mut order = Vec::new();
        try_push(&mut order, top.slot())?;
        let mut next = 0;
        while let Some(value) = order.get(next).map(|&slot| Value::new(store, slot)) {
            let children = value.elements().chain(value.members().map(|(_, child)| child));
            for child in children.map(Value::resolved).filter(|child| child.node.is_container()) {
                try_push(&mut order, child.slot())?;
            }
            next += 1;
        }
        let mut containers = try_collect(order.iter().map(|&slot| (slot, 0)))?;
        containers.sort_unstable();
        containers.dedup();
        let mut side = Self { hasher, containers };

        let mut keys = Vec::new();
        for value in order.into_iter().rev().map(|slot| Value::new(store, slot)) {
            let mut hasher = hasher;
            store.hash_alone(value.node, &mut hasher);
            value.elements().for_each(|element| hasher.write_u64(side.of(element)));
            if value.kind() == Kind::Object {
                store.sort_keys_into(value.node, false, &mut keys)?;
                for key in keys.drain(..).map(|key| store.node(key)) {
                    store.hash_alone(key, &mut hasher);
                    hasher.write_u64(side.of(Value::new(store, key.next)));
                }
            }
            let rank = side.rank(value);
            side.containers[rank].1 = hasher.finish();
        }
        Ok(side)
    }

    fn rank(&self, container: Value<'_>) -> usize {
        let slot = container.slot();
        self.containers.partition_point(|other| other.0 < slot)
    }

    pub(super) fn of(&self, value: Value<'_>) -> u64 {
        let value = value.resolved();
        if value.node.is_container() {
            return self.containers[self.rank(value)].1;
        }
        let mut hasher = self.hasher;
        value.store.hash_alone(value.node, &mut hasher);
        hasher.finish()
    }
}
