//! The spec's own functions, hooks included.

use super::code::Scope;
use super::{Checker, Global};
use crate::diagnostic::{Result, Span, error};
use crate::document::Document;
use crate::model::{Arena, Body, Effects, Expr, Function, Hook, Id, Local, Storage, Type};
use crate::syntax::ast::{self, Declaration, DeclarationKind, Signature};

impl Checker {
    pub(super) fn functions(&mut self, document: &Document, declarations: &[Declaration]) {
        // The functions of the buses have been declared with them, and so come first.
        let mut spans: Vec<Span> = self.maps.iter().flat_map(|map| [map.span; 2]).collect();
        let mut failed = Vec::new();
        let mut declared = Vec::new();
        for declaration in declarations {
            if let DeclarationKind::Function(signature, body) = &declaration.kind {
                let result = self.declare_function(declaration, signature);
                let id = self.report.take(result);
                declared.extend(id.map(|id| (id, declaration.name.span, body)));
            }
        }

        self.memory_maps(document, &mut failed);
        for &(id, _, body) in &declared {
            match self.report.take(self.function_body(id, body)) {
                Some(body) => self.machine.functions[id].body = body,
                None => failed.push(id),
            }
        }
        spans.extend(declared.iter().map(|(_, span, _)| *span));
        self.measure_functions(&spans, &failed);
        for (id, span) in self.machine.functions.ids().zip(spans) {
            let result = self.check_function_effects(id, span);
            self.report.take(result);
        }
    }

    fn declare_function(
        &mut self,
        declaration: &Declaration,
        signature: &Signature,
    ) -> Result<Id<Function>> {
        let name = &declaration.name;
        self.globals.reserve(name)?;
        let mut locals = Arena::default();
        for parameter in self.typed_names(&signature.parameters)? {
            let (name, ty) = (parameter.name, parameter.ty);
            locals.push(Local { name, ty });
        }
        let id = self.machine.functions.push(Function {
            name: name.text.clone(),
            documentation: declaration.documentation.clone(),
            parameter_count: locals.len(),
            result: self.result_type(signature)?,
            body: Body {
                locals,
                expr: Expr::nothing(),
            },
        });
        if let Some(hook) = Hook::named(&name.text) {
            self.machine.hooks.insert(hook, id);
        }
        self.globals.define(&name.text, Global::Function(id));
        Ok(id)
    }

    /// Adds a function that a table implies, once all that it may call has been checked.
    pub(super) fn add_function(
        &mut self,
        (name, documentation): (&str, &str),
        parameter_count: usize,
        body: Body,
        span: Span,
    ) -> Result<Id<Function>> {
        self.function_sizes
            .push(self.measure(&body.expr, &[], span)?);
        Ok(self.machine.functions.push(Function {
            name: name.into(),
            documentation: documentation.into(),
            parameter_count,
            result: Some(body.expr.ty.clone())
                .filter(|ty| *ty != Type::Never)
                .unwrap_or(Type::Unit),
            body,
        }))
    }

    fn function_body(&self, id: Id<Function>, written: &ast::Expr) -> Result<Body> {
        let function = &self.machine.functions[id];
        let mut scope = Scope::new(self);
        scope.result = Some(function.result.clone());
        for parameter in function.body.locals.iter() {
            scope.declare(&parameter.name, parameter.ty.clone());
        }
        let expr = scope.branch(written, &function.result)?;
        Ok(scope.finish(expr))
    }

    fn check_function_effects(&self, id: Id<Function>, span: Span) -> Result<()> {
        let function = &self.machine.functions[id];
        let mut effects = Effects::of_function(&self.machine, id);
        let is_transient = |id: &&Id<_>| self.machine.state[**id].storage == Storage::Transient;
        if let Some(transient) = effects.reads.iter().find(is_transient) {
            let name = &self.machine.state[*transient].name;
            let message = format!("this function reads `{name}`, which is transient");
            return Err(error(span, message).help("read it in the row, and pass it in"));
        }

        let Some(hook) = Hook::named(&function.name) else {
            return Ok(());
        };
        let (parameters, written) = match hook {
            Hook::Error => (vec![Type::text(); 2], "name: text, message: text"),
            _ => (Vec::new(), ""),
        };
        let found = function.body.locals.iter().take(function.parameter_count);
        if function.result != Type::Unit || !found.map(|local| &local.ty).eq(&parameters) {
            let name = &function.name;
            return Err(error(
                span,
                format!("this hook must be `fn {name}({written})`"),
            ));
        }
        if hook == Hook::Backtrace {
            effects.reports_calls = false;
            if !effects.only_reads() {
                return Err(error(span, "`on_backtrace` may only read the state"));
            }
        }
        refuse_misplaced(&effects, span)
    }
}

/// Refuses what code that runs as part of an instruction may not do.
pub(super) fn refuse_misplaced(effects: &Effects, span: Span) -> Result<()> {
    if effects.writes_facts {
        return Err(error(span, "only an On Load cell may change a fact"));
    }
    if effects.reports_calls {
        return Err(error(span, "only `on_backtrace` may use `called_from`"));
    }
    Ok(())
}
