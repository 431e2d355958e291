//! Source text, syntax trees, citations and types.

use super::{Outcome, indentation};
use crate::citation::cite;
use crate::component::{Node, NodeKind, Value, check_memory};
use crate::{
    Catalog, Code, Collection, Component, Discrete, ExceptionKind, Name, Procedure, Resource, Text,
    World, compilation, notation,
};

impl World {
    pub fn citation(&mut self, document: Catalog) -> Outcome {
        cite(&document)
    }

    pub fn clean_type(&mut self, document: Catalog) -> Outcome {
        compilation::clean(&document)?;
        Ok(document.into())
    }

    pub fn code(&mut self, procedure: Procedure) -> Outcome {
        Ok(procedure.code().clone())
    }

    pub fn compile_type(&mut self, document: Catalog) -> Outcome {
        compilation::compile(&document, self.assembler)?;
        Ok(document.into())
    }

    pub fn component(&mut self, source: Text) -> Outcome {
        check_memory("$component")?;
        source.content().parse::<Component>()
    }

    pub fn document(&mut self, component: Component, levels: Option<Discrete>) -> Outcome {
        check_memory("$document")?;
        const PROCEDURE: &str = "$document";
        let source = component.to_source_at(indentation(levels, PROCEDURE)?)?;
        Component::checked_text(&format!("\n{source}\n"), PROCEDURE)
    }

    pub fn html(&mut self, component: Component, style: Resource) -> Outcome {
        check_memory("$HTML")?;
        let page = notation::page(&component, style.url())?;
        Component::checked_text(&format!("\n{page}"), "$HTML")
    }

    pub fn node(&mut self, kind: Name, children: Option<Collection>) -> Outcome {
        check_memory("$node")?;
        let kind = NodeKind::named(kind.path().as_str()).ok_or_else(|| {
            ExceptionKind::InvalidType
                .raised_by("$node", "No kind of syntax node has that name.")
                .with("$type", &*kind)
        })?;
        let children = children
            .as_ref()
            .map(Collection::values)
            .unwrap_or_default();
        Ok(Node::component(kind, kind.default_label(), children))
    }

    pub fn procedure(&mut self, code: Code, parameters: Option<Catalog>) -> Outcome {
        check_memory("$procedure")?;
        Ok(Component::new(
            Value::Procedure(code.into()),
            parameters.as_ref().map(Catalog::shallow_copy),
        ))
    }
}
