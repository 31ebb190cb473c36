//! One function for each action. It holds the user's tokens, so that rustc's errors land on them.

use super::arguments::{PassedArgument, list_passed_arguments};
use super::builders::{self, Builder};
use super::editor::strip_spans;
use super::types::{Ty, Types, fills_field, text_type};
use crate::base::{IndexVec, Map};
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::grammar::{
    Alternative, AlternativeId, Ending, Expr, Label, Marker, Matcher, RuleValue, SkipAction, Symbol, TokenId,
};
use crate::rust::{CodeUsage, generated_block, generated_span, ident, substitute};
use crate::syntax::unraw;
use proc_macro2::{Group, Ident, TokenStream};
use quote::{quote, quote_spanned};
use std::fmt::Write;

/// How a reducer calls the function of an action: first the header arguments, then the picked values.
#[derive(Clone)]
pub struct ActionCall {
    /// The text of the call up to the first value, as in `Self::__a7(__x0, `.
    pub opening: String,
    /// Whether the function returns a `Result` with an `ActionError`.
    pub is_fallible: bool,
    /// Whether the function takes the alternative's span after the values.
    pub takes_span: bool,
}

impl ActionCall {
    /// Returns whether the call needs the span, as an argument or for its error.
    pub fn needs_span(&self) -> bool {
        self.is_fallible || self.takes_span
    }
}

/// The functions generated so far, and the call of each for its alternative or token.
pub struct Actions<'g> {
    arguments: Vec<PassedArgument<'g>>,
    /// Associated functions of the type that holds the stacks, which has the header's generics.
    pub functions: TokenStream,
    count: usize,
    inline: TokenStream,
    pub of_alternative: IndexVec<AlternativeId, Option<ActionCall>>,
    pub of_token: IndexVec<TokenId, Option<ActionCall>>,
}

/// The parts of one action's function.
struct Function<'a> {
    lints: TokenStream,
    parameters: Vec<TokenStream>,
    labels: Vec<&'a Ident>,
    output: Ty,
    /// The names and the control flow that the user's block uses.
    usage: CodeUsage,
    body: TokenStream,
}

/// The instances of a rule with parameters share an alternative's function, if its types are the same in them.
fn instance_key(types: &Types, id: AlternativeId) -> Option<String> {
    let alternative = &types.grammar.alternatives[id];
    let rule = &types.grammar.rules[alternative.rule];
    let RuleValue::Written(_, arguments) = &rule.value else { return None };
    if arguments.is_empty() {
        return None;
    }
    let index = rule.alternatives.iter().position(|&other| other == id)?;
    let mut key =
        format!("{} {index} of {} -> {}", rule.ident, rule.alternatives.len(), types.of_rule(alternative.rule).key);
    for (_, argument) in arguments {
        _ = write!(key, "; {}", types.of(argument).key);
    }
    for item in &alternative.items {
        let is_field = fills_field(item);
        _ = write!(key, "; {} {is_field} {}", item.picked, types.of(&item.expr).key);
    }
    Some(key)
}

impl<'g> Actions<'g> {
    pub fn new(types: &Types<'g>, inline: bool, diagnostics: &mut Diagnostics) -> Self {
        let grammar = types.grammar;
        let mut actions = Actions {
            arguments: list_passed_arguments(&grammar.header.arguments),
            functions: TokenStream::new(),
            count: 0,
            inline: if inline { quote!(#[inline]) } else { quote!() },
            of_alternative: IndexVec::new(),
            of_token: IndexVec::new(),
        };
        actions.of_token = grammar.tokens.ids().map(|token| actions.token(types, token)).collect();
        let mut known = Map::<String, Option<ActionCall>>::default();
        for id in grammar.alternatives.ids() {
            let call = match instance_key(types, id) {
                Some(key) => known.entry(key).or_insert_with(|| actions.alternative(types, id, diagnostics)).clone(),
                None => actions.alternative(types, id, diagnostics),
            };
            actions.of_alternative.push(call);
        }
        actions
    }

    fn token(&mut self, types: &Types, id: TokenId) -> Option<ActionCall> {
        let token = &types.grammar.tokens[id];
        if let Some(action) = &token.skip_action {
            return Some(self.add_skip_action(types, token.rust_attributes.lints.clone(), action));
        }
        let action = token.action.as_ref()?;
        let body = action.body.as_ref()?;
        let (usage, user_block) = (CodeUsage::of(&body.stream()), generated_block(body, body.stream()));
        let text = text_type(types.grammar);
        let (parameter, body) = match (&token.matcher, &types.grammar.options.tokens, &action.label) {
            (Matcher::Rust(pattern), Some(ty), _) => {
                let ty = Ty::written(ty);
                let other = quote!(_ => __rt::panic_on_mismatch());
                (quote!(__token: #ty), quote!(match __token { #pattern => #user_block, #other }))
            }
            (_, _, Some(Label { name, mutable })) => (quote!(#mutable #name: &'input #text), quote!(#user_block)),
            (_, _, None) => (quote!(_: &'input #text), quote!(#user_block)),
        };
        Some(self.add_function(Function {
            lints: token.rust_attributes.lints.clone(),
            parameters: vec![parameter],
            labels: action.label.iter().map(|label| &label.name).collect(),
            output: types.pushed_by(Symbol::Token(id))?.clone(),
            usage,
            body,
        }))
    }

    /// The function takes the skip's text and its span.
    fn add_skip_action(&mut self, types: &Types, lints: TokenStream, action: &SkipAction) -> ActionCall {
        let SkipAction { text_label, span_label, body } = action;
        let parameters = [(text_label, Marker::Text), (span_label, Marker::Span)].map(|(label, marker)| {
            let ty = types.of(&Expr::Marker(marker));
            label.as_ref().map_or(quote!(_: #ty), |Label { name, mutable }| quote!(#mutable #name: #ty))
        });
        let user_block = generated_block(body, body.stream());
        self.add_function(Function {
            lints,
            parameters: parameters.into(),
            labels: text_label.iter().chain(span_label).map(|label| &label.name).collect(),
            output: Ty::unit(),
            usage: CodeUsage::of(&body.stream()),
            body: quote!(#user_block),
        })
    }

    fn alternative(&mut self, types: &Types, id: AlternativeId, diagnostics: &mut Diagnostics) -> Option<ActionCall> {
        if let Some(builder) = builders::builder(types, id) {
            return Some(self.builder(builder));
        }
        let alternative = &types.grammar.alternatives[id];
        match &alternative.ending {
            Ending::Action(body) => Some(self.action(types, alternative, body)),
            Ending::Builder(_) => None,
            Ending::Nothing => {
                let (rule, ty) = (&types.grammar.rules[alternative.rule], types.of_rule(alternative.rule));
                let has_no_value = !alternative.items.iter().any(|item| item.picked);
                if has_no_value && !ty.is_unit() && !ty.is_broken() {
                    let message = format!("this alternative has no value, but the rule `{}` has a type", rule.name);
                    diagnostics.error(
                        Diagnostic::new(alternative.location, message).help("end it with an action, as in `{ value }`"),
                    );
                }
                None
            }
        }
    }

    fn action(&mut self, types: &Types, alternative: &Alternative, body: &Group) -> ActionCall {
        let labelled = || alternative.items.iter().filter_map(|item| Some((item.label.as_ref()?, &item.expr)));
        let parameters = labelled().map(|(Label { name, mutable }, expr)| {
            let ty = types.of(expr);
            quote!(#mutable #name: #ty)
        });
        let labels: Vec<&Ident> = labelled().map(|(label, _)| &label.name).collect();
        // A parameter that is spelled like a type can be used as one.
        let mut type_names = types.parameters(alternative.rule);
        type_names
            .retain(|(name, _)| name.starts_with(char::is_uppercase) && !labels.iter().any(|label| *label == name));
        let user_block = generated_block(body, substitute(body.stream(), &type_names));
        let (rule_lints, own_lints) =
            (&types.grammar.rules[alternative.rule].rust_attributes.lints, &alternative.rust_attributes.lints);
        self.add_function(Function {
            lints: quote!(#rule_lints #own_lints),
            parameters: parameters.collect(),
            labels,
            output: types.of_rule(alternative.rule),
            usage: CodeUsage::of(&body.stream()),
            body: quote!(#user_block),
        })
    }

    fn add_function(&mut self, Function { lints, parameters, labels, output, usage, body }: Function) -> ActionCall {
        // A macro may use an argument whose name is no token here, as `format!("{n:0width$}")` does.
        let is_visible = |passed: &&PassedArgument| {
            let name = &passed.argument.label.name;
            (usage.calls_macro || usage.has_name(name)) && !labels.iter().any(|label| unraw(label) == unraw(name))
        };
        let arguments: Vec<&PassedArgument> = self.arguments.iter().filter(is_visible).collect();
        // A macro may hide a `?` or a `return`.
        let is_fallible = usage.returns_early || usage.calls_macro;
        let (mut result, mut body) = (quote!(#output), body);
        if is_fallible {
            result = quote!(__rt::Result<#output, __rt::ActionError>);
            // The `else` keeps the `return` reachable, for rustc's lint, when the action diverges.
            body = quote! {
                let __value: #output = if true { #body } else { __rt::unreachable_value() };
                return __rt::Ok(__value);
            };
        }
        if arguments.iter().any(|passed| passed.is_owned()) {
            let restores = arguments.iter().map(|passed| passed.restore());
            body = quote!(let __result = __rt::call(|| -> #result { #body }); #(#restores)* __result);
        }
        self.count += 1;
        let (name, inline) = (ident(&format!("__a{}", self.count)), &self.inline);
        let slots: String = arguments.iter().map(|passed| format!("{}, ", passed.slot)).collect();
        let (binds, own) = (arguments.iter().map(|it| it.bind()), arguments.iter().map(|it| it.parameter()));
        self.functions
            .extend(quote!(#lints #inline fn #name(#(#own,)* #(#parameters),*) -> #result { #(#binds)* #body }));
        ActionCall { opening: format!("Self::{name}({slots}"), is_fallible, takes_span: false }
    }

    fn builder(&mut self, Builder { signature, body, is_derived, takes_span, allocator_slot }: Builder) -> ActionCall {
        self.count += 1;
        let name = ident(&format!("__a{}", self.count));
        let function = quote!(#[inline] fn #name #signature { #body });
        if is_derived {
            // Its code lies on the user's variant and labels, for rustc's messages. An editor would show all of it there,
            // unless it is the input of a macro that is never called.
            let signature = strip_spans(signature);
            self.functions.extend(quote! {
                #[cfg(rust_analyzer)] fn #name #signature { loop {} }
                #[cfg(not(rust_analyzer))] __rt::verbatim! { #function }
            });
        } else {
            self.functions.extend(function);
        }
        let slot = allocator_slot.map(|slot| format!("{slot}, ")).unwrap_or_default();
        ActionCall { opening: format!("Self::{name}({slot}"), is_fallible: is_derived, takes_span }
    }

    /// Emits an identity function through which rustc checks that the types `from` and `to` are equal, and returns its
    /// path.
    pub fn emit_coercion(&mut self, from: &Ty, to: &Ty, location: Location) -> String {
        self.count += 1;
        let name = ident(&format!("__a{}", self.count));
        let value = quote_spanned!(generated_span(location.first)=> __value);
        self.functions.extend(quote!(#[inline] fn #name(#value: #from) -> #to { #value }));
        format!("Self::{name}")
    }
}
