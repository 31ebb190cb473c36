//! The precedence that operators have in most languages, so that suggested levels usually need no reordering.

use crate::fix::juxtaposition::Juxtaposition;
use crate::grammar::Associativity::{self, Left, Right};

/// An index into `CONVENTIONAL_LEVELS`. A higher rank binds tighter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct OperatorRank(usize);

/// The operators of each level, loosest first. Words match named tokens such as `PLUS`. Upper-case entries reserve the
/// positions of the constants of `OperatorRank`.
const CONVENTIONAL_LEVELS: &[(Associativity, &str)] = &[
    (Left, "; semi semicolon"),
    (Left, ", comma"),
    (Right, "OPEN"),
    (Right, "= := += -= *= /= %= &= |= ^= <<= >>= <- assign"),
    (Right, "-> => arrow implies"),
    (Right, "? : question colon"),
    (Left, "|| or"),
    (Left, "&& and"),
    (Right, "not"),
    (Left, "== != <> ~= === !== < <= > >= in is eq ne neq lt le gt ge like between"),
    (Left, "| xor pipe"),
    (Left, "& amp"),
    (Left, "<< >> >>> shl shr"),
    (Left, "+ - plus minus add sub"),
    (Left, "* / % // div mod star times mul slash divide percent"),
    (Left, "INFIX"),
    (Right, "PREFIX"),
    (Right, "^ ** caret pow power"),
    (Left, "ADJACENT"),
    (Left, "POSTFIX"),
];

impl OperatorRank {
    /// A construct that extends as far right as possible, such as `"fn" NAME "=>" expr` or an `if`.
    pub const OPEN: OperatorRank = OperatorRank(2);
    /// An unknown operator, or operators in a rule of their own.
    pub const INFIX: OperatorRank = OperatorRank(15);
    pub const PREFIX: OperatorRank = OperatorRank(16);
    /// Operands with nothing between them, and the tokens that start the second.
    pub const ADJACENT: OperatorRank = OperatorRank(18);
    pub const POSTFIX: OperatorRank = OperatorRank(19);

    pub fn of(operator: &str) -> Option<OperatorRank> {
        let operator = operator.trim_matches('"').to_lowercase();
        CONVENTIONAL_LEVELS.iter().position(|level| level.1.split(' ').any(|known| known == operator)).map(OperatorRank)
    }

    pub fn of_juxtaposition(juxtaposition: Juxtaposition) -> OperatorRank {
        match juxtaposition {
            Juxtaposition::Adjacent => OperatorRank::ADJACENT,
            Juxtaposition::OperatorRule => OperatorRank::INFIX,
        }
    }

    pub fn associativity(self) -> Associativity {
        CONVENTIONAL_LEVELS[self.0].0
    }
}
