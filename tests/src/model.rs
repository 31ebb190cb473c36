//! Small grammars whose tokens are single letters, generated at random and printed in Boxwood's notation.

use crate::random::Random;
use std::fmt;

#[derive(Clone, Debug)]
pub enum Expr {
    Token(char),
    Rule(usize),
    Group(Vec<Vec<Expr>>),
    Optional(Box<Expr>),
    List { element: Box<Expr>, separator: Option<Box<Expr>>, may_be_empty: bool },
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub items: Vec<Expr>,
    /// The token that `#[prec]` names.
    pub level_of: Option<char>,
    /// Below 0 for `#[avoid]`, and above for `#[prefer]`.
    pub preference: i8,
}

#[derive(Clone, Debug)]
pub struct Model {
    /// Rule `n` is named `rn`. The first is the entry point.
    pub rules: Vec<Vec<Alternative>>,
    pub letters: Vec<char>,
    /// The precedence levels, lowest first: the associativity (`left`, `right` or `nonassoc`), and the tokens.
    pub levels: Vec<(&'static str, Vec<char>)>,
}

/// The constructs that a random grammar may use.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub ebnf: bool,
    pub precedence: bool,
}

impl Features {
    /// Cycles through all combinations of features.
    pub fn of_seed(seed: u64) -> Features {
        Features { ebnf: seed & 1 != 0, precedence: seed & 2 != 0 }
    }
}

struct Generator<'a> {
    random: &'a mut Random,
    features: Features,
    letters: &'a [char],
    rule_count: usize,
}

impl Generator<'_> {
    fn generate_items(&mut self, depth: usize) -> Vec<Expr> {
        let len = self.random.pick(if depth == 0 { &[0, 1, 1, 1, 2, 2, 2, 3, 3, 4] } else { &[0, 1, 1, 1, 2, 2] });
        (0..len).map(|_| self.generate_expr(depth)).collect()
    }

    fn generate_expr(&mut self, depth: usize) -> Expr {
        if !self.features.ebnf || depth > 1 || !self.random.percent(30) {
            return match self.random.percent(60) {
                true => Expr::Token(self.random.pick(self.letters)),
                false => Expr::Rule(self.random.below(self.rule_count)),
            };
        }
        match self.random.below(5) {
            0 => Expr::Group((0..self.random.between(1, 3)).map(|_| self.generate_items(depth + 1)).collect()),
            1 | 2 => Expr::Optional(Box::new(self.generate_expr(depth + 1))),
            _ => Expr::List {
                element: Box::new(self.generate_expr(depth + 1)),
                separator: self.random.percent(30).then(|| Box::new(self.generate_expr(2))),
                may_be_empty: self.random.percent(50),
            },
        }
    }

    /// Generates an operator alternative, which uniform choice rarely produces. In `forms`, `e` is an operand and `o` an operator.
    fn generate_operator(&mut self, rule: usize) -> Vec<Expr> {
        let operand = Expr::Rule(if self.random.percent(70) { rule } else { self.random.below(self.rule_count) });
        let forms = ["eoe", "eoe", "eoe", "oe", "oe", "eo", "eoeoe", "oeoe", "ee", "e"];
        let form = self.random.pick(&forms).chars();
        form.map(|it| if it == 'e' { operand.clone() } else { Expr::Token(self.random.pick(self.letters)) }).collect()
    }

    fn generate_rule(&mut self, rule: usize) -> Vec<Alternative> {
        let has_operators = self.features.precedence && self.random.percent(75);
        let alternative = |index| {
            let items = match index {
                0 if has_operators => vec![Expr::Token(self.letters[0])],
                _ if has_operators && self.random.percent(75) => self.generate_operator(rule),
                _ => self.generate_items(0),
            };
            let has_prec = self.features.precedence && self.random.percent(15);
            Alternative { items, level_of: has_prec.then(|| self.random.pick(self.letters)), preference: 0 }
        };
        (0..2 + rule % 2 + usize::from(has_operators)).map(alternative).collect()
    }
}

impl Model {
    /// Generates a grammar in which every rule derives a sentence.
    pub fn random(seed: u64, features: Features) -> Model {
        let random = &mut Random(seed);
        loop {
            let letters = ['a', 'b', 'c', 'd'][..random.between(2, 3) + usize::from(features.precedence)].to_vec();
            let rule_count = random.between(1, if features.precedence { 3 } else { 4 });
            let mut generator = Generator { random, features, letters: &letters, rule_count };
            let rules = (0..rule_count).map(|rule| generator.generate_rule(rule)).collect();
            let mut model = Model { rules, letters, levels: Vec::new() };
            if features.precedence {
                model.add_levels(random);
            }
            if model.is_productive() {
                return model;
            }
        }
    }

    pub fn with_preferences(mut self, seed: u64) -> Model {
        let random = &mut Random(!seed);
        self.rules.iter_mut().flatten().for_each(|alternative| alternative.preference = random.pick(&[-1, 0, 0, 1]));
        self
    }

    fn add_levels(&mut self, random: &mut Random) {
        let mut members: Vec<char> = self.letters.iter().copied().filter(|_| random.percent(90)).collect();
        random.shuffle(&mut members);
        for &member in &members {
            match self.levels.last_mut().filter(|_| random.percent(25)) {
                Some(level) => level.1.push(member),
                None => self.levels.push((random.pick(&["left", "left", "right", "right", "nonassoc"]), vec![member])),
            }
        }
        for alternative in self.rules.iter_mut().flatten() {
            alternative.level_of = alternative.level_of.filter(|letter| members.contains(letter));
        }
    }

    fn is_productive(&self) -> bool {
        fn derives(expr: &Expr, productive: &[bool]) -> bool {
            match expr {
                Expr::Rule(rule) => productive[*rule],
                Expr::Group(choices) => choices.iter().any(|items| items.iter().all(|item| derives(item, productive))),
                Expr::List { element, may_be_empty: false, .. } => derives(element, productive),
                _ => true,
            }
        }
        let mut productive = vec![false; self.rules.len()];
        for _ in &self.rules {
            let ends = |alternative: &Alternative| alternative.items.iter().all(|item| derives(item, &productive));
            productive = self.rules.iter().map(|rule| rule.iter().any(ends)).collect();
        }
        productive.iter().all(|&it| it)
    }

    /// Returns a random sentence, or a prefix of one if the derivation exceeds 60 steps.
    pub fn sentence(&self, random: &mut Random) -> Vec<char> {
        let (mut letters, mut pending) = (Vec::new(), vec![&Expr::Rule(0)]);
        for _ in 0..60 {
            match pending.pop() {
                None => break,
                Some(Expr::Token(letter)) => letters.push(*letter),
                Some(Expr::Rule(rule)) => {
                    pending.extend(self.rules[*rule][random.below(self.rules[*rule].len())].items.iter().rev())
                }
                Some(Expr::Group(choices)) => pending.extend(choices[random.below(choices.len())].iter().rev()),
                Some(Expr::Optional(inner)) => pending.extend(random.percent(50).then_some(&**inner)),
                Some(Expr::List { element, separator, may_be_empty }) => {
                    for index in 0..random.between(usize::from(!may_be_empty), 3) {
                        pending.extend(separator.as_deref().filter(|_| index > 0).into_iter().chain([&**element]));
                    }
                }
            }
        }
        letters
    }

    /// The input of `grammar!`.
    pub fn source(&self, engine: &str) -> String {
        format!("#[engine({engine})] #[allow(unused)] mod g;\n{self}")
    }
}

impl Alternative {
    pub fn attributes(&self) -> String {
        let prec = self.level_of.map(|letter| format!("#[prec(\"{letter}\")] ")).unwrap_or_default();
        prec + ["#[avoid] ", "", "#[prefer] "][(self.preference + 1) as usize]
    }
}

fn format_sequence(items: &[Expr]) -> String {
    if items.is_empty() { "()".to_owned() } else { items.iter().map(Expr::to_string).collect::<Vec<_>>().join(" ") }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let atom = |expr: &Expr| match expr {
            Expr::Optional(_) | Expr::List { .. } => format!("({expr})"),
            _ => expr.to_string(),
        };
        match self {
            Expr::Token(letter) => write!(f, "\"{letter}\""),
            Expr::Rule(rule) => write!(f, "r{rule}"),
            Expr::Group(choices) => {
                write!(f, "({})", choices.iter().map(|items| format_sequence(items)).collect::<Vec<_>>().join(" | "))
            }
            Expr::Optional(inner) => write!(f, "{}?", atom(inner)),
            Expr::List { element, separator, may_be_empty } => {
                let operator = if *may_be_empty { '*' } else { '+' };
                write!(f, "{}{operator}", atom(element))?;
                separator.iter().try_for_each(|separator| write!(f, "{operator} {}", atom(separator)))
            }
        }
    }
}

/// The precedence and the rules, without a header.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.levels.is_empty() {
            let members = |letters: &[char]| letters.iter().map(|letter| format!(" \"{letter}\"")).collect::<String>();
            let levels: String = self.levels.iter().map(|(word, it)| format!(" {word}{};", members(it))).collect();
            writeln!(f, "precedence {{{levels} }}")?;
        }
        for (index, rule) in self.rules.iter().enumerate() {
            let format_alternative =
                |alternative: &Alternative| alternative.attributes() + &format_sequence(&alternative.items);
            let alternatives: Vec<_> = rule.iter().map(format_alternative).collect();
            writeln!(f, "{}r{index} = {};", if index == 0 { "pub " } else { "" }, alternatives.join(" | "))?;
        }
        Ok(())
    }
}
