//! Translates a Swiss German subordinate clause: `cargo run --example swiss_german -- mer em Hans es huus hälfed aastriiche`.
//!
//! All the objects come first, and then all the verbs in the same order. Each verb chooses the case of its own object,
//! so the dependencies cross, which no context-free grammar can describe.

use std::process::ExitCode;

boxwood::grammar! {
    #[engine(lcfrs)]
    pub mod swiss;

    skip r"\s+";

    pub clause("mer" objects verbs) -> String = rest:chain(objects, verbs) { format!("we {rest}") };

    /// A sequence of objects, and the sequence of their verbs.
    chain(object objects, verb verbs) -> String = first:control(object, verb) rest:chain(objects, verbs) {
        format!("{first} {rest}")
    };
    chain(object, "aastriiche") -> String = object_phrase:accusative(object) { format!("paint {object_phrase}") };

    /// An object, with a verb that takes another verb.
    control(object, verb) -> String
        = object_phrase:accusative(object) lets(verb) { format!("let {object_phrase}") }
        | object_phrase:dative(object) helps(verb) { format!("help {object_phrase}") };

    lets = "lönd" | "laa";
    helps = "hälfed" | "hälfe";

    accusative -> &'static str = "d'chind" { "the children" } | "de" "Hans" { "Hans" } | "es" "huus" { "the house" };
    dative -> &'static str = "de" "chind" { "the children" } | "em" "Hans" { "Hans" } | "em" "huus" { "the house" };
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let sample = "mer d'chind em Hans es huus lönd hälfe aastriiche";
    let input = if words.is_empty() { sample.to_owned() } else { words.join(" ") };
    match swiss::clause(&input) {
        Ok(english) => println!("… das {input}\n… that {english}"),
        Err(error) => {
            eprintln!("{}", error.render("clause", &input));
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
