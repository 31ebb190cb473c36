//! Runs the linter on files, as a user would.

use crate::{run_example, run_on_file};
use std::path::{Path, PathBuf};

fn get_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Writes `content` to the file `name`, runs `--fix` on it, and returns the exit code and the new content.
fn fix_file(name: &str, content: &[u8]) -> (Option<i32>, Vec<u8>) {
    std::fs::write(get_path(name), content).unwrap();
    (run_example("lua_lint", &["--fix", name]).0, std::fs::read(get_path(name)).unwrap())
}

#[test]
fn a_finding_is_printed_like_a_syntax_error() {
    let expected = r#"error: the key `a` needs no quotes
 --> finding.lua:1:6
  |
1 | x = t["a"] + + 1
  |      ^^^^^
help: replace this with ".a"

error: expected an expression, found "+"
 --> finding.lua:1:14"#;
    let (exit_code, output) = run_on_file("lua_lint", "finding.lua", br#"x = t["a"] + + 1"#);
    assert!(exit_code == Some(1) && output.starts_with(expected), "{output}");
}

#[test]
fn each_rule_has_a_fix() {
    for (text, expected) in [
        ("if (a) then elseif ((b)) then end", "if a then elseif b then end"),
        ("while(1.)do end repeat until(x)y=1", "while 1. do end repeat until x y=1"),
        ("local a, b <const> = nil, nil local c=nil;", "local a, b <const> local c;"),
        ("x = not (a == b) or not (c ~= d)", "x = a ~= b or c == d"),
        ("x = not (a == b) == c", "x = (a ~= b) == c"),
        ("if(not(not(a==b)))then end", "if a==b then end"),
        ("x = t[not ([[a]] == b)]", "x = t[ [[a]] ~= b]"),
        ("x = t['a'][\"b\"]['c']y = { ['k'] = 1 }", "x = t.a.b.c y = { k = 1 }"),
        ("x = t['a']..t['b']", "x = t.a..t.b"),
    ] {
        assert_eq!(fix_file("fixable.lua", text.as_bytes()), (Some(0), expected.into()), "{text}");
    }
}

#[test]
fn code_that_only_resembles_a_finding_is_unchanged() {
    let text =
        "if (a) or (b) then end local c, d = nil, 1 x = not (a < b), -(a == b), t['end'], t['1a'], t[''], t['\\97']";
    assert_eq!(fix_file("clean.lua", text.as_bytes()), (Some(0), text.into()));
}

#[test]
fn no_fix_removes_a_comment() {
    let text = "if ( --[[a]] x) then end local y = --[[b]] nil z = t['k' --[[c]] ], not --[[d]] (a == b)";
    assert_eq!(fix_file("comments.lua", text.as_bytes()), (Some(1), text.into()));
    assert_eq!(run_example("lua_lint", &["comments.lua"]).1.matches("error: ").count(), 4);
}

#[test]
fn a_broken_file_is_fixed_away_from_its_errors() {
    let (exit_code, fixed) = fix_file("broken.lua", b"x = t['a']\nif (a == ) then end\ny = t['b'\nlocal z = nil\n");
    assert_eq!((exit_code, &fixed[..]), (Some(1), &b"x = t.a\nif (a == ) then end\ny = t['b'\nlocal z\n"[..]));
}

#[test]
fn bytes_outside_the_edits_are_kept() {
    let (exit_code, fixed) = fix_file("latin1.lua", b"\xef\xbb\xbf-- \xe9\xff\r\nx = '\xe9', t['a']\r\n");
    assert_eq!((exit_code, &fixed[..]), (Some(0), &b"\xef\xbb\xbf-- \xe9\xff\r\nx = '\xe9', t.a\r\n"[..]));
    let (exit_code, output) = run_on_file("lua_lint", "utf16.lua", b"\xff\xfex\0");
    assert!(exit_code == Some(2) && output.contains("UTF-16"), "{output}");
}

#[test]
#[cfg(unix)]
fn a_fix_replaces_the_target_of_a_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    let (target, link) = (get_path("target.lua"), get_path("link.lua"));
    std::fs::write(&target, "local x = nil").unwrap();
    std::fs::set_permissions(&target, PermissionsExt::from_mode(0o750)).unwrap();
    _ = std::fs::remove_file(&link);
    symlink(&target, &link).unwrap();
    let old_inode = target.metadata().unwrap().ino();
    assert_eq!(run_example("lua_lint", &["--fix", "link.lua"]), (Some(0), "link.lua: fixed 1\n".to_owned()));
    let metadata = target.metadata().unwrap();
    assert!(link.is_symlink() && metadata.ino() != old_inode);
    assert_eq!((std::fs::read_to_string(&target).unwrap().as_str(), metadata.mode() & 0o777), ("local x", 0o750));
}

#[test]
fn wrong_usage_has_its_own_exit_code() {
    for arguments in [&["--fix"][..], &["--fox", "a.lua"], &["absent.lua"]] {
        assert_eq!(run_example("lua_lint", arguments).0, Some(2), "{arguments:?}");
    }
}
