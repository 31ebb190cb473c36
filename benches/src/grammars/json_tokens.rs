//! JSON on the `logos` lexer that LALRPOP gets.

use peers::lalrpop::JsonToken as Token;
use values::json::{Text, Value, inside, unescape};

json!({ #[tokens(Token<'input>)] pub mod logos } {
    token "null" = Token::Null;
    token "true" = Token::True;
    token "false" = Token::False;
    token "[" = Token::OpenArray;
    token "]" = Token::CloseArray;
    token "{" = Token::OpenObject;
    token "}" = Token::CloseObject;
    token "," = Token::Comma;
    token ":" = Token::Colon;
    token NUMBER -> f64 = Token::Number(number) { number };
    token PLAIN -> &'input str = Token::Plain(text) { text };
    token ESCAPED -> &'input str = Token::Escaped(text) { text };
});
