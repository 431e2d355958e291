.title "count"
.entry begin
    halt
begin:
    add r1, 3
again:
    out r1
    add r1, -1
    bnz r1, again
    halt
