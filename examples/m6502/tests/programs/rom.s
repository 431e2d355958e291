; A ROM of 256 bytes at the top of memory, with its vectors.

PORT = $6000

        .org $FF00
reset:  sei
        ldx #$FF
        txs
@blink: lda patterns,x
        sta PORT
        dex
        bpl @blink
        jmp (vectors + 2)

nmi:
irq:    rti

patterns:
        .byte %10101010, %01010101, ~$0F & $FF
        .res 5, $EA
LENGTH = * - patterns
        .byte LENGTH

        .res $FFFA - *, $FF
vectors:
        .word nmi, reset, irq
