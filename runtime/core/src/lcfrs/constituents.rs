//! The clauses that the parser has suspended or reduced, each stored once.
//!
//! A *constituent* is a nonterminal with the spans of its first components, possibly all of them. A *clause instance* is one
//! derivation of a constituent: a clause, with a *slot* for the constituent that each daughter has reached. Slots replace the
//! paper's addresses at run time: a daughter's later component matches only if its constituent extends the one in the slot.

use super::tables::Tables;
use super::token_count::TokenCount;
use crate::hash::{Map, hash_of};
use alloc::vec::Vec;
use boxwood_tables::lcfrs::{LcfrsSymbolId, Segment, SegmentId};
use boxwood_tables::{NONE, TokenId, index_type};
use core::ops::Range;
use hashbrown::HashTable;

index_type! {
    ConstituentId;
    InstanceId;
    /// An offset in the input, in tokens.
    TokenPosition;
}

impl ConstituentId {
    pub const NONE: ConstituentId = ConstituentId(NONE);
}

/// The components that a clause has recognised so far.
#[derive(Clone, Copy)]
pub struct Constituent {
    /// The same constituent without its last component.
    pub predecessor: ConstituentId,
    /// The number of tokens of the last component.
    pub len: u32,
    /// The number of tokens of all components, including those still to come. `None` until `compute_total_lengths`.
    total_len: Option<TokenCount>,
    last_instance: InstanceId,
    is_resumed: bool,
}

/// One derivation of a constituent: a clause with its daughters.
#[derive(Clone, Copy)]
pub struct ClauseInstance {
    /// The last segment that the instance has completed.
    pub segment: SegmentId,
    pub constituent: ConstituentId,
    first_slot: u32,
    /// The previous instance of the same constituent.
    sibling: InstanceId,
}

/// Selects resumed instances by their next segment, and by the constituent in the slot of its `first_resumed` daughter.
/// `ConstituentId::NONE` stands for any.
type QueueKey = (SegmentId, ConstituentId);

/// The arenas of constituents and clause instances.
#[derive(Default)]
pub struct Constituents {
    constituents: Vec<Constituent>,
    instances: Vec<ClauseInstance>,
    slots: Vec<ConstituentId>,
    /// The resumed instances, in the order of their positions, and sorted within each.
    queued: Vec<(QueueKey, InstanceId)>,
    /// For each position, the index of its first entry in `queued`.
    queue_starts: Vec<u32>,

    /// The constituents and instances of this round. None that ends at another position can equal them.
    new_constituents: Map<(LcfrsSymbolId, ConstituentId, u32), ConstituentId>,
    new_instances: HashTable<(u64, InstanceId)>,
    resumed: Vec<ConstituentId>,
}

/// The lengths of those arenas before a round.
#[derive(Clone, Copy)]
pub struct ConstituentsCheckpoint {
    constituents: usize,
    instances: usize,
    slots: usize,
}

/// Whether a hash table should be replaced instead of cleared. Clearing takes time proportional to the capacity, so one
/// large round would slow down all later ones.
pub fn is_oversized(capacity: usize, len: usize) -> bool {
    capacity > 8 * len + 64
}

impl Constituents {
    pub fn start_round(&mut self) {
        if is_oversized(self.new_instances.capacity(), self.new_instances.len()) {
            (self.new_constituents, self.new_instances) = Default::default();
        }
        self.new_constituents.clear();
        self.new_instances.clear();
    }

    /// The number of nodes that this counts as, for the `nodes` limit.
    pub fn size(&self) -> usize {
        self.constituents.len() + self.instances.len() + self.slots.len() / 4 + self.queued.len()
    }

    pub fn constituent_count(&self) -> usize {
        self.constituents.len()
    }

    pub fn get(&self, constituent: ConstituentId) -> Constituent {
        self.constituents[constituent.index()]
    }

    /// Returns the constituent that ends at this round's position with a component of `len` tokens.
    pub fn find(&self, symbol: LcfrsSymbolId, predecessor: ConstituentId, len: u32) -> Option<ConstituentId> {
        self.new_constituents.get(&(symbol, predecessor, len)).copied()
    }

    pub fn find_or_add(&mut self, symbol: LcfrsSymbolId, predecessor: ConstituentId, len: u32) -> ConstituentId {
        *self.new_constituents.entry((symbol, predecessor, len)).or_insert_with(|| {
            self.constituents.push(Constituent {
                predecessor,
                len,
                total_len: None,
                last_instance: InstanceId(NONE),
                is_resumed: false,
            });
            ConstituentId(self.constituents.len() as u32 - 1)
        })
    }

    /// Adds an instance to `constituent`, unless it has an equal one.
    pub fn add_instance(&mut self, constituent: ConstituentId, segment: SegmentId, slots: &[ConstituentId]) {
        let hash = hash_of((constituent, segment, slots));
        let is_same = |&(_, existing): &(u64, InstanceId)| {
            let existing = self.instances[existing.index()];
            (existing.constituent, existing.segment) == (constituent, segment)
                && self.slots(existing).starts_with(slots)
        };
        if self.new_instances.find(hash, is_same).is_none() {
            let id = InstanceId(self.instances.len() as u32);
            self.new_instances.insert_unique(hash, (hash, id), |entry| entry.0);
            let sibling = core::mem::replace(&mut self.constituents[constituent.index()].last_instance, id);
            self.instances.push(ClauseInstance { segment, constituent, first_slot: self.slots.len() as u32, sibling });
            self.slots.extend_from_slice(slots);
        }
    }

    pub fn instances(&self, constituent: ConstituentId) -> impl Iterator<Item = ClauseInstance> {
        let index = |id: InstanceId| self.instances.get(id.index()).copied();
        core::iter::successors(index(self.get(constituent).last_instance), move |instance| index(instance.sibling))
    }

    /// Returns a slice that starts with the slots of `instance`.
    pub fn slots(&self, instance: ClauseInstance) -> &[ConstituentId] {
        &self.slots[instance.first_slot as usize..]
    }

    /// Returns the number of tokens of an instance with `slots`, leaving out those of the daughter `except`.
    pub fn length_of(
        &self,
        tables: &Tables,
        segment: &Segment,
        slots: &[ConstituentId],
        except: Option<usize>,
    ) -> TokenCount {
        let daughters = tables.list(segment.daughter_lengths).iter().zip(slots).enumerate();
        daughters.filter(|&(index, _)| Some(index) != except).fold(
            TokenCount::of(Some(segment.token_count)),
            |sum, (_, (fixed, slot))| {
                sum + self
                    .constituents
                    .get(slot.index())
                    .and_then(|constituent| constituent.total_len)
                    .unwrap_or(TokenCount::of(fixed))
            },
        )
    }

    /// Computes `total_len` for the constituents since `checkpoint`, and returns the number of repeated steps. An
    /// instance follows the first instance of each daughter, so another pass is needed only if a later instance makes a
    /// length vary.
    pub fn compute_total_lengths(&mut self, tables: &Tables, checkpoint: ConstituentsCheckpoint) -> usize {
        let first_instance = checkpoint.instances;
        let (mut steps, mut has_changed) = (0, true);
        while core::mem::take(&mut has_changed) {
            for &instance in &self.instances[first_instance..] {
                let existing = self.get(instance.constituent).total_len;
                if existing != Some(TokenCount::VARYING) {
                    let total_len =
                        self.length_of(tables, &tables.segment(instance.segment), self.slots(instance), None);
                    has_changed |= existing.is_some_and(|existing| existing != total_len);
                    self.constituents[instance.constituent.index()].total_len =
                        Some(total_len.join(existing.unwrap_or(total_len)));
                }
            }
            steps += usize::from(has_changed) * (self.instances.len() - first_instance);
        }
        steps
    }

    /// Records that the next component of `constituent` may start at this position.
    pub fn resume(&mut self, constituent: ConstituentId) {
        if !core::mem::replace(&mut self.constituents[constituent.index()].is_resumed, true) {
            self.resumed.push(constituent);
        }
    }

    /// Queues the instances of the resumed constituents, and of the daughters that those start with. This must end a
    /// round, when every constituent has all its instances. Returns the number of steps, and whether any instance
    /// starts with `token` or with a first component that can start with it.
    pub fn queue_resumed(&mut self, tables: &Tables, token: TokenId) -> (usize, bool) {
        let (first, mut next, mut steps, mut predicts) = (self.queued.len(), 0, 0, false);
        while let Some(&constituent) = self.resumed.get(next) {
            next += 1;
            let mut sibling = self.get(constituent).last_instance;
            while let Some(&instance) = self.instances.get(sibling.index()) {
                let (id, following) = (sibling, SegmentId(instance.segment.0 + 1));
                (sibling, steps) = (instance.sibling, steps + 1);
                let segment = tables.segment(following);
                if !tables.has(segment.first, token) {
                    continue;
                }
                let first_resumed = segment
                    .first_resumed
                    .and_then(|index| tables.segment_symbol(&segment, index).daughter)
                    .map(|daughter| self.slots(instance)[daughter]);
                self.queued.extend(first_resumed.map(|first_resumed| ((following, first_resumed), id)));
                predicts |= segment.first_resumed != Some(0);
                match (segment.first_resumed, first_resumed) {
                    (Some(0), Some(first_resumed)) => self.resume(first_resumed),
                    _ => self.queued.push(((following, ConstituentId::NONE), id)),
                }
            }
        }
        self.resumed.drain(..).for_each(|constituent| self.constituents[constituent.index()].is_resumed = false);
        self.queued[first..].sort_unstable();
        self.queue_starts.push(first as u32);
        (steps, predicts)
    }

    /// Returns the indices, for `queued_instance`, of the instances with `key` that were resumed at `position`.
    pub fn find_queue(&self, position: TokenPosition, key: QueueKey) -> Range<usize> {
        let first = self.queue_starts[position.index()] as usize;
        let end = self.queue_starts.get(position.index() + 1).map_or(self.queued.len(), |&end| end as usize);
        let start = first + self.queued[first..end].partition_point(|entry| entry.0 < key);
        start..start + self.queued[start..end].iter().take_while(|entry| entry.0 == key).count()
    }

    pub fn queued_instance(&self, queue_index: usize) -> ClauseInstance {
        self.instances[self.queued[queue_index].1.index()]
    }

    pub fn checkpoint(&self) -> ConstituentsCheckpoint {
        ConstituentsCheckpoint {
            constituents: self.constituents.len(),
            instances: self.instances.len(),
            slots: self.slots.len(),
        }
    }

    /// Undoes the last round.
    pub fn truncate(&mut self, ConstituentsCheckpoint { constituents, instances, slots }: ConstituentsCheckpoint) {
        self.constituents.truncate(constituents);
        self.instances.truncate(instances);
        self.slots.truncate(slots);
        self.queued.truncate(self.queue_starts.pop().unwrap_or_default() as usize);
    }
}
