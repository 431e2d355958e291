//! Calls to functions, to the host and to the runtime, and errors.

use proc_macro2::TokenStream;
use quote::quote;

use super::BodyEmitter;
use super::expressions::{call, parsed};
use crate::emit::state::stack_limit;
use crate::lowered::{Callee, Expr, Failure, Op, Service};
use crate::model::{Error, Id, Type};

impl BodyEmitter<'_> {
    pub(super) fn call(&self, callee: Callee, arguments: &[Expr]) -> TokenStream {
        let (machine, names) = (self.emitter.machine, &self.emitter.names);
        let mut values = arguments.iter().map(|argument| self.value(argument));
        match callee {
            Callee::Function(id) => {
                let (name, surroundings) =
                    (&names.functions[id.index()], self.emitter.surroundings(id));
                quote!(functions::#name(#(#values,)* #surroundings)?)
            }
            Callee::Host(id) => {
                let (name, function) = (
                    &names.host_functions[id.index()],
                    &machine.host_functions[id],
                );
                let passed = arguments.iter().map(|it| {
                    if it.ty.is_scalar() {
                        self.value(it)
                    } else {
                        self.lent(it)
                    }
                });
                let call = quote!(Host::#name(context.host, #(#passed),*));
                host_result(call, &function.result, !function.raises.is_empty())
            }
            Callee::Table(id) => {
                let (name, index) = (&names.host_tables[id.index()], values.next());
                let call = quote!(host_tables::#name(i128::from(#index), &mut [#(Some(#values)),*], context.host));
                host_result(call, &machine.host_tables[id].result, true)
            }
            Callee::Service(service) => self.service(service, arguments),
        }
    }

    fn service(&self, service: Service, arguments: &[Expr]) -> TokenStream {
        let (value, lent) = (
            |at: usize| self.value(&arguments[at]),
            |at: usize| self.lent(&arguments[at]),
        );
        let values = || {
            arguments
                .iter()
                .map(|argument| self.value(argument))
                .collect()
        };
        let name = heck::AsSnakeCase(format!("{service:?}")).to_string();
        let (control, console) = (quote!(context.control), quote!(context.console));
        let method = |name: &str, arguments: Vec<TokenStream>| {
            let name = parsed(name);
            quote!(context.control.#name(#(#arguments),*))
        };
        let call = match service {
            Service::Rare => return quote!(),
            Service::InterruptAfter
            | Service::FuelLeft
            | Service::FuelUsed
            | Service::LimitFuel
            | Service::CalledFrom
            | Service::ProgramEnd
            | Service::SetStatus
            | Service::MapWindow
            | Service::Remap
            | Service::Schedule
            | Service::Reschedule
            | Service::Rewrite => {
                return method(&name, values());
            }
            Service::ReportReturns => {
                let list = self.place(&arguments[0]);
                return quote!(context.control.report_returns(#list.len(), |at| #list[at]));
            }
            Service::Copy | Service::Trim => call(&name, [lent(0), control]),
            Service::Turn => method(&name, Vec::new()),
            Service::Write => match &arguments[0] {
                Expr {
                    op: Op::Text(bytes),
                    ty,
                    ..
                } if ty.is_text() => {
                    let bytes = proc_macro2::Literal::byte_string(bytes);
                    method("write", vec![quote!(#bytes), console])
                }
                text if text.ty.is_text() => method("write", vec![lent(0), console]),
                _ => method("print", vec![lent(0), console]),
            },
            Service::WriteError => method(&name, vec![lent(0), console]),
            Service::WriteByte
            | Service::WriteChar
            | Service::WriteFixed
            | Service::Read
            | Service::ReadByte
            | Service::ReadLine => method(&name, [values(), vec![console]].concat()),
            _ => {
                let others = match service {
                    Service::Remove => vec![lent(1)],
                    _ => (1..arguments.len()).map(value).collect(),
                };
                let (place, home) = (self.place_mut(&arguments[0]), self.home(&arguments[0]));
                call(
                    &name,
                    [others, vec![quote!(&mut #place), home, control]].concat(),
                )
            }
        };
        quote!(#call?)
    }

    /// What the memory limit's accounts need to know about a place.
    fn home(&self, place: &Expr) -> TokenStream {
        match (&place.op, &place.ty) {
            (Op::State(id), Type::List(_)) => {
                let variable = &self.emitter.machine.state[*id];
                let (name, limit) = (&variable.name, stack_limit(&variable.storage));
                quote!(support::Home::Root(#name, #limit))
            }
            _ if place.state_root().is_some() => quote!(support::Home::Inner),
            _ => quote!(support::Home::Temporary),
        }
    }

    pub(super) fn raise(&self, error: Id<Error>, values: &[Expr]) -> TokenStream {
        let Error { name, message, .. } = &self.emitter.machine.errors[error];
        let shown = values.iter().map(|value| self.shown(value));
        quote!(Err(context.control.raise(#name, &[#(#message),*], &[#(#shown),*])))
    }

    pub(super) fn fail(&self, failure: Failure, subject: &str, operands: &[Expr]) -> TokenStream {
        let values: Vec<_> = operands.iter().map(|operand| self.value(operand)).collect();
        let (first, rest) = (&values[0], &values[1..]);
        let raise = match failure {
            Failure::OutOfBounds => quote!(out_of_bounds(#subject, i128::from(#first), #(#rest),*)),
            Failure::BadAccess => quote!(bad_access(#subject, i128::from(#first), #(#rest),*)),
            Failure::InvalidJump => quote!(invalid_jump(i128::from(#first), #(#rest),*)),
            Failure::Underflow => quote!(underflow(#subject, #first)),
            Failure::MissingKey => {
                let key = self.shown(&operands[0]);
                quote!(missing_key(#subject, #key))
            }
        };
        quote!(Err(context.control.#raise))
    }

    /// A value for a message.
    fn shown(&self, value: &Expr) -> TokenStream {
        let lent = self.lent(value);
        if value.ty.is_text() {
            quote!(&support::Shown(#lent))
        } else {
            lent
        }
    }
}

fn host_result(mut call: TokenStream, ty: &Type, raises: bool) -> TokenStream {
    if raises {
        call = quote!(#call.map_err(|fault| context.control.fail(fault))?);
    }
    match ty {
        Type::Code => quote!({ let program = #call; context.code_of(&program)? }),
        _ => call,
    }
}
