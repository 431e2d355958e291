//! The directives that every machine has. A spec may give them further names.

macro_rules! built_ins {
    ($($variant:ident $name:literal $action:literal $operands:literal $meaning:literal)*) => {
        /// A directive that every machine has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum BuiltIn {
            $(#[doc = $meaning] $variant,)*
        }

        impl BuiltIn {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on every machine.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What a spec calls it in the Action column, if a spec may name it.
            pub fn action(self) -> Option<&'static str> {
                let action = match self {
                    $(Self::$variant => $action,)*
                };
                Some(action).filter(|it| !it.is_empty())
            }

            /// An outline of what follows its name.
            pub fn operands(self) -> &'static str {
                match self {
                    $(Self::$variant => $operands,)*
                }
            }
        }
    };
}

built_ins! {
    Instruction   ".insn"         ""                "01 ff ..."
        "One instruction, as bytes."
    DataBytes     ".databytes"    ""                "01 ff ..."
        "Bytes of the data section."
    Entry         ".entry"        ""                "ADDRESS"
        "Where the run begins."
    Constant      ".equ"          "constant"        "NAME, EXPRESSION"
        "Name a value."
    PoolItem      ".pool"         ""                "NAME ITEM"
        "Declare a pool's item."
    PoolText      ".pooltext"     ""                "NAME \"ITEM\""
        "The same, in quotes."
    Title         ".title"        ""                "\"TITLE\""
        "Name the program."
    Framing       ".framing"      ""                "01 ff ..."
        "Bytes for the file format."
    Variable      ".set"          "variable"        "NAME, EXPRESSION"
        "Name a value until it is set again."
    Origin        ".org"          "origin"          "ADDRESS"
        "Go on at an address."
    Align         ".align"        "align"           "BYTES[, FILL]"
        "Pad to a multiple of a number."
    AlignToPower  ".p2align"      "align to power"  "EXPONENT[, FILL]"
        "Pad to a multiple of a power of two."
    Space         ".space"        "space"           "BYTES[, FILL]"
        "Reserve bytes."
    Fill          ".fill"         "fill"            "COUNT[, SIZE[, VALUE]]"
        "Repeat a value."
    Section       ".section"      "section"         "NAME[, KIND]"
        "Choose a section."
    PushSection   ".pushsection"  "push section"    "NAME[, KIND]"
        "The same, and remember the current one."
    PopSection    ".popsection"   "pop section"     ""
        "Return to that section."
    Common        ".comm"         "common"          "NAME, BYTES[, ALIGNMENT]"
        "Reserve named bytes among the zeros."
    Run           ".run"          "run"             "ADDRESS"
        "Where the run begins, whatever `on_start` says."
    Memory        ".memory"       "memory"          "BYTES"
        "How large the memory must be."
    Global        ".global"       "global"          "NAME, ..."
        "Declare names that the outside may use."
    Weak          ".weak"         "weak"            "NAME, ..."
        "Declare names that are zero unless they are defined."
    Scope         ".scope"        "scope"           "[NAME]"
        "Begin a stretch with names of its own."
    Procedure     ".proc"         "procedure"       "NAME"
        "The same, after a label."
    EndScope      ".endscope"     "end scope"       ""
        "End a scope."
    EndProcedure  ".endproc"      "end procedure"   ""
        "End a procedure."
    Include       ".include"      "include"         "\"FILE\""
        "Read a file of source."
    IncludeBytes  ".incbin"       "include bytes"   "\"FILE\"[, SKIP[, COUNT]]"
        "Add a file's bytes."
    Macro         ".macro"        "macro"           "NAME [PARAMETER[=DEFAULT], ...]"
        "Begin the definition of a macro."
    Local         ".local"        "local"           "NAME, ..."
        "Give each expansion its own labels of these names."
    ExitMacro     ".exitm"        "exit macro"      ""
        "Leave a macro early."
    EndMacro      ".endm"         "end macro"       ""
        "End the definition."
    Repeat        ".rept"         "repeat"          "COUNT[, COUNTER]"
        "Begin lines that are repeated."
    RepeatEach    ".irp"          "repeat each"     "NAME, ITEM, ..."
        "The same, once for each item."
    EndRepeat     ".endr"         "end repeat"      ""
        "End those lines."
    If            ".if"           "if"              "EXPRESSION"
        "Begin lines that count if a value is not zero."
    IfDefined     ".ifdef"        "if defined"      "NAME"
        "The same, if a name has been defined."
    IfNotDefined  ".ifndef"       "if not defined"  "NAME"
        "The same, if it has not."
    IfBlank       ".ifb"          "if blank"        "[TEXT]"
        "The same, if nothing follows."
    IfNotBlank    ".ifnb"         "if not blank"    "[TEXT]"
        "The same, if something does."
    ElseIf        ".elseif"       "else if"         "EXPRESSION"
        "Begin another branch with a condition."
    Else          ".else"         "else"            ""
        "Begin the last branch."
    EndIf         ".endif"        "end if"          ""
        "End the branches."
    Assert        ".assert"       "assert"          "EXPRESSION[, \"MESSAGE\"]"
        "Require that a value is not zero."
    Error         ".error"        "error"           "\"MESSAGE\""
        "Refuse the program."
}
