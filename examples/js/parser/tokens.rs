//! The lexical grammar.

boxwood::rules! {
    pub(crate) tokens;

    pattern IN_LINE = r"[^\n\r\u2028\u2029]";
    pattern LINE_END = r"[\n\r\u2028\u2029]";
    pattern SPACE = r"[\t\v\f\ufeff\p{Zs}\n\r\u2028\u2029]";

    skip r"(?&SPACE)+";
    skip r"/\*(?s:.)*?\*/";
    skip r"//(?&IN_LINE)*";
    #[when(in_script, state)]
    skip r"<!--(?&IN_LINE)*";
    #[when(starts_line_of_script, state)]
    skip r"-->(?&IN_LINE)*";

    pattern UNICODE_ESCAPE = r"\\u([[:xdigit:]]{4}|\{[[:xdigit:]]+\})";
    pattern NAME_START = r"[\p{ID_Start}$_]|(?&UNICODE_ESCAPE)";
    pattern NAME_PART = r"[\p{ID_Continue}$\u200c\u200d]|(?&UNICODE_ESCAPE)";

    // Words that are keywords only before certain tokens. Elsewhere they are a `NAME`, which as the later pattern loses a tie.
    pattern COMMENT_START = r"/\*([^*]|\*+[^*/])*\**";
    pattern TRIVIA = r"((?&SPACE)|(?&COMMENT_START)\*/|//(?&IN_LINE)*(?&LINE_END))*";
    pattern RESERVED_WORD = r"(?x)
        ( break | case | catch | class | const | continue | debugger | default | delete | do | else | enum | export | extends
        | false | finally | for | function | if | import | in | instanceof | new | null | return | super | switch | this
        | throw | true | try | typeof | var | void | while | with
        ) ([^\p{ID_Continue}$\u200c\u200d\\] | \z)
    ";
    // `let a` and `let [a]`, but not `let = 1` or `let in a`.
    token "let" = r"let(?!(?&NAME_PART)|(?&TRIVIA)(?&RESERVED_WORD))(?=(?&TRIVIA)([\[{]|(?&NAME_START)))";
    // The next token is on the same line.
    token "async" = r"async(?!(?&TRIVIA)(//|(?&COMMENT_START)?(?&LINE_END)))";
    // `for (a of b)`, but not `for (async of => b;;)`.
    token "of" = r"of(?!(?&TRIVIA)=>)";
    // `get a() {}`, but not `get() {}` or `get: 1`.
    pattern PROPERTY_NAME_END = r"(?&TRIVIA)[(:,=}]";
    token "get" = r"get(?!(?&PROPERTY_NAME_END))";
    token "set" = r"set(?!(?&PROPERTY_NAME_END))";
    token "static" = r"static(?!(?&PROPERTY_NAME_END))";

    #[reserve_keywords(except "as" "from" "target")]
    #[display("a name")]
    token NAME -> Text<'input> = text:r"(?&NAME_START)(?&NAME_PART)*" { decode_and_check_name(text)? };
    // Where both can come next, this gets only the reserved words.
    #[display("a name")]
    token ANY_NAME -> Text<'input> = text:r"(?&NAME_START)(?&NAME_PART)*" { decode_and_check_name(text)? };

    // No rule has these. They keep their text from being read as a name or a shorter operator.
    #[allow(unused)] token ENUM = "enum";
    #[allow(unused)] token UNCLOSED_COMMENT = "/*";
    #[allow(unused)] token ARROW_ON_NEW_LINE = r"=>";

    // Words that depend on the function around them.
    #[when(in_function, state)]       token "return" = "return";
    #[when(in_generator, state)]      token "yield" = "yield";
    #[when(in_async_function, state)] token "await" = "await";
    #[when(|m, context| !in_generator(m, context), state)]
    #[display("a name")]
    token YIELD_AS_NAME = "yield";
    #[when(|m, context| in_script(m, context) && !in_async_function(m, context), state)]
    #[display("a name")]
    token AWAIT_AS_NAME = "await";

    // These mark where a function starts and ends. In `a => b`, it ends where the body cannot continue.
    #[update(|_, context| context.enter(FunctionKind::Plain))]     token ENTER_PLAIN = ();
    #[update(|_, context| context.enter(FunctionKind::Generator))] token ENTER_GENERATOR = ();
    #[update(|_, context| context.enter(FunctionKind::Async))]     token ENTER_ASYNC = ();
    #[update(leave)]                                               token LEAVE = ();

    // The standard's `[lookahead ∉ { {, function, class }]`. A literal beats a pattern, so these start an expression
    // only where no block or declaration can start.
    #[display("\"{\"")]        token OBJECT_BRACE = r"\{";
    #[display("\"function\"")] token FUNCTION_IN_EXPRESSION = r"function";
    #[display("\"class\"")]    token CLASS_IN_EXPRESSION = r"class";

    // Automatic semicolons, and the standard's `[no LineTerminator here]`.
    #[when(may_insert_semicolon)]
    #[display("\";\"")]
    token INSERTED_SEMICOLON = ();
    #[display("\";\"")]
    token END_OF_DO = ();
    #[when(on_new_line)]
    #[prefer]
    #[display("a line break")]
    token LINE_BREAK = ();
    #[when(on_same_line)]
    #[display("an expression on the same line")]
    token SAME_LINE = ();

    #[when(on_same_line)] token "=>" = "=>";
    #[when(on_same_line)] #[display("\"++\"")] token POSTFIX_INCREMENT = "++";
    #[when(on_same_line)] #[display("\"--\"")] token POSTFIX_DECREMENT = "--";
    token "++" = "++";
    token "--" = "--";

    pattern DECIMAL_INTEGER = r"0|[1-9][0-9]*|0[0-7]*[89][0-9]*";
    pattern EXPONENT = r"[eE][+-]?[0-9]+";
    pattern FLOAT = r"((?&DECIMAL_INTEGER)\.[0-9]*|\.[0-9]+)(?&EXPONENT)?|(?&DECIMAL_INTEGER)(?&EXPONENT)";
    // `3in` is not `3 in`, and `3.in` is not `3 .in`.
    #[display("a number")]
    token NUMBER = r"(?x)
        (?&DECIMAL_INTEGER) (?! \. | (?&NAME_PART))
        | ((?&FLOAT) | 0[bB][01]+ | 0[oO]?[0-7]+ | 0[xX][[:xdigit:]]+) (?!(?&NAME_PART))
    ";

    pattern ESCAPE = r"\\((?s:.)|\r\n)";
    #[display("a string")]
    token STRING = r#"(?x)
        " ([^"\\\n\r\u2028\u2029] | (?&ESCAPE))* " | ' ([^'\\\n\r\u2028\u2029] | (?&ESCAPE))* '
    "#;

    pattern REGEX_ESCAPE = r"\\(?&IN_LINE)";
    pattern REGEX_CLASS = r"\[([^\]\\\n\r\u2028\u2029]|(?&REGEX_ESCAPE))*\]";
    pattern REGEX_FIRST = r"[^*/\[\\\n\r\u2028\u2029]|(?&REGEX_ESCAPE)|(?&REGEX_CLASS)";
    #[contextual]
    #[display("a regular expression")]
    token REGEX = r"/(?&REGEX_FIRST)((?&REGEX_FIRST)|\*)*/[0-9A-Za-z$_]*";

    pattern TEMPLATE_TEXT = r"([^`\\$]|\$+[^`\\${]|\$*(?&ESCAPE))*\$*";
    #[display("a template")]
    token WHOLE_TEMPLATE = r"`(?&TEMPLATE_TEXT)`";
    #[display("a template")]
    token TEMPLATE_HEAD = r"`(?&TEMPLATE_TEXT)\$\{";
    #[contextual]
    #[display("\"}\"")]
    token TEMPLATE_MIDDLE = r"\}(?&TEMPLATE_TEXT)\$\{";
    #[contextual]
    #[display("\"}\"")]
    token TEMPLATE_TAIL = r"\}(?&TEMPLATE_TEXT)`";
}
