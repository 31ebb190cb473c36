use values::json::{Text, Value, inside, unescape};

/// The tokens are those of the built-in lexer, unless others are given.
macro_rules! json {
    ({ $($header:tt)* } { $($tokens:tt)* }) => {
        boxwood::grammar! {
            $($header)*;
            $($tokens)*

            pub value -> Value<'input>
                = "null" { Value::Null }
                | "true" { Value::Bool(true) }
                | "false" { Value::Bool(false) }
                | number:NUMBER { Value::Number(number) }
                | string:string { Value::String(string) }
                | "[" values:value ** "," "]" { Value::Array(values) }
                | "{" members:(string ":" value) ** "," "}" { Value::Object(members) };

            string -> Text<'input>
                = text:PLAIN { Text::Borrowed(inside(text)) }
                | text:ESCAPED { unescape(inside(text)).ok_or("half of a surrogate pair")? };
        }
    };
    ($($header:tt)*) => {
        json!({ $($header)* } {
            skip r"[ \t\r\n]+";
            token NUMBER -> f64 = text:r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?" { text.parse()? };
            token PLAIN = r#""[^"\\\x00-\x1f]*""#;
            token ESCAPED = r#""[^"\\\x00-\x1f]*(\\(["\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*)+""#;
        });
    };
}

json!(#[codegen(direct)] pub mod direct);
json!(#[codegen(table)] pub mod table);
json!(#[cfg(feature = "lelwel")] #[lossless] pub mod lossless);
json!(#[engine(gll)] pub mod gll);
json!(#[engine(earley)] pub mod earley);
json!(#[engine(top_down)] pub mod top_down);
