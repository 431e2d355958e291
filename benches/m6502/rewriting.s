; For ever: a sum of a page, by a loop that steps its own operand.
round:  LDA #0
load:   ADC $1000
        STA $20
        INC load+1
        BNE load
        INC $21
        JMP round
