//! Whether a component fits a pattern or a template.

use super::arguments::Catalog;
use super::{Component, Kind, Value};
use crate::Exception;
use crate::elements::Pattern;
use crate::limits::Budget;

impl Component {
    pub(crate) fn fits(&self, template: &Self, budget: &mut Budget) -> Result<bool, Exception> {
        budget.spend(1)?;
        match (self.value(), template.value()) {
            (_, Value::Pattern(Pattern::Any)) => Ok(true),
            (_, Value::Pattern(Pattern::None)) => Ok(self.is_none() && self.parameters().is_none()),
            (_, Value::Pattern(Pattern::Expression(expression))) => {
                expression.is_found_in(&self.to_source()?, budget)
            }
            _ if !self.has_type_of(template) => Ok(false),
            (Value::Association(pair), Value::Association(wanted)) => budget.descend(|budget| {
                Ok(pair.key.rank_within(&wanted.key, budget)?.is_eq()
                    && pair.value().fits(&wanted.value(), budget)?)
            }),
            _ if self.kind() == Kind::Catalog => budget.descend(|budget| {
                attributes_fit(&Catalog(self.clone()), &Catalog(template.clone()), budget)
            }),
            (items, wanted) if self.kind().is_collection() => {
                budget.descend(|budget| items_fit(items, wanted, budget))
            }
            _ => Ok(self.rank_within(template, budget)?.is_eq()),
        }
    }
}

fn attributes_fit(
    catalog: &Catalog,
    template: &Catalog,
    budget: &mut Budget,
) -> Result<bool, Exception> {
    for (key, wanted) in template.entries().borrow().iter() {
        budget.spend(1)?;
        budget.spend_bytes(key.len())?;
        let wanted = wanted.pair().value();
        let fits = match catalog.get(key) {
            Some(value) => value.fits(&wanted, budget)?,
            None => matches!(wanted.value(), Value::Pattern(Pattern::Any | Pattern::None)),
        };
        if !fits {
            return Ok(false);
        }
    }
    Ok(true)
}

fn items_fit(items: &Value, template: &Value, budget: &mut Budget) -> Result<bool, Exception> {
    'wanted: for wanted in template.each_item() {
        for item in items.each_item() {
            if item.fits(&wanted, budget)? {
                continue 'wanted;
            }
        }
        return Ok(false);
    }
    Ok(true)
}
