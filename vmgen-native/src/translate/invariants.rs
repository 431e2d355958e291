//! The values that cannot change while native code runs, such as the address of a list's items.
//!
//! They are computed in the function's first block, so every path can use them.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Inst, InstBuilder, MemFlags, Signature, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Translator;
use super::ranges::Interval;
use super::term::Term;
use crate::frame::Word;
use crate::layout::Accessor;

pub(super) struct Invariants {
    /// The address that the offsets of variables count from.
    pub base: Value,
    /// The last instruction of the first block.
    end: Inst,
    by_key: FxHashMap<Key, Value>,
    values: FxHashSet<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Frame,
    Word(Word),
    /// The address of an accessor, and its arguments.
    Call(usize, Term, Term),
}

impl Invariants {
    pub fn new(base: Value, end: Inst) -> Self {
        Self {
            base,
            end,
            by_key: FxHashMap::default(),
            values: FxHashSet::from_iter([base]),
        }
    }

    pub fn includes(&self, value: Value) -> bool {
        self.values.contains(&value)
    }
}

/// A call of an accessor that the current instruction has made, with its result.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Lookup(Key, Value);

impl Translator<'_> {
    fn invariant(&mut self, key: Key, compute: impl FnOnce(&mut Self) -> Value) -> Value {
        if let Some(value) = self.invariants.by_key.get(&key) {
            return *value;
        }
        let position = self.cursor.position();
        self.cursor.goto_inst(self.invariants.end);
        let value = compute(self);
        self.cursor.set_position(position);
        self.invariants.by_key.insert(key, value);
        self.invariants.values.insert(value);
        self.bounded(value, Interval::SIZES);
        value
    }

    /// The operands of an access to a word of the frame.
    pub(super) fn word_address(&mut self, word: Word) -> (Value, i32) {
        let frame = self.surroundings.frame;
        let address = frame.words_address() as u64;
        let words = self.invariant(Key::Frame, |this| this.constant(address, I64));
        (words, frame.offset(word))
    }

    /// A word that native code does not change.
    pub(super) fn invariant_word(&mut self, word: Word) -> Value {
        self.invariant(Key::Word(word), |this| this.load_word(word))
    }

    /// Reads a word here, which spares a register.
    pub(super) fn load_word(&mut self, word: Word) -> Value {
        let (words, offset) = self.word_address(word);
        self.cursor
            .ins()
            .load(I64, MemFlags::trusted(), words, offset)
    }

    /// Calls an accessor on a value that is sure to exist, or whose address has a null base. If the
    /// arguments are invariant, the call is made once.
    pub(super) fn access_anywhere(&mut self, accessor: Accessor, value: Term, key: Term) -> Value {
        let is_invariant = |term: Term| term.base.is_none_or(|it| self.invariants.includes(it));
        let Some(base) = value
            .base
            .filter(|_| is_invariant(value) && key.base.is_none())
        else {
            return self.access(accessor, value, key);
        };
        self.invariant(Key::Call(accessor as usize, value, key), |this| {
            let arguments = [this.emit(value), this.emit(key)];
            let address = this.cursor.ins().select(base, arguments[0], base);
            this.call_host(accessor as usize, [address, arguments[1]], I64)
        })
    }

    /// Calls an accessor on a value that exists on the current path.
    pub(super) fn access(&mut self, accessor: Accessor, value: Term, key: Term) -> Value {
        let call = Key::Call(accessor as usize, value, key);
        if let Some(lookup) = self.path.lookups.iter().find(|lookup| lookup.0 == call) {
            return lookup.1;
        }
        let arguments = [self.emit(value), self.emit(key)];
        let result = self.call_host(accessor as usize, arguments, I64);
        self.bounded(result, Interval::SIZES);
        self.path.lookups.push(Lookup(call, result));
        result
    }

    /// Calls an `extern "C"` function whose arguments and result all have one type.
    pub(super) fn call_host(&mut self, function: usize, arguments: [Value; 2], ty: Type) -> Value {
        let signature = self.cursor.func.import_signature(Signature {
            params: vec![AbiParam::new(ty); 2],
            returns: vec![AbiParam::new(ty)],
            call_conv: self.surroundings.host_call_conv,
        });
        let function = self.constant(function as u64, I64);
        let call = self
            .cursor
            .ins()
            .call_indirect(signature, function, &arguments);
        self.cursor.func.dfg.first_result(call)
    }
}
