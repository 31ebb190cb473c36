//! Lists a document's errors, and checks their edits by parsing the edited text where its parse can differ.

use super::parse::{DocumentParse, Language};
use super::stack::iter_frames;
use crate::error::{Error, LineCounter};
use crate::input::Text;
use crate::repair::{Divergence, ambiguity_error, compare_tokens, finish_errors};
use crate::tree::Address;
use alloc::vec::Vec;

impl DocumentParse {
    /// Returns the errors of `text`, which is the text of this parse.
    pub fn list_errors(&self, text: &str) -> Vec<Error> {
        let (Language { tables, entry, .. }, lines) = (self.language, &mut LineCounter::default());
        let mut errors: Vec<Error> = self.repaired.iter().map(|it| it.error().moved(it.shift, text, lines)).collect();
        errors.extend(self.fatal_error.as_ref().map(|error| error.moved(0, text, lines)));
        if errors.is_empty() {
            let context = self.initial_state.new_context();
            let mut input = Text::new(tables.grammar, text, &*context);
            let is_found = self.segments.iter().any(|segment| segment.is_ambiguous);
            return Vec::from_iter(ambiguity_error(tables, entry, &mut input, is_found));
        }
        finish_errors(tables.grammar, &mut errors, text, |edited, repaired| {
            self.find_divergence(text, edited, repaired)
        });
        errors
    }

    /// Compares the tokens of `edited`, which is `text` with the edits of the errors `repaired`, with those of this parse.
    fn find_divergence(&self, text: &str, edited: &str, repaired: &[Error]) -> Option<Divergence> {
        // `stack` is that at the start of the segment `index`. The edits of the first `passed` errors move it by `shift`.
        let (mut index, mut stack, mut passed, mut shift) = (0, self.build_stack(0), 0, 0);
        let stateless = self.initial_state.new_context();
        while passed < repaired.len() {
            let first = self.repaired.get(passed).map_or(0, |it| self.find_first_dependent(it.start().last_end));
            while index < first && self.survives_later_edits(index, &*stateless, edited, shift) {
                self.segments[index].apply_to(&mut stack);
                index += 1;
            }
            let (context, offset) =
                (self.build_context(text, index), self.segment_start(index).wrapping_add_signed(shift));
            let (mut reader, first_error) = (self.build_reader(edited, offset, &stack, &*context), passed);
            // Each reader copies the stack. To amortise that, it reads at least one byte for each frame.
            let (pages, min_end) = (&self.tree.pages, offset + stack.len());
            let addresses = (index..pages.len())
                .flat_map(|page| (0..pages.event_count(page)).map(move |at| Address::new(page, at)));
            let expected =
                &mut addresses.map(|it| (pages.kind(it), pages.stored_start(it).unwrap_or(0)..pages.end(it)));
            loop {
                if index + 1 == self.segments.len() {
                    return compare_tokens(&mut reader, usize::MAX, expected).err();
                }
                self.segments[index].apply_to(&mut stack);
                index += 1;
                let before = self.count_repairs_before(self.segment_start(index)).min(repaired.len());
                shift += repaired[passed..before].iter().map(count_added_bytes).sum::<isize>();
                passed = before;
                let offset = self.segment_start(index).wrapping_add_signed(shift);
                match compare_tokens(&mut reader, offset, expected) {
                    Ok(true) => {}
                    outcome => return outcome.err(),
                }
                if passed > first_error
                    && offset >= min_end
                    && reader.text.last_end() == offset
                    && reader.is_plain()
                    && reader.parser.stack.len + 1 == stack.len()
                    && iter_frames(&reader, 0).rev().eq(stack.iter().rev().copied())
                    && self.state_copy(index).is_some_and(|copy| context.is_in(&**copy))
                {
                    break;
                }
            }
        }
        None
    }
}

/// Returns by how many bytes the edits of `error` lengthen the text.
fn count_added_bytes(error: &Error) -> isize {
    error.repair().iter().map(|edit| edit.text().len() as isize - edit.span().len() as isize).sum()
}
