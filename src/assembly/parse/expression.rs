//! Parses constant expressions, with the dialect's operators and precedence.

use alloc::vec::Vec;

use vmgen_tables::{BinaryOperator, Spelling, is_operator_character};

use super::cursor::Cursor;
use super::mismatch::Obstacle;
use super::scan::{Escaped, Reading, Refusal, escape, scan};
use super::token::PLAIN_NUMBERS;
use crate::assembly::link::{Expression, NameKind, Step, SymbolId, Symbols, Term, Unary};

const MAX_NESTING: usize = 64;
const MAX_OPERATORS: usize = 10_000;

/// How much room the surrounding syntax leaves for operators outside parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Room {
    None,
    /// For those that are not name characters, and not the literal that follows.
    Spare,
    /// For all, as inside parentheses.
    Full,
}

pub struct Parsed<'a> {
    pub expression: Expression,
    /// How many operators and parentheses it has.
    pub punctuation: usize,
    pub end: Cursor<'a>,
}

/// How expressions are written in one place.
#[derive(Clone, Copy)]
pub struct ExpressionSyntax<'s> {
    pub numbers: &'s [Spelling],
    pub room: Room,
    pub follower: Option<&'s str>,
    /// Whether a minus sign that belongs to the statement's syntax stands before it.
    pub is_subtracted: bool,
}

impl ExpressionSyntax<'_> {
    pub fn parse<'a>(
        self,
        start: Cursor<'a>,
        symbols: &mut Symbols<'_>,
    ) -> Result<Parsed<'a>, Option<Obstacle>> {
        if self.is_subtracted {
            return self.parse_subtrahend(start, symbols);
        }
        let name_end = self.skip_name(start, Room::Spare);
        let name = start.up_to(name_end);
        let is_ambiguous = name.contains(is_punctuation);
        if !name.is_empty()
            && !is_ambiguous
            && formula(start, symbols).is_none()
            && self.operator(name_end, self.room).is_none()
            && number(start, self.numbers)?.is_none()
        {
            return Ok(Parsed {
                expression: Expression::of_name(usable(name, symbols)?),
                punctuation: 0,
                end: name_end,
            });
        }

        let mut parser = ExpressionParser {
            syntax: self,
            symbols,
            steps: Vec::new(),
            punctuation: 0,
        };
        let end = parser.sequence(start, Vec::new(), self.room, 0);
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
                parsed.expression.yield_to(symbol);
            }
            _ => {
                parsed = Ok(Parsed {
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
    ) -> Result<Parsed<'a>, Option<Obstacle>> {
        let minus = start.dialect().operators.iter().find(|it| it.symbol == "-");
        let precedence = minus.map_or(u8::MAX, |it| it.precedence);
        let waiting = Vec::from([(Step::Binary(BinaryOperator::Subtract), precedence)]);
        let mut parser = ExpressionParser {
            syntax: self,
            symbols,
            steps: Vec::from([Step::Number(Term::number(0))]),
            punctuation: 0,
        };
        let end = parser.sequence(start, waiting, self.room, 0)?;
        Ok(parser.finish(end))
    }

    /// The binary operator that comes next, with its precedence and the cursor after it.
    pub fn operator<'a>(self, cursor: Cursor<'a>, room: Room) -> Option<(Step, u8, Cursor<'a>)> {
        let cursor = cursor.skip_blanks();
        if !self.allows_operator(cursor, room) {
            return None;
        }
        let mut operators = cursor.dialect().operators.iter().enumerate();
        operators
            .find_map(|(index, it)| {
                Some((Step::Infix(index), it.precedence, cursor.exact(&it.symbol)?))
            })
            .filter(|_| room == Room::Full || !self.at_follower(cursor))
    }

    fn allows_operator(self, cursor: Cursor<'_>, room: Room) -> bool {
        let has_room = |character| match room {
            Room::None => false,
            Room::Spare => !cursor.is_name_character(character),
            Room::Full => true,
        };
        let next = cursor.peek().filter(|&it| has_room(it));
        next.is_some_and(is_operator_character) && !cursor.at_comment()
    }

    fn at_follower(self, cursor: Cursor<'_>) -> bool {
        let is_symbol = |text: &&str| text.starts_with(|it: char| !it.is_alphanumeric());
        let follower = self.follower.filter(is_symbol);
        follower.is_some_and(|literal| cursor.operand_literal(literal).is_some())
    }

    fn skip_name(self, mut cursor: Cursor<'_>, room: Room) -> Cursor<'_> {
        while let Some(character) = cursor.peek().filter(|&it| cursor.is_name_character(it)) {
            let is_taken = match room {
                _ if character.is_alphanumeric() => false,
                Room::Full => is_punctuation(character),
                Room::None | Room::Spare => self.at_follower(cursor),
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
    steps: Vec<Step>,
    punctuation: usize,
}

impl ExpressionParser<'_, '_> {
    fn finish(self, end: Cursor<'_>) -> Parsed<'_> {
        Parsed {
            expression: Expression::new(self.steps),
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
        mut waiting: Vec<(Step, u8)>,
        room: Room,
        depth: usize,
    ) -> Progress<'a> {
        let mut end = self.operand(start, room, depth)?;
        while let Some((operator, precedence, next)) = self.syntax.operator(end, room) {
            while let Some((earlier, _)) = waiting.pop_if(|(_, other)| *other >= precedence) {
                self.steps.push(earlier);
            }
            if self.punctuation >= MAX_OPERATORS {
                return Err(Some(Obstacle::LongExpression));
            }
            let operand = self.operand(next.skip_blanks(), room, depth);
            end = operand.map_err(|obstacle| obstacle.or(Some(Obstacle::LoneOperator)))?;
            waiting.push((operator, precedence));
            self.punctuation += 1;
        }
        let operators = waiting.into_iter().rev();
        self.steps.extend(operators.map(|(it, _)| it));
        Ok(end)
    }

    fn operand<'a>(&mut self, start: Cursor<'a>, room: Room, depth: usize) -> Progress<'a> {
        if depth > MAX_NESTING {
            return Err(Some(Obstacle::DeepNesting));
        }
        if let Some(inside) = start.exact("(") {
            let end = self.sequence(inside.skip_blanks(), Vec::new(), Room::Full, depth + 1)?;
            self.punctuation += 1;
            return end.skip_blanks().exact(")").ok_or(Some(Obstacle::Unclosed));
        }
        if let Some((index, parenthesis)) = formula(start, self.symbols) {
            let end = self.operand(parenthesis, room, depth)?;
            self.steps.push(Step::Formula(index));
            return Ok(end);
        }
        let name_end = self.syntax.skip_name(start, room);
        // A number that stands alone must be written as the machine's own syntax says.
        let may_stand_alone = depth == 0 && self.steps.is_empty();
        let plain = if may_stand_alone { &[] } else { PLAIN_NUMBERS };
        let spellings = self.syntax.numbers.iter().chain(plain);
        if let Some((term, end)) = number(start, spellings)?.or_else(|| character(start))
            && end.position >= name_end.position
        {
            self.steps.push(Step::Number(term));
            return Ok(end);
        }
        if name_end.position > start.position {
            let symbol = usable(start.up_to(name_end), self.symbols)?;
            self.steps.push(Step::Symbol(symbol));
            return Ok(name_end);
        }
        let operator = match start.peek() {
            _ if !self.syntax.allows_operator(start, room) => return Err(None),
            Some('+') => Unary::Plus,
            Some('-') => Unary::Negate,
            Some('~') => Unary::Invert,
            Some('!') => Unary::Not,
            _ => return Err(None),
        };
        let end = self.operand(start.advanced(1).skip_blanks(), room, depth + 1)?;
        self.steps.push(Step::Unary(operator));
        self.punctuation += 1;
        Ok(end)
    }
}

/// The longest number here, in the first spelling that reads it.
fn number<'a, 's>(
    start: Cursor<'a>,
    spellings: impl IntoIterator<Item = &'s Spelling>,
) -> Result<Option<(Term, Cursor<'a>)>, Obstacle> {
    let mut longest: Option<(Term, Cursor<'a>)> = None;
    for spelling in spellings {
        match scan(start, spelling, None).map(|scan| (scan.reading, scan.end)) {
            Ok((Reading::Integer(term), end))
                if longest.is_none_or(|(_, other)| end.position > other.position) =>
            {
                longest = Some((term, end));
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
    let mut formulas = symbols.tables().formulas.iter().enumerate();
    formulas.find_map(|(index, formula)| {
        let end = start.operand_literal(&formula.name)?;
        end.exact("(").map(|_| (index, end))
    })
}

fn usable(name: &str, symbols: &mut Symbols<'_>) -> Result<SymbolId, Obstacle> {
    let symbol = symbols.mention(name);
    match symbols[symbol].kind {
        NameKind::Free => Ok(symbol),
        NameKind::Value => Err(Obstacle::NotALabel(symbol)),
        NameKind::Reserved => Err(Obstacle::Reserved(symbol)),
    }
}

/// A character constant, in the first of the dialect's quotes that fit.
fn character(start: Cursor<'_>) -> Option<(Term, Cursor<'_>)> {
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
        Some((Term::number(value.into()), end.exact(&quotes.suffix)?))
    })
}
