//! Declares a module for each spec in `isa-specs/`, and lists them all for the command and for
//! `generated-tests`.

#[path = "build/specs.rs"]
mod specs;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use specs::{SPECS, module_name, spec_names};
use vmgen_compiler::{SPEC_EXTENSION, SpecSource};

/// A spec that is to be built.
struct Bundled {
    path: String,
    module: Ident,
    /// The module of `src/hosts/` that serves it.
    host: Option<Ident>,
    needs_host_object: bool,
}

fn main() -> ExitCode {
    println!("cargo::rustc-check-cfg=cfg(optimized)");
    if is_optimized() {
        println!("cargo::rustc-cfg=optimized");
    }
    match run() {
        Ok(()) => {
            println!("cargo::rerun-if-changed={SPECS}");
            println!("cargo::rerun-if-changed=Cargo.toml");
            ExitCode::SUCCESS
        }
        Err(report) => {
            eprintln!("{report}");
            ExitCode::FAILURE
        }
    }
}

/// Whether machines get their fused pairs. The level alone does not tell: a development profile may
/// optimise only its dependencies, and a machine's handlers are compiled in the crate that has it.
fn is_optimized() -> bool {
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    let optimizes = env::var("OPT_LEVEL").is_ok_and(|level| level != "0");
    optimizes && (is_release || !cfg!(debug_assertions))
}

fn run() -> Result<(), String> {
    let mut machines = Vec::new();
    let mut errors = Vec::new();
    let mut modules = BTreeSet::new();
    for name in spec_names()? {
        if !is_wanted(&name)? {
            continue;
        }
        match load(&name) {
            Ok(Bundled { path, module, .. }) if !modules.insert(module.clone()) => {
                errors.push(format!(
                    "error: {path} and another spec would both be the module `{module}`"
                ));
            }
            Ok(machine) => machines.push(machine),
            Err(error) => errors.push(error),
        }
    }
    if !errors.is_empty() {
        return Err(errors.join("\n\n"));
    }
    // Each has a line of its own, since rustc shows that line with the spec's warnings.
    let modules = machines.iter().map(|it| format!("{}\n", it.declaration()));
    let modules: String = modules.collect();
    let tests = machines.iter().map(Bundled::conformance_tests);
    let tests = quote! {
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __bundled_conformance_tests {
            () => { #(#tests)* };
        }
    };
    write("machines.rs", &format!("{modules}{tests}"))?;
    let definitions = machines.iter().map(Bundled::definition);
    write("definitions.rs", &quote!([#(#definitions),*]).to_string())
}

/// A spec is built by the feature of its name, or by `other-machines` if there is no such feature.
fn is_wanted(name: &str) -> Result<bool, String> {
    let enabled = env::var("CARGO_CFG_FEATURE").unwrap_or_default();
    if enabled.split(',').any(|feature| feature == name) {
        return Ok(true);
    }
    #[cfg(feature = "other-machines")]
    {
        let unreadable = |cause| format!("error: cannot read Cargo.toml: {cause}");
        let text = fs::read_to_string("Cargo.toml").map_err(|it| unreadable(it.to_string()))?;
        let manifest = (text.parse::<toml::Table>()).map_err(|it| unreadable(it.to_string()))?;
        let features = manifest.get("features");
        Ok(features.and_then(|it| it.get(name)).is_none())
    }
    #[cfg(not(feature = "other-machines"))]
    Ok(false)
}

fn load(name: &str) -> Result<Bundled, String> {
    let path = format!("{SPECS}/{name}{SPEC_EXTENSION}");
    let module = module_name(name).ok_or_else(|| {
        format!("error: {path}: a machine's name may hold only ASCII letters, digits, `-` and `_`")
    })?;
    let source = SpecSource::read(Path::new(&path), &path)
        .map_err(|cause| format!("error: cannot read {path}: {cause}"))?;
    // Its warnings are left to `isa!`, so that each is shown once.
    let machine = vmgen_compiler::check(&source).map_err(|error| error.to_string())?;
    let host = match machine.settings.host.as_deref() {
        Some(host) => Some(host_module(host).ok_or_else(|| {
            format!("error: {path} names the host `{host}`, but src/hosts/ has no such module")
        })?),
        None if machine.has_host() => {
            return Err(format!(
                "error: {path} has host functions, so its `host` setting must name \
                 the module of src/hosts/ that implements them"
            ));
        }
        None => None,
    };
    Ok(Bundled {
        path,
        module,
        host,
        needs_host_object: machine.has_host(),
    })
}

fn host_module(name: &str) -> Option<Ident> {
    let path = Path::new("src/hosts").join(name);
    let exists = path.is_dir() || path.with_extension("rs").is_file();
    syn::parse_str(name).ok().filter(|_| exists)
}

fn write(file: &str, code: &str) -> Result<(), String> {
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join(file);
    fs::write(&path, code)
        .map_err(|cause| format!("error: cannot write {}: {cause}", path.display()))
}

impl Bundled {
    fn declaration(&self) -> TokenStream {
        let Self { path, module, .. } = self;
        let host = self.host.iter();
        quote! {
            // The lint sees through this crate's own `operations!`, and no other crate's does.
            crate::isa!(
                #[allow(unsafe_code)]
                pub mod #module = #path #(, host = crate::hosts::#host)*
            );
        }
    }

    /// For a crate that depends on this one, so the spec's path is absolute.
    fn conformance_tests(&self) -> TokenStream {
        let module = &self.module;
        let root = env::var("CARGO_MANIFEST_DIR").unwrap_or_default();
        let path = format!("{root}/{}", self.path);
        let host = self.host.iter().filter(|_| self.needs_host_object);
        quote! {
            ::vmgen::conformance_tests!(
                ::vmgen::#module = #path #(, host = ::vmgen::hosts::#host::BundledHost)*
            );
        }
    }

    fn definition(&self) -> TokenStream {
        let module = &self.module;
        let host = match &self.host {
            Some(host) if self.needs_host_object => quote!(crate::hosts::#host::BundledHost),
            _ => quote!(()),
        };
        quote!(crate::lib::tools::machines::Definition::of::<crate::#module::Spec, #host>())
    }
}
