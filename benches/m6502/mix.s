; For ever: a sieve of 8,192 flags, 256 products of bytes, and a checksum of a page.
; The benchmark puts the variables either in page 0 or right behind the code.
        .equ pointer, $10
round:  LDA #0
        STA pointer
        LDA #$40
        STA pointer+1
        LDY #0
        LDA #1
fill:   STA (pointer),Y
        INY
        BNE fill
        INC pointer+1
        LDX pointer+1
        CPX #$60
        BNE fill

        LDA #2
        STA number
sieve:  LDX number
        LDA $4000,X
        BEQ sieved
        INC count
        STX pointer
        LDA #$40
        STA pointer+1
strike: CLC
        LDA pointer
        ADC number
        STA pointer
        LDA pointer+1
        ADC #0
        STA pointer+1
        CMP #$60
        BCS sieved
        LDA #0
        STA (pointer),Y
        JMP strike
sieved: INC number
        LDA number
        CMP #91
        BCC sieve

products:
        STY factor
        LDA count
        EOR factor
        STA number
        JSR multiply
        STA $3000,Y
        INY
        BNE products

        LDX #0
sum:    LDA total
        ASL A
        ADC $3000,X
        STA total
        INX
        BNE sum
        JMP round

; Gives the high byte of factor * number.
multiply:
        LDA #0
        LDX #8
        LSR factor
shift:  BCC skip
        CLC
        ADC number
skip:   ROR A
        ROR factor
        DEX
        BNE shift
        RTS
