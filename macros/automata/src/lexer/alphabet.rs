//! Partitions the characters into equivalence classes that no pattern distinguishes, so that `\p{L}` is as cheap as `[a-z]`.

use crate::base::{BitSet, Idx, IndexVec, index_type};
use regex_syntax::hir::{Class, HirKind};

index_type! {
    /// An equivalence class of characters.
    ClassId;
    /// One of the distinct sets of characters in the patterns.
    CharSetId;
}

/// Sorted, inclusive ranges of code points.
pub type CharSet = Vec<(u32, u32)>;

/// The mapping from characters to their classes.
pub struct Alphabet {
    pub class_count: usize,
    /// The first code point of each run of one class. No class has both ASCII and other characters.
    pub runs: Vec<(u32, ClassId)>,
}

impl Alphabet {
    /// Returns the coarsest partition of `0..=last` that refines `sets`, ASCII and the ASCII word characters, and the classes
    /// of each of `sets`.
    pub fn new(sets: &IndexVec<CharSetId, CharSet>, last: u32) -> (Alphabet, IndexVec<CharSetId, Vec<ClassId>>) {
        let built_in = [vec![(0, 0x7f)], vec![(0x30, 0x39), (0x41, 0x5a), (0x5f, 0x5f), (0x61, 0x7a)]];
        let mut starts = Vec::new();
        for set in sets.iter().chain(&built_in) {
            starts = merge_bounds(&starts, set, last);
        }
        // Calls `visit` with each interval between two starts that lies in `set`.
        let for_each_interval = |set: &CharSet, visit: &mut dyn FnMut(usize)| {
            let (starts, mut index) = (starts.as_slice(), 0);
            for &(low, high) in set {
                while index < starts.len() && starts[index] <= high {
                    if starts[index] >= low {
                        visit(index);
                    }
                    index += 1;
                }
            }
        };
        let (mut groups, mut group_count) = (vec![0; starts.len()], 1);
        for set in sets.iter().chain(&built_in) {
            let (mut moved_to, groups) = (vec![0; group_count], groups.as_mut_slice());
            for_each_interval(set, &mut |index| {
                if moved_to[groups[index]] == 0 {
                    moved_to[groups[index]] = group_count;
                    group_count += 1;
                }
                groups[index] = moved_to[groups[index]];
            });
        }
        let (mut numbers, mut class_count) = (vec![None; group_count], 0);
        let mut classes = Vec::with_capacity(groups.len());
        for &group in &groups {
            classes.push(*numbers[group].get_or_insert_with(|| {
                class_count += 1;
                ClassId::new(class_count - 1)
            }));
        }
        let classes_of = |set: &CharSet| {
            let mut members = BitSet::empty(class_count);
            for_each_interval(set, &mut |index| {
                members.insert(classes[index]);
            });
            members.iter().collect::<Vec<_>>()
        };
        let members = sets.iter().map(classes_of).collect();
        let mut runs = starts.iter().copied().zip(classes).collect::<Vec<_>>();
        runs.dedup_by_key(|run| run.1);
        (Alphabet { class_count, runs }, members)
    }

    pub fn class_of(&self, code_point: u32) -> ClassId {
        self.runs[self.runs.partition_point(|run| run.0 <= code_point) - 1].1
    }

    /// The first class of characters beyond ASCII. All earlier classes are ASCII.
    pub fn first_non_ascii(&self) -> ClassId {
        self.class_of(0x80)
    }

    pub fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.class_count).map(ClassId::new)
    }
}

/// The sorted `starts` merged with the code points where `set` begins and ends. Surrogates count as part of what precedes.
fn merge_bounds(starts: &[u32], set: &[(u32, u32)], last: u32) -> Vec<u32> {
    let (mut merged, mut index) = (Vec::with_capacity(starts.len() + 2 * set.len()), 0);
    for &(low, high) in set {
        for bound in [low, if high == 0xd7ff { 0xe000 } else { high + 1 }] {
            let from = index;
            while index < starts.len() && starts[index] < bound {
                index += 1;
            }
            merged.extend_from_slice(&starts[from..index]);
            if bound <= last && !(index < starts.len() && starts[index] == bound) && merged.last() != Some(&bound) {
                merged.push(bound);
            }
        }
    }
    merged.extend_from_slice(&starts[index..]);
    merged
}

/// The code points at which `\w` starts and stops matching.
pub fn word_bounds() -> Vec<u32> {
    match regex_syntax::parse(r"\w").map(regex_syntax::hir::Hir::into_kind) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            class.iter().flat_map(|range| [range.start() as u32, range.end() as u32 + 1]).collect::<Vec<_>>()
        }
        _ => Vec::new(),
    }
}
