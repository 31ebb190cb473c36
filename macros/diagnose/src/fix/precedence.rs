//! Proposes the precedence levels and `#[prec]` attributes that resolve a cause's conflicts.

use super::convention::OperatorRank;
use crate::base::{Idx, IndexVec, Set};
use crate::causes::{Conflict, ConflictCause, map_to_originals};
use crate::fix::juxtaposition::Juxtaposition;
use crate::grammar::{AlternativeId, Grammar, Level, LevelId, Matcher, TokenId};
use crate::lr::{Automaton, Bnf, NonterminalKind, Production, Sym};

/// A complete `precedence` block, with existing and new levels.
pub struct PrecedenceBlock {
    pub lines: Vec<LevelLine>,
    /// The alternatives that need `#[prec]`, with the name to write in it.
    pub prec_attributes: Vec<(AlternativeId, String)>,
    /// Whether one of those alternatives has its operators in another rule, as in `expr op expr`.
    pub has_operator_rule: bool,
}

/// One level of the proposed `precedence` block.
pub struct LevelLine {
    pub level: Level,
    /// The level's id in the original grammar, or `None` if it is new.
    pub old: Option<LevelId>,
    pub is_changed: bool,
    rank: Option<OperatorRank>,
}

impl PrecedenceBlock {
    /// Returns `None` if `cause` has a reduce/reduce conflict, which precedence never resolves.
    pub fn propose(grammar: &Grammar, automaton: &Automaton, cause: &ConflictCause) -> Option<PrecedenceBlock> {
        if cause.conflicts.iter().any(|conflict| conflict.competitor.is_some()) {
            return None;
        }
        let mut assignment = RankAssignment {
            grammar,
            ranks: IndexVec::filled(None, grammar.tokens.len()),
            prec_attributes: Vec::new(),
        };
        let bnf = &automaton.bnf;
        for conflict in &cause.conflicts {
            assignment.rank_next_token(automaton, conflict);
        }
        let (operators, originals) = (assignment.ranks.clone(), map_to_originals(grammar));
        let (mut seen, mut followers) = (Set::default(), Vec::new());
        for conflict in &cause.conflicts {
            let production = &bnf.productions[conflict.reduction];
            if production.level.is_none() && seen.insert(conflict.reduction) {
                assignment.rank_production(bnf, production, originals[production.role.alternative()?], &operators);
            }
            followers.push((conflict.token, production));
        }
        // A token that is no operator, such as "else", gets the rank of the alternative that would be reduced before
        // it.
        for (token, production) in followers {
            let alternative = originals[production.role.alternative()?];
            let prec = assignment.prec_attributes.iter().find(|prec| prec.0 == alternative).map(|prec| prec.1);
            assignment.ranks[token].get_or_insert(prec.unwrap_or(OperatorRank::OPEN));
        }
        assignment.ranks[TokenId::ERROR].is_none().then(|| assignment.build_block(cause))
    }

    /// Returns `grammar` with this block and its `#[prec]` attributes.
    pub fn apply(&self, grammar: &Grammar) -> Grammar {
        let mut changed = grammar.clone();
        changed.levels = self.lines.iter().map(|line| line.level.clone()).collect();
        let moved = |old: Option<LevelId>| self.lines.iter().position(|line| old.is_some() && line.old == old);
        let listing =
            |name: &String| self.lines.iter().position(|line| line.is_changed && line.level.members.contains(name));
        for token in changed.tokens.iter_mut().filter(|token| !token.is_skip) {
            token.level = moved(token.level).or_else(|| listing(&token.name)).map(LevelId::new);
        }
        for (alternative, &original) in changed.alternatives.iter_mut().zip(map_to_originals(grammar).iter()) {
            let prec = self.prec_attributes.iter().find(|prec| prec.0 == original);
            alternative.level =
                prec.map_or_else(|| moved(alternative.level), |prec| listing(&prec.1)).map(LevelId::new);
        }
        changed
    }
}

/// The conventional ranks chosen so far, for tokens and for the alternatives that need `#[prec]`.
struct RankAssignment<'a> {
    grammar: &'a Grammar,
    ranks: IndexVec<TokenId, Option<OperatorRank>>,
    prec_attributes: Vec<(AlternativeId, OperatorRank)>,
}

impl RankAssignment<'_> {
    fn find_conventional_rank(&self, token: TokenId) -> Option<OperatorRank> {
        let token = &self.grammar.tokens[token];
        OperatorRank::of(if let Matcher::Literal(text, _) = &token.matcher { text } else { &token.name })
    }

    /// Ranks the lookahead of `conflict` if it is an operator, or if it starts a juxtaposed operand.
    fn rank_next_token(&mut self, automaton: &Automaton, conflict: &Conflict) {
        let (bnf, token) = (&automaton.bnf, conflict.token);
        for item in conflict.competing_items(automaton, conflict.state) {
            if let ([Sym::Nonterminal(_), .., last], 1) = (&bnf.production_of(item).rhs[..], bnf.dot(item)) {
                let is_postfix = matches!(last, Sym::Token(_));
                let rank = if is_postfix {
                    OperatorRank::POSTFIX
                } else {
                    self.find_conventional_rank(token).unwrap_or(OperatorRank::INFIX)
                };
                self.ranks[token].get_or_insert(rank);
            }
        }
        let ends_in_operand = matches!(bnf.productions[conflict.reduction].rhs[..], [.., Sym::Nonterminal(_)]);
        if ends_in_operand && self.ranks[token].is_none() {
            let mut after_operand = automaton.core(conflict.state).kernel.iter().filter(|&&item| bnf.dot(item) == 1);
            let juxtaposition = after_operand.find_map(|&item| Juxtaposition::at(bnf, bnf.production_of(item), token));
            self.ranks[token] = juxtaposition.map(OperatorRank::of_juxtaposition);
        }
    }

    /// Returns the rank of `token`, the last token of `production`, given that it is no infix operator.
    fn rank_last_token(&self, production: &Production, token: TokenId, is_prefix: bool) -> OperatorRank {
        let declared = &self.grammar.tokens[token];
        let is_word = declared.name.contains(char::is_alphabetic);
        let has_left_operand = matches!(production.rhs[..], [Sym::Nonterminal(_), ..]);
        // In `NAME expr`, the name is a function and no keyword.
        let is_name = matches!(declared.matcher, Matcher::Pattern(..));
        match (is_prefix, is_word) {
            (true, false) => OperatorRank::PREFIX,
            (true, true) => self.find_conventional_rank(token).unwrap_or(if is_name {
                OperatorRank::ADJACENT
            } else {
                OperatorRank::OPEN
            }),
            (false, false) if has_left_operand => self.find_conventional_rank(token).unwrap_or(OperatorRank::OPEN),
            (false, _) => OperatorRank::OPEN,
        }
    }

    /// Ranks a `production` that has no level: through its last token if possible, and otherwise by `#[prec]`.
    fn rank_production(
        &mut self,
        bnf: &Bnf,
        production: &Production,
        alternative: AlternativeId,
        operators: &IndexVec<TokenId, Option<OperatorRank>>,
    ) {
        for last in list_last_tokens(bnf, production) {
            let prec = match last {
                None => Juxtaposition::of(bnf, production).map_or(OperatorRank::OPEN, OperatorRank::of_juxtaposition),
                Some((TokenId::ERROR, _)) => OperatorRank::OPEN,
                // The token's own level is for its other use, so the alternative needs another.
                Some((token, true)) if operators[token] == Some(OperatorRank::ADJACENT) => {
                    self.rank_last_token(production, token, true)
                }
                Some((token, true)) if operators[token].is_some() => OperatorRank::PREFIX,
                Some((token, is_prefix)) => {
                    let rank = self.rank_last_token(production, token, is_prefix);
                    self.ranks[token].get_or_insert(rank);
                    continue;
                }
            };
            if self.prec_attributes.iter().all(|known| known.0 != alternative) {
                self.prec_attributes.push((alternative, prec));
            }
        }
    }

    /// Merges the ranks into the grammar's existing levels.
    fn build_block(&self, cause: &ConflictCause) -> PrecedenceBlock {
        let grammar = self.grammar;
        let old_line = |(id, level): (LevelId, &Level)| {
            let mut tokens = grammar.tokens.ids().filter(|&token| grammar.tokens[token].level == Some(id));
            let rank = tokens.find_map(|token| self.find_conventional_rank(token));
            LevelLine { level: level.clone(), old: Some(id), is_changed: false, rank }
        };
        let has_operator_rule = self.prec_attributes.iter().any(|&(_, rank)| rank == OperatorRank::INFIX);
        let lines = grammar.levels.enumerate().map(old_line).collect::<Vec<_>>();
        let mut block = PrecedenceBlock { lines, prec_attributes: Vec::new(), has_operator_rule };
        let tokens = grammar.tokens.iter().zip(self.ranks.iter()).filter(|(token, _)| token.level.is_none());
        let mut members = tokens.filter_map(|(token, rank)| Some((token.name.clone(), (*rank)?))).collect::<Vec<_>>();
        let token_count = members.len();
        for &(alternative, rank) in &self.prec_attributes {
            // The name of a token of the same level is clearer than a generated name.
            if let Some(token) = members[..token_count].iter().find(|it| it.1 == rank && rank != OperatorRank::PREFIX) {
                block.prec_attributes.push((alternative, token.0.clone()));
                continue;
            }
            let stem = match rank {
                OperatorRank::PREFIX => "PREFIX".to_owned(),
                _ => crate::syntax::unraw(&grammar.rules[grammar.alternatives[alternative].rule].ident).to_uppercase(),
            };
            let name = self.generate_level_name(&stem, alternative);
            if !members.contains(&(name.clone(), rank)) {
                members.push((name.clone(), rank));
            }
            block.prec_attributes.push((alternative, name));
        }
        let location = grammar.alternatives[cause.primary].location;
        for (name, rank) in members {
            let index = block.lines.iter().position(|line| line.rank == Some(rank)).unwrap_or_else(|| {
                let index = self.find_insertion_index(rank, &block.lines);
                let level =
                    Level { associativity: rank.associativity(), members: Vec::new(), allows_unused: false, location };
                block.lines.insert(index, LevelLine { level, old: None, is_changed: true, rank: Some(rank) });
                index
            });
            block.lines[index].level.members.push(name);
            block.lines[index].is_changed = true;
        }
        block
    }

    /// Returns the index for a new level of `rank` among `lines`, whose own ranks may be unknown.
    fn find_insertion_index(&self, rank: OperatorRank, lines: &[LevelLine]) -> usize {
        if rank == OperatorRank::POSTFIX {
            return lines.len();
        }
        if rank == OperatorRank::ADJACENT {
            return lines.len() - lines.iter().rev().take_while(|line| self.is_postfix(line)).count();
        }
        match lines.iter().rposition(|line| line.rank.is_some_and(|other| other < rank)) {
            Some(looser) => looser + 1,
            None if rank < OperatorRank::INFIX || lines.iter().any(|line| line.rank.is_some()) => 0,
            None => lines.len(),
        }
    }

    fn is_postfix(&self, line: &LevelLine) -> bool {
        let mut tokens = self.grammar.tokens.enumerate();
        tokens.any(|(id, token)| {
            self.ranks[id] == Some(OperatorRank::POSTFIX) && line.level.members.contains(&token.name)
        })
    }

    /// Returns an unused name. Prefix operators share one; other names include their line, so that two fixes cannot
    /// collide.
    fn generate_level_name(&self, stem: &str, alternative: AlternativeId) -> String {
        let grammar = self.grammar;
        let mut name = match stem {
            "PREFIX" => stem.to_owned(),
            _ => format!("{stem}_{}", grammar.alternatives[alternative].location.line()),
        };
        while grammar.tokens.iter().any(|token| token.name == name)
            || grammar.rules.iter().any(|rule| rule.name == name)
            || grammar.levels.iter().any(|level| level.members.contains(&name))
        {
            name.push('_');
        }
        name
    }
}

/// Returns the tokens that can be the alternative's last when `production` completes it, each with whether it is a
/// prefix operator there. `None` means that the alternative has no token.
fn list_last_tokens(bnf: &Bnf, production: &Production) -> Vec<Option<(TokenId, bool)>> {
    let mut found = Vec::new();
    let mut pending = vec![production];
    let mut seen = Set::default();
    while let Some(production) = pending.pop() {
        let is_tail = matches!(bnf.nonterminals[production.lhs].kind, NonterminalKind::Tail(_));
        match production.rhs.iter().rev().find(|symbol| matches!(symbol, Sym::Token(_))) {
            Some(&Sym::Token(token)) => {
                found.push(Some((
                    token,
                    !is_tail && matches!(production.rhs[..], [Sym::Token(_), Sym::Nonterminal(_)]),
                )));
            }
            _ if !is_tail => found.push(None),
            _ if seen.insert(production.lhs) => {
                pending.extend(
                    bnf.productions.iter().filter(|it| it.rhs.last() == Some(&Sym::Nonterminal(production.lhs))),
                );
            }
            _ => {}
        }
    }
    found
}
