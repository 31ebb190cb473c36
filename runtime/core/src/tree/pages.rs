//! The storage of a tree: the events of the log, in pages, indexed by the depth of the parser's symbol stack.
//!
//! The *depth* of an event is the number of symbols on the stack after it. Depths alone give the tree's structure:
//!
//! ```text
//! event    NUM   sum   "+"   NUM   sum
//! depth     1     1     2     3     1
//! ```
//!
//! The parent of an event at depth `d` is the next event whose depth is at most `d`. Its child number `k` is the last
//! earlier event whose depth is at most `d + k`. Both are searches in a [`RangeMin`], as in Navarro and Sadakane's
//! succinct trees (2014), so no step recurses or depends on the length of a list.
//!
//! The *key* of an event is twice its depth, plus one if the event extends a list. One search can then pass over all
//! the extensions of a list, which have the same depth.
//!
//! A `Tree` has one page. A `Document` has many, which its clones share. Depths and offsets in a page are relative, so
//! an edit replaces some pages and only moves the others.

use super::links::{Links, build_links};
use super::range_min::RangeMin;
use crate::log::{Event, EventKind, Trivia};
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::lr::LrTables;
use boxwood_tables::tree::NodeRole;
use core::ops::Range;
use core::panic::RefUnwindSafe;
use smallvec::SmallVec;
use spin::Once;

/// A document's page with more events than this gets an index of its `Tail` events.
const MAX_SCANNED_EVENTS: usize = 1_024;

/// A non-empty run of events, with the trivia before each of its tokens.
pub struct Page {
    /// A `Vec`, because shrinking the log of a large `Tree` keeps the allocator from reusing its memory.
    events: Vec<Event>,
    /// The keys of `events`, relative to the depth before the first.
    keys: RangeMin,
    /// 1 for each `Tail` event and 0 for any other. Present only in a long page of a document.
    tail_flags: Option<Box<RangeMin>>,
    links: Once<Box<[Links]>>,
    trivia: Box<[Trivia]>,
    /// The offset at which the page started when it was parsed. The offsets in `events` and `trivia` are of that time.
    origin: u32,
}

// `links` is written once, with a value that the other fields determine.
impl RefUnwindSafe for Page {}

impl Page {
    /// Indexes the events of an LR parse that start at the offset `origin`.
    pub fn from_log(tables: &LrTables, events: Vec<Event>, origin: usize) -> Page {
        let (key_steps, mut key) = (tables.key_steps, 0);
        let keys = RangeMin::new(events.iter().map(|event| {
            key = (key & !1) + key_steps.get(event.shape_index()).cast_signed();
            key
        }));
        Page { events, keys, tail_flags: None, links: Once::new(), trivia: Box::default(), origin: origin as u32 }
    }

    /// Indexes `events`, given the depth of each.
    pub fn from_depths(events: Vec<Event>, depths: &[i32]) -> Page {
        let keys = RangeMin::new(depths.iter().map(|depth| 2 * depth));
        Page { events, keys, tail_flags: None, links: Once::new(), trivia: Box::default(), origin: 0 }
    }

    /// Adds what only a document needs: `trivia`, and the index for steps from a child to its parent.
    pub fn with_trivia(mut self, tables: &LrTables, trivia: &[Trivia]) -> Page {
        let tail_flags = self.events.iter().map(|&event| i32::from(is_tail(tables, event)));
        self.tail_flags = (self.events.len() > MAX_SCANNED_EVENTS).then(|| Box::new(RangeMin::new(tail_flags)));
        self.trivia = trivia.into();
        self
    }

    /// Makes the last event of a tree's only page the parent of all symbols on the stack.
    pub fn close_root(&mut self) {
        let len = self.events.len();
        let keys = (0..len).map(|index| if index + 1 == len { 2 } else { self.keys.get(index) });
        self.keys = RangeMin::new(keys);
    }

    /// Returns the number of symbols that the event at `index` pops.
    #[inline(always)]
    fn child_count(&self, index: usize) -> i32 {
        index.checked_sub(1).map_or(0, |before| self.keys.get(before) >> 1) - (self.keys.get(index) >> 1) + 1
    }

    #[cold]
    fn initialize_links(&self, tables: Option<&LrTables>) -> &[Links] {
        let events = self.events.iter().enumerate().map(|(index, &event)| (event, self.child_count(index) as usize));
        self.links.call_once(|| build_links(tables, events, &self.trivia))
    }

    /// Returns by how much the page changes the depth.
    pub fn depth_change(&self) -> i32 {
        self.keys.get(self.events.len() - 1) >> 1
    }
}

fn is_tail(tables: &LrTables, event: Event) -> bool {
    matches!(event.kind(), EventKind::Reduction(production) if tables.node_shape(production).role == NodeRole::Tail)
}

/// A page at its current position in a tree.
#[derive(Clone)]
struct PageEntry {
    page: Arc<Page>,
    /// The offset at which the page starts.
    start: u32,
    /// The depth before the page's first event.
    depth: i32,
    /// A copy of `page.keys.min()`, so that indexing the pages does not load them.
    min_key: i32,
}

impl PageEntry {
    /// Converts an offset of `page` to one of the current text.
    #[inline(always)]
    fn translate(&self, offset: u32) -> usize {
        (offset - self.page.origin + self.start) as usize
    }
}

/// The position of an event, or of trivia: its page in the high half, and its index there in the low half. A later
/// position is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(u64);

impl Address {
    #[inline(always)]
    pub fn new(page: usize, index: usize) -> Address {
        Address((page as u64) << 32 | index as u64)
    }

    #[inline(always)]
    pub fn page(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as u32 as usize
    }

    /// Returns the position `index` in the same page.
    #[inline(always)]
    pub fn with_index(self, index: usize) -> Address {
        Address::new(self.page(), index)
    }
}

/// The pages of one tree, in order.
#[derive(Clone, Default)]
pub struct Pages {
    /// In a `Vec`, clippy would see the interior mutability of a page's links, and warn of a tree node as a map key.
    entries: SmallVec<PageEntry, 0>,
    /// The least key of each page. Empty if there is only one page.
    min_keys: RangeMin,
}

impl Pages {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Replaces the pages in `old` by `new`, whose origins are current offsets, and moves later pages by `shift` bytes.
    pub fn splice(&mut self, old: Range<usize>, new: impl IntoIterator<Item = Page>, shift: isize) {
        let (mut depth, later_count) = (self.depth_before_page(old.start), self.len() - old.end);
        let new = new.into_iter().map(|page| {
            let (start, min_key, page_depth) = (page.origin, page.keys.min(), depth);
            depth += page.depth_change();
            PageEntry { page: Arc::new(page), start, depth: page_depth, min_key }
        });
        self.entries.splice(old, new);
        let first_later = self.len() - later_count;
        let later = &mut self.entries[first_later..];
        let depth_shift = later.first().map_or(0, |first| depth - first.depth);
        for entry in later {
            entry.start = entry.start.wrapping_add_signed(shift as i32);
            entry.depth += depth_shift;
        }
        self.min_keys = match self.len() {
            1 => RangeMin::default(),
            _ => RangeMin::new(self.entries.iter().map(|entry| entry.min_key + 2 * entry.depth)),
        };
    }

    #[inline(always)]
    fn entry(&self, address: Address) -> &PageEntry {
        &self.entries[address.page()]
    }

    /// Returns the offset at which `page` starts.
    #[inline]
    pub fn page_start(&self, page: usize) -> usize {
        self.entries[page].start as usize
    }

    /// Returns the number of events in `page`.
    pub fn event_count(&self, page: usize) -> usize {
        self.entries[page].page.events.len()
    }

    /// Returns the depth before the first event of `page`, or 0 if there is no such page.
    pub fn depth_before_page(&self, page: usize) -> i32 {
        self.entries.get(page).map_or(0, |entry| entry.depth)
    }

    /// Returns the last page that starts at or before `offset`.
    pub fn find_page(&self, offset: usize) -> usize {
        self.entries.partition_point(|entry| entry.start as usize <= offset).saturating_sub(1)
    }

    /// Returns the last event, which is the root.
    pub fn last(&self) -> Address {
        Address::new(self.len() - 1, self.event_count(self.len() - 1) - 1)
    }

    #[inline(always)]
    pub fn kind(&self, address: Address) -> EventKind {
        self.entry(address).page.events[address.index()].kind()
    }

    /// Returns the event before `address`.
    pub fn previous(&self, address: Address) -> Option<Address> {
        if let Some(index) = address.index().checked_sub(1) {
            return Some(address.with_index(index));
        }
        let page = address.page().checked_sub(1)?;
        Some(Address::new(page, self.event_count(page) - 1))
    }

    /// Returns the start of an event, or `None` if that lies in an earlier page and so is not stored.
    #[inline(always)]
    pub fn stored_start(&self, address: Address) -> Option<usize> {
        let entry = self.entry(address);
        let start = entry.page.events[address.index()].start;
        if start >= entry.page.origin { Some(entry.translate(start)) } else { None }
    }

    #[inline(always)]
    pub fn end(&self, address: Address) -> usize {
        let entry = self.entry(address);
        entry.translate(entry.page.events[address.index()].end)
    }

    #[inline(always)]
    pub fn has_text(&self, address: Address) -> bool {
        let event = self.entry(address).page.events[address.index()];
        event.start < event.end
    }

    /// Returns the span of an event. An empty one sits at the end of the previous token.
    #[inline(always)]
    pub fn span(&self, address: Address) -> Range<usize> {
        let end = self.end(address);
        match self.stored_start(address) {
            Some(start) => start..end,
            None => self.find_start(address)..end,
        }
    }

    /// Returns the start of the first token with text in the subtree of `address`.
    #[cold]
    fn find_start(&self, address: Address) -> usize {
        let before = self.find_previous(address, 2 * self.depth(address) - 1);
        self.find_token_start(before.map_or(0, |before| self.end(before))).unwrap_or(0)
    }

    /// Returns the events of `page` that start in an earlier page, or span more than `len` bytes.
    pub fn iter_longer_than(&self, page: usize, len: u32) -> impl Iterator<Item = Address> {
        let Page { events, origin, .. } = &*self.entries[page].page;
        let long = events.iter().enumerate().filter(move |(_, it)| it.start < *origin || it.end - it.start > len);
        long.map(move |(index, _)| Address::new(page, index))
    }

    #[inline(always)]
    pub fn depth(&self, address: Address) -> i32 {
        let entry = self.entry(address);
        entry.depth + (entry.page.keys.get(address.index()) >> 1)
    }

    /// Returns the number of symbols that the event pops.
    #[inline(always)]
    pub fn child_count(&self, address: Address) -> i32 {
        self.entry(address).page.child_count(address.index())
    }

    /// Returns the links of each event in the page of `address`.
    #[inline(always)]
    pub fn links(&self, tables: Option<&LrTables>, address: Address) -> &[Links] {
        let page = &self.entry(address).page;
        page.links.get().map_or_else(|| page.initialize_links(tables), |links| links)
    }

    /// Returns the first event after `address` whose key is at most `key`.
    #[inline(always)]
    pub fn find_next(&self, address: Address, key: i32) -> Option<Address> {
        let entry = self.entry(address);
        match entry.page.keys.find_next(address.index() + 1, key - 2 * entry.depth) {
            Some(index) => Some(address.with_index(index)),
            None => self.find_in_later_page(address.page(), key),
        }
    }

    #[cold]
    fn find_in_later_page(&self, page: usize, key: i32) -> Option<Address> {
        let page = self.min_keys.find_next(page + 1, key)?;
        let entry = &self.entries[page];
        Some(Address::new(page, entry.page.keys.find_next(0, key - 2 * entry.depth)?))
    }

    /// Returns the last event before `address` whose key is at most `key`.
    #[inline(always)]
    pub fn find_previous(&self, address: Address, key: i32) -> Option<Address> {
        let entry = self.entry(address);
        match entry.page.keys.find_previous(address.index(), key - 2 * entry.depth) {
            Some(index) => Some(address.with_index(index)),
            None => self.find_in_earlier_page(address.page(), key),
        }
    }

    #[cold]
    fn find_in_earlier_page(&self, page: usize, key: i32) -> Option<Address> {
        let page = self.min_keys.find_previous(page, key)?;
        let entry = &self.entries[page];
        Some(Address::new(page, entry.page.keys.find_previous(usize::MAX, key - 2 * entry.depth)?))
    }

    /// Returns the nearest event after or before the `Tail` event at `address` that is no `Tail`. The tails of one
    /// alternative are reduced on one lookahead, so they lie in one page with its head.
    pub fn skip_tails(&self, tables: &LrTables, address: Address, is_forward: bool) -> Option<Address> {
        let (Page { events, tail_flags, .. }, index) = (&*self.entry(address).page, address.index());
        let is_other = |index: &usize| !is_tail(tables, events[*index]);
        let found = match (tail_flags, is_forward) {
            (Some(flags), true) => flags.find_next(index, 0),
            (Some(flags), false) => flags.find_previous(index, 0),
            (None, true) => (index..events.len()).find(is_other),
            (None, false) => (0..index).rfind(is_other),
        };
        Some(address.with_index(found?))
    }

    /// Returns all events as one log, with the offsets of the current text.
    pub fn collect_events(&self) -> Vec<Event> {
        let mut events = Vec::with_capacity(self.entries.iter().map(|entry| entry.page.events.len()).sum());
        // The spans of the symbols on the parser's stack.
        let mut spans = Vec::<Range<u32>>::new();
        for entry in &self.entries {
            for (index, &(mut event)) in entry.page.events.iter().enumerate() {
                let kept_count = (entry.depth + (entry.page.keys.get(index) >> 1) - 1) as usize;
                event.start = match event.start < entry.page.origin {
                    true => spans[kept_count..].iter().find(|child| !child.is_empty()).map_or(0, |child| child.start),
                    false => entry.translate(event.start) as u32,
                };
                event.end = entry.translate(event.end) as u32;
                spans.truncate(kept_count);
                spans.push(event.start..event.end);
                events.push(event);
            }
        }
        events
    }

    /// Returns all trivia in order, with the offsets of the current text.
    pub fn iter_trivia(&self) -> impl Iterator<Item = Trivia> {
        let pages = self.entries.iter().enumerate();
        pages.flat_map(move |(page, it)| {
            (0..it.page.trivia.len()).map(move |index| self.trivia(Address::new(page, index)))
        })
    }

    /// Returns the first token that ends after `offset`.
    pub fn find_token(&self, offset: usize) -> Option<Address> {
        self.find_token_in(self.find_page(offset), offset)
    }

    /// Returns the first token that ends after `offset`, which lies in `page`.
    pub fn find_token_in(&self, page: usize, offset: usize) -> Option<Address> {
        let entry = &self.entries[page];
        let index = entry.page.events.partition_point(|event| entry.translate(event.end) <= offset);
        (index < entry.page.events.len()).then_some(Address::new(page, index))
    }

    /// Returns the end of the last token that ends at or before `offset`, or 0.
    pub fn find_last_end(&self, offset: usize) -> usize {
        let before = self.find_token(offset).map_or(Some(self.last()), |token| self.previous(token));
        before.map_or(0, |before| self.end(before))
    }

    /// Returns the start of the first token that ends after `offset`.
    pub fn find_token_start(&self, offset: usize) -> Option<usize> {
        self.stored_start(self.find_token(offset)?)
    }

    /// Returns the trivia that has the byte at `offset`, which must lie in no token. The search starts in `page`.
    pub fn find_trivia(&self, offset: usize, page: usize) -> Address {
        let is_in_page = self.page_start(page) <= offset
            && self.entries.get(page + 1).is_none_or(|next| offset < next.start as usize);
        let page = if is_in_page { page } else { self.find_page(offset) };
        let entry = &self.entries[page];
        Address::new(page, entry.page.trivia.partition_point(|trivia| entry.translate(trivia.start) <= offset) - 1)
    }

    /// Like [`Pages::find_trivia`], but needs no search if the trivia is at `guess`.
    #[inline(always)]
    pub fn find_trivia_from(&self, offset: usize, guess: Address) -> Address {
        let entry = self.entry(guess);
        let is_hit = entry.page.trivia.get(guess.index()).is_some_and(|it| entry.translate(it.start) == offset);
        if is_hit { guess } else { self.find_trivia(offset, guess.page()) }
    }

    /// Returns the trivia at `address`, with offsets in the current text.
    #[inline(always)]
    pub fn trivia(&self, address: Address) -> Trivia {
        let entry = self.entry(address);
        let Trivia { token, start, end } = entry.page.trivia[address.index()];
        Trivia { token, start: entry.translate(start) as u32, end: entry.translate(end) as u32 }
    }
}
