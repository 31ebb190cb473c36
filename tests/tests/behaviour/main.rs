//! What users see, through the macro.

/// Compiles one grammar, with its tests, in a module for each engine in brackets.
///
/// `direct` and `table` are the default engine with each code generator. The plain function of `gll` runs LR tables
/// where it can, so it is `earley` that always reaches the actions through a forest.
macro_rules! each_engine {
    (grammar! $($rest:tt)*) => { each_engine!([direct table gll earley] grammar! $($rest)*); };
    ([$($engine:ident)+] grammar! $grammar:tt $($tests:item)*) => { each_engine!(@all [$($engine)+] $grammar { $($tests)* }); };
    (@all [$($engine:ident)+] $grammar:tt $tests:tt) => { $(each_engine!(@choose $engine $grammar $tests);)+ };
    (@choose direct $($rest:tt)*) => { each_engine!(@one direct [codegen(direct)] $($rest)*); };
    (@choose table $($rest:tt)*) => { each_engine!(@one table [codegen(table)] $($rest)*); };
    (@choose $engine:ident $($rest:tt)*) => { each_engine!(@one $engine [engine($engine)] $($rest)*); };
    (@one $name:ident $attribute:tt { $($grammar:tt)* } { $($tests:item)* }) => {
        mod $name {
            #[allow(unused_imports)]
            use super::*;
            boxwood::grammar! { #$attribute $($grammar)* }
            $($tests)*
        }
    };
}

mod actions;
mod architecture;
mod assertions;
mod builders;
mod bytes;
mod cases;
mod choice;
mod competition;
mod conditions;
mod declared_types;
mod default_height;
mod documents;
mod empty_tokens;
mod explain;
mod findings;
mod forests;
mod graphs;
mod height;
mod incremental_hooks;
mod indentation;
mod indexed;
mod inline;
mod inside_macro;
mod lcfrs;
mod lcfrs_limits;
mod lexer_state;
mod lexing;
mod lints;
mod messages;
mod miette;
mod overlap;
mod overrides;
mod own_lexer;
mod parameters;
mod parts;
mod porting;
mod positions;
mod prefix;
mod recovery;
mod repair;
mod rewriting;
mod skip_actions;
mod stream;
mod textbook;
mod token_attributes;
mod trace;
mod truncation;
mod typed_views;
mod visitors;
