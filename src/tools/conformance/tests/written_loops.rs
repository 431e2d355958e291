//! Loops for the instructions that need more round them than a search would find.

/// A program that settles into an endless loop.
pub struct WrittenLoop {
    pub machine: &'static str,
    /// Words that pick out the rows for which a million turns take too long in every test run.
    pub slow_rows: &'static [&'static str],
    pub source: &'static str,
}

pub const WRITTEN_LOOPS: [WrittenLoop; 6] = [
    WrittenLoop {
        machine: "bali",
        slow_rows: &[],
        source: "
            .pool constant_names $pi
            .pool constants `3`
            1.Again:
            PUSH HANDLER 1.Again
            PULL HANDLER
            PUSH LITERAL `1`
            SAVE VARIABLE $x
            LOAD VARIABLE $x
            JUMP TO 1.Again ON FALSE
            PUSH CONSTANT $pi
            JUMP TO 1.Again ON NONE
            DROP VARIABLE $x
            PUSH HANDLER 1.Catch
            PUSH ARGUMENT $target
            PULL EXCEPTION
            1.Catch:
            PULL COMPONENT
            JUMP TO 1.Again",
    },
    WrittenLoop {
        machine: "bali",
        slow_rows: &[],
        source: "
            PUSH LITERAL `true`
            1.Again:
            CALL $not WITH 1 ARGUMENT
            CALL $list
            CALL $areSame WITH 2 ARGUMENTS
            PUSH LITERAL `true`
            PUSH LITERAL `true`
            CALL $areSame WITH 3 ARGUMENTS
            JUMP TO 1.Again",
    },
    WrittenLoop {
        machine: "bali",
        slow_rows: &[],
        source: "
            PUSH LITERAL `/bali/elements/Number/v1`
            SAVE VARIABLE $type
            PUSH LITERAL `[$methods: [$same: [$bytecode: '38015000'($encoding: $base16)]]]($tag: #TYP, $version: v1)`
            SAVE CONTRACT $type
            PUSH LITERAL `7`
            1.Again:
            SEND $same TO COMPONENT
            PUSH LITERAL `[ ]`
            SEND $same TO COMPONENT WITH ARGUMENTS
            JUMP TO 1.Again",
    },
    WrittenLoop {
        machine: "bali",
        slow_rows: &["DOCUMENT", "CONTRACT", "MESSAGE"],
        source: "
            PUSH LITERAL `/a`
            SAVE VARIABLE $name
            1.Again:
            PUSH LITERAL `[:]($tag: #A, $version: v1)`
            SAVE DOCUMENT $citation
            LOAD DOCUMENT $citation
            DROP DOCUMENT $citation
            SAVE CONTRACT $name
            LOAD CONTRACT $name
            SAVE MESSAGE $name
            LOAD MESSAGE $name
            SAVE VARIABLE $message
            DROP MESSAGE $message
            DROP CONTRACT $name
            JUMP TO 1.Again",
    },
    WrittenLoop {
        machine: "bali",
        slow_rows: &["TO DOCUMENT"],
        source: "
            PUSH LITERAL `/bali/collections/Catalog/v1`
            SAVE VARIABLE $type
            PUSH LITERAL `[$methods: [$same: [$bytecode: '38015000'($encoding: $base16)]]]($tag: #TYP, $version: v1)`
            SAVE CONTRACT $type
            PUSH LITERAL `/bali/vm/tasks/v1`
            SAVE VARIABLE $tasks
            1.Again:
            LOAD VARIABLE $type
            SEND $same TO DOCUMENT
            PULL COMPONENT
            LOAD VARIABLE $type
            PUSH LITERAL `[ ]`
            SEND $same TO DOCUMENT WITH ARGUMENTS
            PULL COMPONENT
            DROP CONTRACT $tasks
            JUMP TO 1.Again",
    },
    WrittenLoop {
        machine: "stalfos",
        slow_rows: &["LIB"],
        source: "
            JMP_SCAN
            .main
            CONST_S 1 sample
            CONST_S 2 nothing
            .again
            LIBLOAD sample
            LOADD 1
            DLIBLOAD
            LIBCALL sample nothing
            LOADD 1
            DLIBCALL nothing
            LOADD 2
            LIBDCALL sample
            LOADD 2
            LOADD 1
            DLIBDCALL
            JMP again",
    },
];
