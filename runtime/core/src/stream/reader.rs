//! Parses the items of a stream from its buffer, and pauses where the buffer ends.

use super::actions::ItemActions;
use super::buffer::Buffer;
use crate::actions::batch::ActionResult;
use crate::content::Content;
use crate::error::{Error, ErrorKind, Location};
use crate::grammar::Grammar;
use crate::input::{Input, PausedText, PrefixParser, Progress, StreamItem, Text, TextMemos};
use crate::lexer::{OpenEnd, StreamContext, TracingContext, Wait};
use crate::limits::Limit;
use crate::lr::{ItemRequest, Tables, parse_text_directly};
use boxwood_tables::TokenSet;

/// The buffer is compacted only after this many bytes have been consumed.
const MIN_DISCARDED_LEN: usize = 4 << 10;
/// The buffer is compacted when this many bytes have been consumed for each byte that must be moved.
const DISCARDED_PER_MOVED_BYTE: usize = 4;
/// The buffer is always compacted after this many bytes, since a forest has 32-bit offsets.
const MAX_CONSUMED_LEN: usize = 1 << 30;

/// The tables and the index of an entry point whose direct code a stream can run.
type DirectEntry = (&'static Tables, u32);

/// The result of one attempt to parse the current item.
enum Attempt {
    /// The actions of the item have run. It ends at this offset.
    Item(usize),
    /// The lexer needs more input. It continues from its paused position, or else from the start of the item.
    Waiting(Option<Wait>, Option<PausedText>),
    /// Only skipped text remains, and no more input can follow.
    End,
    Failed(Error),
}

/// The state of a stream, apart from its input. Its offsets refer to the buffer.
pub struct Reader<P, C> {
    grammar: &'static Grammar,
    parser: P,
    /// The initial state of this context is the state at `item_start`.
    context: C,
    open_end: OpenEnd,
    pub(super) item_start: usize,
    /// The length of the text that the lexer sees. It grows only when the lexer waits, since that invalidates `memos`.
    visible_len: usize,
    memos: TextMemos,
    /// Present while `parser` and `context` are in the middle of the item.
    paused: Option<PausedText>,
    wait: Option<Wait>,
    error: Option<Error>,
}

impl<P: PrefixParser, C: TracingContext> Reader<P, C> {
    pub(super) fn new(grammar: &'static Grammar, parser: P, context: C) -> Self {
        let (open_end, item_start, visible_len, memos, paused, wait, error) = Default::default();
        Reader { grammar, parser, context, open_end, item_start, visible_len, memos, paused, wait, error }
    }

    /// Discards the consumed input of `buffer` if that is worth the cost, and no offset in the current item is stored.
    #[inline]
    pub(super) fn compact(&mut self, buffer: &mut Buffer) {
        let (consumed_len, rest_len) = (self.item_start, buffer.valid_content().len() - self.item_start);
        let min_len = rest_len.saturating_mul(DISCARDED_PER_MOVED_BYTE).clamp(MIN_DISCARDED_LEN, MAX_CONSUMED_LEN);
        if consumed_len >= min_len && rest_len > 0 && self.paused.is_none() && self.wait.is_none() {
            let len = buffer.discard_before(self.item_start);
            (self.item_start, self.visible_len) = (self.item_start - len, self.visible_len - len);
            self.memos = TextMemos::default();
        }
    }

    /// Abandons the current item and any error, and continues at `offset`.
    pub(super) fn restart_at(&mut self, offset: usize) {
        (self.item_start, self.visible_len) = (offset, offset);
        (self.memos, self.paused, self.wait, self.error) = Default::default();
        self.restore_state();
    }

    /// Returns to the lexer's state at the start of the item.
    fn restore_state(&mut self) {
        if self.open_end.reset() {
            self.context.restart();
        }
    }

    /// Returns whether `buffer` has more than complete skips after the last item.
    pub(super) fn is_pending(&self, buffer: &Buffer) -> bool {
        let content = buffer.valid_content();
        let has_token = self.paused.as_ref().is_some_and(|paused| paused.last_end > self.item_start);
        if has_token || self.error.is_some() || buffer.has_undecoded_bytes() {
            return true;
        }
        // A long skip is not scanned again after each chunk.
        if let (Some(Wait::Scan { cursor, tokens, assertion: None, .. }), Some(_)) = (&self.wait, &self.paused)
            && cursor.at == content.len()
        {
            let lexer = &self.grammar.lexer;
            let is_skip = |token| TokenSet::new(tokens).contains(token) && lexer.skips().contains(token);
            return !lexer.accepted(*cursor).iter().any(is_skip);
        }
        let mut text = Text::new(self.grammar, content, &self.context);
        text.start_item(StreamItem { start: self.item_start, open_end: None, may_pause: false });
        self.paused.iter().for_each(|paused| text.resume(paused));
        text.read_trailing_skips().is_none()
    }

    /// Parses the next item of `buffer`, and runs its actions through `code`.
    pub(super) fn read_item(
        &mut self,
        buffer: &Buffer,
        direct_entry: Option<DirectEntry>,
        mut code: impl FnMut(ItemRequest) -> ActionResult,
    ) -> Option<Result<(), Error>> {
        let (content, max_end) =
            (buffer.valid_content(), self.item_start.saturating_add(self.grammar.limits.item_bytes));
        // One more character may be needed to decide the longest item.
        let available_len = if max_end < content.len() { content.char_end(max_end) } else { content.len() };
        let is_open_at = |len| buffer.is_open() || len < content.len() || len > max_end;
        while self.error.is_none() {
            if self.wait.is_some() || self.visible_len == self.item_start {
                if self.visible_len == available_len && is_open_at(available_len) {
                    if available_len <= max_end {
                        return None;
                    }
                    self.error = Some(self.create_limit_error(buffer));
                    break;
                }
                (self.visible_len, self.memos) = (available_len, TextMemos::default());
                let (lexer, text) = (&self.grammar.lexer, content.part(0..available_len));
                self.wait.take_if(|wait| !is_open_at(available_len) || !wait.persists(lexer, text, &self.context));
                if self.wait.is_some() {
                    continue;
                }
            }
            if let Some(entry) =
                direct_entry.filter(|_| self.paused.is_none() && !self.memos.may_cover(self.item_start))
                && let Some(end) = self.parser.find_end_directly(content.part(0..self.visible_len), self.item_start)
                && end <= max_end
            {
                return Some(
                    self.evaluate_directly(buffer, entry, &mut code)
                        .map(|()| self.item_start = end)
                        .inspect_err(|error| self.error = Some(error.clone())),
                );
            }
            match self.parse_item(buffer, is_open_at(self.visible_len), direct_entry, &mut code) {
                Attempt::Item(end) => {
                    self.item_start = end;
                    if self.open_end.reset() {
                        self.context.commit_state();
                    }
                    return Some(Ok(()));
                }
                Attempt::Waiting(wait, paused) => (self.wait, self.paused) = (wait, paused),
                Attempt::End => {
                    self.restart_at(self.visible_len);
                    self.error = Some(buffer.create_encoding_error()?);
                }
                Attempt::Failed(error) => self.error = Some(error),
            }
        }
        self.error.clone().map(Err)
    }

    /// Runs the actions of the current item, which is known to be complete, on direct code.
    #[inline]
    fn evaluate_directly(
        &self,
        buffer: &Buffer,
        (tables, entry): DirectEntry,
        code: &mut impl FnMut(ItemRequest) -> ActionResult,
    ) -> Result<(), Error> {
        let mut actions = ItemActions::new(code, buffer.origin, self.item_start);
        let mut text = Text::new(self.grammar, buffer.valid_content().part(0..self.visible_len), &self.context);
        text.start_item(StreamItem { start: self.item_start, open_end: None, may_pause: false });
        text.end_at_first_sentence();
        parse_text_directly(tables, entry, text, &mut |request| actions.serve(request))
            .map_err(|error| self.locate_error(error, buffer, actions.has_reached_height))
    }

    /// Starts or resumes the current item.
    #[inline(never)]
    fn parse_item(
        &mut self,
        buffer: &Buffer,
        is_open: bool,
        direct_entry: Option<DirectEntry>,
        code: &mut impl FnMut(ItemRequest) -> ActionResult,
    ) -> Attempt {
        let (content, start) = (buffer.valid_content().part(0..self.visible_len), self.item_start);
        if self.paused.is_none() {
            self.restore_state();
            self.parser.restart(start);
        }
        let open_end = &self.open_end;
        let context = StreamContext { inner: &self.context, open_end, is_open };
        context.run_deferred_updates(content);
        let mut text = Text::new(self.grammar, content, &context).for_lookahead_pass();
        text.start_item(StreamItem { start, open_end: is_open.then_some(open_end), may_pause: true });
        self.paused.take().iter().for_each(|paused| text.resume(paused));

        text.swap_memos(&mut self.memos);
        let mut progress = self.parser.read(&mut text, usize::MAX);
        text.swap_memos(&mut self.memos);
        if open_end.is_state_invalid() {
            return Attempt::Waiting(None, None);
        }
        if let (Ok(Progress::SyntaxError), Some(wait)) = (progress, open_end.take_wait()) {
            match if open_end.has_deferred_updates() { Ok(false) } else { text.is_complete(self.parser.engine()) } {
                Ok(false) => return Attempt::Waiting(Some(wait), Some(text.pause())),
                Ok(true) => {}
                Err(interrupt) => progress = Err(interrupt),
            }
        }
        let mut actions = ItemActions::new(code, buffer.origin, start);
        let result = if !is_open && progress.is_ok() && text.last_end() == start && text.position() == content.len() {
            let mut commands = text.restarted().read_trailing_skips().unwrap_or_default();
            let result = text.run(&mut commands, &mut |batch| actions.run_batch(batch));
            result.map(|()| Attempt::End).map_err(|failure| text.action_error(*failure))
        } else {
            match text.find_longest_sentence(&mut self.parser, progress) {
                Err(error) => return self.handle_error(error, buffer, is_open.then_some(content)),
                Ok(sentence) if sentence.end() - start > self.grammar.limits.item_bytes => {
                    return Attempt::Failed(self.create_limit_error(buffer));
                }
                Ok(sentence) => match direct_entry.filter(|_| !self.parser.can_evaluate()) {
                    Some(entry) => {
                        let result = self.evaluate_directly(buffer, entry, actions.code);
                        return result.map_or_else(Attempt::Failed, |()| Attempt::Item(sentence.end()));
                    }
                    None => text.evaluate_sentence(&mut self.parser, sentence, &mut |batch| actions.run_batch(batch)),
                }
                .map(|()| Attempt::Item(sentence.end())),
            }
        };
        result.unwrap_or_else(|error| Attempt::Failed(self.locate_error(error, buffer, actions.has_reached_height)))
    }

    /// Gives `error` its absolute location, unless it may change when input follows `open_text`.
    #[cold]
    fn handle_error(&self, error: Error, buffer: &Buffer, open_text: Option<Content>) -> Attempt {
        let is_at_end = error.kind() == ErrorKind::UnexpectedEnd;
        if let Some(text) = open_text
            && let Some(wait) = self.open_end.take_wait().or(is_at_end.then_some(Wait::Length(text.len() + 1)))
        {
            return Attempt::Waiting(Some(wait), None);
        }
        let encoding_error = buffer.create_encoding_error().filter(|_| is_at_end);
        Attempt::Failed(encoding_error.unwrap_or_else(|| self.locate_error(error, buffer, false)))
    }

    /// Gives `error` its location in the stream. The span of a failed action, also one that `has_reached_height`, is absolute
    /// already. With `fail_at` it can lie in discarded text, which has no line.
    #[cold]
    fn locate_error(&self, error: Error, buffer: &Buffer, has_reached_height: bool) -> Error {
        let span = error.span();
        if error.kind() != ErrorKind::Action && !has_reached_height {
            return error.with_location(buffer.locate(span.start.max(self.item_start)..span.end.max(self.item_start)));
        }
        let start = span.start.wrapping_sub(buffer.origin);
        let is_in_item = (self.item_start..=self.visible_len).contains(&start);
        let line_column = is_in_item.then(|| buffer.locate(start..start).line_column).flatten();
        error.with_location(Location { span, line_column, last_item: None })
    }

    #[cold]
    fn create_limit_error(&self, buffer: &Buffer) -> Error {
        let token = if let Some(Wait::EndOfInput(token)) = self.wait { Some(token) } else { None };
        Error::limit(Limit::ItemBytes(token), buffer.locate(self.item_start..self.item_start), self.grammar)
    }
}
