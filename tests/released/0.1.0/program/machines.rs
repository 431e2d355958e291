//! The bundled machines' modules.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use vmgen::{AssemblyError, BadFile, Code, DecodeError, Encode, EncodeError, Fault, HostedBy, Isa, Map, Program, Toolchain};

mod bali {
    use vmgen::bali::operands::*;
    use vmgen::bali::*;
    use vmgen::hosts::bali::{
        Angle, Association, BaliHost, Binary, Catalog, Chainable, Code as Statements, Collection, Component,
        Continuous, Discrete, Duration, Element, Iterator, List, Logical, Moment, Name, Number,
        Probability, Procedure, Queue, Range, Resource, Scalable, Sequential, Set, Sortable, Stack,
        Structural, Symbol, Tag, Text, Version,
    };

    use super::*;

    const _: fn(Machine<BaliHost>) -> vmgen::Machine<Spec, BaliHost> = |it| it;
    const _: fn(Builder) -> vmgen::Builder<Instruction> = |it| it;
    implements!(Spec: Send + Sync + Clone + Copy + Debug + Isa + HostedBy<vmgen::hosts::bali::BaliHost>);
    const _: fn(&str) -> Result<Program, AssemblyError> = assemble;
    const _: fn(&Program) -> Result<String, BadFile> = disassemble;
    const _: fn() -> &'static Toolchain = toolchain;

    implements!(State: Clone + Debug + PartialEq);
    fields!(State { stack: Vec<Component>, arguments: Vec<Component>, variables: Vec<Component>, handlers: Vec<u32>, base: Base, contexts: Vec<Context2>, status: Symbol, outcome: Component, .. });

    implements!(Base: Send + Sync + Clone + Copy + Debug + PartialEq);
    fields!(Base { argument: u64, variable: u64, handler: u64 });

    implements!(Context2: Send + Sync + Clone + Copy + Debug + PartialEq);
    fields!(Context2 { method: Code, resume: u32, base: Base });

    implements!(SavedContext: Clone + Debug + PartialEq);
    fields!(SavedContext { resume: u32, arguments: Vec<Component>, variables: Vec<Component>, handlers: Vec<u32> });

    implements!(SavedTask: Clone + Debug + PartialEq);
    fields!(SavedTask { status: Symbol, tokens: u64, clock: u64, stack: Vec<Component>, contexts: Vec<Component> });

    implements!(Instruction: Send + Sync + Clone + Debug + PartialEq + Display + Encode);
    variants!(Instruction {
        JumpToNextInstruction, JumpTo { place: u32 }, JumpToOnEmpty { place: u32 },
        JumpToOnNone { place: u32 }, JumpToOnFalse { place: u32 }, PushHandler { place: u32 },
        PushLiteral { literal: u16 }, PushConstant { constant: u16 }, PushArgument { argument: u16 },
        PullHandler, PullComponent, PullResult, PullException, LoadVariable { variable: u16 },
        LoadDocument { variable: u16 }, LoadContract { variable: u16 }, LoadMessage { variable: u16 },
        SaveVariable { variable: u16 }, SaveDocument { variable: u16 }, SaveContract { variable: u16 },
        SaveMessage { variable: u16 }, DropVariable { variable: u16 }, DropDocument { variable: u16 },
        DropContract { variable: u16 }, DropMessage { variable: u16 }, Call { function: u16 },
        CallWith1Argument { function: u16 }, CallWith2Arguments { function: u16 },
        CallWith3Arguments { function: u16 }, SendToComponent { message: u16 },
        SendToComponentWithArguments { message: u16 }, SendToDocument { message: u16 },
        SendToDocumentWithArguments { message: u16 },
    });
    const _: fn(&[u8]) -> Result<(Instruction, usize), DecodeError> = Instruction::decode;
    const _: fn(&Instruction, &mut Vec<u8>) -> Result<(), EncodeError> = Instruction::encode;

    implements!(Error: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + Into<Fault>);
    variants!(Error {
        EmptyStack, ResourceLimit, InvalidIndex, MissingKey, InvalidJump, OutOfMemory, ArgumentType,
        Refusal, Unhandled,
    });
    const _: fn(Error) -> &'static str = Error::name;
    const _: fn(Error, String) -> Fault = Error::because;

    /// A host that has only the methods of this release.
    struct Forwarded(BaliHost);

    forward!(Host for Forwarded {
        fn is_none(component: &Component) -> bool;
        fn is_significant(component: &Component) -> bool;
        fn read_draft(citation: &Component) -> Result<Component, Fault>;
        fn write_draft(document: &Component) -> Result<Component, Fault>;
        fn delete_draft(citation: &Component) -> Result<(), Fault>;
        fn read_contract(name: &Component) -> Result<Component, Fault>;
        fn write_contract(name: &Component, document: &Component) -> Result<(), Fault>;
        fn delete_contract(name: &Component) -> Result<(), Fault>;
        fn borrow_message(bag: &Component) -> Result<Component, Fault>;
        fn add_message(bag: &Component, entries: &Component) -> Result<(), Fault>;
        fn delete_message(message: &Component) -> Result<(), Fault>;
        fn method_for(message: &Symbol, target: &Component) -> Result<Program, Fault>;
        fn items_of(list: &Component) -> Result<Vec<Component>, Fault>;
        fn document_for(reference: &Component) -> Result<Component, Fault>;
        fn exception_for(name: &[u8], message: &[u8]) -> Component;
        fn resumed_task() -> SavedTask;
        fn first_arguments() -> Vec<Component>;
        fn method_in(context: &Component) -> Result<Program, Fault>;
        fn contents_of(context: &Component) -> Result<SavedContext, Fault>;
        fn describe_context(origin: &[u8], context: &SavedContext) -> Component;
        fn queue_task(task: &SavedTask) -> Result<(), Fault>;
        fn queue_new_task(task: &SavedTask) -> Result<Component, Fault>;
        fn wants_events() -> bool;
        fn post_event(task: &SavedTask);
        fn source_of(component: &Component) -> Result<Vec<u8>, Fault>;
    });

    forward!(GeneralIntrinsics for Forwarded {
        fn ancestry(component: Component) -> Result<Component, Fault>;
        fn are_equal(first: Component, second: Component) -> Result<Component, Fault>;
        fn are_same(first: Component, second: Component) -> Result<Component, Fault>;
        fn boolean(component: Component) -> Result<Component, Fault>;
        fn comparison(first: Component, second: Component) -> Result<Component, Fault>;
        fn default(component: Component, fallback: Component) -> Result<Component, Fault>;
        fn does_match(component: Component, template: Component) -> Result<Component, Fault>;
        fn duplicate(component: Component) -> Result<Component, Fault>;
        fn hash(component: Component) -> Result<Component, Fault>;
        fn interfaces(component: Component) -> Result<Component, Fault>;
        fn is_less(first: Component, second: Component) -> Result<Component, Fault>;
        fn is_more(first: Component, second: Component) -> Result<Component, Fault>;
        fn is_parameterized(component: Component) -> Result<Component, Fault>;
        fn is_type(component: Component, name: Name) -> Result<Component, Fault>;
        fn parameter(component: Component, key: Element) -> Result<Component, Fault>;
        fn parameters(component: Component) -> Result<Component, Fault>;
        fn set_parameter(component: Component, key: Element, value: Component) -> Result<Component, Fault>;
        fn supports_interface(component: Component, name: Name) -> Result<Component, Fault>;
        fn r#type(component: Component) -> Result<Component, Fault>;
    });

    forward!(NumberIntrinsics for Forwarded {
        fn conjugate(number: Number) -> Result<Component, Fault>;
        fn difference(first: Scalable, second: Scalable) -> Result<Component, Fault>;
        fn exponential(base: Number, exponent: Number) -> Result<Component, Fault>;
        fn factorial(number: Number) -> Result<Component, Fault>;
        fn imaginary(number: Number) -> Result<Component, Fault>;
        fn integer(value: Discrete) -> Result<Component, Fault>;
        fn inverse(value: Scalable) -> Result<Component, Fault>;
        fn is_infinite(number: Number) -> Result<Component, Fault>;
        fn is_undefined(number: Number) -> Result<Component, Fault>;
        fn is_zero(number: Number) -> Result<Component, Fault>;
        fn logarithm(base: Number, number: Number) -> Result<Component, Fault>;
        fn magnitude(number: Number) -> Result<Component, Fault>;
        fn phase(number: Number) -> Result<Component, Fault>;
        fn product(first: Number, second: Number) -> Result<Component, Fault>;
        fn quotient(dividend: Number, divisor: Number) -> Result<Component, Fault>;
        fn real(value: Continuous) -> Result<Component, Fault>;
        fn reciprocal(number: Number) -> Result<Component, Fault>;
        fn remainder(dividend: Number, divisor: Number) -> Result<Component, Fault>;
        fn scaled(value: Scalable, factor: Number) -> Result<Component, Fault>;
        fn sum(first: Scalable, second: Scalable) -> Result<Component, Fault>;
    });

    forward!(AngleIntrinsics for Forwarded {
        fn arccosine(ratio: Continuous) -> Result<Component, Fault>;
        fn arcsine(ratio: Continuous) -> Result<Component, Fault>;
        fn arctangent(y: Continuous, x: Continuous) -> Result<Component, Fault>;
        fn complement(angle: Angle) -> Result<Component, Fault>;
        fn cosine(angle: Angle) -> Result<Component, Fault>;
        fn degrees(angle: Angle) -> Result<Component, Fault>;
        fn radians(angle: Angle) -> Result<Component, Fault>;
        fn sine(angle: Angle) -> Result<Component, Fault>;
        fn supplement(angle: Angle) -> Result<Component, Fault>;
        fn tangent(angle: Angle) -> Result<Component, Fault>;
    });

    forward!(LogicIntrinsics for Forwarded {
        fn and(first: Logical, second: Logical) -> Result<Component, Fault>;
        fn not(value: Logical) -> Result<Component, Fault>;
        fn or(first: Logical, second: Logical) -> Result<Component, Fault>;
        fn sans(first: Logical, second: Logical) -> Result<Component, Fault>;
        fn xor(first: Logical, second: Logical) -> Result<Component, Fault>;
    });

    forward!(TimeIntrinsics for Forwarded {
        fn day(moment: Moment) -> Result<Component, Fault>;
        fn days(duration: Duration) -> Result<Component, Fault>;
        fn duration(start: Moment, end: Moment) -> Result<Component, Fault>;
        fn earlier(moment: Moment, duration: Duration) -> Result<Component, Fault>;
        fn format(moment: Moment) -> Result<Component, Fault>;
        fn hour(moment: Moment) -> Result<Component, Fault>;
        fn hours(duration: Duration) -> Result<Component, Fault>;
        fn later(moment: Moment, duration: Duration) -> Result<Component, Fault>;
        fn millisecond(moment: Moment) -> Result<Component, Fault>;
        fn milliseconds(duration: Duration) -> Result<Component, Fault>;
        fn minute(moment: Moment) -> Result<Component, Fault>;
        fn minutes(duration: Duration) -> Result<Component, Fault>;
        fn month(moment: Moment) -> Result<Component, Fault>;
        fn months(duration: Duration) -> Result<Component, Fault>;
        fn now() -> Result<Component, Fault>;
        fn second(moment: Moment) -> Result<Component, Fault>;
        fn seconds(duration: Duration) -> Result<Component, Fault>;
        fn weeks(duration: Duration) -> Result<Component, Fault>;
        fn year(moment: Moment) -> Result<Component, Fault>;
        fn years(duration: Duration) -> Result<Component, Fault>;
    });

    forward!(ElementIntrinsics for Forwarded {
        fn authority(resource: Resource) -> Result<Component, Fault>;
        fn base2(binary: Binary, indentation: Option<Discrete>) -> Result<Component, Fault>;
        fn base16(binary: Binary, indentation: Option<Discrete>) -> Result<Component, Fault>;
        fn base32(binary: Binary, indentation: Option<Discrete>) -> Result<Component, Fault>;
        fn base64(binary: Binary, indentation: Option<Discrete>) -> Result<Component, Fault>;
        fn bytes(tag: Tag) -> Result<Component, Fault>;
        fn fragment(resource: Resource) -> Result<Component, Fault>;
        fn is_next(current: Version, candidate: Version) -> Result<Component, Fault>;
        fn levels(version: Version) -> Result<Component, Fault>;
        fn next_version(version: Version, level: Option<Discrete>) -> Result<Component, Fault>;
        fn path(resource: Resource) -> Result<Component, Fault>;
        fn query(resource: Resource) -> Result<Component, Fault>;
        fn scheme(resource: Resource) -> Result<Component, Fault>;
    });

    forward!(SequenceIntrinsics for Forwarded {
        fn concatenation(first: Chainable, second: Chainable) -> Result<Component, Fault>;
        fn contains_item(sequence: Sequential, item: Component) -> Result<Component, Fault>;
        fn first(range: Range) -> Result<Component, Fault>;
        fn index(sequence: Sequential, item: Component) -> Result<Component, Fault>;
        fn is_empty(sequence: Sequential) -> Result<Component, Fault>;
        fn item(sequence: Sequential, position: Discrete) -> Result<Component, Fault>;
        fn items(sequence: Sequential, positions: Range) -> Result<Component, Fault>;
        fn last(range: Range) -> Result<Component, Fault>;
        fn range(ends: List, connector: Option<Text>, parameters: Option<Catalog>) -> Result<Component, Fault>;
        fn size(sequence: Sequential) -> Result<Component, Fault>;
    });

    forward!(IteratorIntrinsics for Forwarded {
        fn has_next(iterator: Iterator) -> Result<Component, Fault>;
        fn has_previous(iterator: Iterator) -> Result<Component, Fault>;
        fn iterator(sequence: Sequential) -> Result<Component, Fault>;
        fn next(iterator: Iterator) -> Result<Component, Fault>;
        fn previous(iterator: Iterator) -> Result<Component, Fault>;
        fn to_end(iterator: Iterator) -> Result<Component, Fault>;
        fn to_slot(iterator: Iterator, slot: Discrete) -> Result<Component, Fault>;
        fn to_start(iterator: Iterator) -> Result<Component, Fault>;
    });

    forward!(CollectionIntrinsics for Forwarded {
        fn add_item(collection: Collection, item: Component) -> Result<Component, Fault>;
        fn add_items(collection: Collection, items: Collection) -> Result<Component, Fault>;
        fn catalog(items: Option<Collection>, parameters: Option<Catalog>) -> Result<Component, Fault>;
        fn contains_all(collection: Collection, items: Collection) -> Result<Component, Fault>;
        fn contains_any(collection: Collection, items: Collection) -> Result<Component, Fault>;
        fn head(queue: Queue) -> Result<Component, Fault>;
        fn list(items: Option<Collection>, parameters: Option<Catalog>) -> Result<Component, Fault>;
        fn queue(items: Option<Collection>, parameters: Option<Catalog>) -> Result<Component, Fault>;
        fn remove_all(collection: Collection) -> Result<Component, Fault>;
        fn remove_head(queue: Queue) -> Result<Component, Fault>;
        fn remove_item(set: Set, item: Component) -> Result<Component, Fault>;
        fn remove_items(set: Set, items: Collection) -> Result<Component, Fault>;
        fn remove_top(stack: Stack) -> Result<Component, Fault>;
        fn set(items: Option<Collection>, parameters: Option<Catalog>) -> Result<Component, Fault>;
        fn stack(items: Option<Collection>, parameters: Option<Catalog>) -> Result<Component, Fault>;
        fn top(stack: Stack) -> Result<Component, Fault>;
    });

    forward!(ListIntrinsics for Forwarded {
        fn insert_item(list: List, position: Discrete, item: Component) -> Result<Component, Fault>;
        fn insert_items(list: List, position: Discrete, items: Collection) -> Result<Component, Fault>;
        fn remove_index(list: List, position: Discrete) -> Result<Component, Fault>;
        fn remove_range(list: List, positions: Range) -> Result<Component, Fault>;
        fn reverse_items(collection: Sortable) -> Result<Component, Fault>;
        fn set_item(list: List, position: Discrete, item: Component) -> Result<Component, Fault>;
        fn sort_items(collection: Sortable) -> Result<Component, Fault>;
    });

    forward!(AttributeIntrinsics for Forwarded {
        fn association(key: Element, value: Component) -> Result<Component, Fault>;
        fn attribute(owner: Structural, key: Element) -> Result<Component, Fault>;
        fn attributes(catalog: Catalog, keys: List) -> Result<Component, Fault>;
        fn extraction(catalog: Catalog, keys: List) -> Result<Component, Fault>;
        fn key(association: Association) -> Result<Component, Fault>;
        fn keys(catalog: Catalog) -> Result<Component, Fault>;
        fn remove_attribute(catalog: Catalog, key: Element) -> Result<Component, Fault>;
        fn remove_attributes(catalog: Catalog, keys: List) -> Result<Component, Fault>;
        fn set_attribute(owner: Structural, key: Element, value: Component) -> Result<Component, Fault>;
        fn set_value(association: Association, value: Component) -> Result<Component, Fault>;
        fn value(association: Association) -> Result<Component, Fault>;
    });

    forward!(DocumentIntrinsics for Forwarded {
        fn citation(document: Catalog) -> Result<Component, Fault>;
        fn clean_type(document: Catalog) -> Result<Component, Fault>;
        fn code(procedure: Procedure) -> Result<Component, Fault>;
        fn compile_type(document: Catalog) -> Result<Component, Fault>;
        fn component(source: Text) -> Result<Component, Fault>;
        fn document(component: Component, indentation: Option<Discrete>) -> Result<Component, Fault>;
        fn html(component: Component, style: Resource) -> Result<Component, Fault>;
        fn node(kind: Name, children: Option<Collection>) -> Result<Component, Fault>;
        fn procedure(code: Statements, parameters: Option<Catalog>) -> Result<Component, Fault>;
    });

    forward!(RandomIntrinsics for Forwarded {
        fn binary(size: Discrete, parameters: Option<Catalog>) -> Result<Component, Fault>;
        fn coin_toss(chance: Probability) -> Result<Component, Fault>;
        fn instance(kind: Catalog, attributes: Catalog) -> Result<Component, Fault>;
        fn probability() -> Result<Component, Fault>;
        fn shuffle_items(list: List) -> Result<Component, Fault>;
        fn tag(size: Option<Discrete>) -> Result<Component, Fault>;
    });
}

mod chara {
    use vmgen::chara::operands::*;
    use vmgen::chara::*;

    use super::*;

    const _: fn(Machine) -> vmgen::Machine<Spec, ()> = |it| it;
    const _: fn(Builder) -> vmgen::Builder<Instruction> = |it| it;
    implements!(Spec: Send + Sync + Clone + Copy + Debug + Isa + HostedBy<()>);
    const _: fn(&str) -> Result<Program, AssemblyError> = assemble;
    const _: fn(&Program) -> Result<String, BadFile> = disassemble;
    const _: fn() -> &'static Toolchain = toolchain;

    implements!(State: Send + Sync + Clone + Debug + PartialEq);
    fields!(State { r: [u16; 9], overflow: bool, stack: Vec<u16>, .. });

    implements!(Instruction: Send + Sync + Clone + Debug + PartialEq + Display + Encode);
    variants!(Instruction {
        Load { reg: u8, x: X }, Add { reg: u8, x: X }, Min { reg: u8, x: X }, Push { x: X },
        Pop { reg: u8 }, Adds, Jmpof { target: X }, Jmpeq { reg: u8, target: X },
        Jmpgt { reg: u8, target: X }, Recv { reg: u8 }, Puts { x: X },
    });
    const _: fn(&[u8]) -> Result<(Instruction, usize), DecodeError> = Instruction::decode;
    const _: fn(&Instruction, &mut Vec<u8>) -> Result<(), EncodeError> = Instruction::encode;

    implements!(Error: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + Into<Fault>);
    variants!(Error {
        StackUnderflow, StackOverflow, OutOfBounds, MissingKey, InvalidJump, OutOfMemory,
        InvalidCharacter,
    });
    const _: fn(Error) -> &'static str = Error::name;
    const _: fn(Error, String) -> Fault = Error::because;

    implements!(X: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(X {
        Register { 0: u8 }, Immediate { 0: i32 },
    });
}

mod folia {
    use vmgen::folia::operands::*;
    use vmgen::folia::*;

    use super::*;

    const _: fn(Machine) -> vmgen::Machine<Spec, ()> = |it| it;
    const _: fn(Builder) -> vmgen::Builder<Instruction> = |it| it;
    implements!(Spec: Send + Sync + Clone + Copy + Debug + Isa + HostedBy<()>);
    const _: fn(&str) -> Result<Program, AssemblyError> = assemble;
    const _: fn(&Program) -> Result<String, BadFile> = disassemble;
    const _: fn() -> &'static Toolchain = toolchain;

    implements!(State: Send + Sync + Clone + Debug + PartialEq);
    fields!(State { r: [i32; 32], zero: bool, negative: bool, mem: Vec<u8>, stack: Vec<Entry>, .. });

    implements!(Entry: Send + Sync + Clone + Copy + Debug + PartialEq);
    fields!(Entry { value: i32, returns: bool });

    implements!(Instruction: Send + Sync + Clone + Debug + PartialEq + Display + Encode);
    variants!(Instruction {
        Mov { rd: u8, a: A }, Add { rd: u8, ra: u8, b: B }, Sub { rd: u8, ra: u8, b: B },
        Mul { rd: u8, ra: u8, b: B }, Div { rd: u8, ra: u8, b: B }, And { rd: u8, ra: u8, b: B },
        Or { rd: u8, ra: u8, b: B }, Xor { rd: u8, ra: u8, b: B }, Not { rd: u8, ra: u8 },
        Lsl { rd: u8, ra: u8, count: i32 }, Lsr { rd: u8, ra: u8, count: i32 }, Cmp { ra: u8, b: B },
        Jmp { target: i32 }, Jeq { target: i32 }, Jne { target: i32 }, Jlt { target: i32 },
        Jgt { target: i32 }, Halt, Nop, Load { rd: u8, addr: Addr }, Store { rd: u8, addr: Addr },
        Lea { rd: u8, addr: Addr }, Push { rd: u8 }, Pop { rd: u8 }, Call { target: i32 }, Ret,
        Print { rd: u8 }, Printc { rd: u8 }, Input { rd: u8, a: A }, InputRb { rd: u8, a: A, rb: Rb },
    });
    const _: fn(&[u8]) -> Result<(Instruction, usize), DecodeError> = Instruction::decode;
    const _: fn(&Instruction, &mut Vec<u8>) -> Result<(), EncodeError> = Instruction::encode;

    implements!(Error: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + Into<Fault>);
    variants!(Error {
        StackUnderflow, StackOverflow, OutOfBounds, MissingKey, PcOutOfRange, OutOfMemory,
        DivisionByZero, InvalidShift, InvalidInput, InvalidInputMode,
    });
    const _: fn(Error) -> &'static str = Error::name;
    const _: fn(Error, String) -> Fault = Error::because;

    implements!(Rb: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(Rb {
        Register { 0: u8 }, R0,
    });

    implements!(A: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(A {
        Register { 0: u8 }, R0, Constant { 0: i32 },
    });

    implements!(B: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(B {
        Register { 0: u8 }, R0, Constant { 0: i32 },
    });

    implements!(Addr: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(Addr {
        Register { 0: u8 }, R0, Constant { 0: i32 },
    });
}

mod stalfos {
    use vmgen::stalfos::operands::*;
    use vmgen::stalfos::*;
    use vmgen::hosts::stalfos::LibraryFolder;

    use super::*;

    const _: fn(Machine<LibraryFolder>) -> vmgen::Machine<Spec, LibraryFolder> = |it| it;
    const _: fn(Builder) -> vmgen::Builder<Instruction> = |it| it;
    implements!(Spec: Send + Sync + Clone + Copy + Debug + Isa + HostedBy<vmgen::hosts::stalfos::LibraryFolder>);
    const _: fn(&str) -> Result<Program, AssemblyError> = assemble;
    const _: fn(&Program) -> Result<String, BadFile> = disassemble;
    const _: fn() -> &'static Toolchain = toolchain;

    implements!(State: Send + Sync + Clone + Debug + PartialEq);
    fields!(State { stack: Vec<u32>, allocations: Map<u64, Vec<u32>>, allocated: u64, frames: Vec<Frame>, overflow: bool, emitted: Vec<u32>, libraries: Map<Vec<u8>, Code>, callers: Vec<Caller>, root: u64, ending: bool, ending_depth: u64, .. });

    implements!(Frame: Send + Sync + Clone + Copy + Debug + PartialEq);
    fields!(Frame { from: u32, to: u32 });

    implements!(Caller: Send + Sync + Clone + Debug + PartialEq);
    fields!(Caller { program: Code, stack: Vec<u32>, allocations: Map<u64, Vec<u32>>, allocated: u64, root: u64, depth: u64 });

    implements!(Instruction: Send + Sync + Clone + Debug + PartialEq + Display + Encode);
    variants!(Instruction {
        Push { u: u32 }, Pop, Dupo { n: u64 }, Dup, Swap, Addu, Addi, Addfi, Addif, Addf, Subu, Subi,
        Subfi, Subif, Subf, Mulu, Muli, Mulfi, Mulif, Mulf, Cmp, Divu, Divi, Divfi, Divif, Divf, Modu,
        Modi, Modfi, Modif, Modf, Ror, Rol, Lsr, Asr, Lsl, Asl, Neg, And, Xor, Nand, Or, Nor, Cnt,
        ConstU { id: u64, u: u32 }, ConstF { id: u64, f: f32 }, ConstI { id: u64, i: i32 },
        ConstB { id: u64, flag: Flag }, ConstS { id: u64, s: String }, Pops { id: u64 },
        Alloc { id: u64, u: u32 }, Dalloc { id: u64 }, Dealloc { id: u64 }, Load { id: u64 },
        LoadConst { id: u64 }, Loadd { id: u64 }, Getlen { id: u64 }, Getword { id: u64, n: u64 },
        Setword { id: u64, n: u64, u: u32 }, Getbytelen { id: u64 }, Getbyte { id: u64, n: u64 },
        Setbyte { id: u64, n: u64, byte: u8 }, JmpDef { target: String, n: u64 }, JmpScan,
        Label { target: String }, Jmp { target: String }, Jmpo { target: String },
        Jmpe { target: String }, Jmpne { target: String }, Jmps { target: String, otherwise: String },
        Ret, Djmp, Djmpe, Djmpne, ExceptThrow, ExceptCatch { target: String },
        Syscall { n: u64, count: u64 }, Syscalld { n: u64 }, Emit, Emits { id: u64 },
        Emitw { id: u64 }, Emitd { id: u64 }, Libload { lib: String }, Dlibload,
        Libcall { lib: String, target: String }, Dlibcall { target: String }, Libdcall { lib: String },
        Dlibdcall,
    });
    const _: fn(&[u8]) -> Result<(Instruction, usize), DecodeError> = Instruction::decode;
    const _: fn(&Instruction, &mut Vec<u8>) -> Result<(), EncodeError> = Instruction::encode;

    implements!(Error: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + Into<Fault>);
    variants!(Error {
        StackUnderflow, StackOverflow, OutOfBounds, UndefinedPointer, PcOutOfRange, OutOfMemory,
        DivisionByZero, UndefinedLabel, MisplacedJumpDef, UncaughtException, Panic, LibraryNotFound,
        BadFile, LibraryNotLoaded,
    });
    const _: fn(Error) -> &'static str = Error::name;
    const _: fn(Error, String) -> Fault = Error::because;

    implements!(Flag: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(Flag {
        True, False,
    });

    /// A host that has only the methods of this release.
    struct Forwarded(LibraryFolder);

    forward!(Host for Forwarded {
        fn find_library(name: &[u8]) -> Result<Program, Fault>;
    });
}

mod tac {
    use vmgen::tac::operands::*;
    use vmgen::tac::*;

    use super::*;

    const _: fn(Machine) -> vmgen::Machine<Spec, ()> = |it| it;
    const _: fn(Builder) -> vmgen::Builder<Instruction> = |it| it;
    implements!(Spec: Send + Sync + Clone + Copy + Debug + Isa + HostedBy<()>);
    const _: fn(&str) -> Result<Program, AssemblyError> = assemble;
    const _: fn(&Program) -> Result<String, BadFile> = disassemble;
    const _: fn() -> &'static Toolchain = toolchain;

    implements!(State: Send + Sync + Clone + Debug + PartialEq);
    fields!(State { mem: Vec<Cell>, frame: u64, values: Vec<Cell>, calls: Vec<Activation>, .. });

    implements!(Cell: Send + Sync + Clone + Copy + Debug + PartialEq);
    fields!(Cell { int: i32, real: f64, flag: bool });

    implements!(Activation: Send + Sync + Clone + Copy + Debug + PartialEq);
    fields!(Activation { back: u32, result: u64, has_result: bool });

    implements!(Instruction: Send + Sync + Clone + Debug + PartialEq + Display + Encode);
    variants!(Instruction {
        Iass { m: M, o1: O1 }, Rass { m: M, o1: O1 }, Bass { m: M, o1: O1 },
        Icass { x: X, const_i: i32 }, Rcass { x: X, const_r: f64 }, Bcass { x: X, const_b: bool },
        Citr { m: M, o1: O1 }, Iadd { m: M, o1: O1, o2: O2 }, Isub { m: M, o1: O1, o2: O2 },
        Imul { m: M, o1: O1, o2: O2 }, Idiv { m: M, o1: O1, o2: O2 }, Iassadd { m: M, o1: O1, o2: O2 },
        Iasssub { m: M, o1: O1, o2: O2 }, Radd { m: M, o1: O1, o2: O2 }, Rsub { m: M, o1: O1, o2: O2 },
        Rmul { m: M, o1: O1, o2: O2 }, Rdiv { m: M, o1: O1, o2: O2 }, Rassadd { m: M, o1: O1, o2: O2 },
        Rasssub { m: M, o1: O1, o2: O2 }, Ilt { m: M, o1: O1, o2: O2 }, Igt { m: M, o1: O1, o2: O2 },
        Ieq { m: M, o1: O1, o2: O2 }, Ineq { m: M, o1: O1, o2: O2 },
        Ic2ge { m: M, o1: O1, const_i: i32 }, Ic2le { m: M, o1: O1, const_i: i32 },
        Beq { m: M, o1: O1, o2: O2 }, Bneq { m: M, o1: O1, o2: O2 }, Rlt { m: M, o1: O1, o2: O2 },
        Rgt { m: M, o1: O1, o2: O2 }, Req { m: M, o1: O1, o2: O2 }, Rneq { m: M, o1: O1, o2: O2 },
        Rc2ge { m: M, o1: O1, const_r: f64 }, Rc2le { m: M, o1: O1, const_r: f64 }, Label,
        Go { target: u32 }, Iif { x: X, target: u32 }, Ifn { x: X, target: u32 }, Stop,
        Iprint { x: X }, Rprint { x: X }, Bprint { x: X }, Iread { x: X }, Rread { x: X }, CallPrint,
        CallPrintX { x: X }, Param { x: X }, Push { x: X }, Pop { x: X }, Call { target: u32 },
        CallX { x: X, target: u32 }, Creturn,
    });
    const _: fn(&[u8]) -> Result<(Instruction, usize), DecodeError> = Instruction::decode;
    const _: fn(&Instruction, &mut Vec<u8>) -> Result<(), EncodeError> = Instruction::encode;

    implements!(Error: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + Into<Fault>);
    variants!(Error {
        StackUnderflow, StackOverflow, OutOfBounds, MissingKey, InvalidJump, OutOfMemory,
        DivisionByZero, Overflow, InvalidInput,
    });
    const _: fn(Error) -> &'static str = Error::name;
    const _: fn(Error, String) -> Fault = Error::because;

    implements!(O1: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(O1 {
        Direct { 0: u32 }, Frame { 0: u32 },
    });

    implements!(O2: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(O2 {
        Direct { 0: u32 }, Frame { 0: u32 },
    });

    implements!(M: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(M {
        Direct { 0: u32 }, Frame { 0: u32 },
    });

    implements!(X: Send + Sync + Clone + Copy + Debug + PartialEq);
    variants!(X {
        Direct { 0: u32 }, Frame { 0: u32 },
    });
}
