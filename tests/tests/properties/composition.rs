//! `#[inline]`, `#[override]` and `|=` on random grammars, against the grammar that is written out without them.

use boxwood::ErrorKind;
use boxwood_tests::model::{Alternative, Expr, Features, Model};
use boxwood_tests::random::{Random, all_strings};
use boxwood_tests::runner::Runner;
use boxwood_tests::{assert_coverage, effort};

/// Returns each way to write `items` without `Expr::Rule(inline_rule)`. Under a suffix, the rule becomes a group.
fn write_out(items: &[Expr], inline_rule: usize, bodies: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
    let nested = |expr: &Expr| Box::new(Expr::Group(write_out(std::slice::from_ref(expr), inline_rule, bodies)));
    items.iter().fold(vec![Vec::new()], |prefixes, item| {
        let suffixes = match item {
            Expr::Rule(rule) if *rule == inline_rule => bodies.to_vec(),
            Expr::Token(_) | Expr::Rule(_) => vec![vec![item.clone()]],
            Expr::Group(choices) => {
                vec![vec![Expr::Group(choices.iter().flat_map(|it| write_out(it, inline_rule, bodies)).collect())]]
            }
            Expr::Optional(inner) => vec![vec![Expr::Optional(nested(inner))]],
            Expr::List { element, separator, may_be_empty } => {
                let (element, separator) = (nested(element), separator.as_deref().map(nested));
                vec![vec![Expr::List { element, separator, may_be_empty: *may_be_empty }]]
            }
        };
        prefixes.iter().flat_map(|prefix| suffixes.iter().map(move |suffix| [&prefix[..], suffix].concat())).collect()
    })
}

#[test]
fn an_inline_rule_equals_its_alternatives_written_out() {
    let (mut tree_count, mut deterministic_count) = (0, 0);
    for seed in effort::seeds(1_500) {
        let mut model = Model::random(seed, Features::of_seed(seed));
        let inline_rule = model.rules.len() - 1;
        model.rules[inline_rule].iter_mut().for_each(|alternative| alternative.level_of = None);
        let name = format!("r{inline_rule}");
        let text = model.to_string();
        let (others, own) = text.rsplit_once(&format!("{name} =")).unwrap();
        if inline_rule == 0 || own.contains(&name) || !others.contains(&name) {
            continue;
        }
        let mut written = model.clone();
        let bodies = Vec::from_iter(written.rules.pop().unwrap().into_iter().map(|alternative| alternative.items));
        for rule in &mut written.rules {
            let copies = rule.iter().flat_map(|alternative| {
                let copies = write_out(&alternative.items, inline_rule, &bodies).into_iter();
                copies.map(|items| Alternative { items, ..alternative.clone() })
            });
            *rule = copies.collect();
        }
        for engine in ["lr", "gll"] {
            let source = model.source(engine).replace(&format!("{name} ="), &format!("#[inline] {name} ="));
            let expected = match engine {
                "lr" => Runner::if_deterministic(&written.source(engine)),
                _ => Runner::new(&written.source(engine)).ok(),
            };
            let Some(expected) = expected else { continue };
            let runner = Runner::new(&source).unwrap_or_else(|errors| panic!("{errors:?}\n{source}"));
            deterministic_count += usize::from(engine == "lr");
            for input in all_strings(&model.letters, 4) {
                // Two copies of one alternative are ambiguous, but two ways to match one alternative are not.
                let expected = expected.outcome(&input);
                if !expected.as_ref().is_err_and(|error| error.kind == ErrorKind::Ambiguous) {
                    assert_eq!(runner.outcome(&input), expected, "{input:?}\n{source}");
                    tree_count += usize::from(expected.is_ok());
                }
            }
        }
    }
    assert_coverage!(tree_count > 800 && deterministic_count > 20, "{tree_count} trees, {deterministic_count} LR");
}

/// Splits `model` into three layers: a part, a part that includes it, and the grammar. Each rule starts as a random
/// part of its alternatives, or as those of `decoy`, and later layers extend or override it.
fn split_into_layers(model: &Model, decoy: &Model, random: &mut Random) -> String {
    let mut layers = [const { String::new() }; 3];
    let (text, decoy_text) = (model.to_string(), decoy.to_string());
    for (line, decoy_line) in text.lines().zip(decoy_text.lines()) {
        let mut layer = random.below(3);
        for (earlier, declarations) in layers[..layer].iter_mut().enumerate() {
            *declarations += &format!("{} {decoy_line}\n", if earlier > 0 { "#[override]" } else { "" });
            if let Some((head, _)) = line.split_once(" = ").filter(|_| earlier > 0) {
                *declarations += &format!("{} |= \"z\";\n", head.trim_start_matches("pub "));
            }
        }
        layers[layer] += if layer > 0 { "#[override] " } else { "" };
        let Some((head, _)) = line.split_once(" = ") else {
            layers[layer] += line;
            continue;
        };
        let name = head.trim_start_matches("pub ");
        for (index, alternative) in model.rules[name[1..].parse::<usize>().unwrap()].iter().enumerate() {
            let items = Vec::from_iter(alternative.items.iter().map(Expr::to_string)).join(" ");
            let body = alternative.attributes() + if items.is_empty() { "()" } else { &items };
            if index == 0 {
                layers[layer] += &format!("{head} = {body};\n");
            } else {
                layer = random.between(layer.max(1), 2);
                layers[layer] += &format!("{name} |= {body};\n");
            }
        }
    }
    // This is how `rules!` hands over its parts. The grammar's own declarations come first, so that no order helps.
    let [base, middle, own] = layers;
    format!("{own} include \"base 0\" \"\" {{ {base} }} include \"middle 0 base\" \"\" {{ {middle} }}")
}

#[test]
fn overrides_and_extensions_equal_the_rules_written_out() {
    let mut tree_count = 0;
    for seed in effort::seeds(300) {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let mut decoy = model.clone();
        decoy.levels.reverse();
        decoy.rules.rotate_left(1);
        // `#[ordered]` makes the order of the alternatives observable.
        let header = "#[engine(gll)] #[ordered] #[allow(unused)] mod g;";
        let source = format!("{header} {}", split_into_layers(&model, &decoy, random));
        let Ok(expected) = Runner::new(&format!("{header} {model}")) else { continue };
        let runner = Runner::new(&source).unwrap_or_else(|errors| panic!("{errors:?}\n{source}"));
        for input in all_strings(&model.letters, 4) {
            let outcome = runner.outcome(&input);
            tree_count += usize::from(outcome.is_ok());
            assert_eq!(outcome, expected.outcome(&input), "{input:?}\n{source}");
        }
    }
    assert_coverage!(tree_count > 1_500, "{tree_count} trees");
}
