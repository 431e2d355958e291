//! The lowered form as text, for people to read and tests to compare.

use std::fmt::{self, Write};

use super::arithmetic::Scalar;
use super::{Block, Body, Callee, Exit, Expr, Form, Local, Lowered, Op, Primitive, Statement};
use crate::model::{Id, Machine, Type};

impl Lowered {
    /// The text that `vmgen expand --lowered` prints.
    pub fn to_text(&self, machine: &Machine) -> String {
        let mut text = String::new();
        self.write(machine, &mut text)
            .expect("a string takes any text");
        text
    }

    fn write(&self, machine: &Machine, out: &mut String) -> fmt::Result {
        let printer = |body| Printer::new(machine, body);
        for (row, choices) in machine.rows.ids().zip(&self.choices) {
            for choice in choices {
                let (load, form) = (printer(&choice.on_load), &self.forms[choice.form]);
                let (name, arguments) = (
                    machine.form_name(row, &choice.modes),
                    load.list(&choice.arguments),
                );
                write!(
                    out,
                    "instruction {name}({}) = {}({arguments})",
                    load.parameters(),
                    form.name
                )?;
                if !choice.on_load.statements.is_empty() {
                    write!(out, " after {}", load.block(&choice.on_load.statements, 0))?;
                }
                writeln!(out)?;
            }
        }
        for form in self.forms.iter() {
            write_form(machine, form, out)?;
        }
        for (function, body) in machine.functions.iter().zip(&self.functions) {
            writeln!(out, "\nfn {}{}", function.name, printer(body).whole())?;
        }
        for (hook, body) in &self.hooks {
            writeln!(
                out,
                "\nhook {}{}",
                hook.function_name(),
                printer(body).whole()
            )?;
        }
        Ok(())
    }
}

fn write_form(machine: &Machine, form: &Form, out: &mut String) -> fmt::Result {
    write!(
        out,
        "\nform {}{}",
        form.name,
        Printer::new(machine, &form.body).whole()
    )?;
    match &form.fast_path {
        Some(fast) if fast.body.statements == form.body.statements => write!(out, " fast")?,
        Some(fast) => {
            let printer = Printer::new(machine, &fast.body);
            write!(out, " fast")?;
            if !fast.requirements.is_empty() {
                write!(out, " if {}", printer.list(&fast.requirements))?;
            }
            write!(out, " {}", printer.block(&fast.body.statements, 0))?;
        }
        None => {}
    }
    writeln!(out)
}

struct Printer<'a> {
    machine: &'a Machine,
    body: &'a Body,
}

impl<'a> Printer<'a> {
    fn new(machine: &'a Machine, body: &'a Body) -> Self {
        Self { machine, body }
    }

    fn whole(&self) -> String {
        format!(
            "({}) {}",
            self.parameters(),
            self.block(&self.body.statements, 0)
        )
    }

    fn parameters(&self) -> String {
        let declarations = self.body.parameters().map(|(id, _)| self.declaration(id));
        declarations.collect::<Vec<_>>().join(", ")
    }

    fn local(&self, id: Id<Local>) -> String {
        format!("{}#{}", self.body.locals[id].name, id.index())
    }

    fn declaration(&self, id: Id<Local>) -> String {
        format!(
            "{}: {}",
            self.local(id),
            self.machine.type_name(&self.body.locals[id].ty)
        )
    }

    fn block(&self, block: &Block, depth: usize) -> String {
        match block.as_slice() {
            [] => "{}".into(),
            [only @ Statement::Leave(..)] if depth > 0 => {
                format!("{{ {} }}", self.statement(only, depth))
            }
            _ => braced(
                block.iter().map(|each| self.statement(each, depth + 1)),
                depth,
            ),
        }
    }

    fn statement(&self, statement: &Statement, depth: usize) -> String {
        let (exprs, block) = (statement.parts().0, |block| self.block(block, depth));
        let operands = self.list(exprs.iter().copied());
        match statement {
            Statement::Let(id, _) => format!("let {} = {operands}", self.declaration(*id)),
            Statement::Assign(place, value) => {
                format!("{} = {}", self.expr(place), self.expr(value))
            }
            Statement::Push(..) => format!("push({operands})"),
            Statement::Shrink(..) => format!("shrink({operands})"),
            Statement::Call(result, callee, _) => {
                let binding = result.map(|id| format!("let {} = ", self.declaration(id)));
                format!(
                    "{}{}({operands})",
                    binding.unwrap_or_default(),
                    self.callee(*callee)
                )
            }
            Statement::If(_, then, otherwise) if otherwise.is_empty() => {
                format!("if {operands} {}", block(then))
            }
            Statement::If(_, then, otherwise) => {
                format!("if {operands} {} else {}", block(then), block(otherwise))
            }
            Statement::Match(subject, arms) => {
                let arms = arms.iter().map(|arm| {
                    let values = arm.values.iter().map(|bits| literal(*bits, &subject.ty));
                    let pattern = values.reduce(|all, value| format!("{all} or {value}"));
                    format!(
                        "{} => {}",
                        pattern.unwrap_or("_".into()),
                        self.block(&arm.body, depth + 1)
                    )
                });
                format!("match {operands} {}", braced(arms, depth))
            }
            Statement::Loop(body) => format!("loop {}", block(body)),
            Statement::Leave(Exit::Raise(id), _) => {
                format!("raise {}({operands})", self.machine.errors[*id].name)
            }
            Statement::Leave(Exit::Fail(failure, subject), _) => {
                format!("fail {failure:?}({subject:?}, {operands})")
            }
            Statement::Leave(exit, _) => format!("{} {operands}", word(exit)).trim_end().into(),
        }
    }

    fn callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Function(id) => format!("call {}", self.machine.functions[id].name),
            Callee::Host(id) => format!("host {}", self.machine.host_functions[id].name),
            Callee::Table(id) => format!("table {}", self.machine.host_tables[id].name),
            Callee::Service(service) => format!("runtime {}", word(&service)),
        }
    }

    fn list<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> String {
        let each = exprs.into_iter().map(|expr| self.expr(expr));
        each.collect::<Vec<_>>().join(", ")
    }

    fn expr(&self, expr: &Expr) -> String {
        let operand = |position: usize| self.operand(&expr.operands[position]);
        let selector = || self.expr(&expr.operands[1]);
        let (all, ty) = (
            || self.list(&expr.operands),
            || self.machine.type_name(&expr.ty),
        );
        match &expr.op {
            Op::Literal(bits) => literal(*bits, &expr.ty),
            Op::Text(bytes) => format!("\"{}\"", bytes.escape_ascii()),
            Op::Compose => format!("{} {{ {} }}", ty(), all()),
            Op::Take(id) => format!("take {}", self.local(*id)),
            Op::Local(id) => self.local(*id),
            Op::State(id) => self.machine.state[*id].name.clone(),
            Op::Fact(id) => format!("{}.{}", operand(0), self.machine.facts[*id].name),
            Op::Field(position) => match expr.operands[0].ty {
                Type::Struct(id) => format!(
                    "{}.{}",
                    operand(0),
                    self.machine.structs[id].fields[*position].name
                ),
                _ => format!("{}.{position}", operand(0)),
            },
            Op::Item | Op::Entry => format!("{}[{}]", operand(0), selector()),
            Op::Bytes => format!("{}.{}[{}]", operand(0), ty(), selector()),
            Op::ReadsAs(number) => {
                format!("reads_as<{}>({})", self.machine.type_name(number), all())
            }
            Op::Primitive(Primitive::Binary(operator)) => {
                format!("{} {} {}", operand(0), operator.symbol(), operand(1))
            }
            Op::Primitive(Primitive::Cast) => format!("{} as {}", operand(0), ty()),
            Op::Primitive(primitive) => format!("{}({})", word(primitive), all()),
            op if expr.operands.is_empty() => word(op),
            op => format!("{}({})", word(op), all()),
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr.op {
            Op::Primitive(Primitive::Binary(_) | Primitive::Cast) => {
                format!("({})", self.expr(expr))
            }
            _ => self.expr(expr),
        }
    }
}

fn braced(lines: impl Iterator<Item = String>, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let lines: String = lines.map(|line| format!("{indent}    {line}\n")).collect();
    format!("{{\n{lines}{indent}}}")
}

fn literal(bits: u64, ty: &Type) -> String {
    let scalar = Scalar::of(ty);
    match ty {
        Type::Bool => (bits != 0).to_string(),
        Type::Float(_) => format!("{:?}", scalar.float(bits)),
        _ => scalar.integer(bits).to_string(),
    }
}

/// The name of a variant, in snake case.
fn word(variant: &impl fmt::Debug) -> String {
    heck::AsSnakeCase(format!("{variant:?}")).to_string()
}
