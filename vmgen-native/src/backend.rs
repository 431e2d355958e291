//! From Cranelift's IR to executable memory, and the call from Rust into it.

use std::fmt;
use std::sync::OnceLock;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, Signature, UserFuncName};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompiledCode, Context};
use memmap2::{Mmap, MmapMut};

use crate::reuse::adjust_reuse;

/// Why no native code can run in this process.
#[derive(Clone, Debug)]
pub struct Unavailable(String);

impl fmt::Display for Unavailable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// Tells whether the processor is supported, and the system grants executable memory.
pub fn check_availability() -> Result<(), Unavailable> {
    Backend::get().map(drop)
}

/// The signature of a region's function. It takes the guest's base address, the fuel and the number
/// of an entry. It gives the fuel that is left plus an encoded [`Reason`](crate::Reason).
///
/// Regions reach each other by tail calls, so a guest's calls never use the host's stack.
pub(crate) fn region_signature() -> Signature {
    Signature {
        params: [I64, I64, I32].map(AbiParam::new).into(),
        returns: vec![AbiParam::new(I64)],
        call_conv: CallConv::Tail,
    }
}

/// Takes a region's function and its arguments.
type Trampoline = unsafe extern "C" fn(usize, *mut u8, u64, u32) -> u64;

/// What all machines of a process share.
pub(crate) struct Backend {
    isa: OwnedTargetIsa,
    /// Rust cannot use the calling convention of regions, so this calls them.
    trampoline: Executable,
}

impl Backend {
    pub fn get() -> Result<&'static Self, Unavailable> {
        static BACKEND: OnceLock<Result<Backend, Unavailable>> = OnceLock::new();
        BACKEND
            .get_or_init(Self::new)
            .as_ref()
            .map_err(Clone::clone)
    }

    fn new() -> Result<Self, Unavailable> {
        let isa = host_isa().ok_or(Unavailable("this processor is not supported".into()))?;
        let mut context = Context::for_function(trampoline(isa.default_call_conv()));
        let code = compile(&*isa, &mut context, false).map_err(Unavailable)?;
        let trampoline = Executable::new(code.code_buffer())?;
        Ok(Self { isa, trampoline })
    }

    pub fn isa(&self) -> &dyn TargetIsa {
        &*self.isa
    }

    /// Calls a region's function, and gives its result.
    ///
    /// # Safety
    ///
    /// `function` must be the address of live code with the [`region_signature`], and all that the
    /// code assumes about memory must hold.
    #[inline]
    pub unsafe fn call(&self, function: usize, base: *mut u8, fuel: u64, entry: u32) -> u64 {
        // SAFETY: The trampoline was compiled with this signature, and is never unmapped. The
        // caller answers for the function that it calls.
        unsafe {
            let trampoline: Trampoline = std::mem::transmute(self.trampoline.0.as_ptr());
            trampoline(function, base, fuel, entry)
        }
    }
}

fn host_isa() -> Option<OwnedTargetIsa> {
    // Android puts tags in the top bits of addresses, which the translator takes to be zero.
    let has_plain_addresses = cfg!(all(target_pointer_width = "64", not(target_os = "android")));
    if !has_plain_addresses || cfg!(target_endian = "big") {
        return None;
    }
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "speed"),
        ("enable_verifier", "false"),
        ("unwind_info", "false"),
        // The translator keeps track of memory itself, and knows more about it.
        ("enable_alias_analysis", "false"),
        // Tail calls need these.
        ("preserve_frame_pointers", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    let isa = cranelift_native::builder().ok()?;
    isa.finish(settings::Flags::new(flags)).ok()
}

fn trampoline(call_conv: CallConv) -> Function {
    let signature = Signature {
        params: [I64, I64, I64, I32].map(AbiParam::new).into(),
        returns: vec![AbiParam::new(I64)],
        call_conv,
    };
    let mut function = Function::with_name_signature(UserFuncName::default(), signature);
    let callee = function.import_signature(region_signature());
    let block = function.dfg.make_block();
    let [address, base, fuel, entry] =
        [I64, I64, I64, I32].map(|ty| function.dfg.append_block_param(block, ty));
    let mut cursor = FuncCursor::new(&mut function);
    cursor.insert_block(block);
    let call = cursor
        .ins()
        .call_indirect(callee, address, &[base, fuel, entry]);
    let result = cursor.func.dfg.first_result(call);
    cursor.ins().return_(&[result]);
    function
}

/// Gives machine code that can lie at any address, and its assembly if that is wanted.
pub(crate) fn compile(
    isa: &dyn TargetIsa,
    context: &mut Context,
    lists: bool,
) -> Result<CompiledCode, String> {
    let failed = |error| format!("Cranelift has failed: {error}");
    let control = &mut ControlPlane::default();
    context.optimize(isa, control).map_err(failed)?;
    adjust_reuse(&mut context.func, &context.domtree);
    let stencil = isa.compile_function(&context.func, &context.domtree, lists, control);
    let compiled = stencil.map_err(failed)?.apply_params(&context.func.params);
    if !compiled.buffer.relocs().is_empty() {
        return Err("this processor needs a library for an operation".into());
    }
    Ok(compiled)
}

/// Machine code in pages of its own, which are never writable and executable at once.
pub(crate) struct Executable(Mmap);

impl Executable {
    pub fn new(code: &[u8]) -> Result<Self, Unavailable> {
        let denied = |error| Unavailable(format!("the system denies executable memory: {error}"));
        let mut pages = MmapMut::map_anon(code.len()).map_err(denied)?;
        pages.copy_from_slice(code);
        let pages = pages.make_exec().map_err(denied)?;
        let range = pages.as_ptr_range();
        // SAFETY: The range is that of a live mapping.
        match unsafe { clear_cache::clear_cache(range.start, range.end) } {
            true => Ok(Self(pages)),
            false => Err(Unavailable(
                "the instruction cache cannot be cleared".into(),
            )),
        }
    }

    pub fn address(&self) -> usize {
        self.0.as_ptr().expose_provenance()
    }
}
