//! The fast engine's tables of handlers.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, number};
use crate::specialize::{Pairs, Step};

impl Emitter<'_> {
    pub(super) fn routines(&self) -> TokenStream {
        let routines = self.specialized.routines.iter();
        let routines = routines.map(|steps| self.routine(steps));
        let pairs = self.specialized.pairs.iter().map(|pairs| self.pairs(pairs));
        quote! {
            pub static ROUTINES: &[&[Routine<Spec>]] = &[
                &[#(#routines),*],
                #(#pairs),*
            ];
        }
    }

    fn routine(&self, steps: &[Step]) -> TokenStream {
        if let [only] = steps
            && !self.specialized.forms[only.form].is_light
        {
            let form = &self.names.forms[only.form.index()];
            return quote!(Routine::calling::<#form>());
        }
        let chain = self.chain(steps);
        quote!(Routine::inline::<#chain>())
    }

    fn pairs(&self, pairs: &Pairs) -> TokenStream {
        let firsts = pairs.firsts.iter().map(|steps| {
            let forms = steps
                .iter()
                .map(|step| &self.names.forms[step.form.index()]);
            let inputs = steps.iter().map(|step| number(step.input));
            quote!((#(#forms, #inputs),*))
        });
        let chains = pairs.seconds.iter().map(|steps| self.chain(steps));
        quote!(support::pairs!([#(#firsts),*] then [#(#chains),*]))
    }

    fn chain(&self, steps: &[Step]) -> TokenStream {
        steps.iter().rfold(TokenStream::new(), |rest, step| {
            let (form, input) = (&self.names.forms[step.form.index()], number(step.input));
            let rest = (!rest.is_empty()).then(|| quote!(, #rest));
            quote!(Then<#form, #input #rest>)
        })
    }
}
