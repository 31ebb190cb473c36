//! Resolves the references among the lexical rules of a source grammar. A pattern cannot refer to itself, so recursion
//! is unrolled to a fixed depth.

use super::pattern::Pattern;
use std::collections::{HashMap, HashSet};

/// The number of levels to which a recursive rule is unrolled, if the lexer's limits allow it.
pub const MAX_RECURSION_DEPTH: usize = 4;
/// Bounds the length of a chain of references, as Boxwood does.
const MAX_CHAIN_LENGTH: usize = 200;
/// Bounds the rules that are expanded for one token, since unrolling is exponential.
const MAX_EXPANSION_COUNT: usize = 1000;

#[derive(Default)]
pub struct ReferenceResolver {
    max_depth: usize,
    /// The pattern of each rule that is not recursive, with its TODOs.
    resolved: HashMap<String, (Pattern, Vec<String>)>,
    /// The rules that are being expanded, each with the length of `todos` at its start.
    stack: Vec<(String, usize)>,
    /// The rules that are recursive, or use one that is.
    unrolled: HashSet<String>,
    expansion_count: usize,
    /// The TODOs of the token that is being converted.
    pub todos: Vec<String>,
}

impl ReferenceResolver {
    /// `max_depth` is the number of levels to which a recursive rule is unrolled.
    pub fn new(max_depth: usize) -> ReferenceResolver {
        ReferenceResolver { max_depth, ..ReferenceResolver::default() }
    }

    pub fn has_unrolled_rule(&self) -> bool {
        !self.unrolled.is_empty()
    }

    /// Returns the pattern of the rule `name`, if that is known. Otherwise the caller must convert the rule, and pass
    /// the result to [`ReferenceResolver::exit_rule`].
    pub fn enter_rule(&mut self, name: &str) -> Option<Pattern> {
        if let Some((pattern, todos)) = self.resolved.get(name) {
            self.todos.extend_from_slice(todos);
            return Some(pattern.clone());
        }
        self.expansion_count = if self.stack.is_empty() { 0 } else { self.expansion_count + 1 };
        let depth = self.stack.iter().filter(|(open, _)| open == name).count();
        let is_recursive = depth > 0 || self.unrolled.contains(name);
        let todo = if depth >= self.max_depth {
            format!("`{name}` is recursive, and nests here only {depth} deep. Use `#[extend]` for more.")
        } else if self.stack.len() >= MAX_CHAIN_LENGTH || is_recursive && self.expansion_count > MAX_EXPANSION_COUNT {
            format!("`{}` is too large for a pattern, so this matches only a part of it.", self.stack[0].0)
        } else {
            self.stack.push((name.to_owned(), self.todos.len()));
            return None;
        };
        self.unrolled.extend(self.stack.iter().map(|(open, _)| open.clone()));
        self.todos.push(todo);
        Some(Pattern::NEVER)
    }

    /// Ends the innermost rule, and returns what stands for it in other patterns.
    pub fn exit_rule(&mut self, pattern: Pattern, output_name: String, ignores_case: bool) -> Pattern {
        let (name, todo_count) = self.stack.pop().expect("a rule was entered");
        if self.unrolled.contains(&name) {
            return pattern;
        }
        let mut todos = self.todos[todo_count..].to_vec();
        todos.sort();
        todos.dedup();
        let reference = pattern.into_named(output_name, ignores_case);
        self.resolved.insert(name, (reference.clone(), todos));
        reference
    }
}
