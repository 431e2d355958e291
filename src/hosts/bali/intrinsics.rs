//! Binds each of the spec's intrinsics to the library's method of that name.

use vmgen_bali::{
    Angle, Association, Binary, Catalog, Chainable, Code, Collection, Component, Continuous,
    Discrete, Duration, Element, Iterator, List, Logical, Moment, Name, Number, Probability,
    Procedure, Queue, Range, Resource, Scalable, Sequential, Set, Sortable, Stack, Structural, Tag,
    Text, Version,
};

use super::host::BaliHost;
use crate::Fault;

macro_rules! bind {
    ($($table:ident { $($name:ident($($argument:ident: $type:ty),*);)* })*) => {$(
        impl crate::bali::$table for BaliHost {$(
            #[inline]
            fn $name(&mut self, $($argument: $type),*) -> Result<Component, Fault> {
                Ok(self.world.$name($($argument),*)?)
            }
        )*}
    )*};
}

bind! {
    GeneralIntrinsics {
        ancestry(component: Component);
        are_equal(first: Component, second: Component);
        are_same(first: Component, second: Component);
        boolean(component: Component);
        comparison(first: Component, second: Component);
        default(component: Component, fallback: Component);
        does_match(component: Component, template: Component);
        duplicate(component: Component);
        hash(component: Component);
        interfaces(component: Component);
        is_less(first: Component, second: Component);
        is_more(first: Component, second: Component);
        is_parameterized(component: Component);
        is_type(component: Component, name: Name);
        parameter(component: Component, key: Element);
        parameters(component: Component);
        set_parameter(component: Component, key: Element, value: Component);
        supports_interface(component: Component, name: Name);
        r#type(component: Component);
    }

    NumberIntrinsics {
        conjugate(number: Number);
        difference(first: Scalable, second: Scalable);
        exponential(base: Number, exponent: Number);
        factorial(number: Number);
        imaginary(number: Number);
        integer(value: Discrete);
        inverse(value: Scalable);
        is_infinite(number: Number);
        is_undefined(number: Number);
        is_zero(number: Number);
        logarithm(base: Number, number: Number);
        magnitude(number: Number);
        phase(number: Number);
        product(first: Number, second: Number);
        quotient(dividend: Number, divisor: Number);
        real(value: Continuous);
        reciprocal(number: Number);
        remainder(dividend: Number, divisor: Number);
        scaled(value: Scalable, factor: Number);
        sum(first: Scalable, second: Scalable);
    }

    AngleIntrinsics {
        arccosine(ratio: Continuous);
        arcsine(ratio: Continuous);
        arctangent(y: Continuous, x: Continuous);
        complement(angle: Angle);
        cosine(angle: Angle);
        degrees(angle: Angle);
        radians(angle: Angle);
        sine(angle: Angle);
        supplement(angle: Angle);
        tangent(angle: Angle);
    }

    LogicIntrinsics {
        and(first: Logical, second: Logical);
        not(value: Logical);
        or(first: Logical, second: Logical);
        sans(first: Logical, second: Logical);
        xor(first: Logical, second: Logical);
    }

    TimeIntrinsics {
        day(moment: Moment);
        days(duration: Duration);
        duration(start: Moment, end: Moment);
        earlier(moment: Moment, duration: Duration);
        format(moment: Moment);
        hour(moment: Moment);
        hours(duration: Duration);
        later(moment: Moment, duration: Duration);
        millisecond(moment: Moment);
        milliseconds(duration: Duration);
        minute(moment: Moment);
        minutes(duration: Duration);
        month(moment: Moment);
        months(duration: Duration);
        now();
        second(moment: Moment);
        seconds(duration: Duration);
        weeks(duration: Duration);
        year(moment: Moment);
        years(duration: Duration);
    }

    ElementIntrinsics {
        authority(resource: Resource);
        base2(binary: Binary, indentation: Option<Discrete>);
        base16(binary: Binary, indentation: Option<Discrete>);
        base32(binary: Binary, indentation: Option<Discrete>);
        base64(binary: Binary, indentation: Option<Discrete>);
        bytes(tag: Tag);
        fragment(resource: Resource);
        is_next(current: Version, candidate: Version);
        levels(version: Version);
        next_version(version: Version, level: Option<Discrete>);
        path(resource: Resource);
        query(resource: Resource);
        scheme(resource: Resource);
    }

    SequenceIntrinsics {
        concatenation(first: Chainable, second: Chainable);
        contains_item(sequence: Sequential, item: Component);
        first(range: Range);
        index(sequence: Sequential, item: Component);
        is_empty(sequence: Sequential);
        item(sequence: Sequential, position: Discrete);
        items(sequence: Sequential, positions: Range);
        last(range: Range);
        range(ends: List, connector: Option<Text>, parameters: Option<Catalog>);
        size(sequence: Sequential);
    }

    IteratorIntrinsics {
        has_next(iterator: Iterator);
        has_previous(iterator: Iterator);
        iterator(sequence: Sequential);
        next(iterator: Iterator);
        previous(iterator: Iterator);
        to_end(iterator: Iterator);
        to_slot(iterator: Iterator, slot: Discrete);
        to_start(iterator: Iterator);
    }

    CollectionIntrinsics {
        add_item(collection: Collection, item: Component);
        add_items(collection: Collection, items: Collection);
        catalog(items: Option<Collection>, parameters: Option<Catalog>);
        contains_all(collection: Collection, items: Collection);
        contains_any(collection: Collection, items: Collection);
        head(queue: Queue);
        list(items: Option<Collection>, parameters: Option<Catalog>);
        queue(items: Option<Collection>, parameters: Option<Catalog>);
        remove_all(collection: Collection);
        remove_head(queue: Queue);
        remove_item(set: Set, item: Component);
        remove_items(set: Set, items: Collection);
        remove_top(stack: Stack);
        set(items: Option<Collection>, parameters: Option<Catalog>);
        stack(items: Option<Collection>, parameters: Option<Catalog>);
        top(stack: Stack);
    }

    ListIntrinsics {
        insert_item(list: List, position: Discrete, item: Component);
        insert_items(list: List, position: Discrete, items: Collection);
        remove_index(list: List, position: Discrete);
        remove_range(list: List, positions: Range);
        reverse_items(collection: Sortable);
        set_item(list: List, position: Discrete, item: Component);
        sort_items(collection: Sortable);
    }

    AttributeIntrinsics {
        association(key: Element, value: Component);
        attribute(owner: Structural, key: Element);
        attributes(catalog: Catalog, keys: List);
        extraction(catalog: Catalog, keys: List);
        key(association: Association);
        keys(catalog: Catalog);
        remove_attribute(catalog: Catalog, key: Element);
        remove_attributes(catalog: Catalog, keys: List);
        set_attribute(owner: Structural, key: Element, value: Component);
        set_value(association: Association, value: Component);
        value(association: Association);
    }

    DocumentIntrinsics {
        citation(document: Catalog);
        clean_type(document: Catalog);
        code(procedure: Procedure);
        compile_type(document: Catalog);
        component(source: Text);
        document(component: Component, levels: Option<Discrete>);
        html(component: Component, style: Resource);
        node(kind: Name, children: Option<Collection>);
        procedure(code: Code, parameters: Option<Catalog>);
    }

    RandomIntrinsics {
        binary(size: Discrete, parameters: Option<Catalog>);
        coin_toss(chance: Probability);
        instance(kind: Catalog, attributes: Catalog);
        probability();
        shuffle_items(list: List);
        tag(size: Option<Discrete>);
    }
}
