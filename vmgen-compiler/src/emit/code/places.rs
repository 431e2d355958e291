//! Reading and writing what has a place: locals, state, facts, and their fields and items.
//!
//! The indices that lead to a place are evaluated first, and the place is borrowed last, so that
//! nothing else is evaluated while it is.

use proc_macro2::TokenStream;
use quote::quote;

use super::{BodyEmitter, after};
use crate::emit::number;
use crate::emit::state::stack_limit;
use crate::model::tables::ByteOrder;
use crate::model::{Expr, ExprKind, Id, Special, StateVariable, Storage, Type};

/// A place whose indices have been evaluated.
pub(super) struct Path<'e> {
    expr: &'e Expr,
    base: Option<Box<Path<'e>>>,
    /// The index of an item, the program of a fact, or a value that has no place of its own.
    evaluated: TokenStream,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

impl BodyEmitter<'_> {
    pub(super) fn path<'e>(&mut self, expr: &'e Expr, statements: &mut TokenStream) -> Path<'e> {
        let (base, evaluated) = match &expr.kind {
            ExprKind::Local(_) | ExprKind::State(_) => (None, quote!()),
            ExprKind::Fact(code, _) if code.kind == ExprKind::ThisCode => (None, self.value(code)),
            ExprKind::Fact(code, _) => (None, self.settled(code, "code", statements)),
            ExprKind::Field(base, _) => (Some(self.path(base, statements)), quote!()),
            ExprKind::Index { base, index, .. } => {
                let base = self.path(base, statements);
                (Some(base), self.settled(index, "index", statements))
            }
            ExprKind::Special(Special::Constant(position), _) => {
                (None, self.constant_place(*position))
            }
            _ => (None, self.settled(expr, "value", statements)),
        };
        Path {
            expr,
            base: base.map(Box::new),
            evaluated,
        }
    }

    /// The Rust place at the end of a path.
    pub(super) fn follow(&mut self, path: &Path<'_>, access: Access) -> TokenStream {
        let (names, evaluated) = (&self.emitter.names, &path.evaluated);
        let base = path.base.as_ref().map(|base| self.follow(base, access));
        match &path.expr.kind {
            ExprKind::Local(local) => {
                self.uses.entry(*local).and_modify(|uses| *uses -= 1);
                let name = &self.bindings[local].name;
                quote!(#name)
            }
            ExprKind::State(id) => {
                let name = &names.state[id.index()];
                quote!(state.#name)
            }
            ExprKind::Fact(_, id) => {
                let name = &names.facts[id.index()];
                match access {
                    Access::Read => quote!(context.units.facts(#evaluated).#name),
                    Access::Write => quote!(context.units.facts_mut(#evaluated).#name),
                }
            }
            ExprKind::Field(record, position) => {
                let Type::Struct(id) = record.ty else {
                    unreachable!("only a struct has fields");
                };
                let name = &names.fields[id.index()][*position];
                quote!(#base.#name)
            }
            ExprKind::Index { in_range: true, .. } => quote!(#base[#evaluated as usize]),
            ExprKind::Index { base: list, .. } => {
                self.item(list, &base.unwrap_or_default(), evaluated, access)
            }
            _ => evaluated.clone(),
        }
    }

    fn item(
        &mut self,
        list: &Expr,
        base: &TokenStream,
        index: &TokenStream,
        access: Access,
    ) -> TokenStream {
        let is_growing = *self.emitter.machine.storage_of(list) == Storage::Growing;
        // A quick run leaves what is beyond the end to the slow way, which saves choosing a zero.
        if is_growing && access == Access::Read {
            let retry = self.retry_unless(quote!(support::has_item(#index, &#base)));
            if list.ty.item().is_some_and(|ty| self.emitter.has_heap(ty)) {
                let index = after(retry, index.clone());
                return quote!((*support::item_or(#index, &#base, &support::Data::zero())));
            }
            let get = after(retry, quote!(support::get(#index, &#base)));
            return quote!((#get));
        }
        let site = self.site(list);
        let call = match (&list.ty, access) {
            (Type::Map(..), Access::Read) => quote!(entry(&#index, &#base, #site, context.control)),
            (Type::Map(..), Access::Write) => {
                quote!(entry_mut(&#index, &mut #base, #site, context.control))
            }
            (_, Access::Write) if is_growing => {
                quote!(grown_item(#index, &mut #base, #site, context.control))
            }
            (_, Access::Read) => quote!(item(#index, &#base, #site, context.control)),
            (_, Access::Write) => quote!(item_mut(#index, &mut #base, #site, context.control)),
        };
        quote!((*support::#call?))
    }

    /// What an operation that may fail or allocate needs to know about a list or a map.
    pub(super) fn site(&mut self, list: &Expr) -> TokenStream {
        if !self.can_retry {
            return self.plain_site(list);
        }
        self.note_retry();
        self.site_that_retries(list)
    }

    pub(super) fn site_that_retries(&self, list: &Expr) -> TokenStream {
        let site = self.plain_site(list);
        quote!(#site.retrying(pace.quick))
    }

    pub(super) fn plain_site(&self, list: &Expr) -> TokenStream {
        let name = list.subject(self.emitter.machine);
        match (&list.kind, &list.ty) {
            (ExprKind::State(_), Type::List(_)) => {
                let limit = stack_limit(self.emitter.machine.storage_of(list));
                quote!(support::Site::root(#name, #limit))
            }
            _ if list.state_root().is_some() => quote!(support::Site::inner(#name)),
            _ => quote!(support::Site::temporary(#name)),
        }
    }

    pub(super) fn read(&mut self, expr: &Expr) -> TokenStream {
        let mut statements = TokenStream::new();
        let path = self.path(expr, &mut statements);
        let place = self.follow(&path, Access::Read);
        let is_last_use = matches!(expr.kind, ExprKind::Local(local)
            if self.uses[&local] == 0 && self.bindings[&local].loop_depth == self.loop_depth);
        if is_last_use || self.emitter.machine.is_plain(&expr.ty) {
            return after(statements, place);
        }
        after(statements, self.copy(&place, &expr.ty))
    }

    pub(super) fn copy(&self, place: &TokenStream, ty: &Type) -> TokenStream {
        if self.checks_room_for(ty) {
            quote!(support::copy(&#place, context.control)?)
        } else {
            quote!(Clone::clone(&#place))
        }
    }

    /// Whether a copy of such a value must first make sure that the host has room for it.
    pub(super) fn checks_room_for(&self, ty: &Type) -> bool {
        self.emitter.has_heap(ty) && !self.is_constant
    }

    pub(super) fn assign(&mut self, whole: &Expr, place: &Expr, value: &Expr) -> TokenStream {
        if let Some((map, key, items)) = whole.as_items_insertion() {
            let insertion = self.insert_items(map, key, items);
            return self.change(whole, insertion);
        }
        let mut statements = TokenStream::new();
        let is_direct = !place.contains(&needs_evaluating);
        let stored = match is_direct && !self.emitter.has_heap(&place.ty) {
            true => self.value(value),
            false => self.settled(value, "value", &mut statements),
        };
        let store = self.store(place, &stored, &mut statements);
        // Storing a literal where the instruction never reads is the same done twice.
        let is_repeatable = matches!((&place.kind, &value.kind),
            (ExprKind::State(id), ExprKind::Literal(_)) if !self.reads.contains(id));
        if is_repeatable || place.state_root().is_none() {
            return quote!(#statements #store;);
        }
        self.change(whole, quote!(#statements #store;))
    }

    /// `map[key] = [items]`, which need not allocate.
    fn insert_items(&mut self, map: &Expr, key: &Expr, items: &[Expr]) -> TokenStream {
        let mut statements = TokenStream::new();
        let items = items
            .iter()
            .map(|item| self.settled(item, "item", &mut statements));
        let items: Vec<_> = items.collect();
        let path = self.path(map, &mut statements);
        let key = self.settled(key, "key", &mut statements);
        let (place, site) = (self.follow(&path, Access::Write), self.site(map));
        quote! {
            #statements
            support::insert_items([#(#items),*], #key, &mut #place, #site, context.control)?;
        }
    }

    fn store(
        &mut self,
        place: &Expr,
        value: &TokenStream,
        statements: &mut TokenStream,
    ) -> TokenStream {
        match &place.kind {
            ExprKind::Memory(memory, at) => {
                let at = self.settled(at, "at", statements);
                let (name, addresses) = (
                    &self.emitter.names.state[memory.index()],
                    self.addresses(*memory),
                );
                let site = self.site(place);
                let memory = quote!(&mut state.#name, #addresses);
                quote!(support::write(#value, #at, #memory, #site, context.control)?)
            }
            ExprKind::Index { base, index, .. } if matches!(base.ty, Type::Map(..)) => {
                let path = self.path(base, statements);
                let key = self.settled(index, "key", statements);
                let (map, site) = (self.follow(&path, Access::Write), self.site(base));
                quote!(support::insert(#value, #key, &mut #map, #site, context.control)?)
            }
            _ => {
                let path = self.path(place, statements);
                let (target, site) = (self.follow(&path, Access::Write), self.plain_site(place));
                match (&place.kind, &place.ty) {
                    (ExprKind::State(_), Type::List(_)) => {
                        quote!(support::replace(#value, &mut #target, #site, context.control)?)
                    }
                    (ExprKind::Local(_), _) => quote!(#target = #value),
                    (_, ty) if self.emitter.has_heap(ty) => {
                        quote!(support::store(#value, &mut #target, #site.home, context.control)?)
                    }
                    _ => quote!(#target = #value),
                }
            }
        }
    }

    pub(super) fn read_memory(
        &mut self,
        memory: Id<StateVariable>,
        at: &Expr,
        ty: &Type,
    ) -> TokenStream {
        let place = ExprKind::Memory(memory, Expr::nothing().into()).typed(ty.clone());
        let (at, ty) = (self.value(at), self.emitter.ty(ty));
        let (name, addresses) = (
            &self.emitter.names.state[memory.index()],
            self.addresses(memory),
        );
        let site = self.site(&place);
        quote!(support::read::<#ty>(#at, &state.#name, #addresses, #site, context.control)?)
    }

    pub(super) fn addresses(&self, memory: Id<StateVariable>) -> TokenStream {
        let Storage::Memory(addresses, order) = &self.emitter.machine.state[memory].storage else {
            unreachable!("only a memory has addresses");
        };
        let start = number(addresses.start);
        let holds_code = self.emitter.machine.settings.code_memory == Some(memory);
        let is_big_endian = *order == ByteOrder::Big;
        quote! {
            support::Addresses {
                start: #start,
                is_big_endian: #is_big_endian,
                holds_code: #holds_code
            }
        }
    }
}

/// Whether this part of a place could fail, or must be evaluated before the place is borrowed.
fn needs_evaluating(part: &Expr) -> bool {
    match &part.kind {
        ExprKind::Local(_) | ExprKind::State(_) | ExprKind::Field(..) => false,
        ExprKind::Index {
            index, in_range, ..
        } => !(*in_range && is_constant(index)),
        _ => !is_constant(part),
    }
}

fn is_constant(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Literal(_) | ExprKind::Special(Special::Constant(_), _)
    )
}
