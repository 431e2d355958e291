//! The State table as text, by which a snapshot knows its machine.

use std::collections::BTreeSet;

use super::tables::{ByteOrder, Text};
use super::{Machine, StateVariable, Storage, Type};

impl Machine {
    /// A line for each variable, and then one for each struct that those may hold.
    pub(crate) fn state_outline(&self) -> Vec<Text> {
        let variable = |it: &StateVariable| format!("{}: {}", it.name, self.declared_type(it));
        let mut lines: Vec<String> = self.state.iter().map(variable).collect();
        let mut unseen: Vec<&Type> = self.state.iter().map(|it| &it.ty).collect();
        let mut seen = BTreeSet::new();
        while let Some(ty) = unseen.pop() {
            unseen.extend(ty.item());
            if let Type::Struct(id) = ty
                && seen.insert(id.index())
            {
                let structure = &self.structs[*id];
                let fields = structure.fields.iter();
                unseen.extend(fields.clone().map(|field| &field.ty));
                let fields = fields.map(|it| format!("{}: {}", it.name, self.type_name(&it.ty)));
                let fields = fields.collect::<Vec<_>>().join(", ");
                lines.push(format!("struct {} {{ {fields} }}", structure.name));
            }
        }
        lines.into_iter().map(Text::from).collect()
    }

    fn declared_type(&self, variable: &StateVariable) -> String {
        let whole = self.type_name(&variable.ty);
        let item = self.type_name(variable.ty.item().unwrap_or(&variable.ty));
        match &variable.storage {
            Storage::Plain => whole,
            Storage::Bounded(limit) => format!("stack<{item}, {limit}>"),
            Storage::Growing => format!("growing<{item}>"),
            Storage::Memory(addresses, ByteOrder::Little) => {
                format!("memory<{addresses:?}, little>")
            }
            Storage::Memory(addresses, ByteOrder::Big) => format!("memory<{addresses:?}, big>"),
            Storage::Transient => format!("transient<{whole}>"),
        }
    }
}
