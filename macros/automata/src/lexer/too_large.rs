//! Reports a lexer that exceeds its size limits, with the cause: one token, or many together.

use super::nfa::{AssertionId, Nfa};
use super::subsets::Subset;
use crate::base::{IndexVec, Set};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Matcher, TokenId};

/// How many of the newest subsets are examined. They show which tokens are still adding states.
const SAMPLE_LEN: usize = 500;

/// A token's share is its number of NFA states.
pub fn diagnose_nfa(grammar: &Grammar, nfa: &Nfa) -> Diagnostic {
    let mut shares = IndexVec::filled(0, grammar.tokens.len());
    for (_, token) in nfa.states.iter() {
        shares[*token] += 1;
    }
    report_cause(grammar, &shares)
}

/// A token's share is the number of different parts that it has in the subsets.
pub fn diagnose_dfa(grammar: &Grammar, nfa: &Nfa, subsets: &[Subset]) -> Diagnostic {
    let (mut shares, mut seen) = (IndexVec::filled(0, grammar.tokens.len()), Set::default());
    for subset in subsets.iter().rev().take(SAMPLE_LEN) {
        for part in subset.members.chunk_by(|&a, &b| nfa.states[a].1 == nfa.states[b].1) {
            if seen.insert(part) {
                shares[nfa.states[part[0]].1] += 1;
            }
        }
    }
    report_cause(grammar, &shares)
}

pub fn diagnose_assertion(grammar: &Grammar, nfa: &Nfa, assertion: AssertionId) -> Diagnostic {
    let token = &grammar.tokens[nfa.states[nfa.assertions[assertion].1].1];
    Diagnostic::new(token.location, format!("the lookahead of the token `{}` is too large", token.name))
        .help("examine less text, without large counted repetitions")
}

/// Names the token with the largest share, if that is at least a tenth of the total.
fn report_cause(grammar: &Grammar, shares: &IndexVec<TokenId, usize>) -> Diagnostic {
    let is_literal = |id: TokenId| matches!(grammar.tokens[id].matcher, Matcher::Literal(..));
    let (mut largest, mut total, mut literal_share) = (TokenId::END, 0, 0);
    for (id, &share) in shares.enumerate() {
        if share > shares[largest] {
            largest = id;
        }
        total += share;
        if is_literal(id) {
            literal_share += share;
        }
    }
    if shares[largest] * 10 < total {
        let (kind, help) = if literal_share * 2 > total {
            ("literals", "write one literal a word, as in `\"order\" \"by\"`, so that phrases share their words")
        } else {
            ("patterns", "use fewer and looser patterns, and tell their texts apart in an action")
        };
        let message = format!("the {kind} of this grammar are too many: together they make the lexer too large");
        return Diagnostic::new(grammar.header.name.span(), message).help(help);
    }
    let token = &grammar.tokens[largest];
    if is_literal(largest) {
        return Diagnostic::new(token.location, "this literal is too long for the lexer")
            .help("match it with a short pattern, and compare the text in an action");
    }
    Diagnostic::new(token.location, format!("the token `{}` makes the lexer too large", token.name))
        .help("match less exactly, without large counted repetitions, and check the rest in an action")
}
