//! Components whose type has been checked: the argument types of the intrinsics.

use std::ops::Deref;

use url::Url;

use super::{Bounds, Component, Cursor, Entries, Items, Kind, NodeKind, Pair, Value};
use crate::elements::{Complex, Instant, Path, Radians, Span, round_half_up};
use crate::{Exception, ExceptionKind};

/// Declares a type that holds only components for which the pattern matches.
macro_rules! argument {
    ($doc:literal $name:ident: $pattern:pat $(if $guard:expr)?) => {
        #[doc = $doc]
        #[derive(Clone, Debug)]
        pub struct $name(pub(crate) Component);

        impl TryFrom<Component> for $name {
            type Error = Exception;

            #[inline]
            #[allow(unused_variables)]
            fn try_from(component: Component) -> Result<Self, Exception> {
                match component.value() {
                    $pattern $(if $guard)? => Ok(Self(component)),
                    _ => Err(wrong_type(stringify!($name), &component)),
                }
            }
        }

        impl From<$name> for Component {
            #[inline]
            fn from(argument: $name) -> Self {
                argument.0
            }
        }

        impl Deref for $name {
            type Target = Component;

            #[inline]
            fn deref(&self) -> &Component {
                &self.0
            }
        }
    };
    ($doc:literal $name:ident: $pattern:pat => $content:ident: $type:ty) => {
        argument!($doc $name: $pattern);

        impl $name {
            #[inline]
            pub(crate) fn $content(&self) -> &$type {
                match self.0.value() {
                    $pattern => $content,
                    _ => unreachable!("a component never changes its type"),
                }
            }
        }
    };
}

argument!("An angle." Angle: Value::Angle(radians) => radians: Radians);
argument!("A string of bytes." Binary: Value::Binary(bytes) => bytes: [u8]);
argument!("A length of time." Duration: Value::Duration(span) => span: Span);
argument!("A point in time." Moment: Value::Moment(instant) => instant: Instant);
argument!("A name, such as `/a/b/v1`." Name: Value::Name(path) => path: Path);
argument!("A complex number." Number: Value::Number(complex) => complex: Complex);
argument!("A probability." Probability: Value::Probability(chance) => chance: f64);
argument!("A URL." Resource: Value::Resource(url) => url: Url);
argument!("A tag." Tag: Value::Tag(digits) => digits: str);
argument!("A text." Text: Value::Text(units) => units: [u16]);
argument!("A version." Version: Value::Version(levels) => levels: [u64]);

argument!("A key and its value." Association: Value::Association(pair) => pair: Pair);
argument!("A procedure." Procedure: Value::Procedure(code) => code: Component);
argument!("A range." Range: Value::Range(bounds) => bounds: Bounds);
argument!("An iterator." Iterator: Value::Iterator(cursor) => cursor: Cursor);
argument!("The syntax node that lists the statements of a procedure."
    Code: Value::Node(node) if node.kind == NodeKind::Code);

argument!("A catalog." Catalog: Value::Catalog(entries) => entries: Entries);
argument!("A list." List: Value::List(store) => store: Items);
argument!("A queue." Queue: Value::Queue(store) => store: Items);
argument!("A set." Set: Value::Set(store) => store: Items);
argument!("A stack." Stack: Value::Stack(store) => store: Items);

argument!("Any of the fifteen element types." Element: value if value.kind().is_element());
argument!("A catalog, list, queue, set or stack."
    Collection: value if value.kind().is_collection());
argument!("A collection, string, range or syntax node."
    Sequential: value if value.kind().is_sequential());
argument!("A string, list or catalog."
    Chainable: value if value.kind().is_string()
        || matches!(value.kind(), Kind::List | Kind::Catalog));
argument!("An angle, number, percentage or probability."
    Continuous: Value::Angle(_) | Value::Number(_) | Value::Percentage(_) | Value::Probability(_));
argument!("A boolean, number or probability."
    Discrete: Value::Boolean(_) | Value::Number(_) | Value::Probability(_));
argument!("A binary, boolean, probability or set."
    Logical: Value::Binary(_) | Value::Boolean(_) | Value::Probability(_) | Value::Set(_));
argument!("An angle, duration, number or percentage."
    Scalable: Value::Angle(_) | Value::Duration(_) | Value::Number(_) | Value::Percentage(_));
argument!("A list or catalog." Sortable: Value::List(_) | Value::Catalog(_));
argument!("A list, catalog, association, procedure, range or syntax node."
    Structural: value if value.kind().is_structural());

#[cold]
fn wrong_type(expected: &str, actual: &Component) -> Exception {
    ExceptionKind::ArgumentType
        .raised_by(
            "$checkType",
            &format!("The argument must be of type {expected}."),
        )
        .with("$actual", actual.type_name())
}

#[cold]
pub(crate) fn unequal_types(procedure: &'static str) -> Exception {
    ExceptionKind::ArgumentType.raised_by(procedure, "The two must be of the same type.")
}

impl Text {
    /// The characters, with U+FFFD for half a surrogate pair.
    pub(crate) fn content(&self) -> String {
        String::from_utf16_lossy(self.units())
    }
}

impl Continuous {
    pub(crate) fn real(&self) -> f64 {
        self.value().real()
    }
}

impl Discrete {
    /// The nearest whole number, which is not finite for `∞` and `undefined`.
    pub(crate) fn whole(&self) -> f64 {
        round_half_up(self.value().real())
    }

    pub(crate) fn within(
        &self,
        least: usize,
        most: usize,
        procedure: &'static str,
    ) -> Result<usize, Exception> {
        let whole = self.whole();
        if (least as f64..=most as f64).contains(&whole) {
            return Ok(whole as usize);
        }
        Err(ExceptionKind::ArgumentValue
            .raised_by(procedure, "The argument is out of range.")
            .with("$value", &self.0)
            .with("$range", format_args!("{least}..{most}")))
    }

    /// The index from 0 of a position that counts from 1, or from -1 at the end.
    pub(crate) fn index(
        &self,
        size: usize,
        refusal: ExceptionKind,
        procedure: &'static str,
    ) -> Result<usize, Exception> {
        let position = self.whole();
        if (1.0..=size as f64).contains(&position.abs()) {
            let distance = position.abs() as usize;
            return Ok(if position > 0.0 {
                distance - 1
            } else {
                size - distance
            });
        }
        Err(refusal
            .raised_by(procedure, "There is no item at that position.")
            .with("$index", &self.0)
            .with("$size", size))
    }
}
