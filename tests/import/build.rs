//! Imports the grammars of the dependencies, with the program that the variable `BOXWOOD` names.

use std::path::Path;
use std::process::Command;

const GRAMMARS: [(&str, &str); 8] = [
    ("jexl-parser", "src/parser.lalrpop"),
    ("solang-parser", "src/solidity.lalrpop"),
    ("pest_grammars", "src/grammars/http.pest"),
    ("pest_grammars", "src/grammars/json.pest"),
    ("pest_grammars", "src/grammars/toml.pest"),
    ("pest_grammars", "src/grammars/sql.pest"),
    ("pest_meta", "src/grammar.pest"),
    ("semver-parser", "src/semver.pest"),
];

fn main() {
    let program = std::env::var("BOXWOOD").expect("BOXWOOD names the `boxwood` program");
    println!("cargo::rerun-if-env-changed=BOXWOOD");
    println!("cargo::rerun-if-changed={program}");
    let metadata = cargo_metadata::MetadataCommand::new().exec().unwrap();
    for (name, grammar) in GRAMMARS {
        let package = metadata.packages.iter().find(|package| package.name == name).unwrap();
        let directory = package.manifest_path.parent().unwrap();
        println!("cargo::rustc-env={}_DIRECTORY={directory}", name.to_uppercase().replace('-', "_"));
        let output = Command::new(&program).arg("import").arg(directory.join(grammar)).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let file_name = Path::new(grammar).with_extension("rs");
        let path = Path::new(&std::env::var("OUT_DIR").unwrap()).join(file_name.file_name().unwrap());
        std::fs::write(path, output.stdout).unwrap();
    }
}
