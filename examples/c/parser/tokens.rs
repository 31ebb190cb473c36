//! A.1 Lexical grammar, and the empty tokens that keep track of scopes.

boxwood::rules! {
    pub(crate) tokens;

    skip r"[ \t\r\n\v\f]+";
    skip r"/\*(?s:.)*?\*/|//[^\r\n]*";
    // The directives that a preprocessor leaves in.
    skip r"#[ \t]*([0-9]+|line|pragma|ident)([ \t][^\r\n]*)?";

    pattern UNIVERSAL = r"\\u[[:xdigit:]]{4}|\\U[[:xdigit:]]{8}";
    pattern WORD = r"([\p{XID_Start}_$]|(?&UNIVERSAL))([\p{XID_Continue}$]|(?&UNIVERSAL))*";

    // Where a declarator could start too, as in `const T`, a type wins because it comes first here.
    #[reserve_keywords]
    #[display("a type")]
    #[when(scopes::is_type, state)]
    token TYPEDEF_NAME = r"(?&WORD)";

    #[reserve_keywords]
    #[display("an identifier")]
    #[when(scopes::is_not_type, state)]
    token VALUE_NAME = r"(?&WORD)";

    #[reserve_keywords]
    #[display("an identifier")]
    #[update(scopes::name_declarator)]
    token DECLARED_NAME = r"(?&WORD)";

    #[reserve_keywords]
    #[display("an identifier")]
    #[update(scopes::name_enumerator)]
    token ENUMERATION_CONSTANT = r"(?&WORD)";

    #[reserve_keywords]
    #[display("an identifier")]
    #[when(scopes::is_not_type, state)]
    #[update(scopes::list_identifier)]
    token PARAMETER_NAME = r"(?&WORD)";

    // Tags, members and labels have name spaces of their own, so they neither see nor hide a type.
    #[reserve_keywords]
    #[display("an identifier")]
    token IDENTIFIER = r"(?&WORD)";

    #[display("an attribute")]
    token ATTRIBUTE_NAME = r"(?&WORD)";

    // GNU: `0b`, the imaginary `i` and `j`, and the suffixes of the extended floating types.
    pattern LONG = r"[lL]|ll|LL";
    pattern INTEGER_SUFFIX = r"[uU](?&LONG)?|(?&LONG)[uU]?";
    pattern FLOATING_SUFFIX = r"[fFlLwWqQ]|[fF](16|32x?|64x?|128)|d[fdl]|D[FDL]";
    pattern EXPONENT = r"[+-]?[0-9]+";

    #[display("a number")]
    token INTEGER_CONSTANT = r"(?x)
        ([1-9][0-9]* | 0[0-7]* | 0[xX][[:xdigit:]]+ | 0[bB][01]+)
        ((?&INTEGER_SUFFIX)? [ij]? | [ij] (?&INTEGER_SUFFIX))";

    #[display("a number")]
    token FLOATING_CONSTANT = r"(?x)
        ( ([0-9]*\.[0-9]+ | [0-9]+\.) ([eE](?&EXPONENT))? | [0-9]+ [eE](?&EXPONENT)
        | 0[xX] ([[:xdigit:]]*\.[[:xdigit:]]+ | [[:xdigit:]]+\.?) [pP](?&EXPONENT) )
        ((?&FLOATING_SUFFIX)? [ijIJ]? | [ijIJ] (?&FLOATING_SUFFIX))";

    // GNU: any other character may follow a backslash.
    pattern ESCAPE = r"\\[^xuU\r\n]|\\x[[:xdigit:]]|(?&UNIVERSAL)";

    #[display("a character")]
    token CHARACTER_CONSTANT = r"[LuU]?'([^'\\\r\n]|(?&ESCAPE))+'";

    #[display("a string")]
    token STRING_LITERAL = r#"(u8|[LuU])?"([^"\\\r\n]|(?&ESCAPE))*""#;

    // Messages leave the digraphs out.
    #[display(r#""[""#)] token LEFT_BRACKET = "<:";
    #[display(r#""]""#)] token RIGHT_BRACKET = ":>";
    #[display(r#""{""#)] token LEFT_BRACE = "<%";
    #[display(r#""}""#)] token RIGHT_BRACE = "%>";

    bracketed<X> -> X = ("[" | "<:") X ("]" | ":>");
    braced<X> -> X = ("{" | "<%") X ("}" | "%>");

    // 6.2.1 Scopes. An empty token is taken when no other can be. So `DECLARE` waits for the end of its declarator.
    // And the nearest `if` takes an `else`, or leaves its scope before the next name is looked up.

    #[update(scopes::enter_scope)]
    token ENTER = ();

    // In a parameter, the `(T)` of `int (T)` is a list of parameters if it can be (6.7.6.3).
    #[prefer]
    #[display("a type")]
    #[when(scopes::type_follows, state)]
    #[update(scopes::enter_scope)]
    token ENTER_AT_TYPE = ();

    #[display("a function's body")]
    #[when(scopes::body_follows, state)]
    #[update(scopes::enter_function)]
    token ENTER_FUNCTION = ();

    #[update(scopes::leave_scope)]
    token LEAVE = ();

    #[update(scopes::declare)]
    token DECLARE = ();

    #[update(scopes::begin_typedef)]
    token TYPEDEF = "typedef";

    #[update(scopes::end_declaration)]
    token END_DECLARATION = ();
}
