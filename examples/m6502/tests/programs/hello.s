; Copies a message to the screen, and multiplies two bytes.

        .setcpu "6502"
        .export main

SCREEN  = $0400
COLUMNS = 40
ROW    := SCREEN + 2 * COLUMNS

        .zeropage
source: .res 2
factor: .res 1

        .segment "RODATA"
message:
        .byte "Hello, world!", $0D, 0
table:  .addr main, print, multiply
        .byte <table, >table, .lobyte(ROW), .hibyte(ROW)
        .asciiz "done; really"

        .segment "BSS"
product: .res 2

        .segment "DATA"
count:  .byte %00001010, 'A' | $80
        .dword $12345678

        .code
.proc main
        lda #<message
        sta source
        lda #>message
        sta source+1
        jsr print
        lda count
        ldx #7
        jsr multiply
loop:   jmp loop
.endproc

.proc print
        ldy #0
loop:   lda (source),y
        beq done
        sta ROW,y
        iny
        bne loop
done:   rts
.endproc

multiply:
        sta factor
        lda #0
        sta product+1
@loop:  clc
        adc factor
        bcc :+
        inc product+1
:       dex
        bne @loop
        sta product
        rts

delay:  ldx #<(1000 / 5)
@loop:  dex
        bne @loop
:       dey
        beq :++
        bmi :+
        bne :-
:       bpl *-2
:       jmp *
