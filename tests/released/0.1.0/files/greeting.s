.data
text:
    .databytes 68 69 00
.text
    HALT
.entry begin
begin:
    LEA r2, text
    LOAD r3, [r2]
    PRINTC r3
    ADD r2, r2, 1
    LOAD r3, [r2]
    PRINTC r3
    HALT
