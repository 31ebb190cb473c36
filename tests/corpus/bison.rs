//! Bison's example grammars: on seeded sentences, the same reductions in the same order, or an error at the same token.
//!
//! `bison-oracle` turns each into a program, and a scratch crate builds them. `BOXWOOD_YACC` may name one more grammar,
//! such as PostgreSQL's `gram.y`.

use boxwood_tests::corpus::{get_directory, list_files};
use boxwood_tests::runner::Runner;
use std::path::{Path, PathBuf};
use std::process::Command;

fn run_command(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let stdout = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{command:?}\n{stdout}{}", String::from_utf8_lossy(&output.stderr));
    stdout.into_owned()
}

/// Writes a program into `output_directory`, and returns its text.
fn translate(grammar: &Path, output_directory: &Path, engine: &str) -> String {
    let oracle = get_directory("BOXWOOD_CORPUS").join("../tools/bison-oracle");
    run_command(Command::new("python3").args([&oracle, grammar, output_directory]).args([engine, "1000"]));
    std::fs::read_to_string(output_directory.join("main.rs")).unwrap()
}

fn get_examples_directory() -> PathBuf {
    get_directory("BOXWOOD_DEBIAN").join("usr/share/doc/bison/examples")
}

/// The oracle has Bison write a header, which it cannot do for Java and D.
fn list_grammars() -> Vec<PathBuf> {
    let mut grammars: Vec<_> =
        ["c", "c++"].iter().flat_map(|it| list_files(&get_examples_directory().join(it), &["y", "yy"])).collect();
    // One has conflicts. The other has the end of input as a token in a rule, which the oracle cannot translate.
    grammars.retain(|grammar| {
        !["c/glr", "c/reccalc"].iter().any(|it| grammar.starts_with(get_examples_directory().join(it)))
    });
    assert!(grammars.len() >= 10);
    grammars.extend(std::env::var_os("BOXWOOD_YACC").map(PathBuf::from));
    grammars
}

#[test]
#[ignore = "needs BOXWOOD_CORPUS, BOXWOOD_DEBIAN, bison and python3"]
fn reductions_and_errors_equal_bisons() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bison");
    let (root, programs) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), scratch.join("src/bin"));
    _ = std::fs::remove_dir_all(&programs);
    let mut names = Vec::new();
    for (index, grammar) in list_grammars().iter().enumerate() {
        let text = translate(grammar, &programs.join(format!("lalr_{index}")), "lalr");
        // The default engine gets the same sentences.
        let default = programs.join(format!("lr_{index}"));
        let program = text.replace("#[engine(lalr)]", "").replace("cases.tsv", &format!("../lalr_{index}/cases.tsv"));
        std::fs::create_dir(&default).unwrap();
        std::fs::write(default.join("main.rs"), program).unwrap();
        names.extend(["lalr", "lr"].map(|engine| (format!("{engine}_{index}"), grammar.clone())));
    }
    let manifest = format!(
        "[package]\nname = \"bison\"\nedition = \"2024\"\n[dependencies]\nboxwood.path = {:?}\n[workspace]\n",
        root.join("runtime")
    );
    std::fs::write(scratch.join("Cargo.toml"), manifest).unwrap();
    std::fs::copy(root.join("Cargo.lock"), scratch.join("Cargo.lock")).unwrap();
    let run_cargo = |arguments: &[&str]| {
        run_command(Command::new(env!("CARGO")).args(arguments).args(["--offline", "--quiet"]).current_dir(&scratch))
    };
    run_cargo(&["build"]);
    for (name, grammar) in names {
        let summary = run_cargo(&["run", "--bin", &name]);
        assert!(summary.ends_with("sentences agree with Bison\n") && !summary.starts_with("0 "), "{summary}");
        print!("{name}, {}: {summary}", grammar.display());
    }
}

#[test]
#[ignore = "needs BOXWOOD_CORPUS, BOXWOOD_DEBIAN, bison and python3"]
fn the_glr_example_is_found_ambiguous() {
    let output_directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bison-glr");
    let program = translate(&get_examples_directory().join("c/glr/c++-types.y"), &output_directory, "lr");
    let source = &program[program.find("#[engine").unwrap()..program.find("}\n\nfn main").unwrap()];
    let errors = Runner::new(source).err().unwrap_or_default();
    assert!(matches!(&errors[..], [only] if only.starts_with("ambiguous grammar")), "{errors:?}");
}
