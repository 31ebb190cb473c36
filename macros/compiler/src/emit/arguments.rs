//! How the header's arguments reach the actions.
//!
//! Reducers pass each argument by `&mut`. An action then sees it with the declared type: a shared reference is copied,
//! a mutable one is reborrowed, and any other value is taken out of an `Option` and put back afterwards.

use crate::grammar::Grammar;
use crate::rust::{ident, parse_syn, without_parentheses};
use crate::syntax::Argument;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Whether an action receives a header argument by shared reference, by mutable reference or by value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PassingMode {
    Shared,
    Mutable,
    Owned,
}

/// A header argument, with the local variable that holds it in generated code.
pub struct PassedArgument<'g> {
    pub argument: &'g Argument,
    /// The name of the variable that holds the argument in reducers.
    pub slot: Ident,
    passing: PassingMode,
}

pub fn list_passed_arguments<'g>(arguments: &'g [Argument]) -> Vec<PassedArgument<'g>> {
    let pass = |(index, argument)| PassedArgument {
        argument,
        slot: ident(&format!("__x{index}")),
        passing: get_passing_mode(argument),
    };
    arguments.iter().enumerate().map(pass).collect()
}

/// Returns all arguments as parameters of a reducer, each after a comma.
pub fn parameters(grammar: &Grammar) -> TokenStream {
    let parameters = list_passed_arguments(&grammar.header.arguments).into_iter().map(|passed| passed.parameter());
    quote!(#(, #parameters)*)
}

/// Returns all arguments as a reducer passes them on, each after a comma.
pub fn emit_slots(grammar: &Grammar) -> TokenStream {
    let slots = list_passed_arguments(&grammar.header.arguments).into_iter().map(|passed| passed.slot);
    quote!(#(, #slots)*)
}

/// The argument that `#[allocator]` names.
pub fn allocator(grammar: &Grammar) -> Option<PassedArgument<'_>> {
    let index = grammar.options.allocator.as_ref()?.argument_index;
    list_passed_arguments(&grammar.header.arguments).into_iter().nth(index)
}

fn get_passing_mode(argument: &Argument) -> PassingMode {
    // An action may assign to a `mut` argument, even if it is a reference.
    if argument.label.mutable.is_some() {
        return PassingMode::Owned;
    }
    match parse_syn(&argument.ty).as_ref().map(without_parentheses) {
        Ok(syn::Type::Reference(reference)) if reference.mutability.is_some() => PassingMode::Mutable,
        Ok(syn::Type::Reference(_)) => PassingMode::Shared,
        _ => PassingMode::Owned,
    }
}

impl PassedArgument<'_> {
    pub fn is_owned(&self) -> bool {
        self.passing == PassingMode::Owned
    }

    /// Returns the argument as a parameter of a reducer or of an action's function.
    pub fn parameter(&self) -> TokenStream {
        let (slot, ty) = (&self.slot, &self.argument.ty);
        if self.is_owned() { quote!(#slot: &mut __rt::Option<#ty>) } else { quote!(#slot: &mut #ty) }
    }

    /// Returns the statement with which a public function moves the argument into its slot.
    pub fn store(&self) -> TokenStream {
        let (slot, name) = (&self.slot, &self.argument.label.name);
        if self.is_owned() { quote!(let #slot = &mut __rt::Some(#name);) } else { quote!(let #slot = &mut { #name };) }
    }

    /// An expression for a shared reference to the argument, valid between actions.
    pub fn borrow(&self) -> TokenStream {
        let slot = &self.slot;
        if self.is_owned() { quote!(__rt::borrow(#slot)) } else { quote!(&*#slot) }
    }

    /// Returns the statement that binds the argument to its own name before an action.
    pub fn bind(&self) -> TokenStream {
        let (slot, name, mutable) = (&self.slot, &self.argument.label.name, &self.argument.label.mutable);
        let value = match self.passing {
            PassingMode::Shared => quote!(*#slot),
            PassingMode::Mutable => quote!(&mut **#slot),
            PassingMode::Owned => quote!(__rt::take(#slot)),
        };
        // The borrow counts as a use, since the action may need neither the value nor its `mut`.
        quote!(let #mutable #name = #value; _ = &#mutable #name;)
    }

    /// Returns the statement that puts an owned argument back after an action.
    pub fn restore(&self) -> Option<TokenStream> {
        let (slot, name) = (&self.slot, &self.argument.label.name);
        self.is_owned().then(|| quote!(*#slot = __rt::Some(#name);))
    }
}
