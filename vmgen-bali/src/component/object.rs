//! A component, and the object on the heap that its clones share.

use std::cell::OnceCell;
use std::rc::Rc;

use super::arguments::Catalog;
use super::footprint::Footprint;
use super::{Kind, Value};
use crate::Exception;
use crate::elements::{Complex, Path, Pattern};
use crate::limits::{MAX_STRING_SIZE, check_size};

/// A slot in a catalog's table, and its copy of a short key.
const ENTRY_BYTES: usize = 80;
/// A compiled pattern may take this much, though only once it has been used.
const PATTERN_BYTES: usize = 1 << 16;

/// A Bali value: an element, a composite, a collection or an iterator.
///
/// A clone is the same object, and sees every change that is made to it. The default is `none`.
///
/// ```
/// use vmgen_bali::Component;
///
/// let price: Component = "12.50($currency: $EUR)".parse()?;
/// assert_eq!(price.to_string(), "12.5($currency: $EUR)");
/// assert_eq!(price, Component::from(12.5));
/// # Ok::<(), vmgen_bali::Exception>(())
/// ```
#[derive(Clone, Default)]
pub struct Component(pub(super) Option<Rc<Object>>);

/// Even a number lives on the heap, because `$areSame` and `$setParameter` expose its identity.
pub(super) struct Object {
    pub(super) value: Value,
    pub(super) parameters: OnceCell<Catalog>,
    note: Option<Box<str>>,
    footprint: Footprint,
}

impl Component {
    /// Whether this equals `none`.
    #[inline]
    pub fn is_none(&self) -> bool {
        matches!(self.value(), Value::Pattern(Pattern::None))
    }

    /// Whether this counts as true.
    #[inline]
    pub fn is_significant(&self) -> bool {
        match self.value() {
            Value::Boolean(truth) => *truth,
            value => value.is_significant(),
        }
    }

    /// Whether the two are one object.
    pub fn is_same(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    /// The value of the parameter that a symbol such as `"$type"` names.
    pub fn parameter(&self, symbol: &str) -> Option<Self> {
        self.parameter_catalog()?.get(symbol)
    }

    /// A text. Escapes in it are kept as they are.
    pub fn text(content: &str) -> Self {
        Value::Text(content.encode_utf16().collect()).into()
    }

    /// A text that a program has made, and that may be too long.
    pub(crate) fn checked_text(content: &str, procedure: &'static str) -> Result<Self, Exception> {
        check_size(content.encode_utf16().count(), MAX_STRING_SIZE, procedure)?;
        Ok(Self::text(content))
    }

    /// The source of a symbol, without its parameters.
    pub(crate) fn as_symbol(&self) -> Option<&str> {
        match self.value() {
            Value::Symbol(source) => Some(source),
            _ => None,
        }
    }

    /// A symbol that is known to be well formed, `$` included.
    pub(crate) fn symbol(source: &str) -> Self {
        Value::Symbol(source.into()).into()
    }

    /// A name that is known to be well formed.
    pub(crate) fn name(source: &str) -> Self {
        Value::Name(Path::new(source)).into()
    }

    #[inline]
    pub(crate) fn new(value: Value, parameters: Option<Catalog>) -> Self {
        Self::with_note(value, parameters, None)
    }

    #[inline]
    pub(crate) fn with_note(
        value: Value,
        parameters: Option<Catalog>,
        note: Option<Box<str>>,
    ) -> Self {
        Self(Some(Rc::new(Object {
            footprint: Footprint::of(weight(&value)),
            value,
            parameters: parameters.map_or_else(OnceCell::new, OnceCell::from),
            note,
        })))
    }

    /// A new component that has a copy of this one's parameters.
    #[inline]
    pub(crate) fn derive(&self, value: Value) -> Self {
        Self::new(value, self.parameter_catalog().map(Catalog::shallow_copy))
    }

    #[inline]
    pub(crate) fn value(&self) -> &Value {
        const NONE: &Value = &Value::Pattern(Pattern::None);
        self.0.as_ref().map_or(NONE, |object| &object.value)
    }

    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        self.value().kind()
    }

    pub(crate) fn note(&self) -> Option<&str> {
        self.0.as_ref()?.note.as_deref()
    }

    /// The parameters, unless there are none or they have all been removed.
    #[inline]
    pub(crate) fn parameters(&self) -> Option<&Catalog> {
        self.parameter_catalog().filter(|catalog| catalog.len() > 0)
    }

    #[inline]
    pub(super) fn parameter_catalog(&self) -> Option<&Catalog> {
        self.0.as_ref()?.parameters.get()
    }

    /// Sets a parameter in place. The default `none` is no object, so it becomes one first.
    pub(crate) fn set_parameter(self, key: Self, value: Self) -> Result<Self, Exception> {
        let Some(object) = &self.0 else {
            return Self::from(Value::Pattern(Pattern::None)).set_parameter(key, value);
        };
        let parameters = object.parameters.get_or_init(|| Catalog::empty(None));
        parameters.set(key, value)?;
        Ok(self)
    }

    /// Counts a collection afresh, after it has grown or been emptied.
    #[inline]
    pub(crate) fn reweigh(&self) {
        if let Some(object) = &self.0 {
            object.footprint.set(weight(&object.value));
        }
    }

    /// Whether handing this out again cannot be told from making a new one.
    #[inline]
    pub(crate) fn is_reusable(&self) -> bool {
        self.0.as_ref().is_some_and(|object| {
            Rc::strong_count(object) == 1 && object.parameters.get().is_none()
        })
    }
}

#[inline]
fn weight(value: &Value) -> usize {
    size_of::<Object>()
        + if matches!(value, Value::Number(_)) {
            0
        } else {
            contents(value)
        }
}

fn contents(value: &Value) -> usize {
    match value {
        Value::Catalog(entries) => entries.borrow().capacity() * ENTRY_BYTES,
        Value::Node(node) => node.label.len() + size_of_val(&node.children[..]),
        Value::Pattern(Pattern::Expression(_)) => PATTERN_BYTES,
        _ => match value.store() {
            Some(items) => items.borrow().capacity() * size_of::<Component>(),
            None => value.string_bytes(),
        },
    }
}

impl From<Value> for Component {
    #[inline]
    fn from(value: Value) -> Self {
        Self::new(value, None)
    }
}

impl From<bool> for Component {
    fn from(truth: bool) -> Self {
        Value::Boolean(truth).into()
    }
}

impl From<f64> for Component {
    #[inline]
    fn from(real: f64) -> Self {
        Value::Number(Complex::from(real)).into()
    }
}
