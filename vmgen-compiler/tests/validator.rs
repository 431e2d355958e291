//! Each test breaks one rule in a valid lowered form, and the validator must name that rule.

use vmgen_compiler::lowered::{Block, Exit, Expr, Form, Lowered, Op, Statement};
use vmgen_compiler::model::Type;
use vmgen_compiler::{SpecSource, check, lower};

const BAIL: Statement = Statement::Leave(Exit::Bail, Vec::new());

fn assert_breaks(rule: &str, damage: impl FnOnce(&mut Lowered)) {
    let spec = SpecSource::new("checks.isa.md", include_str!("lowered/checks.isa.md"));
    let machine = check(&spec).unwrap();
    let mut lowered = lower(&machine);
    lowered.validate(&machine).unwrap();
    damage(&mut lowered);
    let complaint = lowered.validate(&machine).unwrap_err().to_string();
    assert!(complaint.starts_with(rule), "{complaint}");
}

/// The form of `a = r[a]`. Both of its bodies are a `let`, a test and an assignment.
fn form(lowered: &mut Lowered) -> &mut Form {
    let mut forms = lowered.forms.iter_mut();
    forms.find(|form| form.name == "Index").unwrap()
}

fn body(lowered: &mut Lowered) -> &mut Block {
    &mut form(lowered).body.statements
}

fn fast_path(lowered: &mut Lowered) -> &mut Block {
    &mut form(lowered).fast_path.as_mut().unwrap().body.statements
}

fn assignment(lowered: &mut Lowered) -> (&mut Expr, &mut Expr) {
    match body(lowered).last_mut() {
        Some(Statement::Assign(place, value)) => (place, value),
        other => panic!("{other:?} is no assignment"),
    }
}

fn zero(ty: Type) -> Expr {
    let (op, operands) = (Op::Literal(0), Vec::new());
    Expr { op, operands, ty }
}

#[test]
fn a_local_is_declared_before_its_use() {
    assert_breaks("the operands must suit the operation", |lowered| {
        body(lowered).swap(0, 1);
    });
}

#[test]
fn a_local_ends_with_its_block() {
    assert_breaks("the operands must suit the operation", |lowered| {
        let body = body(lowered);
        body[0] = Statement::If(zero(Type::Bool), vec![body[0].clone()], Vec::new());
    });
}

#[test]
fn a_local_is_declared_once() {
    assert_breaks("a local is declared once", |lowered| {
        let body = body(lowered);
        body.push(body[0].clone());
    });
}

#[test]
fn nothing_follows_an_exit() {
    assert_breaks("nothing may follow an exit", |lowered| {
        body(lowered).insert(0, Statement::Leave(Exit::Halt, Vec::new()));
    });
}

#[test]
fn a_break_is_inside_a_loop() {
    assert_breaks("the operands must suit the statement", |lowered| {
        body(lowered).push(Statement::Leave(Exit::Break, Vec::new()));
    });
}

#[test]
fn a_value_has_the_type_of_its_place() {
    assert_breaks("the operands must suit the statement", |lowered| {
        *assignment(lowered).1 = zero(Type::U8);
    });
}

#[test]
fn an_index_has_64_bits() {
    assert_breaks("the operands must suit the operation", |lowered| {
        assignment(lowered).1.operands[1] = zero(Type::U8);
    });
}

#[test]
fn only_a_place_is_assigned() {
    assert_breaks("only a place can be changed", |lowered| {
        let (place, value) = assignment(lowered);
        *place = zero(value.ty.clone());
    });
}

#[test]
fn a_form_gets_an_argument_for_each_parameter() {
    assert_breaks("the arguments must suit the form", |lowered| {
        lowered.choices[0][0].arguments.push(zero(Type::U8));
    });
}

#[test]
fn a_fast_path_raises_no_error() {
    assert_breaks("a fast path must be plain", |lowered| {
        let form = form(lowered);
        form.fast_path.as_mut().unwrap().body = form.body.clone();
    });
}

#[test]
fn a_fast_path_has_no_loop() {
    assert_breaks("a fast path must be plain", |lowered| {
        fast_path(lowered).push(Statement::Loop(Vec::new()));
    });
}

#[test]
fn a_fast_path_does_not_bail_after_a_change() {
    assert_breaks("a bail must come before any change", |lowered| {
        fast_path(lowered).swap(1, 2);
    });
}

#[test]
fn a_change_in_a_branch_counts_after_it() {
    assert_breaks("a bail must come before any change", |lowered| {
        let fast_path = fast_path(lowered);
        fast_path[2] = Statement::If(zero(Type::Bool), vec![fast_path[2].clone()], Vec::new());
        fast_path.push(BAIL);
    });
}
