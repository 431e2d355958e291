; Arithmetic on words.

.macro inc16 address
        .local done
        inc address
        bne done
        inc address+1
done:
.endmacro

.macro load16 address, value
        lda #<(value)
        sta address
        .if <(value) <> >(value)
        lda #>(value)
        .endif
        sta address+1
.endmacro

.macro pushes first, second, third
        .ifblank first
        .exitmacro
        .endif
        lda first
        pha
        pushes second, third
.endmacro

.macro apply operation, operand
        operation operand
.endmacro
