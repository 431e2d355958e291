//! The Cycles column. Where accesses to a bus take time, a cell is a claim about the semantics.
//! Elsewhere it is also what the row costs.

use std::collections::BTreeSet;

use super::totals::Totals;
use crate::check::Checker;
use crate::check::code::Scope;
use crate::diagnostic::{Result, Span, error};
use crate::document::{Cell, Fragment};
use crate::model::BinaryOperator::{Add, Multiply};
use crate::model::tables::Appended;
use crate::model::{Builtin, Expr, ExprKind, Id, Row, Type};
use crate::syntax::{self, ast};

/// The most numbers in one cell.
const MOST_CLAIMED: u64 = 256;

/// The most that a computed cell charges, so that a guest cannot make the clock wrap round.
const HIGHEST_COST: u64 = 1 << 48;

/// What a Cycles cell holds.
#[derive(Clone)]
pub(in crate::check) enum Cost {
    Unstated,
    Listed(Claim),
    Computed(Box<ast::Expr>),
}

/// The numbers of cycles that something is said to take.
#[derive(Clone)]
pub(in crate::check) struct Claim {
    numbers: Totals,
    span: Span,
}

impl Checker {
    fn accesses_take_time(&self) -> bool {
        let mut ranges = self.machine.buses.iter().flat_map(|bus| &bus.map);
        ranges.any(|range| range.cycles > 0)
    }

    pub(in crate::check) fn cost(&self, cell: &Cell) -> Result<Cost> {
        let Some(written) = cell.optional()? else {
            return Ok(Cost::Unstated);
        };
        let span = written.span();
        match numbers_in(&written) {
            Some(numbers) => Ok(Cost::Listed(Claim { numbers, span })),
            None if self.accesses_take_time() || is_like_a_list(&written.text) => {
                let help = match self.accesses_take_time() {
                    true => "the accesses take time here, so this cell only says what they come to",
                    false => "a cell has up to 256 numbers, or else an expression",
                };
                Err(error(
                    span,
                    "expected numbers of cycles, as in `4`, `8 or 12` or `4..=7`",
                )
                .help(help))
            }
            None => Ok(Cost::Computed(syntax::expression(&written)?.into())),
        }
    }

    /// The statement that lets some cycles pass, unless that would do nothing.
    pub(in crate::check) fn charge(&self, cycles: Expr) -> Option<Expr> {
        let clock = self.machine.variable(self.machine.hardware.clock?);
        let sum = clock.clone().apply(Add, cycles.clone().cast(&Type::U64));
        (cycles.as_integer() != Some(0)).then(|| Expr::assign(clock, sum))
    }

    /// The statement that a cell stands for. Of several numbers the least is charged, and `idle`
    /// makes up the others.
    pub(in crate::check) fn charge_cell(
        &self,
        cost: &Cost,
        scope: &mut Scope<'_>,
    ) -> Result<Option<Expr>> {
        Ok(match cost {
            Cost::Listed(claim) if !self.accesses_take_time() => {
                let least = claim.numbers.first().copied().unwrap_or(0);
                self.charge(Expr::integer(least.into(), Type::U64))
            }
            Cost::Computed(written) => {
                let mut cost = scope.integer(written)?;
                if !cost.is_below(HIGHEST_COST) {
                    let highest = Expr::integer(HIGHEST_COST.into(), Type::U64);
                    let operands = vec![cost.cast(&Type::U64), highest];
                    cost = ExprKind::Builtin(Builtin::Min, operands).typed(Type::U64);
                }
                // Working it out may let cycles pass too.
                let mut statements = Vec::new();
                let cost = scope.set_aside("cycles", cost, &mut statements);
                statements.extend(self.charge(cost));
                Some(Expr::statements(statements))
            }
            _ => None,
        })
    }

    /// Charges each row for fetching its bytes, and then holds it to its claim.
    pub(in crate::check) fn time_rows(&mut self) {
        // Unless the overrides have been resolved, there is no telling which forms can run.
        if !self.overrides.is_empty() {
            return;
        }
        for id in self.machine.rows.ids() {
            let result = self
                .charge_fetches(id)
                .and_then(|()| self.check_row_cycles(id));
            self.report.take(result);
        }
    }

    fn charge_fetches(&mut self, id: Id<Row>) -> Result<()> {
        let Some(bus) = self.machine.hardware.code_bus else {
            return Ok(());
        };
        let (row, table) = (&self.machine.rows[id], self.machine.row_table(id));
        let (mut shortest, mut lengths) = (u64::from(table.word_bytes), Vec::new());
        let appending = row
            .operands
            .iter()
            .enumerate()
            .filter(|it| table.inner_offset(it.0).is_none());
        for (position, (_, kind)) in appending {
            let modes = self.machine.mode_tables(*kind).iter();
            let sizes: Vec<u64> = modes
                .map(|mode| mode.appended.iter().map(size_of).sum())
                .collect();
            let least = sizes.iter().copied().min().unwrap_or(0);
            let arms = sizes
                .iter()
                .map(|size| Expr::integer((size - least).into(), Type::U64));
            lengths.push(ExprKind::ByMode(position, arms.collect()).typed(Type::U64));
            shortest += least;
        }
        if row
            .late_fetches
            .iter()
            .any(|offset| u64::from(*offset) >= shortest)
        {
            let message = format!("`fetch_byte` names a byte beyond this instruction's {shortest}");
            return Err(error(self.row_spans[id.index()].1, message));
        }
        let early = Expr::integer((shortest - row.late_fetches.len() as u64).into(), Type::U64);
        let count = lengths
            .into_iter()
            .fold(early, |sum, length| sum.apply(Add, length));
        let here = ExprKind::Here.typed(Type::Address).cast(&Type::U32);
        let each = self.access_cost(&self.machine.buses[bus], here);
        if each.as_integer() != Some(0) {
            let charge = self.charge(count.apply(Multiply, each));
            let body = &mut self.machine.rows[id].body.expr;
            *body = Expr::after(charge.into_iter().collect(), body.clone());
        }
        Ok(())
    }

    fn check_row_cycles(&self, id: Id<Row>) -> Result<()> {
        let row = &self.machine.rows[id];
        let Some(claim) = self.cycle_claims.get(&row.line) else {
            return Ok(());
        };
        let mut forms = Vec::new();
        for modes in self.decodable_forms(id) {
            let mut extras = Some(Totals::from([0]));
            for ((_, kind), mode) in row.operands.iter().zip(&modes) {
                extras = match &self.mode_notes[kind.index()][*mode].code.cost {
                    Cost::Unstated => extras,
                    Cost::Listed(claim) => extras
                        .and_then(|it| super::totals::sums(&it, &claim.numbers, &self.cycle_steps)),
                    Cost::Computed(_) => None,
                };
            }
            let name = format!("`{}`", self.machine.form_name(id, &modes));
            forms.push((name, self.totals(&row.body, &modes).zip(extras)));
        }
        self.check_claim(claim, forms)
    }

    /// Holds a claim to its forms. Each has a name, and if they are known the cycles that it may
    /// take, with those that its modes may add to the claim.
    pub(super) fn check_claim(
        &self,
        claim: &Claim,
        forms: Vec<(String, Option<(Totals, Totals)>)>,
    ) -> Result<()> {
        let mut unmet = claim.numbers.clone();
        for (name, form) in forms {
            let Some((totals, extras)) = form else {
                unmet.clear();
                continue;
            };
            for total in &totals {
                let own = extras.iter().filter_map(|extra| total.checked_sub(*extra));
                let explaining: Vec<u64> = own.filter(|it| claim.numbers.contains(it)).collect();
                if explaining.is_empty() {
                    let modes = match extras == Totals::from([0]) {
                        true => String::new(),
                        false => format!(", of which its modes stand for {}", spelled(&extras)),
                    };
                    let message = format!("{name} takes {} cycles{modes}", spelled(&totals));
                    let help =
                        "each access and each byte that is fetched counts, and so does `idle(n)`";
                    return Err(error(claim.span, message).help(help));
                }
                unmet.retain(|number| !explaining.contains(number));
            }
            if totals.is_empty() {
                unmet.clear();
            }
        }
        match unmet.is_empty() {
            true => Ok(()),
            false => {
                let message = format!("this row never takes {} cycles", spelled(&unmet));
                Err(error(claim.span, message)
                    .help("let the extra cycles pass with `idle(n)`, or correct the cell"))
            }
        }
    }
}

fn size_of(appended: &Appended) -> u64 {
    match *appended {
        Appended::Constant { bytes, .. } | Appended::Number { bytes, .. } => bytes.into(),
        Appended::Text { length_bytes, .. } => length_bytes.into(),
    }
}

/// The numbers of `4`, `8 or 12`, `4, 5 or 6` and `4..=7`. A mode may write `+1`.
fn numbers_in(written: &Fragment) -> Option<Totals> {
    let mut numbers = BTreeSet::new();
    for item in written.text.split(',').flat_map(|it| it.split(" or ")) {
        let (least, most) = item.split_once("..=").unwrap_or((item, item));
        let [least, most] = [least, most].map(|it| it.trim().parse::<u32>().ok().map(u64::from));
        numbers.extend((least?..=most?).take(MOST_CLAIMED as usize + 1));
        if numbers.len() > MOST_CLAIMED as usize {
            break;
        }
    }
    (1..=MOST_CLAIMED as usize)
        .contains(&numbers.len())
        .then_some(numbers)
}

/// Data sheets write `8/12` and `4-7`, which must not be taken for a quotient and a difference.
fn is_like_a_list(text: &str) -> bool {
    let text = text.replace(" or ", ",").replace("..", ",");
    let is_separator = |it: char| "/-,=".contains(it);
    let is_listed = |it: char| it.is_ascii_digit() || it == ' ' || is_separator(it);
    text.contains(is_separator) && text.chars().all(is_listed)
}

fn spelled(numbers: &Totals) -> String {
    let numbers = Vec::from_iter(numbers);
    let runs = numbers.chunk_by(|low, high| **low + 1 == **high);
    let items = runs.flat_map(|run| match run {
        [first, _, .., last] => vec![format!("{first}..={last}")],
        _ => run.iter().map(ToString::to_string).collect(),
    });
    items.collect::<Vec<_>>().join(" or ")
}
