//! Lua 5.4, rule for rule as in "The Complete Syntax of Lua" of its reference manual.

boxwood::grammar! {
    #[repair]
    #[lossless(typed)]
    #[longest_match]
    // `1 + 1 + …` is a chain of boxes, and dropping one recurses.
    pub mod lua;
    include rules;
}

// The same rules on GLL, for differential tests and benchmarks.
#[cfg(feature = "gll")]
boxwood::grammar! {
    #[engine(gll)]
    #[repair]
    #[lossless]
    #[longest_match]
    pub mod gll;
    include rules;
}

boxwood::rules! {
    /// The grammar of Lua, which a dialect can include and extend, as `dialect.rs` does.
    pub rules;

    use crate::ast::*;
    use crate::lexical;
    use std::borrow::Cow;

    skip r"[ \t\r\n\v\f]+";
    skip COMMENT = r"--([^\[\r\n][^\r\n]*|\[=*([^\[=\r\n][^\r\n]*)?)?";
    #[extend(lexical::find_closing_bracket)]
    skip LONG_COMMENT = r"--\[=*\[";

    #[reserve_keywords]
    #[display("a name")]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    // As in Lua, `3x` and `1..2` are errors, and not two tokens.
    #[display("a number")]
    token NUMERAL -> Number = text:r"(?x)
        ( ([0-9]+ (\. [0-9]*)? | \. [0-9]+) ([eE] [+-]? [0-9]+)?
        | 0[xX] ([[:xdigit:]]+ (\. [[:xdigit:]]*)? | \. [[:xdigit:]]+) ([pP] [+-]? [0-9]+)?
        ) (?![0-9A-Za-z_.])
    " { lexical::parse_number(text).ok_or("malformed number")? };

    #[extend(|text, _| lexical::check_escapes(text))]
    #[placeholder("\"\"")]
    #[display("a string")]
    token SHORT_STRING -> Cow<'input, [u8]> = text:r#"(?x)
        " ([^"\\\r\n] | \\ ((?s:.) | \r\n | \n\r | z [[:space:]]*))* "
        | ' ([^'\\\r\n] | \\ ((?s:.) | \r\n | \n\r | z [[:space:]]*))* '
    "# { lexical::decode_short_string(text).ok_or("invalid escape sequence")? };

    #[extend(lexical::find_closing_bracket)]
    #[display("a string")]
    token LONG_STRING -> Cow<'input, [u8]> = text:r"\[=*\[" { lexical::decode_long_string(text) };

    #[contextual]
    #[display("a `#` line")]
    token HASH_LINE = r"\A#[^\n]*";

    precedence {
        // A "(" that could start a new statement continues the call instead.
        nonassoc STATEMENT_END;
        left "or";
        left "and";
        left "<" ">" "<=" ">=" "~=" "==";
        left "|";
        left "~";
        left "&";
        left "<<" ">>";
        right "..";
        left "+" "-";
        left "*" "/" "//" "%";
        right UNARY;
        right "^";
        left "(";
    }

    /// Parses a file of Lua.
    pub chunk -> Block<'input> = HASH_LINE? block:block;

    block -> Block<'input> = stats:stat* retstat:retstat? => Self;

    #[display("a statement")]
    stat -> Stat<'input>
        = ";"                                                                          => Empty
        | vars:var ++ "," "=" values:explist                                           => Assign
        | #[prec(STATEMENT_END)] functioncall                                          => Call
        | "::" NAME "::"                                                               => Label
        | "break"                                                                      => Break
        | "goto" NAME                                                                  => Goto
        | "do" block "end"                                                             => Do
        | "while" condition:exp "do" body:block "end"                                  => While
        | "repeat" body:block "until" condition:exp                                    => Repeat
        | "if" branches:branch ++ "elseif" otherwise:("else" block)? "end"             => If
        | "for" name:NAME "=" from:exp "," to:exp step:("," exp)? "do" body:block "end" => For
        | "for" names:NAME ++ "," "in" values:explist "do" body:block "end"            => ForIn
        | "function" name:funcname body:funcbody                                       => Function
        | "local" "function" name:NAME body:funcbody                                   => LocalFunction
        | "local" names:attname ++ "," values:("=" explist)?                           => Local
        // For the rare error that has no small repair.
        | @error                                                                       => Error;

    branch -> Branch<'input> = condition:exp "then" body:block => Self;

    attname -> AttName<'input> = name:NAME attrib:("<" NAME ">")? => Self;

    retstat -> Vec<Exp<'input>> = "return" exp ** "," ";"?;

    funcname -> FuncName<'input> = path:NAME ++ "." method:(":" NAME)? => Self;

    var -> Var<'input>
        = name:NAME                       => Name
        | table:prefixexp "[" key:exp "]" => Index
        | table:prefixexp "." name:NAME   => Field;

    explist -> Vec<Exp<'input>> = exp ++ ",";

    #[display("an expression")]
    exp -> Exp<'input>
        = "nil"               => Nil
        | "false"             => False
        | "true"              => True
        | NUMERAL             => Number
        | string
        | "..."               => Vararg
        | "function" funcbody => Function
        | prefixexp
        | tableconstructor
        | left:exp op:(
            | "+" | "-" | "*" | "/" | "//" | "^" | "%" | "&" | "~" | "|" | ">>" | "<<" | ".."
            | "<" | "<=" | ">" | ">=" | "==" | "~=" | "and" | "or"
          ) right:exp                                              => Binary
        | #[prec(UNARY)] op:("-" | "not" | "#" | "~") operand:exp => Unary;

    string -> Exp<'input> = (SHORT_STRING | LONG_STRING) => String;

    prefixexp -> Exp<'input> = #[prec(STATEMENT_END)] (simple | functioncall);

    simple -> Exp<'input> = var => Var | "(" exp ")" => Parenthesized;

    // The manual starts this with `prefixexp`. Spelled out, a "(" is a shift/reduce conflict, which precedence resolves.
    functioncall -> Exp<'input> = function:(simple | functioncall) method:(":" NAME)? args:args => Call;

    args -> Vec<Exp<'input>> = "(" exp ** "," ")" | only:(tableconstructor | string) { vec![only] };

    funcbody -> FuncBody<'input> = "(" parameters:parlist ")" body:block "end" => Self;

    parlist -> ParList<'input>
        = names:NAME ++ "," vararg:("," dots:"...")? => Self
        | vararg:"..."?                              => Self;

    tableconstructor -> Exp<'input> = "{" fieldlist "}" => Table;

    fieldlist -> Vec<Field<'input>> = field ++ fieldsep fieldsep? | { Vec::new() };

    field -> Field<'input>
        = "[" key:exp "]" "=" value:exp => Keyed
        | name:NAME "=" value:exp       => Named
        | value:exp                     => Positional;

    fieldsep = "," | ";";
}
