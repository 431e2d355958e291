//! A program that uses every public item of release 0.1.0.
//!
//! `root`, `hosts` and `machines` state each item's type, so they pass by compiling. The others run.

/// The type has these bounds.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            const fn require<T: $($bounds)+>() {}
            require::<$type>()
        };
    };
}

/// The struct has these fields. Without `..` it has no others, so a program can make one.
macro_rules! fields {
    ($name:ident { $($field:ident: $type:ty,)* .. }) => {
        $(const _: fn($name) -> $type = |it| it.$field;)*
    };
    ($name:ident { $($field:ident: $type:ty),* }) => {
        const _: fn($($type),*) -> $name = |$($field),*| $name { $($field),* };
    };
}

/// The enum has these variants, and each has just these fields.
macro_rules! variants {
    ($name:ident { $($variant:ident $({ $($field:tt: $type:ty),* })?,)* }) => {
        $(const _: fn() -> $name = || $name::$variant $({ $($field: crate::program::any::<$type>()),* })?;)*
    };
}

/// Implements a trait with just these methods, by those of the type's only field.
macro_rules! forward {
    ($trait:ident for $type:ident {
        $(fn $name:ident($($argument:ident: $input:ty),*) $(-> $output:ty)?;)*
    } $(shared {
        $(fn $shared:ident($($parameter:ident: $kind:ty),*) -> $result:ty;)*
    })?) => {
        impl $trait for $type {
            $(fn $name(&mut self, $($argument: $input),*) $(-> $output)? {
                $trait::$name(&mut self.0, $($argument),*)
            })*
            $($(fn $shared(&self, $($parameter: $kind),*) -> $result {
                $trait::$shared(&self.0, $($parameter),*)
            })*)?
        }
    };
}

mod command;
mod embedding;
mod files;
mod hosts;
mod machines;
mod root;

/// Stands for any value, in code that is only compiled.
fn any<T>() -> T {
    unreachable!()
}

fn path(name: &str) -> std::path::PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/released/0.1.0", name].iter().collect()
}
