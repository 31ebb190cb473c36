//! The rows for pest.

rows! {
    "`a ~ b`" => sequence { mod g; pub s = "a" "b"; }
    valid: ["ab"], invalid: ["ba", "a b"];

    "`WHITESPACE`, `COMMENT`" => implicit_whitespace { mod g; skip " "; skip r"#.*\n"; pub s = "a" "b"; }
    valid: ["a # c\n b"], invalid: ["a # b"];

    "An atomic rule, `@{ … }`" => atomic { mod g; skip " "; token NUMBER = r"-?[0-9]+"; pub s = NUMBER; }
    valid: [" -12 "], invalid: ["- 12", "1 2"];

    r#"`^"select"`"# => ignore_case { mod g; pub s = r"(?i)select" "x"; }
    valid: ["SeLectx"], invalid: ["selectX"];

    "`SOI`, `EOI`" => input_boundaries { mod g; pub s = "a"; }
    valid: ["a"], invalid: ["ab", "ba"];

    r#"`x ~ ("," ~ x)*`"# => separated { mod g; pub s = "x" ++ ","; }
    valid: ["x", "x,x"], invalid: ["", "x,"];

    r#"`(!"\"" ~ ANY)*`"# => until_character { mod g; pub s = r#""[^"]*""#; }
    valid: ["\"\"", "\"a\nb\""], invalid: ["\"a\"b\""];

    "`!keyword ~ name`" => keyword {
        mod g; skip " ";
        #[reserve_keywords] token NAME = r"[a-z0-9]+";
        #[keyword] token TYPE = r"int[0-9]*";
        pub s = "let" TYPE NAME;
    }
    valid: ["let int8 into"], invalid: ["let int let", "let int int8"];

    r#"`(!"*/" ~ ANY)* ~ "*/"`"# => through_delimiter { mod g; pub s -> Vec<&str> = r"(?s:.)*?\*/"*; }
    valid: ["*\n**/*/" => vec!["*\n**/", "*/"]], invalid: ["*/ *"];

    r#"`(!"{{" ~ ANY)+`"# => until_delimiter {
        mod g; skip " ";
        #[no_skip] token TEXT = r"(?s:.)*?(?=\{\{|\z)";
        pub s -> Vec<&str> = (TEXT | "{{" r"[a-z]" "}}")*;
    }
    valid: ["a{b{{ x }}{{y}} {" => vec!["a{b", "x", "y", " {"]], invalid: ["a{{ b"];

    "`&x` or `!x` after a token" => predicates {
        mod g; skip r"\s+";
        token CALLEE = r"[a-z]\b(?=\s*\()";
        token VARIABLE = r"[a-z]\b(?!\s*\()";
        pub s = (CALLEE "(" ")" "!" | VARIABLE | "(" ")")*;
    }
    valid: ["f ()! a b", "() a"], invalid: ["a ()", "a!"];

    r#"`ASCII_DIGIT+ ~ !"."`"# => possessive { mod g; pub s = r"[0-9]+(?![0-9.])" r"[0-9.;]*;"; }
    valid: ["12;"], invalid: ["12.;"];

    "A silent rule used in atomic ones" => silent { mod g; skip " "; pattern HEX = r"[0-9a-f]"; pub s = r"#(?&HEX){3}"; }
    valid: ["#0af"], invalid: ["#0 af"];

    "A compound atomic rule, `${ … }`" => compound_atomic {
        mod g; skip " ";
        token NAME = r"[a-z]+";
        #[adjacent] token DOT = ".";
        #[adjacent] token FIELD = r"[a-z]+";
        path = NAME (DOT FIELD)*;
        pub s = path ++ "+";
    }
    valid: ["a.b.c + d + e.f "], invalid: ["a .b", "a. b"];

    "A compound atomic rule for a string" => string {
        mod g; skip " ";
        #[no_skip] token TEXT = r"[^'{]+";
        pub s -> Vec<&str> = "'" (TEXT | "{" r"[a-z]" "}")* "'";
    }
    valid: [" ' a{ x } ' " => vec![" a", "x", " "]], invalid: ["'{ }'"];

    "`PUSH`, `PEEK`, `POP`" => stack {
        mod g;
        #[extend(|fence, rest| Some(rest.find(fence)? + fence.len()))] token RAW = r"`+";
        pub s -> Vec<&str> = RAW ++ ",";
    }
    valid: ["``a`,`b``,`c`" => vec!["``a`,`b``", "`c`"]], invalid: ["``a`"];

    "`PrattParser`" => pratt {
        mod g;
        precedence { left "-"; right "^"; }
        pub s -> u32 = a:s "-" b:s { a - b } | a:s "^" b:s { a.pow(b) } | digit:r"[0-9]" { digit.parse()? };
    }
    valid: ["2^2^3-5-1" => 250], invalid: ["2^"];

    "Walking `Pairs`" => tree { mod g; pub s = key "=" value; key = r"[a-z]"; value = r"[0-9]"; }
    parse: |text| g::s::tree(text).map(|tree| tree.root().children().filter_map(|it| it.rule()).collect::<String>()),
    valid: ["a=1" => "keyvalue".to_owned()], invalid: ["1=a"];
}
