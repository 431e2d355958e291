; A loop through very many basic blocks, each of which runs TURNS times.
.text
    mov r2, #TURNS
turn:

    add r1, r1, #NUMBER
    cmp r1, #-1
    jeq end

    sub r2, r2, #1
    cmp r2, #0
    jne turn
end:
    print r1
    halt
