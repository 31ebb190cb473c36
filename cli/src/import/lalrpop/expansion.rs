//! Expands the two features of LALRPOP that generate nonterminals: precedence levels, and macros with conditions.

use super::syntax::{Nonterminal, Production, Term};
use crate::failure::Failure;
use crate::import::source_file::SourceFile;
use std::collections::{BTreeSet, HashMap};

/// Bounds the instances of macros, since a macro can pass ever larger arguments to itself.
const MAX_INSTANCE_COUNT: usize = 4000;
const MAX_ARGUMENT_SIZE: usize = 256;

/// Returns the value in an attribute such as `precedence(level = "1")`.
fn find_attribute_value<'a>(production: &'a Production, name: &str) -> Option<&'a str> {
    production.attributes.iter().find(|attribute| attribute.starts_with(name))?.split('"').nth(1)
}

/// Splits a nonterminal with `#[precedence]` into one for each level, as LALRPOP does. The loosest keeps the name.
pub fn expand_levels(nonterminal: Nonterminal) -> Vec<Nonterminal> {
    let (mut level, mut side) = (0, "all");
    let mut annotated = Vec::new();
    for production in &nonterminal.alternatives {
        if let Some(value) = find_attribute_value(production, "precedence").and_then(|it| it.parse::<u32>().ok()) {
            (level, side) = (value, "all");
        }
        side = find_attribute_value(production, "assoc").unwrap_or(side);
        annotated.push((level, side, production));
    }
    let levels: BTreeSet<u32> = annotated.iter().map(|&(level, ..)| level).collect();
    if levels.len() < 2 {
        return vec![nonterminal];
    }

    let operand = Term::Name(nonterminal.name.clone());
    let mut tiers: Vec<Nonterminal> = Vec::new();
    for &level in &levels {
        let is_loosest = levels.last() == Some(&level);
        let name = if is_loosest { nonterminal.name.clone() } else { format!("{} {level}", nonterminal.name) };
        let tighter = tiers.last().map(|tier| Term::Name(tier.name.clone()));
        let mut alternatives = Vec::new();
        for &(_, side, production) in annotated.iter().filter(|it| it.0 == level) {
            let mut production = production.clone();
            let operand_count =
                production.terms.iter().flat_map(Term::list_descendants).filter(|it| **it == operand).count();
            let mut index = 0;
            let mut replace_operand = |term: &mut Term| {
                if *term == operand {
                    index += 1;
                    let is_recursive =
                        side == "all" || side == "left" && index == 1 || side == "right" && index == operand_count;
                    *term = tighter.clone().filter(|_| !is_recursive).unwrap_or_else(|| Term::Name(name.clone()));
                }
            };
            production.terms.iter_mut().for_each(|term| term.visit_mut(&mut replace_operand));
            alternatives.push(production);
        }
        alternatives.extend(tighter.map(|term| Production { terms: vec![term], ..Production::default() }));
        let (is_public, span) =
            if is_loosest { (nonterminal.is_public, nonterminal.span.clone()) } else { (false, 0..0) };
        tiers.push(Nonterminal { span, name, is_public, alternatives, ..nonterminal.clone() });
    }
    tiers.into_iter().rev().collect()
}

/// Replaces each macro that has a condition, or uses one that has, with a plain nonterminal for each list of arguments.
pub fn expand_conditions(mut nonterminals: Vec<Nonterminal>, file: &SourceFile) -> Result<Vec<Nonterminal>, Failure> {
    let mut templates: HashMap<String, Nonterminal> = HashMap::new();
    loop {
        let is_conditional = |production: &Production| {
            let mut terms = production.terms.iter().flat_map(Term::list_descendants);
            production.condition.is_some()
                || terms.any(|term| matches!(term, Term::Macro(name, _) if templates.contains_key(name)))
        };
        let is_template =
            |it: &mut Nonterminal| !it.parameters.is_empty() && it.alternatives.iter().any(is_conditional);
        let found: Vec<Nonterminal> = nonterminals.extract_if(.., is_template).collect();
        if found.is_empty() {
            break;
        }
        templates.extend(found.into_iter().map(|template| (template.name.clone(), template)));
    }

    let mut instance_names: HashMap<Term, String> = HashMap::new();
    let mut index = 0;
    while let Some(nonterminal) = nonterminals.get_mut(index) {
        let mut requests = Vec::new();
        let mut replace_use = |term: &mut Term| {
            if let Term::Macro(name, arguments) = &*term
                && let Some(template) = templates.get(name)
            {
                let instance_count = instance_names.len();
                let instance_name = instance_names.entry(term.clone()).or_insert_with(|| {
                    let instance_name = format_instance_name(name, arguments, instance_count);
                    requests.push((template, instance_name.clone(), arguments.clone()));
                    instance_name
                });
                *term = Term::Name(instance_name.clone());
            }
        };
        nonterminal
            .alternatives
            .iter_mut()
            .flat_map(|it| &mut it.terms)
            .for_each(|term| term.visit_mut(&mut replace_use));
        for (template, name, arguments) in requests {
            let create_error = |message| file.create_error(template.span.clone(), message);
            let argument_size = arguments.iter().flat_map(Term::list_descendants).count();
            if instance_names.len() > MAX_INSTANCE_COUNT || argument_size > MAX_ARGUMENT_SIZE {
                return Err(create_error(format!("the macro `{}` expands without end", template.name)));
            }
            nonterminals.push(instantiate(template, name, arguments).map_err(create_error)?);
        }
        index += 1;
    }
    nonterminals.sort_by_cached_key({
        // An instance takes the position of its macro, and a tier stays after the nonterminal that it is a part of.
        let mut offset = 0;
        move |it: &Nonterminal| {
            offset = if it.span.is_empty() { offset } else { it.span.start };
            offset
        }
    });
    Ok(nonterminals)
}

/// Returns a distinct name, whose words are those of the macro and its plain arguments. `index` is encoded in
/// spaces, which the output's name does not keep.
fn format_instance_name(name: &str, arguments: &[Term], index: usize) -> String {
    let words = arguments
        .iter()
        .filter_map(|it| if let Term::Name(word) | Term::Literal(word) = it { Some(word.trim()) } else { None });
    let stem: String = [name.trim()].into_iter().chain(words).collect::<Vec<_>>().join(" ").chars().take(80).collect();
    format!("{stem} {:index$}", "")
}

fn instantiate(template: &Nonterminal, name: String, arguments: Vec<Term>) -> Result<Nonterminal, String> {
    let arguments: Vec<(String, Term)> = template.parameters.iter().cloned().zip(arguments).collect();
    let find_argument = |name: &str| arguments.iter().find(|(parameter, _)| parameter == name).map(|(_, term)| term);
    let mut alternatives = Vec::new();
    for mut production in template.alternatives.clone() {
        if let Some((parameter, operator, text)) = production.condition.take() {
            let Some(Term::Literal(argument)) = find_argument(&parameter) else {
                return Err(format!("the condition on `{parameter}` needs a string as the argument"));
            };
            let is_match = match operator.ends_with('~') {
                true => regex::Regex::new(&text).map_err(|error| error.to_string())?.is_match(argument),
                false => *argument == text,
            };
            if is_match == operator.starts_with('!') {
                continue;
            }
        }
        let mut substitute = |term: &mut Term| {
            if let Term::Name(name) = term
                && let Some(argument) = find_argument(name)
            {
                *term = argument.clone();
            }
        };
        production.terms.iter_mut().for_each(|term| term.visit_mut(&mut substitute));
        alternatives.push(production);
    }
    Ok(Nonterminal { name, parameters: Vec::new(), arguments, alternatives, ..template.clone() })
}
