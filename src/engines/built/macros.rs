//! The macros that generated code calls.

/// The superinstructions for every pair of an item of the first list and one of the second. An item
/// of the first list is a form, or a comparison with the branch that tests it.
#[cfg(optimized)]
#[doc(hidden)]
#[macro_export]
macro_rules! __pairs {
    ([$($first:tt),*] then $chains:tt) => {
        [$($crate::__pairs!($first before $chains)),*].as_flattened()
    };
    (($form:ty, $input:literal) before [$($chain:ty),*]) => {
        [$($crate::__support::Routine::inline::<$crate::__support::Then<$form, $input, $chain>>()),*]
    };
    (($test:ty, 0, $branch:ty, $input:literal) before [$($chain:ty),*]) => {
        $crate::__pairs!(($test, 0) before [$($crate::__support::Then<$branch, $input, $chain>),*])
    };
}

/// An unoptimised build has no pairs, which would slow its compilation and gain nothing.
#[cfg(not(optimized))]
#[doc(hidden)]
#[macro_export]
macro_rules! __pairs {
    ($firsts:tt then $chains:tt) => {
        &[]
    };
}

/// Declares the `Operation` enum of a machine's forms.
///
/// It is sound for any arguments: a form's number is its discriminant, which rustc keeps distinct,
/// and only the `Operation` that the machine names can be given to `of`.
#[doc(hidden)]
#[macro_export]
macro_rules! __operations {
    ($isa:ty; $($number:literal $form:ident)*) => {
        #[derive(Clone, Copy)]
        #[repr(u16)]
        pub enum Operation {
            $($form($form) = $number,)*
        }

        impl $crate::__support::Operation<$isa> for Operation {
            #[inline]
            fn visit<V: $crate::__support::Visitor<$isa>>(&self, visitor: V) -> V::Output {
                match self {
                    $(Self::$form(form) => visitor.form(form),)*
                }
            }
        }

        $(unsafe impl $crate::__support::Variant<$isa> for $form {
            const NUMBER: u16 = $number;

            #[inline]
            fn of(operation: &Operation) -> ::core::option::Option<&Self> {
                match operation {
                    Operation::$form(form) => ::core::option::Option::Some(form),
                    _ => ::core::option::Option::None,
                }
            }
        })*
    };
}

/// Tells native code where the fields of a struct lie.
///
/// It is sound for any arguments: rustc gives each field's offset and type, and refuses the pattern
/// unless it names each field once.
#[cfg(feature = "native")]
#[doc(hidden)]
#[macro_export]
macro_rules! __shaped {
    ($ty:path { $($field:ident),* }) => {
        unsafe impl $crate::__support::Shaped for $ty {
            fn shape(depth: u8) -> $crate::__support::Shape {
                $crate::__support::Shape::Struct($crate::__support::vec![$(
                    $crate::__support::field_shape(
                        ::core::mem::offset_of!(Self, $field),
                        |whole: &Self| &whole.$field,
                        depth,
                    )
                ),*])
            }

            #[inline]
            fn field(
                &mut self,
                position: usize,
            ) -> ::core::option::Option<&mut dyn $crate::__support::Shaped> {
                let Self { $($field: _),* } = self;
                let mut positions = 0..;
                $(if positions.next() == ::core::option::Option::Some(position) {
                    return ::core::option::Option::Some(&mut self.$field);
                })*
                ::core::option::Option::None
            }
        }
    };
}

/// Without the native engine, nothing needs to know.
#[cfg(not(feature = "native"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __shaped {
    ($($ignored:tt)*) => {};
}
