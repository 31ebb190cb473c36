//! Checks `#[overlap]` against brute force over all assignments of tokens to the characters of a text.

use boxwood::{Count, ErrorKind, Node};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Alternative, Expr, Features, Model};
use boxwood_tests::oracle::{Chart, Parse, Tables, Trees};
use boxwood_tests::random::{Random, all_strings};
use boxwood_tests::runner::Runner;
use std::cmp::Reverse;

/// The characters that several tokens match. Each token also matches a character of its own.
const SHARED: [char; 2] = ['x', 'y'];

/// A random grammar in which the model's `"a"` becomes the token `A`, a class of characters.
struct Case {
    model: Model,
    /// For each of `SHARED`, the tokens that match it, in the order declared.
    classes: [Vec<char>; 2],
    overlapping: Vec<char>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tree {
    /// The symbol in the model's notation: `r0` or `"a"`.
    symbol: String,
    alternative: usize,
    span: [usize; 2],
    children: Vec<Tree>,
}

/// A node's alternative, and for each child the position of its first mention in that alternative, and its end.
type Rank = (usize, Vec<(usize, Reverse<usize>)>);

impl Case {
    fn random(seed: u64, features: Features, all_overlap: bool) -> Case {
        let (model, random) = (Model::random(seed, features), &mut Random(seed ^ 0x5eed));
        let mut some = |chance| model.letters.iter().copied().filter(|_| random.percent(chance)).collect::<Vec<_>>();
        let classes = [some(75), some(55)];
        let has_nonassoc = model.levels.iter().any(|level| level.0 == "nonassoc");
        let overlapping = some(if all_overlap || has_nonassoc { 100 } else { 50 });
        Case { model, classes, overlapping }
    }

    fn source(&self, header: &str) -> String {
        let (mut tokens, mut rules) = (String::new(), self.model.to_string());
        for character in &self.model.letters {
            let shared = SHARED.iter().zip(&self.classes).filter(|(_, class)| class.contains(character));
            let (class, name) = (shared.map(|it| it.0).collect::<String>(), character.to_ascii_uppercase());
            let attribute = if self.overlapping.contains(character) { "#[overlap] " } else { "" };
            tokens += &format!("{attribute}token {name} = r\"[{character}{class}]\";\n");
            rules = rules.replace(&format!("\"{character}\""), &name.to_string());
        }
        format!("{header} #[allow(unused)] mod g;\n{tokens}{rules}")
    }

    fn alphabet(&self) -> Vec<char> {
        [&SHARED[..], &self.model.letters].concat()
    }

    /// Returns some short texts, and sentences in which shared characters replace most tokens.
    fn texts(&self, seed: u64) -> Vec<String> {
        let (mut texts, random) = (all_strings(&SHARED, 2), &mut Random(seed));
        for _ in 0..14 {
            let sentence = self.model.sentence(random);
            let substitute = |&character: &char| {
                let class = random.below(3);
                if self.classes.get(class).is_some_and(|it| it.contains(&character)) {
                    SHARED[class]
                } else {
                    character
                }
            };
            texts.push(sentence.iter().take(5).map(substitute).collect());
        }
        texts.sort();
        texts.dedup();
        texts
    }
}

/// Parses each assignment separately: on textbook LR(1) tables if there is precedence, and otherwise with a chart.
struct Oracle<'a> {
    case: &'a Case,
    tables: Option<Tables<'a>>,
    /// The model with a separate rule for each alternative, so that a tree identifies the alternative.
    expanded: Model,
}

impl<'a> Oracle<'a> {
    fn new(case: &'a Case) -> Self {
        let mut expanded = case.model.clone();
        for rule in 0..case.model.rules.len() {
            for index in 0..expanded.rules[rule].len() {
                let call = Alternative { items: vec![Expr::Rule(expanded.rules.len())], level_of: None, preference: 0 };
                let own = std::mem::replace(&mut expanded.rules[rule][index], call);
                expanded.rules.push(vec![own]);
            }
        }
        Oracle { case, tables: (!case.model.levels.is_empty()).then(|| Tables::canonical(&case.model)), expanded }
    }

    /// Whether `tokens` start a sentence. This and the following methods return `None` if brute force exceeds its
    /// limits.
    fn is_prefix(&self, tokens: &str) -> Option<bool> {
        match self.tables.as_ref().map(|tables| tables.parse(tokens)) {
            None => Some(Chart::new(&self.case.model, tokens).is_prefix()),
            Some(Parse::Trees(_)) => Some(true),
            Some(Parse::Error(read, _)) => Some(read == tokens.len()),
            Some(Parse::TooManyStacks) => None,
        }
    }

    /// The assignments that reach the end of `text`, or else the offset at which the last of them fail.
    fn assignments(&self, text: &str) -> Option<Result<Vec<String>, usize>> {
        let mut prefixes = vec![String::new()];
        for (at, character) in text.chars().enumerate() {
            let class = SHARED.iter().position(|&it| it == character);
            let (mut longer, mut has_best) = (Vec::new(), false);
            for token in class.map_or(vec![character], |class| self.case.classes[class].clone()) {
                let is_overlapping = self.case.overlapping.contains(&token);
                if !is_overlapping && has_best {
                    continue;
                }
                for prefix in prefixes.iter().map(|prefix| format!("{prefix}{token}")) {
                    if self.is_prefix(&prefix)? {
                        has_best |= !is_overlapping;
                        longer.push(prefix);
                    }
                }
            }
            if longer.is_empty() {
                return Some(Err(at));
            }
            prefixes = longer;
        }
        (prefixes.len() <= 40).then_some(Ok(prefixes))
    }

    /// All trees before `#[prefer]` and `#[avoid]`, or the offset of the syntax error.
    fn trees(&self, text: &str) -> Option<Result<Vec<Tree>, usize>> {
        let assignments = match self.assignments(text)? {
            Ok(assignments) => assignments,
            Err(at) => return Some(Err(at)),
        };
        let mut trees = Vec::new();
        for tokens in assignments {
            let written = match self.tables.as_ref().map(|tables| tables.parse(&tokens)) {
                Some(Parse::Trees(written)) => written,
                Some(Parse::Error(..)) => continue,
                Some(Parse::TooManyStacks) => return None,
                None => {
                    let mut expanded = self.expanded.clone();
                    expanded.rules.iter_mut().flatten().for_each(|alternative| alternative.preference = 0);
                    let Trees::Finite(written) = Chart::new(&expanded, &tokens).trees() else { return None };
                    written
                }
            };
            for tree in written {
                let spaced = tree.replace(')', " )");
                trees.push(self.parse_tree(&mut spaced.split(' ').peekable(), 0).filter(|tree| !tree.has_cycle())?);
            }
        }
        (trees.len() <= 300).then_some(if trees.is_empty() { Err(text.len()) } else { Ok(trees) })
    }

    /// Parses the oracle's tree from `words`. `None` if two alternatives have equal items, which that tree cannot
    /// distinguish.
    fn parse_tree(&self, words: &mut std::iter::Peekable<std::str::Split<char>>, start: usize) -> Option<Tree> {
        let word = words.next()?;
        let Some(rule) = word.strip_prefix("(r").map(|number| number.parse::<usize>().unwrap()) else {
            return Some(Tree { symbol: word.to_owned(), alternative: 0, span: [start, start + 1], children: vec![] });
        };
        let mut tree = Tree { symbol: format!("r{rule}"), alternative: 0, span: [start; 2], children: Vec::new() };
        while words.next_if_eq(&")").is_none() {
            let child = self.parse_tree(words, tree.span[1])?;
            tree.span[1] = child.span[1];
            tree.children.push(child);
        }
        if rule >= self.case.model.rules.len() {
            return Some(tree);
        }
        let alternatives =
            if self.tables.is_some() { &self.case.model.rules[rule] } else { &self.expanded.rules[rule] };
        let symbols = || tree.children.iter().map(|child| child.symbol.clone());
        let fits = |index: &usize| alternatives[*index].items.iter().map(Expr::to_string).eq(symbols());
        let [alternative] = (0..alternatives.len()).filter(fits).collect::<Vec<_>>()[..] else { return None };
        let children = if self.tables.is_some() { tree.children } else { tree.children.pop()?.children };
        Some(Tree { alternative, children, ..tree })
    }
}

impl Tree {
    fn nodes(&self) -> Vec<&Tree> {
        std::iter::once(self).chain(self.children.iter().flat_map(Tree::nodes)).collect()
    }

    /// Whether a node derives itself, in which case the input has infinitely many trees.
    fn has_cycle(&self) -> bool {
        let holds_itself =
            |node: &Tree| node.nodes()[1..].iter().any(|it| it.span == node.span && it.symbol == node.symbol);
        self.nodes().into_iter().any(holds_itself)
    }

    fn source<'a>(&self, model: &'a Model) -> Option<&'a Alternative> {
        Some(&model.rules[self.symbol.strip_prefix('r')?.parse::<usize>().unwrap()][self.alternative])
    }

    fn written(&self) -> String {
        match self.symbol.strip_prefix('"') {
            Some(character) => character[..1].to_uppercase(),
            None => {
                self.children.iter().fold(format!("({}", self.symbol), |it, child| it + " " + &child.written()) + ")"
            }
        }
    }

    /// `#[ordered]` takes the tree whose nodes, from the top down, rank least.
    fn rank(&self, model: &Model) -> Vec<Rank> {
        let of_node = |node: &Tree| {
            let items = &node.source(model)?.items;
            let spelled: String = items.iter().map(|item| format!("{item} ")).collect();
            let of_child = |child: &Tree| (spelled.find(&child.symbol).unwrap(), Reverse(child.span[1]));
            let no_child = (usize::MAX, Reverse(0));
            Some((node.alternative, node.children.iter().map(of_child).chain([no_child]).collect()))
        };
        self.nodes().into_iter().filter_map(of_node).collect()
    }
}

/// Drops each tree with a node for which another tree has a preferred derivation of the same rule and span.
fn retain_preferred(model: &Model, trees: &[Tree]) -> Vec<Tree> {
    let all: Vec<&Tree> = trees.iter().flat_map(Tree::nodes).collect();
    let preference = |node: &Tree| node.source(model).map(|alternative| alternative.preference);
    let is_beaten = |node: &Tree| {
        all.iter().any(|it| it.span == node.span && it.symbol == node.symbol && preference(it) > preference(node))
    };
    trees.iter().filter(|tree| !tree.nodes().into_iter().any(is_beaten)).cloned().collect()
}

fn written(node: Node) -> String {
    match node.rule() {
        Some(rule) => node.children().fold(format!("({rule}"), |it, child| it + " " + &written(child)) + ")",
        None => node.token().unwrap().to_owned(),
    }
}

/// `expected` has the trees, or the offset of the syntax error.
fn assert_one_tree(found: Result<boxwood::Tree, boxwood::Error>, expected: &Result<Vec<String>, usize>, context: &str) {
    match (found, expected.as_deref()) {
        (Ok(tree), Ok([only])) => assert_eq!(&written(tree.root()), only, "{context}"),
        (Err(error), Ok([_, _, ..])) => assert_eq!(error.kind(), ErrorKind::Ambiguous, "{context}"),
        (Err(error), Err(&at)) => {
            assert!(
                matches!(error.kind(), ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd),
                "{error}\n{context}"
            );
            assert_eq!(error.span().start, at, "{context}");
        }
        (found, _) => panic!("{:?}, but {expected:?} by brute force\n{context}", found.map(|it| written(it.root()))),
    }
}

/// Checks every general engine. Returns the numbers of texts with no tree, one tree and several before `#[ordered]`.
fn check_general(seed: u64, case: &Case, is_ordered: bool) -> [usize; 3] {
    let sources = ["gll", "earley", "top_down"]
        .map(|engine| case.source(&format!("#[engine({engine})] {}", if is_ordered { "#[ordered]" } else { "" })));
    let build = |source| match Runner::with_nodes(source, 200_000) {
        Ok(runner) => Some((source, runner)),
        Err(errors) if errors[0].contains("left-recursive") => None,
        Err(errors) => panic!("{errors:?}\n{source}"),
    };
    let runners: Vec<_> = sources.iter().map(String::as_str).filter_map(build).collect();
    let (oracle, mut counts) = (Oracle::new(case), [0; 3]);
    for text in case.texts(seed) {
        let Some(trees) = oracle.trees(&text) else { continue };
        let expected = trees.map(|trees| {
            let mut trees = retain_preferred(&case.model, &trees);
            counts[trees.len().min(2)] += 1;
            if is_ordered {
                trees = Vec::from_iter(trees.into_iter().min_by_key(|tree| tree.rank(&case.model)));
            }
            let mut trees: Vec<String> = trees.iter().map(Tree::written).collect();
            trees.sort();
            trees
        });
        counts[0] += usize::from(expected.is_err());
        for (source, runner) in &runners {
            let context = format!("seed {seed}, {text:?}\n{source}");
            let forest = runner.forest(&text);
            if source.contains("top_down") && forest.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
                continue;
            }
            if let (Ok(forest), Ok(expected)) = (forest, &expected) {
                let mut trees: Vec<String> = forest.trees().take(400).map(|tree| written(tree.root())).collect();
                trees.sort();
                assert_eq!(&trees, expected, "{context}");
                assert_eq!(forest.count(), Count::Finite(trees.len() as u128), "{context}");
            }
            assert_one_tree(runner.tree(&text), &expected, &context);
            if let Some(tree) = runner.lr_tree(&text) {
                assert_one_tree(tree, &expected, &format!("on the LR tables, {context}"));
            }
        }
    }
    counts
}

fn assert_enough(counts: impl Iterator<Item = [usize; 3]>) {
    let sums = counts.fold([0; 3], |sums, counts| [0, 1, 2].map(|at| sums[at] + counts[at]));
    assert_coverage!(sums.iter().all(|&sum| sum > 30), "only {sums:?}");
}

#[test]
fn general_engines_keep_every_derivation() {
    assert_enough(seeds(300).map(|seed| {
        let mut case = Case::random(seed, Features { ebnf: seed % 2 == 1, precedence: false }, false);
        if seed % 3 == 0 {
            case.model = case.model.with_preferences(seed);
        }
        check_general(seed, &case, seed % 5 < 2)
    }));
}

#[test]
fn each_tied_token_has_its_own_precedence() {
    assert_enough(seeds(80).map(|seed| {
        check_general(seed, &Case::random(seed, Features { ebnf: false, precedence: true }, false), seed % 3 == 0)
    }));
}

/// Returns `None` if `source` has a conflict or a cycle.
fn compile_deterministic(source: &str) -> Option<Runner> {
    if boxwood_tests::runner::automaton(source).1.has_conflicts() {
        return None;
    }
    let is_expected = |error: &String| ["is both", "infinitely many derivations"].iter().any(|it| error.contains(it));
    Runner::new(source).map_err(|errors| assert!(errors.iter().all(is_expected), "{errors:?}\n{source}")).ok()
}

#[test]
fn a_grammar_that_lr_accepts_has_one_tree() {
    let mut tied = 0;
    for seed in seeds(1_000) {
        let case = Case::random(seed, Features { ebnf: seed % 4 == 1, precedence: seed % 2 == 0 }, false);
        // With precedence, `lalr` may reject sentences that canonical LR(1) accepts.
        let weak = if case.model.levels.is_empty() { "#[engine(lalr)]" } else { "" };
        let source = case.source(["", weak, "#[engine(lr1)]"][seed as usize % 3]);
        let Some(runner) = compile_deterministic(&source) else { continue };
        let oracle = Oracle::new(&case);
        for text in case.texts(seed) {
            let Some(trees) = oracle.trees(&text) else { continue };
            let expected = trees.map(|trees| trees.iter().map(Tree::written).collect::<Vec<_>>());
            let context = format!("seed {seed}, {text:?}\n{source}");
            assert!(!expected.as_ref().is_ok_and(|trees| trees.len() > 1), "{expected:?}\n{context}");
            tied += usize::from(expected.is_ok() && text.contains(SHARED));
            assert_one_tree(runner.tree(&text), &expected, &context);
        }
    }
    assert_coverage!(tied > 200, "only {tied}");
}

/// Returns the model with each shared character as a separate token, valid wherever a token that matches it is.
fn with_ties_as_tokens(case: &Case) -> Model {
    let choices = |item: &Expr| {
        let matches = |class: &Vec<char>| matches!(item, Expr::Token(character) if class.contains(character));
        let shared = SHARED.iter().zip(&case.classes).filter(|(_, class)| matches(class));
        shared.map(|(&character, _)| Expr::Token(character)).chain([item.clone()]).collect::<Vec<_>>()
    };
    let spelled_out = |alternative: &Alternative| {
        let mut all = vec![Alternative { items: Vec::new(), ..alternative.clone() }];
        for item in &alternative.items {
            let longer = |(head, last): (&Alternative, Expr)| Alternative {
                items: [head.items.clone(), vec![last]].concat(),
                ..head.clone()
            };
            all = all.iter().flat_map(|head| std::iter::repeat(head).zip(choices(item))).map(longer).collect();
        }
        all
    };
    let rules = case.model.rules.iter().map(|rule| rule.iter().flat_map(spelled_out).collect()).collect();
    Model { rules, letters: case.alphabet(), levels: Vec::new() }
}

#[test]
fn lr_engines_reject_exactly_the_conflicts_of_one_more_token() {
    let [mut accepted, mut rejected] = [0; 2];
    for seed in seeds(500) {
        let case = Case::random(seed, Features { ebnf: false, precedence: false }, true);
        if Tables::canonical(&case.model).has_conflicts() || Runner::new(&case.model.source("lr")).is_err() {
            continue;
        }
        let model = with_ties_as_tokens(&case);
        let canonical = Tables::canonical(&model);
        let classes = [("lalr", canonical.to_lalr()), ("slr", canonical.to_slr()), ("lr0", canonical.to_lr0())];
        for (engine, tables) in [("lr", canonical.clone()), ("lr1", canonical)].into_iter().chain(classes) {
            let source = case.source(&format!("#[engine({engine})]"));
            let is_accepted = compile_deterministic(&source).is_some();
            *if is_accepted { &mut accepted } else { &mut rejected } += usize::from(engine == "lr");
            assert_eq!(is_accepted, !tables.has_conflicts(), "seed {seed}\n{source}");
        }
    }
    assert_coverage!(accepted > 40 && rejected > 10, "only {accepted} and {rejected}");
}

#[test]
fn deny_ambiguity_counts_overlapping_tokens() {
    let [mut denied, mut allowed] = [0; 2];
    for seed in seeds(150) {
        let mut case = Case::random(seed, Features::of_seed(seed), false);
        case.model = case.model.with_preferences(seed);
        let runner = Runner::new(&case.source("#[engine(earley)]")).unwrap();
        let is_ambiguous = |text: &String| runner.forest(text).is_ok_and(|forest| forest.count() != Count::Finite(1));
        let shortest = all_strings(&case.alphabet(), 3).into_iter().find(is_ambiguous);
        let source = case.source("#[engine(earley)] #[deny_ambiguity(tokens = 3)]");
        let errors = Runner::new(&source).err();
        if !errors.as_ref().is_some_and(|errors| errors[0].contains("too many")) {
            denied += usize::from(shortest.as_ref().is_some_and(|text| text.contains(SHARED)));
            allowed += usize::from(errors.is_none());
            assert_eq!(errors.is_some(), shortest.is_some(), "seed {seed}, {shortest:?}, {errors:?}\n{source}");
        }
    }
    assert_coverage!(denied > 15 && allowed > 15, "only {denied} and {allowed}");
}

#[test]
fn a_tie_with_a_hook_is_rejected_only_where_it_can_arise() {
    let tokens = r#"#[overlap] token NAME = r"[a-z]+"; #[extend(f)] token REM = "rem";"#;
    let is_rejected = |engine: &str, declarations: &str| {
        let errors = Runner::new(&format!("#[engine({engine})] mod g; {declarations}")).err().unwrap_or_default();
        assert!(errors.iter().all(|error| error.contains("cannot overlap")), "{errors:?}");
        !errors.is_empty()
    };
    for engine in ["lalr", "lr", "gll", "earley", "top_down"] {
        let check = |rules: &str| is_rejected(engine, &format!("{tokens} {rules}"));
        assert!(check("pub s = NAME | REM;"));
        assert!(check(r#"pub s = one NAME | one REM; one = "1";"#));
        assert!(!check("pub s = NAME REM NAME;"));
        // One state of LALR(1) has both as lookaheads.
        assert!(!check(r#"pub s = "(" one NAME | "[" one REM; one = "1";"#));
        // Only another tie brings the two together.
        assert!(check(r#"pub s = NAME NAME | "let" REM;"#));

        let reserving = tokens.replace("#[overlap]", "#[overlap] #[reserve_keywords]");
        assert!(!is_rejected(engine, &format!("{reserving} pub s = NAME | REM;")));
        // `WORD` is the best of the others only where no guard holds for `X`, or where `X` cannot come next.
        let candidates = r#"token X = "x"; #[overlap] token ANY = r"[x1]"; #[extend(f)] token WORD = r"[xy]";"#;
        assert!(!is_rejected(engine, &format!(r#"{candidates} pub s = X "," | ANY "." | WORD ";";"#)));
        assert!(is_rejected(engine, &format!(r#"#[when(f)] {candidates} pub s = X "," | ANY "." | WORD ";";"#)));
        assert!(is_rejected(engine, &format!(r#"{candidates} pub s = "," X | ANY "." | WORD ";";"#)));
    }
    let ambiguous = r#"pub s = "(" sum NAME | "[" sum REM; sum = sum "+" sum | "1";"#;
    assert!(!is_rejected("gll", &format!("{tokens} {ambiguous}")));
    let diverging = r#"pub s = one "," "," NAME | other "," "," REM; one = "1"; other = "1";"#;
    assert!(is_rejected("gll", &format!("{tokens} {diverging}")));
}

#[test]
fn only_the_best_of_the_others_can_conflict() {
    let source = |guard: &str, first: &str| {
        format!(
            r#"mod g; {guard} token X = "x"; #[overlap] token ANY = r"[x1]"; token WORD = r"[xy]";
               pub s = {first} | any "." | word "."; any = ANY; word = WORD;"#
        )
    };
    assert!(compile_deterministic(&source("", r#"X ",""#)).is_some());
    assert!(compile_deterministic(&source("#[when(f)]", r#"X ",""#)).is_none());
    assert!(compile_deterministic(&source("", r#""," X"#)).is_none());
}

#[test]
fn the_help_for_a_losing_class_offers_overlap_which_keeps_every_input() {
    let source = r#"mod g; token DIGIT = r"[0-9]"; token NONZERO = r"[1-9]"; pub int = DIGIT | NONZERO DIGIT+;"#;
    let errors = Runner::new(source).err().unwrap();
    assert!(errors[0].contains("write `#[overlap]` before `NONZERO`"), "{errors:?}");
    let runner = Runner::new(&source.replace("token NONZERO", "#[overlap] token NONZERO")).unwrap();
    for text in all_strings(&['0', '1'], 3) {
        assert_eq!(runner.tree(&text).is_ok(), text == "0" || text.starts_with('1'), "{text:?}");
    }
}
