//! Runs the function `kernel` of a WebAssembly module. Translating the module is on the clock.

use anyhow::Result;

use crate::clock::{self, Timed};

pub fn on_wasmi(module: &[u8]) -> Result<Timed<String>> {
    use wasmi::{Engine, Instance, Module, Store};

    let engine = Engine::default();
    let mut store = Store::new(&engine, ());
    clock::time(|| {
        let instance = Instance::new(&mut store, &Module::new(&engine, module)?, &[])?;
        let kernel = instance.get_typed_func::<(), i32>(&store, "kernel")?;
        Ok(kernel.call(&mut store, ())?.to_string())
    })
}

#[cfg(feature = "wasmtime")]
pub fn on_wasmtime(module: &[u8]) -> Result<Timed<String>> {
    use wasmtime::{Engine, Instance, Module, Store};

    let engine = Engine::default();
    let mut store = Store::new(&engine, ());
    clock::time(|| {
        let instance = Instance::new(&mut store, &Module::new(&engine, module)?, &[])?;
        let kernel = instance.get_typed_func::<(), i32>(&mut store, "kernel")?;
        Ok(kernel.call(&mut store, ())?.to_string())
    })
}
