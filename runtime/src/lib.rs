//! A parser generator in a macro: LR at the speed of hand-written code, or GLL for any context-free grammar, over text
//! or graphs.
//!
//! ```
//! boxwood::grammar! {
//!     mod calc;
//!
//!     skip r"\s+";
//!     token NUM -> f64 = text:r"[0-9]+" { text.parse()? };
//!
//!     precedence { left "+"; left "*"; }
//!
//!     pub expr -> f64
//!         = a:expr "+" b:expr { a + b }
//!         | a:expr "*" b:expr { a * b }
//!         | "(" expr ")"
//!         | NUM;
//! }
//!
//! assert_eq!(calc::expr("2 * (3 + 4)")?, 14.0);
//! # Ok::<(), boxwood::Error>(())
//! ```
//!
//! [`grammar!`] sums up the language. The [`manual`] has the rest, and starts with a [tutorial](manual::tutorial).

#![no_std]
#![warn(missing_docs)]

// Not for doctests: the pages' examples need crates that this one does not have, so the repository's tests run them.
#[cfg(all(doc, not(doctest)))]
boxwood_macros::manual!();

#[doc(inline)]
pub use boxwood_core::{
    Count, Document, Edit, Error, ErrorKind, ExpectedItem, Forest, ForestNode, Graph, Match, Node, Path, PathIndex,
    Reading, SyntaxNode, Tree, ViewChildren, fail_at,
};

/// Lets a grammar build this enum with `=> Variant`, or this struct with `=> Self`.
///
/// The picked items fill named fields by label, and tuple fields in order. A value goes into `Box`, `Rc` and `Arc`, and
/// text into `String`, `Box<str>` and `Cow`, also inside `Option` and `Vec`. Bytes go likewise into `Vec<u8>`, `Box<[u8]>` and
/// `Cow`. An item that is no `Option` goes into `Some`.
///
/// | On a field | Its value |
/// |---|---|
/// | `#[ast(parse)]` | The item's text, through `FromStr`; also inside `Option` and `Vec`. |
/// | `#[ast(with = f)]` | `f(item)?` |
/// | `#[ast(span)]` | The alternative's span. |
/// | `#[ast(default)]` | `Default::default()`, if no item fills it. |
///
/// ```
/// #[derive(Debug, PartialEq, boxwood::Ast)]
/// enum Expr {
///     Add(Box<Expr>, Box<Expr>),
///     Num(#[ast(parse)] i64),
/// }
///
/// boxwood::grammar! {
///     mod sums;
///     precedence { left "+"; }
///     pub expr -> Expr = expr "+" expr => Add | r"[0-9]+" => Num;
/// }
///
/// fn main() {
///     assert_eq!(sums::expr("1+2").unwrap(), Expr::Add(Box::new(Expr::Num(1)), Box::new(Expr::Num(2))));
/// }
/// ```
pub use boxwood_macros::Ast;

/// Turns a grammar into a module of parsing functions. Conflicts and other mistakes are compile errors.
///
/// | Declaration | Meaning |
/// |---|---|
/// | `pub mod name<generics>(arguments);` | The header. Arguments are in scope in every action. |
/// | `skip r"\s+";` | Text to pass over. With none, nothing is skipped. |
/// | `token NAME = r"[a-z]+";` | A named token. A raw string is a pattern, and a plain one a literal. |
/// | `token NUM -> u8 = text:r"[0-9]+" { text.parse()? };` | One with a value. |
/// | `token NAME = ();` | An empty token, such as an inserted semicolon. |
/// | `pattern DIGIT = r"[0-9]";` | A name for use in other patterns, as `(?&DIGIT)`. |
/// | `include path::to::part;` | The declarations of a part, which [`rules!`] has named. |
/// | `name \|= a b;` | More alternatives for an included rule. `#[override]` replaces an included declaration. |
/// | `precedence { left "+" "-"; right "^"; }` | Levels of operators, loosest first. |
/// | `pub name -> Type = a:x "," b:y { … } \| z => Variant \| "(" name ")";` | A rule. `pub` gives it functions. |
/// | `name -> enum Name = …;`, `name -> struct Name = …;` | A rule that declares its type. |
///
/// Items are `x?`, `x*`, `x+`, `x ** sep`, `x ++ sep`, `(a b | c)`, `rule<x>`, `label:x`, `label:@span`, `label:@text`,
/// `label:@start`, `label:@end` and `@error`.
///
/// | On | Attributes |
/// |---|---|
/// | The header | `engine`, `ordered`, `repair`, `lossless`, `visitor`, `ignore_case`, `longest_match`, `state`, `indentation`, `bytes`, `tokens`, `allocator`, `limits`, `codegen`, `deny_ambiguity`, `explain` |
/// | A token | `reserve_keywords`, `no_skip`, `overlap`, `contextual`, `when`, `extend`, `update`, `prefer`, `display` |
/// | A rule | `display`, `spanned`, `inline`, `override` |
/// | An alternative | `prec`, `prefer`, `avoid`, `variant` |
///
/// | A `pub` rule `expr` gives | Under | Which returns |
/// |---|---|---|
/// | `expr(input, arguments…)` | every engine | Its value, or an [`Error`] |
/// | `expr::prefix(input, arguments…)` | all but `lcfrs` and `#[tokens]` | The value and the length of the longest sentence that the input starts with |
/// | `expr::stream()` | the same | A parser for a sequence of such sentences that arrives in chunks |
/// | `expr::tree(input)` | every engine | A [`Tree`] |
/// | `expr::recover(input, arguments…)` | `lr` (the default), `lr0`, `slr`, `lalr`, `lr1`, or `#[repair]` | A value if one is left, and every error |
/// | `expr::document(text)` | `#[lossless]` | A [`Document`] |
/// | `expr::evaluate(&document, arguments…)` | `#[lossless]` with `#[repair]` | What `recover` returns for its text |
/// | `expr::forest(input)` | `gll`, `earley`, `top_down`, `lcfrs` | A [`Forest`] |
/// | `expr::value(&tree, arguments…)` | the same | The value of one tree |
/// | `expr::reachable(&graph, sources)` | `gll` | The pairs of a [`Graph`]'s vertices that a sentence joins |
/// | `expr::index(&graph, sources)` | `gll` | A [`PathIndex`] |
#[macro_export]
macro_rules! grammar {
    // `$crate` goes along so that the expansion finds this crate under any name.
    ($($grammar:tt)*) => { $crate::__private::grammar! { ($crate) $($grammar)* } };
}

/// Names a part of a grammar. In a [`grammar!`] or in another part, `include PATH;` stands for its declarations.
///
/// ```
/// mod common {
///     boxwood::rules! {
///         pub numbers;
///         token NUM -> u32 = text:r"[0-9]+" { text.parse()? };
///         list<X> -> Vec<X> = "[" X ** "," "]";
///     }
/// }
///
/// boxwood::grammar! {
///     mod g;
///     include common::numbers;
///     pub all -> Vec<u32> = list<NUM>;
/// }
///
/// assert_eq!(g::all("[1,2]")?, [1, 2]);
/// # Ok::<(), boxwood::Error>(())
/// ```
///
/// A part may live in another file or crate, and use its includer's rules and arguments. An `include` path, `crate::` and
/// `cfg` mean what they mean where they are written. Other Rust names are the includer's.
#[macro_export]
macro_rules! rules {
    ($($part:tt)*) => { $crate::__private::rules! { ($crate) $($part)* } };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __verbatim {
    ($($tokens:tt)*) => { $($tokens)* };
}

/// The methods that all generated `Stream` types have in common.
#[doc(hidden)]
#[macro_export]
macro_rules! __stream_methods {
    () => {
        /// Adds input. A chunk may end anywhere, also inside a character. After `finish`, input is ignored.
        #[inline]
        pub fn push(&mut self, chunk: &[$crate::__private::u8]) {
            self.0.push(chunk);
        }

        /// Ends the input, so that `next_item` can decide the remaining items.
        #[inline]
        pub fn finish(&mut self) {
            self.0.finish();
        }

        /// Returns whether an item has begun: whether anything but skipped text follows the last item.
        #[inline]
        #[must_use]
        pub fn is_pending(&self) -> $crate::__private::bool {
            self.0.is_pending()
        }

        /// Discards the input after the last item, and any error. The stream then takes input again, even after `finish`.
        #[inline]
        pub fn clear(&mut self) {
            self.0.clear();
        }

        $crate::__with_std! {
            /// Adds the bytes of one read, and returns their number. If that is 0, it calls `finish`.
            ///
            /// # Errors
            ///
            /// If the read fails, unless it is only interrupted.
            #[inline]
            pub fn read_from(
                &mut self,
                reader: &mut (impl $crate::__private::io::Read + ?::core::marker::Sized),
            ) -> $crate::__private::io::Result<$crate::__private::usize> {
                self.0.read_from(reader)
            }
        }
    };
}

/// Expands to its input if this crate has the feature `std`.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($tokens:tt)*) => { $($tokens)* };
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_std {
    ($($tokens:tt)*) => {};
}

/// What generated code needs. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::{__stream_methods as stream_methods, __verbatim as verbatim};
    pub use boxwood_core::__private::*;
    pub use boxwood_macros::{grammar, rules};

    #[diagnostic::on_unimplemented(
        message = "`prefix` and `stream` are not available with `#[tokens]` or `#[engine(lcfrs)]`",
        label = "this grammar parses only whole inputs"
    )]
    pub trait NoPrefix {}

    #[diagnostic::on_unimplemented(
        message = "`evaluate` needs `#[repair]` on the grammar's header",
        label = "only `recover` under `#[repair]` runs actions on a repaired tree"
    )]
    pub trait NoEvaluate {}
}
