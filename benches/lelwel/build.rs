//! Generates a parser from each grammar.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    for language in ["json", "lua"] {
        // Lelwel always names its output `generated.rs`, so each grammar needs its own output directory. It would also
        // write templates beside the grammar, unless a `lexer.rs` is there.
        let (grammar, output_directory) =
            (format!("src/{language}/grammar.llw"), Path::new(&std::env::var("OUT_DIR")?).join(language));
        std::fs::create_dir_all(&output_directory)?;
        println!("cargo::rerun-if-changed={grammar}");
        if !lelwel::compile(&grammar, &output_directory.to_string_lossy(), false, false, 0, false, false)? {
            return Err(format!("lelwel rejects {grammar}").into());
        }
    }
    Ok(())
}
