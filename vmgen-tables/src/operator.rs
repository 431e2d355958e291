//! The binary operators, which a spec's semantics and the assembler's expressions share.

/// An operator between two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum BinaryOperator {
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `<<`
    ShiftLeft,
    /// `>>`
    ShiftRight,
    /// `&`
    BitAnd,
    /// `^`
    BitXor,
    /// `|`
    BitOr,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `and`, which skips its right side after `false`
    And,
    /// `or`, which skips its right side after `true`
    Or,
}

const COMPARISON: u8 = 3;

/// Each operator, in the order of the enum, with its symbol and how tightly it binds.
const OPERATORS: [(BinaryOperator, &str, u8); 18] = [
    (BinaryOperator::Multiply, "*", 9),
    (BinaryOperator::Divide, "/", 9),
    (BinaryOperator::Remainder, "%", 9),
    (BinaryOperator::Add, "+", 8),
    (BinaryOperator::Subtract, "-", 8),
    (BinaryOperator::ShiftLeft, "<<", 7),
    (BinaryOperator::ShiftRight, ">>", 7),
    (BinaryOperator::BitAnd, "&", 6),
    (BinaryOperator::BitXor, "^", 5),
    (BinaryOperator::BitOr, "|", 4),
    (BinaryOperator::Equal, "==", COMPARISON),
    (BinaryOperator::NotEqual, "!=", COMPARISON),
    (BinaryOperator::Less, "<", COMPARISON),
    (BinaryOperator::LessOrEqual, "<=", COMPARISON),
    (BinaryOperator::Greater, ">", COMPARISON),
    (BinaryOperator::GreaterOrEqual, ">=", COMPARISON),
    (BinaryOperator::And, "and", 2),
    (BinaryOperator::Or, "or", 1),
];

impl BinaryOperator {
    /// The operator that a spec writes with this symbol.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        let entry = OPERATORS.iter().find(|(_, written, _)| *written == symbol);
        entry.map(|(operator, ..)| *operator)
    }

    /// How a spec writes it.
    pub fn symbol(self) -> &'static str {
        OPERATORS[self as usize].1
    }

    /// How tightly it binds in a spec. The highest binds first.
    pub fn precedence(self) -> u8 {
        OPERATORS[self as usize].2
    }

    /// Whether it is one of `== != < <= > >=`.
    pub fn is_comparison(self) -> bool {
        self.precedence() == COMPARISON
    }

    /// Whether it is `<<` or `>>`.
    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }

    /// Whether it is `and` or `or`.
    pub fn is_logical(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }
}
