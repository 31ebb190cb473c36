//! How often one damage gives exactly one error and leaves the rest of the tree alone, beside tree-sitter.

use super::damage::{self, Damage, Kind};
use super::outline::Outline;
use super::{growth, parse_with_tree_sitter, read_fetched};
use crate::grammars::js::context::{Context, Goal};
use crate::grammars::js::parser::js;
use crate::grammars::lua::lr;
use crate::grammars::python::parser::python;
use crate::random::Random;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::suites::files::Files;
use crate::{Outcome, benchmark, corpus};
use boxwood::Document;
use std::path::Path;

/// The numbers of damaged files in a row.
const LARGE_SIZE: usize = 2_000;
const SMALL_SIZE: usize = 500;
/// The tree counts as kept if no more tokens than this change their ancestors.
const MAX_CHANGED_TOKEN_COUNT: usize = 10;

struct Language<K> {
    name: &'static str,
    document: fn(&str) -> Document<K>,
    peer: tree_sitter::Language,
}

/// The results for one damaged file. Each pair is Boxwood's and tree-sitter's.
struct Sample {
    is_unbalanced: bool,
    errors: [usize; 2],
    disturbed: [usize; 2],
    /// Boxwood's time, relative to the valid file's.
    slowdown: f64,
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let lua =
        Language { name: "Lua", document: |text| lr::chunk::document(text), peer: tree_sitter_lua::LANGUAGE.into() };
    let mut rows = Vec::new();
    let mut lua_samples = lua.add_rows(&corpus::lua()?, LARGE_SIZE, settings, &mut rows)?;
    if let Some(list) = std::env::var_os("BOXWOOD_MUTANTS") {
        let listed = damage::read_list(Path::new(&list), Path::new(&std::env::var(corpus::DEBIAN)?))?;
        lua_samples = listed.iter().map(|(text, damage)| lua.measure_sample(text, damage)).collect::<Outcome<_>>()?;
        // The list's rows replace those of the random damage, unless a filter has left those out.
        let listed_rows = format_rows("Lua, one wrong token", &lua_samples, true);
        let replaced = if rows.first().is_some_and(|row| row[0] == listed_rows[0][0]) { listed_rows.len() } else { 0 };
        rows.splice(0..replaced, listed_rows);
    }
    if std::env::var_os(corpus::FETCHED).is_some() {
        let document = |text: &str| js::script::document(text, Context::new(Goal::Script));
        let js = Language { name: "JavaScript", document, peer: tree_sitter_javascript::LANGUAGE.into() };
        js.add_rows(&read_fetched("js/npm", &["js"])?, SMALL_SIZE, settings, &mut rows)?;
        let document = |text: &str| python::file::document(text);
        let python = Language { name: "Python", document, peer: tree_sitter_python::LANGUAGE.into() };
        python.add_rows(&read_fetched("python", &["py"])?, SMALL_SIZE, settings, &mut rows)?;
    }
    let header = ["Damage", "Files", "One error", "tree-sitter", "Tree kept", "tree-sitter", "Time, 99th percentile"];
    report.table(&header, rows);
    if !lua_samples.is_empty() {
        let unbalanced = lua_samples.iter().filter(|it| it.is_unbalanced);
        report.target(
            "Lua: one error, %",
            Some(compute_percentage(lua_samples.iter(), |it| it.errors[0] == 1)),
            Bound::AtLeast(95.0),
        );
        report.target(
            "The same, unbalanced",
            Some(compute_percentage(unbalanced, |it| it.errors[0] == 1)),
            Bound::AtLeast(88.0),
        );
        let kept = compute_percentage(lua_samples.iter(), |it| it.disturbed[0] <= MAX_CHANGED_TOKEN_COUNT);
        report.target("Lua: tree kept, %", Some(kept), Bound::AtLeast(93.0));
        report.target("Lua: time, 99th percentile", Some(compute_slowdown(lua_samples.iter())), Bound::AtMost(20.0));
    }
    growth::run(settings, report)
}

impl<K> Language<K> {
    fn build_outlines(&self, text: &str) -> [Outline; 2] {
        [Outline::of_document(&(self.document)(text)), Outline::of_tree(&parse_with_tree_sitter(&self.peer, text))]
    }

    /// Adds a row for each kind of damage, and returns the samples on one wrong token.
    fn add_rows(
        &self,
        files: &Files,
        count: usize,
        settings: &Settings,
        rows: &mut Vec<Vec<String>>,
    ) -> Outcome<Vec<Sample>> {
        let is_valid = |text: &&String| {
            (self.document)(text).errors().is_empty()
                && !parse_with_tree_sitter(&self.peer, text).root_node().has_error()
        };
        let valid: Vec<&String> = files.texts.iter().filter(|text| text.len() > 100).filter(is_valid).collect();
        let mut wrong_tokens = Vec::new();
        for kind in Kind::ALL {
            let (name, random) = (format!("{}, {}", self.name, kind.name()), &mut Random(1));
            if !settings.selects_input(&name) {
                continue;
            }
            eprintln!("  {name}");
            let mut samples = Vec::new();
            while samples.len() < if kind == Kind::WrongToken { count } else { SMALL_SIZE } {
                let text = random.pick(&valid);
                let tokens = Outline::of_document(&(self.document)(text)).tokens();
                let damage = Damage::draw(kind, samples.len(), text, &tokens, random);
                if let Some(damage) = damage.filter(|it| !(self.document)(&it.apply(text)).errors().is_empty()) {
                    samples.push(self.measure_sample(text, &damage)?);
                }
            }
            rows.extend(format_rows(&name, &samples, kind == Kind::WrongToken));
            if kind == Kind::WrongToken {
                wrong_tokens = samples;
            }
        }
        Ok(wrong_tokens)
    }

    fn measure_sample(&self, valid: &str, damage: &Damage) -> Outcome<Sample> {
        let damaged = damage.apply(valid);
        let (before, after) = (self.build_outlines(valid), self.build_outlines(&damaged));
        if after[0].covered != damaged.len() {
            return Err(format!("a {} document does not hold its whole text", self.name).into());
        }
        let best_time = |text: &str| {
            (0..3).map(|_| benchmark::time(|| with_errors((self.document)(text)))).min().unwrap_or_default()
        };
        let tokens = before[0].tokens();
        Ok(Sample {
            is_unbalanced: damage.is_unbalanced(valid),
            errors: [0, 1].map(|side| after[side].errors),
            disturbed: [0, 1].map(|side| before[side].disturbed(&after[side], &tokens, damage)),
            slowdown: best_time(&damaged).div_duration_f64(best_time(valid)),
        })
    }
}

/// A document checks its edits only when its errors are listed.
fn with_errors<K>(document: Document<K>) -> (Vec<boxwood::Error>, Document<K>) {
    (document.errors(), document)
}

fn format_rows(name: &str, samples: &[Sample], has_unbalanced: bool) -> Vec<Vec<String>> {
    let row = |name: &str, samples: Vec<&Sample>| {
        let share =
            |test: &dyn Fn(&Sample) -> bool| format!("{:.1}%", compute_percentage(samples.iter().copied(), test));
        let mut row = vec![name.to_owned(), samples.len().to_string()];
        row.extend([0, 1].map(|side| share(&|it| it.errors[side] == 1)));
        row.extend([0, 1].map(|side| share(&|it| it.disturbed[side] <= MAX_CHANGED_TOKEN_COUNT)));
        row.push(report::figure(compute_slowdown(samples.into_iter())));
        row
    };
    let mut rows = vec![row(name, samples.iter().collect())];
    if has_unbalanced {
        rows.push(row("… of those, unbalanced", samples.iter().filter(|it| it.is_unbalanced).collect()));
    }
    rows
}

fn compute_percentage<'a>(samples: impl Iterator<Item = &'a Sample> + Clone, test: impl Fn(&Sample) -> bool) -> f64 {
    100.0 * samples.clone().filter(|it| test(it)).count() as f64 / samples.count() as f64
}

/// The 99th percentile, by nearest rank.
fn compute_slowdown<'a>(samples: impl Iterator<Item = &'a Sample>) -> f64 {
    let mut ratios: Vec<f64> = samples.map(|it| it.slowdown).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[(ratios.len() * 99).div_ceil(100) - 1]
}
