//! The early errors that this parser reports.

use super::ast::*;
use super::context::{after_let, is_reserved};
use boxwood::fail_at;
use std::alloc::Allocator;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

pub type Checked<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The constructs that are errors only in some contexts. Actions run bottom-up, so each construct is recorded until the
/// action of its context checks it.
#[derive(Default)]
pub struct Checks {
    /// The span and the description of each construct that strict code forbids, by start offset.
    sloppy: BTreeMap<usize, (Range<usize>, &'static str)>,
    /// The same for each construct that is valid only in a pattern, and is not yet known to be in one.
    uncovered: BTreeMap<usize, (Range<usize>, &'static str)>,
}

impl Checks {
    pub fn record_sloppy_only(&mut self, span: Range<usize>, description: &'static str) {
        self.sloppy.insert(span.start, (span, description));
    }

    pub fn check_strict_code(&self, span: Range<usize>) -> Checked {
        match self.sloppy.range(span).next() {
            Some((_, (span, description))) => {
                Err(fail_at(span.clone(), format!("strict code cannot have {description}")))
            }
            None => Ok(()),
        }
    }

    /// A `"use strict"` also holds for the parameters and directives before it.
    pub fn check_directives<A: Allocator>(&self, body: &[Statement<A>], span: Range<usize>) -> Checked {
        for statement in body {
            match statement {
                Statement::Expression(Expression::String(Cow::Borrowed("use strict"))) => {
                    return self.check_strict_code(span);
                }
                Statement::Expression(Expression::String(_)) => {}
                _ => break,
            }
        }
        Ok(())
    }

    pub fn record_pattern_only(&mut self, span: Range<usize>, description: &'static str) {
        self.uncovered.insert(span.start, (span, description));
    }

    pub fn clear_pattern_only(&mut self, span: Range<usize>) {
        self.uncovered.remove(&span.start);
    }

    pub fn check_program_end(&self) -> Checked {
        match self.uncovered.values().next() {
            Some((span, description)) => Err(fail_at(span.clone(), format!("only a pattern can have {description}"))),
            None => Ok(()),
        }
    }

    pub fn check_identifier<'a>(&mut self, name: Text<'a>, span: Range<usize>) -> Checked<Text<'a>> {
        if matches!(name, Cow::Owned(_)) && is_reserved(&name) {
            return Err(format!("`{name}` is a reserved word, even with escapes").into());
        }
        if let "implements" | "interface" | "let" | "package" | "private" | "protected" | "public" | "static"
        | "yield" = &*name
        {
            self.record_sloppy_only(span, "this word as a name");
        }
        Ok(name)
    }

    pub fn build_function<'a, A: Allocator>(
        &self,
        kind: FunctionKind,
        parameters: Parameters<'a, A>,
        body: Vec<Statement<'a, A>, A>,
        span: Range<usize>,
    ) -> Checked<Function<'a, A>> {
        self.check_directives(&body, span)?;
        Ok(Function { kind, name: None, parameters, body })
    }

    pub fn build_arrow<'a, A: Allocator>(
        &self,
        arrow: Arrow<'a, A>,
        span: Range<usize>,
        arena: A,
    ) -> Checked<Expression<'a, A>> {
        if let ArrowBody::Block(body) = &arrow.body {
            self.check_directives(body, span)?;
        }
        Ok(Expression::Arrow(Box::new_in(arrow, arena)))
    }

    /// The body of an `if` or a label, which in sloppy code may be a plain function.
    pub fn check_clause<'a, A: Allocator>(
        &mut self,
        body: Statement<'a, A>,
        text: &str,
        span: Range<usize>,
    ) -> Checked<Statement<'a, A>> {
        if matches!(&body, Statement::Function(function) if function.kind == FunctionKind::Plain) {
            self.record_sloppy_only(span.start..span.start + "function".len(), "a function here");
            return Ok(body);
        }
        check_substatement(body, text)
    }
}

/// The body of a loop or a `with`.
pub fn check_substatement<'a, A: Allocator>(body: Statement<'a, A>, text: &str) -> Checked<Statement<'a, A>> {
    let starts_as_declaration = after_let(text).is_some_and(|rest| rest.starts_with('['));
    if starts_as_declaration || matches!(body, Statement::Function(_) | Statement::Class(_)) {
        return Err("a declaration needs a block around it here".into());
    }
    Ok(body)
}

pub fn check_constants<A: Allocator>(variables: Variables<A>) -> Checked<Variables<A>> {
    if variables.kind == VariableKind::Const && variables.bindings.iter().any(|it| it.initializer.is_none()) {
        return Err("a constant needs a value".into());
    }
    Ok(variables)
}
