//! Parses constant expressions, with the dialect's operators and precedence.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use vmgen_tables::{BinaryOperator, Scanner, Spelling, is_operator_character};

use super::obstacle::Obstacle;
use crate::assembly::statement::{Expression, NameKind, SymbolId, Symbols, Term, Value};
use crate::assembly::syntax::{Cursor, Escaped, Reading, Refusal, escape, scan};

const MAX_NESTING: usize = 64;
const MAX_OPERATORS: usize = 10_000;

/// Decimal and hexadecimal, for expressions that have no token's numbers to go by.
pub const PLAIN_NUMBERS: &[Spelling] = &[
    Cow::Borrowed(&[Scanner::Radix(10)]),
    Cow::Borrowed(&[Scanner::Literal(Cow::Borrowed("0x")), Scanner::Radix(16)]),
];

/// Which operators may stand outside parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BareOperators {
    /// None, because blanks separate operands.
    None,
    /// Those that are not name characters, and not the literal that follows.
    Unclaimed,
    /// All, as inside parentheses.
    All,
}

pub struct ParsedExpression<'a> {
    pub expression: Expression,
    /// How many operators and parentheses it has.
    pub punctuation: usize,
    pub end: Cursor<'a>,
}

/// How expressions are written in one place.
#[derive(Clone, Copy)]
pub struct ExpressionSyntax<'s> {
    pub numbers: &'s [Spelling],
    pub operators: BareOperators,
    pub follower: Option<&'s str>,
    /// Whether a minus sign that belongs to the statement's syntax stands before it.
    pub is_subtracted: bool,
}

impl ExpressionSyntax<'_> {
    pub fn parse<'a>(
        self,
        start: Cursor<'a>,
        symbols: &mut Symbols<'_>,
    ) -> Result<ParsedExpression<'a>, Option<Obstacle>> {
        if self.is_subtracted {
            return self.parse_subtrahend(start, symbols);
        }
        let name_end = self.skip_name(start, BareOperators::Unclaimed);
        let name = start.up_to(name_end);
        let is_ambiguous = name.contains(is_punctuation);
        if !name.is_empty()
            && !is_ambiguous
            && formula(start, symbols).is_none()
            && self.operator(name_end, self.operators).is_none()
            && number(start, self.numbers)?.is_none()
        {
            return Ok(ParsedExpression {
                expression: Expression::of_name(usable(name, symbols)?),
                punctuation: 0,
                end: name_end,
            });
        }

        let mut parser = ExpressionParser {
            syntax: self,
            symbols,
            terms: Vec::new(),
            punctuation: 0,
        };
        let end = parser.sequence(start, Vec::new(), self.operators, 0);
        let mut parsed = end.map(|end| parser.finish(end));
        // Where operators are name characters, the text may also be one label.
        let Some(symbol) = is_ambiguous.then(|| symbols.intern(name)) else {
            return parsed;
        };
        match &mut parsed {
            _ if symbols[symbol].kind != NameKind::Free => {}
            Err(Some(Obstacle::DeepNesting | Obstacle::LongExpression)) => {}
            Ok(parsed) if parsed.end.position > name_end.position => {}
            Ok(parsed) if parsed.end.position == name_end.position => {
                parsed.expression.prefer_name(symbol);
            }
            _ => {
                parsed = Ok(ParsedExpression {
                    expression: Expression::of_name(symbol),
                    punctuation: 0,
                    end: name_end,
                });
            }
        }
        parsed
    }

    /// Parses what follows a minus sign, as what is subtracted from zero: `- 5 + 2` is -3.
    fn parse_subtrahend<'a>(
        self,
        start: Cursor<'a>,
        symbols: &mut Symbols<'_>,
    ) -> Result<ParsedExpression<'a>, Option<Obstacle>> {
        let minus = start.dialect().operators.iter().find(|it| it.symbol == "-");
        let precedence = minus.map_or(u8::MAX, |it| it.precedence);
        let waiting = Vec::from([(Term::Binary(BinaryOperator::Subtract), precedence)]);
        let mut parser = ExpressionParser {
            syntax: self,
            symbols,
            terms: Vec::from([Term::Number(Value::number(0))]),
            punctuation: 0,
        };
        let end = parser.sequence(start, waiting, self.operators, 0)?;
        Ok(parser.finish(end))
    }

    /// The binary operator that comes next, with its precedence and the cursor after it.
    pub fn operator<'a>(
        self,
        cursor: Cursor<'a>,
        operators: BareOperators,
    ) -> Option<(Term, u8, Cursor<'a>)> {
        let cursor = cursor.skip_blanks();
        if !self.allows_operator(cursor, operators) {
            return None;
        }
        let mut infixes = cursor.dialect().operators.iter().enumerate();
        infixes
            .find_map(|(index, it)| {
                Some((Term::Infix(index), it.precedence, cursor.exact(&it.symbol)?))
            })
            .filter(|_| operators == BareOperators::All || !self.at_follower(cursor))
    }

    fn allows_operator(self, cursor: Cursor<'_>, operators: BareOperators) -> bool {
        let is_allowed = |character| match operators {
            BareOperators::None => false,
            BareOperators::Unclaimed => !cursor.is_name_character(character),
            BareOperators::All => true,
        };
        let next = cursor.peek().filter(|&it| is_allowed(it));
        next.is_some_and(is_operator_character) && !cursor.at_comment()
    }

    fn at_follower(self, cursor: Cursor<'_>) -> bool {
        let is_symbol = |text: &&str| text.starts_with(|it: char| !it.is_alphanumeric());
        let follower = self.follower.filter(is_symbol);
        follower.is_some_and(|literal| cursor.operand_literal(literal).is_some())
    }

    fn skip_name(self, mut cursor: Cursor<'_>, operators: BareOperators) -> Cursor<'_> {
        while let Some(character) = cursor.peek().filter(|&it| cursor.is_name_character(it)) {
            let is_taken = match operators {
                _ if character.is_alphanumeric() => false,
                BareOperators::All => is_punctuation(character),
                BareOperators::None | BareOperators::Unclaimed => self.at_follower(cursor),
            };
            if is_taken {
                break;
            }
            cursor = cursor.advanced(character.len_utf8());
        }
        cursor
    }
}

/// The cursor after what was parsed, or perhaps a reason why nothing was.
type Progress<'a> = Result<Cursor<'a>, Option<Obstacle>>;

struct ExpressionParser<'s, 't> {
    syntax: ExpressionSyntax<'s>,
    symbols: &'s mut Symbols<'t>,
    terms: Vec<Term>,
    punctuation: usize,
}

impl ExpressionParser<'_, '_> {
    fn finish(self, end: Cursor<'_>) -> ParsedExpression<'_> {
        ParsedExpression {
            expression: Expression::new(self.terms),
            punctuation: self.punctuation,
            end,
        }
    }

    /// Operands and the operators between them. A long chain takes no recursion.
    ///
    /// `waiting` holds the operators that still lack their right operand, with their precedence.
    fn sequence<'a>(
        &mut self,
        start: Cursor<'a>,
        mut waiting: Vec<(Term, u8)>,
        operators: BareOperators,
        depth: usize,
    ) -> Progress<'a> {
        let mut end = self.operand(start, operators, depth)?;
        while let Some((operator, precedence, next)) = self.syntax.operator(end, operators) {
            while let Some((earlier, _)) = waiting.pop_if(|(_, other)| *other >= precedence) {
                self.terms.push(earlier);
            }
            if self.punctuation >= MAX_OPERATORS {
                return Err(Some(Obstacle::LongExpression));
            }
            let operand = self.operand(next.skip_blanks(), operators, depth);
            end = operand.map_err(|obstacle| obstacle.or(Some(Obstacle::LoneOperator)))?;
            waiting.push((operator, precedence));
            self.punctuation += 1;
        }
        let innermost_first = waiting.into_iter().rev();
        self.terms.extend(innermost_first.map(|(it, _)| it));
        Ok(end)
    }

    fn operand<'a>(
        &mut self,
        start: Cursor<'a>,
        operators: BareOperators,
        depth: usize,
    ) -> Progress<'a> {
        if depth > MAX_NESTING {
            return Err(Some(Obstacle::DeepNesting));
        }
        if let Some(inside) = start.exact("(") {
            let end = self.sequence(
                inside.skip_blanks(),
                Vec::new(),
                BareOperators::All,
                depth + 1,
            )?;
            self.punctuation += 1;
            return end.skip_blanks().exact(")").ok_or(Some(Obstacle::Unclosed));
        }
        if let Some((index, parenthesis)) = formula(start, self.symbols) {
            return self.call(index, parenthesis, operators, depth);
        }
        let name_end = self.syntax.skip_name(start, operators);
        // A number that stands alone must be written as the machine's own syntax says.
        let may_stand_alone = depth == 0 && self.terms.is_empty();
        let plain = if may_stand_alone { &[] } else { PLAIN_NUMBERS };
        let spellings = self.syntax.numbers.iter().chain(plain);
        if let Some((value, end)) = number(start, spellings)?.or_else(|| character(start))
            && end.position >= name_end.position
        {
            self.terms.push(Term::Number(value));
            return Ok(end);
        }
        if name_end.position > start.position {
            let symbol = usable(start.up_to(name_end), self.symbols)?;
            self.terms.push(Term::Symbol(symbol));
            return Ok(name_end);
        }
        if let Some((symbol, end)) = self.marked_label(start)? {
            // The mark counts, so that a mode which has it as its own syntax wins.
            self.punctuation += 1;
            self.terms.push(Term::Symbol(symbol));
            return Ok(end);
        }
        if let Some((index, next)) = prefix_operator(start, self.symbols) {
            self.punctuation += 1;
            return self.call(index, next.skip_blanks(), operators, depth + 1);
        }
        let (left, operator) = match start.peek() {
            _ if !self.syntax.allows_operator(start, operators) => return Err(None),
            Some('+') => (0, BinaryOperator::Add),
            Some('-') => (0, BinaryOperator::Subtract),
            Some('~') => (-1, BinaryOperator::BitXor),
            Some('!') => (0, BinaryOperator::Equal),
            _ => return Err(None),
        };
        self.terms.push(Term::Number(Value::number(left)));
        let end = self.operand(start.advanced(1).skip_blanks(), operators, depth + 1)?;
        self.terms.push(Term::Binary(operator));
        self.punctuation += 1;
        Ok(end)
    }

    /// The argument of the formula with this index, and then its call.
    fn call<'a>(
        &mut self,
        index: usize,
        argument: Cursor<'a>,
        operators: BareOperators,
        depth: usize,
    ) -> Progress<'a> {
        let first_term = self.terms.len();
        let end = self.operand(argument, operators, depth)?;
        let formulas = &self.symbols.tokens.tables.formulas;
        if formulas.iter().any(|it| it.partner == Some(index)) {
            let argument = Expression::new(self.terms[first_term..].into());
            self.symbols.note_call(index, argument);
        }
        if formulas[index].needs_address() {
            let here = self.symbols.location_counter();
            self.terms.push(Term::Symbol(here));
        }
        if formulas[index].partner.is_some() {
            let mut argument = self.terms[first_term..].iter().copied();
            let label = argument.find(|term| matches!(term, Term::Symbol(_)));
            self.terms.push(label.ok_or(None)?);
        }
        self.terms.push(Term::Formula(index));
        Ok(end)
    }

    /// The sign for the current address, or a label such as `@loop` or `:+`.
    fn marked_label<'a>(
        &mut self,
        start: Cursor<'a>,
    ) -> Result<Option<(SymbolId, Cursor<'a>)>, Obstacle> {
        let sign = &start.dialect().current_address;
        if let Some(end) = start.exact(sign).filter(|_| !sign.is_empty()) {
            return Ok(Some((self.symbols.location_counter(), end)));
        }
        if start.at_statement_end() {
            return Ok(None);
        }
        if let Some(name) = start.exact("@") {
            let end = self.syntax.skip_name(name, BareOperators::All);
            if end.position > name.position {
                return Ok(Some((usable(start.up_to(end), self.symbols)?, end)));
            }
        }
        let Some(signs) = start.exact(":") else {
            return Ok(None);
        };
        let Some(sign @ ('+' | '-')) = signs.peek() else {
            return Ok(None);
        };
        let end = signs.skip_while(|it| it == sign);
        let count = end.position - signs.position;
        if count > MAX_NESTING {
            return Err(Obstacle::LongExpression);
        }
        let distance = count as isize * if sign == '+' { 1 } else { -1 };
        Ok(Some((self.symbols.unnamed(distance), end)))
    }
}

/// The longest number here, in the first spelling that reads it.
fn number<'a, 's>(
    start: Cursor<'a>,
    spellings: impl IntoIterator<Item = &'s Spelling>,
) -> Result<Option<(Value, Cursor<'a>)>, Obstacle> {
    let mut longest: Option<(Value, Cursor<'a>)> = None;
    for spelling in spellings {
        match scan(start, spelling, None).map(|scan| (scan.reading, scan.end)) {
            Ok((
                Reading::Integer {
                    number,
                    is_bit_pattern,
                },
                end,
            )) if longest.is_none_or(|(_, other)| end.position > other.position) => {
                longest = Some((Value::literal(number, is_bit_pattern), end));
            }
            Err(Refusal::HugeNumber) => return Err(Obstacle::HugeNumber),
            Err(Refusal::NotOctal) => return Err(Obstacle::NotOctal),
            _ => {}
        }
    }
    Ok(longest)
}

fn is_punctuation(character: char) -> bool {
    is_operator_character(character) || matches!(character, '(' | ')')
}

/// The index of the formula that is called here, and the cursor at its parenthesis.
fn formula<'a>(start: Cursor<'a>, symbols: &Symbols<'_>) -> Option<(usize, Cursor<'a>)> {
    let mut formulas = symbols.tokens.tables.formulas.iter().enumerate();
    formulas.find_map(|(index, formula)| {
        let end = start.operand_literal(&formula.name)?;
        end.exact("(").map(|_| (index, end))
    })
}

/// The index of the longest prefix operator here, and the cursor after it.
fn prefix_operator<'a>(start: Cursor<'a>, symbols: &Symbols<'_>) -> Option<(usize, Cursor<'a>)> {
    let formulas = symbols.tokens.tables.formulas.iter().enumerate();
    let prefixes = formulas.filter(|(_, formula)| formula.is_prefix);
    let found = prefixes.filter_map(|(index, formula)| Some((index, start.exact(&formula.name)?)));
    found.max_by_key(|(_, end)| end.position)
}

fn usable(name: &str, symbols: &mut Symbols<'_>) -> Result<SymbolId, Obstacle> {
    let symbol = symbols.mention(name);
    match symbols[symbol].kind {
        NameKind::Free => Ok(symbol),
        NameKind::Literal => Err(Obstacle::NotALabel(symbol)),
        NameKind::Reserved => Err(Obstacle::Reserved(symbol)),
    }
}

/// A character constant, in the first of the dialect's quotes that fit.
fn character(start: Cursor<'_>) -> Option<(Value, Cursor<'_>)> {
    let dialect = start.dialect();
    dialect.character_quotes.iter().find_map(|quotes| {
        let inside = start.exact(&quotes.prefix)?;
        let (value, end) = match inside.peek().filter(|&it| it != '\n')? {
            '\\' => match escape(inside, &dialect.character_escapes)? {
                (Escaped::Byte(byte), end) => (byte.into(), end),
                (Escaped::Character(character), end) => (u32::from(character), end),
            },
            character => (character.into(), inside.advanced(character.len_utf8())),
        };
        Some((Value::number(value.into()), end.exact(&quotes.suffix)?))
    })
}
