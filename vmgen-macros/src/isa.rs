//! The `isa!` macro.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, LitStr, Path, Token, Visibility};
use vmgen_compiler::{EmitOptions, emit};

use crate::host_argument;
use crate::spec_file::SpecFile;

/// `#[attribute] pub mod name = "spec", host = path`
pub(crate) struct Input {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    spec: LitStr,
    host: Option<Path>,
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let spec = input.parse()?;
        let host = host_argument::parse(input, Path::parse_mod_style)?;
        Ok(Self {
            attributes,
            visibility,
            name,
            spec,
            host,
        })
    }
}

impl Input {
    pub fn expand(&self) -> TokenStream {
        let (contents, warnings) = match SpecFile::load(&self.spec) {
            Ok(spec) => {
                let options = EmitOptions {
                    spec_file: spec.path,
                    host_module: self.host_module(),
                };
                let warnings = spec.machine.warnings.messages(&spec.machine.source, false);
                (emit(&spec.machine, &options), warnings)
            }
            // rustc does not complain of names that are missing from a module with an error in it.
            Err(refusal) => (refusal.errors.into_compile_error(), refusal.warnings),
        };
        // A new warning must not break a crate that denies them all. The caller's attributes
        // come later, so they can still allow or deny these.
        let level = (!warnings.is_empty()).then(|| quote!(#[warn(warnings, deprecated)]));
        let warnings = warnings.iter().map(|message| self.warning(message));
        let Self {
            attributes,
            visibility,
            name,
            ..
        } = self;
        quote! {
            #level
            #(#attributes)*
            #visibility mod #name {
                #contents
                #(#warnings)*
            }
        }
    }

    /// Stable Rust gives a macro one way to warn: to use something that is deprecated.
    fn warning(&self, message: &str) -> TokenStream {
        let note = message.trim_start_matches("warning: ");
        let name = Ident::new("SPEC_WARNING", self.spec.span());
        quote! {
            const _: () = {
                #[deprecated(note = #note)]
                const #name: () = ();
                #name
            };
        }
    }

    /// The host's path, which was written outside the new module, as seen from inside it.
    fn host_module(&self) -> TokenStream {
        let Some(path) = &self.host else {
            return quote!(super);
        };
        let starts_with = |word| path.segments.first().is_some_and(|it| it.ident == word);
        if path.leading_colon.is_some() || starts_with("crate") {
            return path.to_token_stream();
        }
        let segments = path.segments.iter().skip(starts_with("self").into());
        quote!(super #(::#segments)*)
    }
}
