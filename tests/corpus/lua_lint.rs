//! The linter's fixes on the scripts of Debian's `nmap-common`, against `luac5.4`.

use boxwood_tests::corpus::{get_directory, list_files};
use example_lua_lint::Source;
use std::path::Path;
use std::process::Command;

/// Returns the standard output of `luac5.4` with `options` on `file`, which it must accept.
fn run_luac(options: &[&str], file: &Path) -> Vec<u8> {
    let output = Command::new("luac5.4").args(options).arg(file).output().expect("luac5.4");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
#[ignore = "needs BOXWOOD_DEBIAN and luac5.4"]
fn fixed_scripts_keep_their_bytecode_and_need_no_second_fix() {
    let files = list_files(&get_directory("BOXWOOD_DEBIAN").join("usr/share/nmap"), &["lua", "nse"]);
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fixed.lua");
    let (mut fix_count, mut fixed_file_count) = (0, 0);
    for file in &files {
        std::fs::write(&copy, std::fs::read(file).unwrap()).unwrap();
        let mut source = Source::read(&copy).unwrap();
        let count = source.fix();
        if count == 0 {
            continue;
        }
        source.write(&copy).unwrap();
        run_luac(&["-p"], &copy);
        assert_eq!(Source::read(&copy).unwrap().fix(), 0, "{}", file.display());
        let [before, after] = [file, &copy].map(|path| run_luac(&["-s", "-o", "-"], path));
        assert!(before == after, "the fixes have changed the bytecode of {}", file.display());
        (fix_count, fixed_file_count) = (fix_count + count, fixed_file_count + 1);
    }
    println!("{fix_count} fixes in {fixed_file_count} of {} files", files.len());
    assert!(files.len() >= 700 && fix_count > 1_000);
}
