//! Formats a set of LCFRS addresses as a regular expression over daughter numbers, by state elimination.

use crate::base::Idx;
use crate::lcfrs::{AddressId, Closure};

/// An expression can be exponential in the number of states. Beyond this many states, or `MAX_LEN` bytes, the shortest
/// addresses are shown instead.
const MAX_STATES: usize = 16;
const MAX_LEN: usize = 60;
const EXAMPLES: usize = 3;

/// An alternation of sequences of factors. An empty alternation matches nothing.
type Regex = Vec<Vec<String>>;

/// Formats the language of the automaton `closure` with the final states `accepting`.
pub fn format_addresses(closure: &Closure, accepting: &[AddressId]) -> String {
    eliminate_states(closure, accepting).unwrap_or_else(|| format_examples(closure, accepting))
}

fn eliminate_states(closure: &Closure, accepting: &[AddressId]) -> Option<String> {
    let end = Some(closure.steps.len()).filter(|&len| len <= MAX_STATES)?;
    let mut paths = vec![vec![Regex::new(); end + 1]; end];
    for (from, steps) in closure.steps.iter().enumerate() {
        steps.iter().for_each(|(daughter, to)| paths[from][to.index()].push(vec![(daughter + 1).to_string()]));
    }
    accepting.iter().for_each(|state| paths[state.index()][end].push(Vec::new()));
    for eliminated in (1..end).rev() {
        let mut outgoing = paths.pop()?;
        let repeated = std::mem::take(&mut outgoing[eliminated]);
        for row in &mut paths {
            let mut start = to_factors(&row[eliminated]);
            if std::mem::take(&mut row[eliminated]).is_empty() {
                continue;
            }
            if !repeated.is_empty() {
                let body = to_factors(&repeated);
                let is_plus = start.ends_with(&body);
                start.truncate(start.len() - if is_plus { body.len() } else { 0 });
                start.push(format_atom(&body) + if is_plus { "+" } else { "*" });
            }
            for (cell, rest) in row.iter_mut().zip(&outgoing).filter(|it| !it.1.is_empty()) {
                cell.push([start.clone(), to_factors(rest)].concat());
                (format_regex(cell).len() <= MAX_LEN).then_some(())?;
            }
        }
    }
    Some(format_regex(&paths[0][end]))
}

fn to_factors(regex: &Regex) -> Vec<String> {
    match &regex[..] {
        [only] => only.clone(),
        _ => vec![format!("({})", format_regex(regex))],
    }
}

fn format_atom(factors: &[String]) -> String {
    match factors {
        [only] if !only.ends_with(['*', '+']) => only.clone(),
        _ => format!("({})", factors.join(" ")),
    }
}

fn format_regex(regex: &Regex) -> String {
    let sequence = |factors: &Vec<String>| if factors.is_empty() { "ε".to_owned() } else { factors.join(" ") };
    regex.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}

/// Formats the shortest address of each of the first `EXAMPLES` accepting states.
fn format_examples(closure: &Closure, accepting: &[AddressId]) -> String {
    let shortest = |&(mut state): &AddressId| {
        let mut path = Vec::new();
        // States are numbered breadth first, so the first step into one lies on a shortest path.
        while let Some((from, daughter)) = closure
            .steps
            .iter()
            .take(state.index())
            .enumerate()
            .find_map(|(from, steps)| steps.iter().find(|step| step.1 == state).map(|step| (from, step.0)))
        {
            path.insert(0, (daughter + 1).to_string());
            state = AddressId::new(from);
        }
        path
    };
    let found = format_regex(&accepting.iter().take(EXAMPLES).map(shortest).collect::<Vec<_>>());
    if accepting == [AddressId(0)] { found } else { found + " | …" }
}
