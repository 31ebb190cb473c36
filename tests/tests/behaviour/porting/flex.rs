//! The rows for lex and flex.

rows! {
    "The longest match wins, whatever the parser expects" => longest_match {
        #[longest_match] mod g; skip " "; pub s = "a" "+" "+" "a" | "++" "a";
    }
    valid: ["a+ +a", "++a"], invalid: ["a++a"];

    "A keyword is never a name" => keyword {
        mod g; skip " "; #[reserve_keywords] token NAME = r"[a-z]+"; pub s = "let" NAME;
    }
    valid: ["let lets"], invalid: ["let let"];

    "`DIGIT [0-9]`, `{DIGIT}`" => definition { mod g; pattern DIGIT = r"[0-9]"; pub s = r"(?&DIGIT)+\.(?&DIGIT)"; }
    valid: ["10.5"], invalid: ["10."];

    "A start condition for a comment" => comment {
        mod g; skip r"/\*(?s:.)*?\*/"; #[nested("*)")] skip "(*"; pub s = "a";
    }
    valid: ["/* /* */a/* */", "(* (* *) *)a"], invalid: ["/* /* */ */a", "(* (* *)a"];

    "A start condition for a string" => string {
        mod g; skip " "; #[no_skip] token TEXT = r"[^'\\]+"; pub s -> Vec<&str> = "'" (TEXT | r"\\.")* "'";
    }
    valid: [r" ' a\' ' " => vec![" a", r"\'", " "]], invalid: [r"'a\'"];

    "Any other `%x`, `BEGIN(X)` and `<X>`" => start_condition {
        #[state(bool)] mod g;
        #[update(|_, is_hexadecimal| *is_hexadecimal = true)] token HEX = "hex:";
        #[when(|_, is_hexadecimal| *is_hexadecimal, state)] token LETTER = r"[a-f]";
        pub s = (HEX | LETTER | r"[0-9]")*;
    }
    parse: |text| g::s(text, false), valid: ["1hex:a1"], invalid: ["1ahex:"];

    "Trailing context, `a/b` and `a$`" => trailing_context {
        mod g; skip "\n"; pub s -> Vec<&str> = (r"a+(?=b)" | r"b+(?=\n)")*;
    }
    valid: ["aabb\n" => vec!["aa", "bb"]], invalid: ["aa\n", "aabb"];

    "`^a`" => line_start { mod g; skip r"\s+"; pub s = r"(?m:^)a"*; }
    valid: ["a \n\na"], invalid: ["a a", "a\n a"];

    "`REJECT`" => reject {
        mod g;
        #[when(|m| m.text().len() == 2)] token PAIR = r"-+";
        pub s -> Vec<&str> = (PAIR | "-")*;
    }
    valid: ["---" => vec!["-", "--"]], invalid: ["--+"];

    "`input()` in an action" => input {
        mod g;
        #[extend(|count, _| count.trim_end_matches(':').parse().ok())] token COUNTED = r"[0-9]+:";
        pub s -> Vec<&str> = COUNTED*;
    }
    valid: ["2:1:1:x" => vec!["2:1:", "1:x"]], invalid: ["2:x"];

    "A stack of levels for `INDENT` and `DEDENT`" => indentation {
        #[indentation(NEWLINE, INDENT, DEDENT)] mod g; skip r"\s+";
        pub s = ("a" NEWLINE | "if" NEWLINE INDENT s DEDENT)*;
    }
    valid: ["if\n  a\n  if\n    a\na"], invalid: ["if\na", "if\n  a\n a"];

    "A token returned without text, such as an inserted `;`" => empty_token {
        mod g; skip r"\s+";
        #[when(|m| m.skipped().contains('\n'))] token INSERTED = ();
        pub s = ("a" (";" | INSERTED))*;
    }
    valid: ["a; a\na;"], invalid: ["a a;"];

    "`%option case-insensitive`" => ignore_case { #[ignore_case] mod g; pub s = "if" r"(?i)x" r"y"; }
    valid: ["IFXy", "ifxy"], invalid: ["ifxY"];
}
