; Macros, repetition, conditions and variables.

        .include "macros.inc"

.ifndef SPEED
SPEED = 2
.endif
pointer = $FB

start:  load16 pointer, $C000
        load16 pointer, $2020
        inc16 pointer
        inc16 $0300
        pushes #1, pointer, $1234
        pushes #'x'
        apply lda, {(pointer),y}
        apply asl, a

.if SPEED = 1
        nop
.elseif SPEED = 2 && pointer < $100
        .repeat 3
        lsr a
        .endrepeat
.else
        .error "no such speed"
.endif
        rts

squares:
        .repeat 16, i
        .byte i * i
        .endrepeat
        .assert * - squares = 16, error, "the table has the wrong size"

grid:   .repeat 3, row
        .repeat 2, column
        .word row * 40 + column | $0400
        .endrep
        .endrep

power   .set 1
        .REPEAT 8
        .BYTE power
power   .set power << 1
        .ENDREPEAT

.scope
start:  .word start
.endscope
        .incbin "macros.inc", 2, 10
