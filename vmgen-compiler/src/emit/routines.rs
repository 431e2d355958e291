//! The fast engine's tables of handlers.

use proc_macro2::TokenStream;
use quote::quote;

use super::threading::{Pairs, Part, pairs};
use super::{Emitter, number};

impl Emitter<'_> {
    pub(super) fn routines(&self) -> TokenStream {
        let routines = self.threading.routines.iter();
        let routines = routines.map(|parts| self.routine(parts));
        let pairs = pairs(&self.threading)
            .into_iter()
            .map(|pairs| self.pairs(&pairs));
        quote! {
            pub static ROUTINES: &[&[Routine<Spec>]] = &[
                &[#(#routines),*],
                #(#pairs),*
            ];
        }
    }

    fn routine(&self, parts: &[Part]) -> TokenStream {
        if let [only] = parts
            && self.threading.inline(only.form).is_none()
        {
            let form = &self.names.forms[only.form.index()];
            return quote!(Routine::calling::<#form>());
        }
        let chain = self.chain(parts);
        quote!(Routine::inline::<#chain>())
    }

    fn pairs(&self, pairs: &Pairs) -> TokenStream {
        let firsts = pairs.firsts.iter().map(|parts| {
            let forms = parts
                .iter()
                .map(|part| &self.names.forms[part.form.index()]);
            let inputs = parts.iter().map(|part| number(part.input));
            quote!((#(#forms, #inputs),*))
        });
        let chains = pairs.seconds.iter().map(|parts| self.chain(parts));
        quote!(support::pairs!([#(#firsts),*] then [#(#chains),*]))
    }

    fn chain(&self, parts: &[Part]) -> TokenStream {
        parts.iter().rfold(TokenStream::new(), |rest, part| {
            let (form, input) = (&self.names.forms[part.form.index()], number(part.input));
            let rest = (!rest.is_empty()).then(|| quote!(, #rest));
            quote!(Then<#form, #input #rest>)
        })
    }
}
