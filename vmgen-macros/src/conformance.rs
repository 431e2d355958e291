//! The `conformance_tests!` macro.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, LitStr, Path, Token, Type};

use crate::host_argument;
use crate::spec_file::SpecFile;

/// `path::to::module = "spec", host = Type`
pub(crate) struct Input {
    module: Path,
    spec: LitStr,
    host: Option<Type>,
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let module = input.call(Path::parse_mod_style)?;
        input.parse::<Token![=]>()?;
        let spec = input.parse()?;
        let host = host_argument::parse(input, Type::parse)?;
        Ok(Self { module, spec, host })
    }
}

impl Input {
    pub fn expand(&self) -> syn::Result<TokenStream> {
        // The spec's warnings are left to `isa!`, so that each is shown once.
        let SpecFile { path, machine } = SpecFile::load(&self.spec).map_err(|it| it.errors)?;
        let host = match &self.host {
            Some(host) => quote!(#host),
            None if machine.has_host() => {
                let message = "this machine has host functions: add `host = Type`, with a type \
                               that implements its `Host` trait and `vmgen::Launch`";
                return Err(Error::new(self.spec.span(), message));
            }
            None => quote!(()),
        };
        let module = &self.module;
        let name = module.segments.last().map(|last| last.ident.unraw());
        let name = format!("{}_conformance", quote!(#name));
        let tests = format_ident!("{name}");
        let suite = format_ident!("{}", name.to_uppercase());
        let names = vmgen_compiler::conformance::tests(&machine).into_iter();
        let names: Vec<String> = names.map(|(name, _)| name).collect();
        let functions = names.iter().map(|name| format_ident!("r#{name}"));
        // The suite stands outside the module, where the caller's paths mean what they say.
        Ok(quote! {
            #[cfg(test)]
            static #suite: ::vmgen::__support::LazyLock<::vmgen::__support::GeneratedSuite> =
                ::vmgen::__support::LazyLock::new(|| ::vmgen::__support::GeneratedSuite::new(
                    ::vmgen::__support::Definition::of::<#module::Spec, #host>(),
                    ::core::include_bytes!(#path),
                ));

            #[cfg(test)]
            mod #tests {
                #(
                    #[test]
                    fn #functions() {
                        super::#suite.run(#names);
                    }
                )*
            }
        })
    }
}
