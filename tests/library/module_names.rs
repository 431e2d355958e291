//! The module that a file in `isa-specs/` becomes.

#[path = "../../build/specs.rs"]
#[expect(dead_code, reason = "only the build script lists the specs")]
mod specs;

fn module_name(machine: &str) -> String {
    specs::module_name(machine).unwrap().to_string()
}

#[test]
fn a_module_is_named_after_its_spec() {
    for name in ["engines", "tools", "z80"] {
        assert_eq!(module_name(name), name);
    }
    assert_eq!(module_name("Big-Iron"), "big_iron");
    assert_eq!(specs::module_name("a.b"), None);
}

#[test]
fn a_name_that_had_a_prefix_in_the_release_keeps_it() {
    let names = "6502 loop alloc assembly bundled command conformance core debugger dynamic gen \
                 hosts inspect lib main manual program reference runtime std support vmgen";
    for name in names.split(' ') {
        assert_eq!(module_name(name), format!("isa_{name}"));
    }
}

#[test]
fn the_crates_root_takes_no_name_that_a_spec_may_have() {
    for item in syn::parse_file(include_str!("../../src/lib.rs"))
        .unwrap()
        .items
    {
        if let syn::Item::Mod(module) = item {
            let name = module.ident.to_string();
            assert_ne!(
                module_name(&name),
                name,
                "see `RESERVED_NAMES` in build/specs.rs"
            );
        }
    }
}
