use values::arithmetic::{Expr, Operand, Operator, Statement};

/// `$value` is what an expression becomes. The tokens are those of the built-in lexer, unless others are given.
macro_rules! arithmetic {
    ({ $($header:tt)* } $value:ty; $($more_rules:tt)*) => {
        arithmetic!({ $($header)* } {
            skip r"[ \t\r\n]+";
            token NUMBER -> u64 = text:r"[0-9]+" { text.parse()? };
            token NAME = r"[a-z_][a-z0-9_]*";
        } $value; $($more_rules)*);
    };
    ({ $($header:tt)* } { $($tokens:tt)* } $value:ty; $($more_rules:tt)*) => {
        boxwood::grammar! {
            $($header)*;
            $($tokens)*

            precedence {
                left "+" "-";
                left "*" "/";
                right NEGATE;
            }

            pub statements -> Vec<Statement<'input, $value>> = statement*;

            statement -> Statement<'input, $value> = name:NAME "=" value:expression ";" { Statement { name, value } };

            pub expression -> $value
                = a:expression "+" b:expression { Operand::binary(a, Operator::Add, b) }
                | a:expression "-" b:expression { Operand::binary(a, Operator::Subtract, b) }
                | a:expression "*" b:expression { Operand::binary(a, Operator::Multiply, b) }
                | a:expression "/" b:expression { Operand::binary(a, Operator::Divide, b) }
                | #[prec(NEGATE)] "-" a:expression { Operand::negate(a) }
                | "(" expression ")"
                | number:NUMBER { Operand::number(number) }
                | name:NAME { Operand::name(name) };

            $($more_rules)*
        }
    };
}

pub(super) use arithmetic;

macro_rules! implementations {
    ($value:ty) => {
        arithmetic!({ #[codegen(direct)] pub mod direct } $value;);
        arithmetic!({ #[codegen(table)] pub mod table } $value;);
        arithmetic!({ #[engine(gll)] pub mod gll } $value;);

        #[cfg(feature = "peers")]
        use peers::lalrpop::ArithmeticToken as Token;
        #[cfg(feature = "peers")]
        arithmetic!({ #[tokens(Token<'input>)] pub mod logos } {
            token "+" = Token::Plus;
            token "-" = Token::Minus;
            token "*" = Token::Star;
            token "/" = Token::Slash;
            token "(" = Token::Open;
            token ")" = Token::Close;
            token "=" = Token::Equals;
            token ";" = Token::Semicolon;
            token NUMBER -> u64 = Token::Number(number) { number };
            token NAME -> &'input str = Token::Name(name) { name };
        } $value;);
    };
}

implementations!(Expr<'input>);

pub mod folding {
    use super::{Operand, Operator, Statement};

    implementations!(u64);
}
