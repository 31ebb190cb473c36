//! The standard's cover grammars. `[a, b]` and `(a, b)` are read as expressions, and become a pattern or parameters
//! when `=` or `=>` follows.

use super::ast::*;
use super::early_errors::{Checked, Checks};
use std::alloc::Allocator;

/// The inside of `(…)`, before it is known to be an expression, arguments or parameters.
pub struct List<'a, A: Allocator> {
    pub elements: Vec<Element<'a, A>, A>,
    pub trailing_comma: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Declares names, as a parameter does.
    Binding,
    /// May also hold members, and names in parentheses.
    Assignment,
}

const REST_IS_LAST: &str = "nothing can follow a `...` in a pattern or parameters, not even a comma";

/// `slots` are the optional elements between the commas, so an empty last slot is not a hole.
pub fn build_array<A: Allocator + Copy>(mut slots: Vec<Option<Element<A>>, A>) -> Expression<A> {
    let trailing_comma = slots.pop_if(|last| last.is_none()).is_some();
    let comma_after_spread = trailing_comma && matches!(slots.last(), Some(Some(Element::Spread(_))));
    Expression::Array { elements: slots, comma_after_spread }
}

pub fn to_parenthesized<A: Allocator + Copy>(
    List { mut elements, trailing_comma }: List<'_, A>,
) -> Checked<Expression<'_, A>> {
    if trailing_comma || elements.is_empty() || elements.iter().any(|it| matches!(it, Element::Spread(_))) {
        return Err("these can only be parameters, but no `=>` follows on the same line".into());
    }
    let expression = |(Element::Single(expression) | Element::Spread(expression))| expression;
    let arena = *elements.allocator();
    let inner = match elements.len() {
        1 => expression(elements.remove(0)),
        _ => Expression::Sequence(try_map(elements, |element| Ok(expression(element)))?),
    };
    Ok(Expression::Parenthesized(Box::new_in(inner, arena)))
}

pub fn name_to_parameters<A: Allocator + Copy>(name: Text, arena: A) -> Parameters<A> {
    binding_to_parameters(Binding { target: Pattern::Identifier(name), initializer: None }, arena)
}

pub fn binding_to_parameters<A: Allocator>(binding: Binding<A>, arena: A) -> Parameters<A> {
    let mut bindings = Vec::with_capacity_in(1, arena);
    bindings.push(binding);
    Parameters { bindings, rest: None }
}

/// Applies `convert` to each element of `list`, and collects the results in the same allocator.
fn try_map<T, U, A: Allocator + Copy>(list: Vec<T, A>, mut convert: impl FnMut(T) -> Checked<U>) -> Checked<Vec<U, A>> {
    let mut converted = Vec::with_capacity_in(list.len(), *list.allocator());
    for element in list {
        converted.push(convert(element)?);
    }
    Ok(converted)
}

pub fn to_parameters<'a, A: Allocator + Copy>(
    List { mut elements, trailing_comma }: List<'a, A>,
    checks: &mut Checks,
) -> Checked<Parameters<'a, A>> {
    let (mut rest, arena) = (None, *elements.allocator());
    if let Some(Element::Spread(last)) = elements.pop_if(|it| matches!(it, Element::Spread(_)) && !trailing_comma) {
        rest = Some(Box::new_in(to_pattern(last, Role::Binding, checks, arena)?, arena));
    }
    let bindings = try_map(elements, |it| element_to_binding(it, Role::Binding, checks, arena))?;
    Ok(Parameters { bindings, rest })
}

/// Checks that `target` is valid as the operand of `++` or `+=`.
pub fn check_simple_target<A: Allocator + Copy>(target: Expression<A>) -> Checked<Expression<A>> {
    let mut inner = &target;
    while let Expression::Parenthesized(expression) = inner {
        inner = expression;
    }
    match inner {
        Expression::Identifier(_) | Expression::Member(..) | Expression::Index(..) => Ok(target),
        _ => Err("invalid assignment target".into()),
    }
}

pub fn to_pattern<'a, A: Allocator + Copy>(
    expression: Expression<'a, A>,
    role: Role,
    checks: &mut Checks,
    arena: A,
) -> Checked<Pattern<'a, A>> {
    match expression {
        Expression::Identifier(name) => Ok(Pattern::Identifier(name)),
        Expression::Array { comma_after_spread: true, .. } => Err(REST_IS_LAST.into()),
        Expression::Array { elements, .. } => to_array_pattern(elements, role, checks),
        Expression::Object(properties) => to_object_pattern(properties, role, checks),
        _ if role == Role::Binding => Err(INVALID_PARAMETER.into()),
        other => match check_simple_target(other)? {
            Expression::Parenthesized(inner) => to_pattern(*inner, role, checks, arena),
            member => Ok(Pattern::Member(Box::new_in(member, arena))),
        },
    }
}

const INVALID_PARAMETER: &str = "a parameter is a name or a pattern of names";

fn to_array_pattern<'a, A: Allocator + Copy>(
    mut slots: Vec<Option<Element<'a, A>>, A>,
    role: Role,
    checks: &mut Checks,
) -> Checked<Pattern<'a, A>> {
    let (mut rest, arena) = (None, *slots.allocator());
    if let Some(Some(Element::Spread(last))) = slots.pop_if(|it| matches!(it, Some(Element::Spread(_)))) {
        rest = Some(Box::new_in(to_pattern(last, role, checks, arena)?, arena));
    }
    let elements = try_map(slots, |slot| slot.map(|it| element_to_binding(it, role, checks, arena)).transpose())?;
    Ok(Pattern::Array { elements, rest })
}

fn to_object_pattern<'a, A: Allocator + Copy>(
    literal: Vec<Property<'a, A>, A>,
    role: Role,
    checks: &mut Checks,
) -> Checked<Pattern<'a, A>> {
    let arena = *literal.allocator();
    let (mut properties, mut rest) = (Vec::with_capacity_in(literal.len(), arena), None);
    for property in literal {
        match property {
            _ if rest.is_some() => return Err(REST_IS_LAST.into()),
            Property::Shorthand(name) => properties.push(BindingProperty::Shorthand(name, None)),
            Property::Value(name, value) => {
                properties.push(BindingProperty::Named(name, to_binding(value, role, checks, arena)?))
            }
            Property::Method(_) => return Err("a pattern cannot have a method".into()),
            Property::Initialized(name, value, span) => {
                checks.clear_pattern_only(span);
                properties.push(BindingProperty::Shorthand(name, Some(value)));
            }
            Property::Rest(target, span) => {
                checks.clear_pattern_only(span);
                rest = Some(Box::new_in(to_pattern(check_simple_target(target)?, role, checks, arena)?, arena));
            }
        }
    }
    Ok(Pattern::Object { properties, rest })
}

fn element_to_binding<'a, A: Allocator + Copy>(
    element: Element<'a, A>,
    role: Role,
    checks: &mut Checks,
    arena: A,
) -> Checked<Binding<'a, A>> {
    match element {
        Element::Single(expression) => to_binding(expression, role, checks, arena),
        Element::Spread(_) => Err(REST_IS_LAST.into()),
    }
}

fn to_binding<'a, A: Allocator + Copy>(
    expression: Expression<'a, A>,
    role: Role,
    checks: &mut Checks,
    arena: A,
) -> Checked<Binding<'a, A>> {
    match expression {
        Expression::Assign(target, _) if role == Role::Binding && has_member(&target) => Err(INVALID_PARAMETER.into()),
        Expression::Assign(target, value) => Ok(Binding { target: *target, initializer: Some(*value) }),
        other => Ok(Binding { target: to_pattern(other, role, checks, arena)?, initializer: None }),
    }
}

fn has_member<A: Allocator + Copy>(pattern: &Pattern<A>) -> bool {
    let in_property = |it: &BindingProperty<A>| matches!(it, BindingProperty::Named(_, it) if has_member(&it.target));
    match pattern {
        Pattern::Identifier(_) => false,
        Pattern::Member(_) => true,
        Pattern::Array { elements, rest } => {
            elements.iter().flatten().any(|it| has_member(&it.target)) || rest.as_deref().is_some_and(has_member)
        }
        Pattern::Object { properties, rest } => {
            properties.iter().any(in_property) || rest.as_deref().is_some_and(has_member)
        }
    }
}
