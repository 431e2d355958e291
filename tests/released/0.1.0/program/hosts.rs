//! The bundled machines' host code.

use std::fmt::{Debug, Display};

use vmgen::FileFormat;

mod bali {
    use std::cmp::Ordering;
    use std::hash::Hash;
    use std::io;
    use std::ops::Deref;
    use std::path::Path;
    use std::str::FromStr;
    use std::time::SystemTime;

    use vmgen::hosts::bali::*;
    use vmgen::{BadFile, HostValue, Launch, Program};

    use super::*;

    macro_rules! arguments {
        ($($name:ty,)*) => {$(
            implements!($name: Clone + Debug + TryFrom<Component, Error = Exception> + Into<Component> + Deref<Target = Component>);
        )*};
    }

    arguments!(
        Angle, Association, Binary, Catalog, Chainable, Code, Collection, Continuous, Discrete,
        Duration, Element, Iterator, List, Logical, Moment, Name, Number, Probability, Procedure,
        Queue, Range, Resource, Scalable, Sequential, Set, Sortable, Stack, Structural, Tag, Text,
        Version,
    );

    const _: fn(&Catalog, &str) -> Option<Component> = Catalog::get;

    const _: fn(&List, usize) -> Option<Component> = List::get;
    const _: fn(&List) -> Vec<Component> = List::to_vec;

    implements!(Component: HostValue + FromIterator<Component> + PartialEq + Clone + Default + From<bool> + From<f64> + Display + Debug + FromStr + for<'a> From<&'a Symbol>);
    const _: fn(&Component) -> Result<Component, Exception> = Component::duplicate;
    const _: fn(&Component, &Component) -> Result<Ordering, Exception> = Component::rank;
    const _: fn(&Component) -> bool = Component::is_none;
    const _: fn(&Component) -> bool = Component::is_significant;
    const _: fn(&Component, &Component) -> bool = Component::is_same;
    const _: fn(&Component, &str) -> Option<Component> = Component::parameter;
    const _: fn(&str) -> Component = Component::text;
    const _: fn(&Component) -> Result<String, Exception> = Component::to_source;

    implements!(Exception: Send + Sync + Clone + Debug + std::error::Error + Display + From<io::Error>);
    const _: fn(&Exception) -> ExceptionKind = Exception::kind;
    const _: fn(&Exception) -> &str = Exception::text;
    const _: fn(&Exception) -> Component = Exception::to_component;

    implements!(ExceptionKind: Send + Sync + Clone + Copy + Debug + Eq + PartialEq);
    variants!(ExceptionKind {
        AbstractMethod, ArgumentType, ArgumentValue, AtCapacity, ContractExists, EmptyStack, Immutable,
        InvalidFormat, InvalidIndex, InvalidName, InvalidParameter, InvalidType, InvalidUnits,
        Meaningless, NameExists, NonInteger, ReadOnly, ResourceLimit, SyntaxError, Unexpected,
        UnknownBag, UnknownDocument, UnknownMessage, Unsupported, UnsupportedMessage,
    });
    const _: fn(ExceptionKind) -> &'static str = ExceptionKind::symbol;
    const _: fn(ExceptionKind, &'static str, &str) -> Exception = ExceptionKind::raised_by;

    implements!(BaliHost: vmgen::bali::Host + Default + Debug + Launch);
    const _: fn(&mut BaliHost, &Component, Option<usize>) -> Result<(), Exception> = BaliHost::ensure_bag;
    const _: fn(&mut BaliHost, &Component, &Component) -> Result<(), Exception> = BaliHost::post_message;
    const _: fn(&mut BaliHost, &Component) -> Result<Option<Component>, Exception> = BaliHost::take_message;
    const _: fn(&mut BaliHost, &Component) -> Result<(), Exception> = BaliHost::drop_message;
    const _: fn(&BaliHost, &Component) -> Result<Component, Exception> = BaliHost::load_document;
    const _: fn(&mut BaliHost, &Component) -> Result<Component, Exception> = BaliHost::save_document;
    const _: fn(&mut BaliHost, &Component) -> Result<(), Exception> = BaliHost::drop_document;
    const _: fn(&BaliHost, &Component) -> Result<Component, Exception> = BaliHost::load_contract;
    const _: fn(&mut BaliHost, &Component, &Component) -> Result<(), Exception> = BaliHost::save_contract;
    const _: fn(&mut BaliHost, &Component) -> Result<(), Exception> = BaliHost::drop_contract;
    const _: fn() -> BaliHost = BaliHost::new;
    const _: fn(BaliHost, u64) -> BaliHost = BaliHost::with_seed;
    const _: fn(BaliHost, fn() -> u64) -> BaliHost = BaliHost::with_randomness;
    const _: fn(BaliHost, fn() -> SystemTime) -> BaliHost = BaliHost::with_clock;
    const _: fn(BaliHost, MemoryRepository) -> BaliHost = BaliHost::with_repository;
    const _: fn(&mut BaliHost, &Component, &Symbol) -> Result<Program, Exception> = BaliHost::find_method;
    const _: fn(BaliHost, &Program) -> Result<vmgen::bali::Machine<BaliHost>, BadFile> = BaliHost::start;
    const _: fn(&mut BaliHost, Component, Vec<Component>) = BaliHost::set_arguments;
    const _: fn(&mut BaliHost) -> Result<Option<Program>, Exception> = BaliHost::take_task;

    implements!(FolderRepository: Send + Sync + Debug + Repository);
    const _: fn(&Path) -> io::Result<FolderRepository> = FolderRepository::open;

    implements!(MemoryRepository: Send + Sync + Clone + Debug + Default + Repository);

    implements!(Shelf: Send + Sync + Clone + Debug + Eq + Hash + PartialEq);
    variants!(Shelf {
        Drafts, Contracts, Names { 0: String }, Waiting { 0: String }, Taken { 0: String },
    });

    implements!(Symbol: Clone + Debug + Eq + Hash + PartialEq + Default + FromStr + Display + HostValue);
    const _: fn(&Symbol) -> &str = Symbol::as_str;

    /// A repository that has only the methods of this release.
    struct Forwarded(MemoryRepository);

    forward!(Repository for Forwarded {
        fn write(shelf: &Shelf, key: &str, record: &str) -> io::Result<()>;
        fn create(shelf: &Shelf, key: &str, record: &str) -> io::Result<bool>;
        fn transfer(from: &Shelf, to: &Shelf, key: &str) -> io::Result<bool>;
        fn remove(shelf: &Shelf, key: &str) -> io::Result<bool>;
        fn clear(shelf: &Shelf) -> io::Result<()>;
    } shared {
        fn read(shelf: &Shelf, key: &str) -> io::Result<Option<String>>;
        fn count(shelf: &Shelf) -> io::Result<usize>;
        fn read_nth(shelf: &Shelf, index: usize) -> io::Result<Option<String>>;
    });

    const _: fn(Shelf) = |(Shelf::Drafts | Shelf::Contracts | Shelf::Names(_) | Shelf::Waiting(_) | Shelf::Taken(_))| ();
}

mod folia {
    use vmgen::hosts::folia::*;

    use super::*;

    implements!(Fam: Send + Sync + Clone + Copy + Debug + FileFormat);
    const _: Fam = Fam;
}

mod stalfos {
    use std::path::PathBuf;

    use vmgen::hosts::stalfos::*;

    use super::*;

    implements!(Stm: Send + Sync + Clone + Copy + Debug + FileFormat);
    const _: Stm = Stm;

    implements!(LibraryFolder: Send + Sync + Clone + Debug + vmgen::stalfos::Host);
    const _: fn(PathBuf) -> LibraryFolder = LibraryFolder::new;
}
