//! §3: Lexical structure.

boxwood::rules! {
    pub(crate) tokens;

    skip r"[ \t\f\r\n]+";
    skip r"//[^\r\n]*";
    skip r"/\*(?s:.)*?\*/";
    skip r"\x1a\z";

    pattern HEX = r"[0-9a-fA-F]";
    pattern UNICODE_ESCAPE = r"\\u+(?&HEX){4}";
    pattern ESCAPE_BEYOND_ASCII = r"\\u+(?i:00[89a-f](?&HEX)|0[1-9a-f](?&HEX){2}|[1-9a-f](?&HEX){3})";
    pattern LETTER = r"[\p{L}\p{Nl}\p{Sc}\p{Pc}]|(?&ESCAPE_BEYOND_ASCII)";
    pattern LETTER_OR_DIGIT = r"(?&LETTER)|[\p{Nd}\p{Mn}\p{Mc}\p{Cf}\x00-\x08\x0e-\x1b\x7f-\x9f]";
    pattern WORD = r"(?&LETTER)(?&LETTER_OR_DIGIT)*";

    // A word is each kind of identifier that allows it, and a contextual keyword too. The rules decide.
    #[overlap]
    #[reserve_keywords(except
        "exports" "module" "open" "opens" "provides" "requires" "to" "transitive" "uses" "with"
        "permits" "record" "sealed" "var" "yield"
    )]
    #[display("an identifier")]
    token IDENTIFIER = r"(?&WORD)";

    #[overlap]
    #[reserve_keywords(except "exports" "module" "open" "opens" "provides" "requires" "to" "transitive" "uses" "with")]
    #[display("a type name")]
    token TYPE_IDENTIFIER = r"(?&WORD)";

    #[overlap]
    #[reserve_keywords(except
        "exports" "module" "open" "opens" "provides" "requires" "to" "transitive" "uses" "with"
        "permits" "record" "sealed" "var"
    )]
    #[display("an identifier")]
    token UNQUALIFIED_METHOD_IDENTIFIER = r"(?&WORD)";

    // Where an expression can stand, this is a subtraction.
    #[contextual]
    token "non-sealed" = r"non-sealed(?!(?&LETTER_OR_DIGIT))";

    // Keywords that no rule uses.
    #[allow(unused)]
    token CONST = "const";
    #[allow(unused)]
    token GOTO = "goto";
    #[allow(unused)]
    token UNDERSCORE = "_";

    pattern DIGITS = r"[0-9](_*[0-9])*";
    pattern HEX_DIGITS = r"(?&HEX)(_*(?&HEX))*";
    pattern EXPONENT = r"[eE][+-]?(?&DIGITS)";

    #[display("a number")]
    token INTEGER_LITERAL = r"(?x)
        (0 | [1-9] (_* (?&DIGITS))? | 0[xX] (?&HEX_DIGITS) | 0 [0-7_]* [0-7] | 0[bB] [01] ([01_]* [01])?) [lL]?
    ";

    #[display("a number")]
    token FLOATING_POINT_LITERAL = r"(?x)
        ((?&DIGITS) \. (?&DIGITS)? | \. (?&DIGITS)) (?&EXPONENT)? [fFdD]?
        | (?&DIGITS) ((?&EXPONENT) [fFdD]? | [fFdD])
        | 0[xX] ((?&HEX_DIGITS) \.? | (?&HEX_DIGITS)? \. (?&HEX_DIGITS)) [pP] [+-]? (?&DIGITS) [fFdD]?
    ";

    pattern ESCAPE = r#"\\([bstnfr"'\\]|[0-7][0-7]?|[0-3][0-7][0-7])|(?&UNICODE_ESCAPE)"#;

    // A `char` is one UTF-16 code unit.
    #[display("a character")]
    token CHARACTER_LITERAL = r"'([^'\\\r\n\x{10000}-\x{10ffff}]|(?&ESCAPE))'";

    #[display("a string")]
    token STRING_LITERAL = r#""([^"\\\r\n]|(?&ESCAPE))*""#;

    #[display("a string")]
    token TEXT_BLOCK = r#""""[ \t\f]*[\r\n]([^\\]|(?&ESCAPE)|\\[\r\n])*?""""#;

    // After `(a < b < c`, only later tokens tell whether `>>` shifts or closes two lists of type arguments. So each
    // `>` is a token, and those of a shift must touch.
    #[overlap]
    #[adjacent]
    #[display("\">\"")]
    token TOUCHING_GREATER = r">";

    // In `a instanceof B<?>==c`, the `>` stands alone.
    #[contextual]
    token ">=" = ">=";

    literal -> Literal<'input>
        = INTEGER_LITERAL        => Integer
        | FLOATING_POINT_LITERAL => FloatingPoint
        | "true"                 => True
        | "false"                => False
        | CHARACTER_LITERAL      => Character
        | STRING_LITERAL         => String
        | TEXT_BLOCK             => TextBlock
        | "null"                 => Null;
}
