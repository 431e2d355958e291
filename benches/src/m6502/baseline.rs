//! The 6502 as one would write it by hand for speed: a `match` in a loop, which counts cycles.
//!
//! It makes none of the idle accesses, and has no decimal mode and no interrupts. Both spare it work.

pub struct Processor {
    pub ram: Box<[u8; 0x10000]>,
    pub registers: Registers,
}

#[derive(Clone, Copy, Default)]
pub struct Registers {
    pub a: u8,
    pub x: u8,
    pub y: u8,
    pub s: u8,
    pub pc: u16,
    pub cycles: u64,
    negative: bool,
    overflow: bool,
    zero: bool,
    carry: bool,
    /// The decimal flag and the interrupt mask, in their places.
    modes: u8,
}

impl Processor {
    pub fn new(code: &[u8], at: u16) -> Self {
        let mut ram = Box::new([0; 0x10000]);
        ram[at.into()..][..code.len()].copy_from_slice(code);
        let registers = Registers {
            s: 0xFD,
            pc: at,
            ..Registers::default()
        };
        Self { ram, registers }
    }

    /// Runs until at least this many more cycles have passed.
    #[inline(never)]
    pub fn run(&mut self, cycles: u64) {
        // A copy lets the compiler keep the registers in the host's.
        let mut running = Running {
            ram: &mut self.ram,
            r: self.registers,
        };
        let end = running.r.cycles + cycles;
        while running.r.cycles < end {
            running.r.cycles += running.step();
        }
        self.registers = running.r;
    }
}

struct Running<'a> {
    ram: &'a mut [u8; 0x10000],
    r: Registers,
}

/// An arm for each addressing mode of a row of the opcode map, with its cycles.
macro_rules! dispatch {
    ($this:ident, $opcode:expr;
     $($operation:ident: $($code:literal $mode:ident $cycles:literal),*;)*
     => $($single:literal $single_cycles:literal $body:expr,)*) => {
        match $opcode {
            $($($code => {
                let at = $this.$mode();
                $this.$operation(at);
                $cycles
            })*)*
            $($single => {
                $body;
                $single_cycles
            })*
            opcode => panic!("{opcode:#04X} is no instruction"),
        }
    };
}

impl Running<'_> {
    #[inline(always)]
    #[rustfmt::skip]
    fn step(&mut self) -> u64 {
        let this = self;
        dispatch! { this, this.byte();
            ora: 0x01 indirect_x 6, 0x05 zero 3, 0x09 immediate 2, 0x0D absolute 4, 0x11 read_indirect_y 5, 0x15 zero_x 4, 0x19 read_y 4, 0x1D read_x 4;
            and: 0x21 indirect_x 6, 0x25 zero 3, 0x29 immediate 2, 0x2D absolute 4, 0x31 read_indirect_y 5, 0x35 zero_x 4, 0x39 read_y 4, 0x3D read_x 4;
            eor: 0x41 indirect_x 6, 0x45 zero 3, 0x49 immediate 2, 0x4D absolute 4, 0x51 read_indirect_y 5, 0x55 zero_x 4, 0x59 read_y 4, 0x5D read_x 4;
            adc: 0x61 indirect_x 6, 0x65 zero 3, 0x69 immediate 2, 0x6D absolute 4, 0x71 read_indirect_y 5, 0x75 zero_x 4, 0x79 read_y 4, 0x7D read_x 4;
            sta: 0x81 indirect_x 6, 0x85 zero 3, 0x8D absolute 4, 0x91 indirect_y 6, 0x95 zero_x 4, 0x99 absolute_y 5, 0x9D absolute_x 5;
            lda: 0xA1 indirect_x 6, 0xA5 zero 3, 0xA9 immediate 2, 0xAD absolute 4, 0xB1 read_indirect_y 5, 0xB5 zero_x 4, 0xB9 read_y 4, 0xBD read_x 4;
            cmp: 0xC1 indirect_x 6, 0xC5 zero 3, 0xC9 immediate 2, 0xCD absolute 4, 0xD1 read_indirect_y 5, 0xD5 zero_x 4, 0xD9 read_y 4, 0xDD read_x 4;
            sbc: 0xE1 indirect_x 6, 0xE5 zero 3, 0xE9 immediate 2, 0xED absolute 4, 0xF1 read_indirect_y 5, 0xF5 zero_x 4, 0xF9 read_y 4, 0xFD read_x 4;
            asl: 0x06 zero 5, 0x0E absolute 6, 0x16 zero_x 6, 0x1E absolute_x 7;
            rol: 0x26 zero 5, 0x2E absolute 6, 0x36 zero_x 6, 0x3E absolute_x 7;
            lsr: 0x46 zero 5, 0x4E absolute 6, 0x56 zero_x 6, 0x5E absolute_x 7;
            ror: 0x66 zero 5, 0x6E absolute 6, 0x76 zero_x 6, 0x7E absolute_x 7;
            dec: 0xC6 zero 5, 0xCE absolute 6, 0xD6 zero_x 6, 0xDE absolute_x 7;
            inc: 0xE6 zero 5, 0xEE absolute 6, 0xF6 zero_x 6, 0xFE absolute_x 7;
            ldx: 0xA2 immediate 2, 0xA6 zero 3, 0xAE absolute 4, 0xB6 zero_y 4, 0xBE read_y 4;
            ldy: 0xA0 immediate 2, 0xA4 zero 3, 0xAC absolute 4, 0xB4 zero_x 4, 0xBC read_x 4;
            stx: 0x86 zero 3, 0x8E absolute 4, 0x96 zero_y 4;
            sty: 0x84 zero 3, 0x8C absolute 4, 0x94 zero_x 4;
            cpx: 0xE0 immediate 2, 0xE4 zero 3, 0xEC absolute 4;
            cpy: 0xC0 immediate 2, 0xC4 zero 3, 0xCC absolute 4;
            bit: 0x24 zero 3, 0x2C absolute 4;
            jmp: 0x4C absolute 3, 0x6C indirect 5;
            jsr: 0x20 absolute 6;
            =>
            0x0A 2 this.r.a = this.left(this.r.a, false),
            0x2A 2 this.r.a = this.left(this.r.a, this.r.carry),
            0x4A 2 this.r.a = this.right(this.r.a, false),
            0x6A 2 this.r.a = this.right(this.r.a, this.r.carry),
            0xAA 2 this.r.x = this.flags(this.r.a),
            0xA8 2 this.r.y = this.flags(this.r.a),
            0x8A 2 this.r.a = this.flags(this.r.x),
            0x98 2 this.r.a = this.flags(this.r.y),
            0xBA 2 this.r.x = this.flags(this.r.s),
            0x9A 2 this.r.s = this.r.x,
            0xCA 2 this.r.x = this.flags(this.r.x.wrapping_sub(1)),
            0x88 2 this.r.y = this.flags(this.r.y.wrapping_sub(1)),
            0xE8 2 this.r.x = this.flags(this.r.x.wrapping_add(1)),
            0xC8 2 this.r.y = this.flags(this.r.y.wrapping_add(1)),
            0x10 2 this.branch(!this.r.negative),
            0x30 2 this.branch(this.r.negative),
            0x50 2 this.branch(!this.r.overflow),
            0x70 2 this.branch(this.r.overflow),
            0x90 2 this.branch(!this.r.carry),
            0xB0 2 this.branch(this.r.carry),
            0xD0 2 this.branch(!this.r.zero),
            0xF0 2 this.branch(this.r.zero),
            0x18 2 this.r.carry = false,
            0x38 2 this.r.carry = true,
            0x58 2 this.r.modes &= !0x04,
            0x78 2 this.r.modes |= 0x04,
            0xB8 2 this.r.overflow = false,
            0xD8 2 this.r.modes &= !0x08,
            0xF8 2 this.r.modes |= 0x08,
            0xEA 2 {},
            0x48 3 this.push(this.r.a),
            0x08 3 this.push_status(),
            0x68 4 { let byte = this.pull(); this.r.a = this.flags(byte) },
            0x28 4 this.pull_status(),
            0x60 6 this.r.pc = this.pull_word().wrapping_add(1),
            0x40 6 { this.pull_status(); this.r.pc = this.pull_word() },
            0x00 7 { this.push_word(this.r.pc.wrapping_add(1)); this.push_status(); this.r.pc = this.word_at(0xFFFE, 0xFFFF) },
        }
    }
}

/// Each of these is small, and must be inlined for the registers to stay where they are.
macro_rules! inlined {
    ($($function:item)*) => {
        impl Running<'_> {
            $(#[inline(always)] $function)*
        }
    };
}

inlined! {
    fn read(&self, at: u16) -> u8 { self.ram[usize::from(at)] }
    fn write(&mut self, at: u16, byte: u8) { self.ram[usize::from(at)] = byte }
    fn word_at(&self, low: u16, high: u16) -> u16 { u16::from_le_bytes([self.read(low), self.read(high)]) }
    fn byte(&mut self) -> u8 { let at = self.immediate(); self.read(at) }
    fn pointer(&self, at: u8) -> u16 { self.word_at(at.into(), at.wrapping_add(1).into()) }
    fn crossing(&mut self, base: u16, at: u16) -> u16 { self.r.cycles += u64::from(base ^ at > 0xFF); at }

    fn immediate(&mut self) -> u16 { let at = self.r.pc; self.r.pc = at.wrapping_add(1); at }
    fn zero(&mut self) -> u16 { self.byte().into() }
    fn zero_x(&mut self) -> u16 { self.byte().wrapping_add(self.r.x).into() }
    fn zero_y(&mut self) -> u16 { self.byte().wrapping_add(self.r.y).into() }
    fn absolute(&mut self) -> u16 { u16::from_le_bytes([self.byte(), self.byte()]) }
    fn absolute_x(&mut self) -> u16 { self.absolute().wrapping_add(self.r.x.into()) }
    fn absolute_y(&mut self) -> u16 { self.absolute().wrapping_add(self.r.y.into()) }
    fn read_x(&mut self) -> u16 { let base = self.absolute(); self.crossing(base, base.wrapping_add(self.r.x.into())) }
    fn read_y(&mut self) -> u16 { let base = self.absolute(); self.crossing(base, base.wrapping_add(self.r.y.into())) }
    fn indirect(&mut self) -> u16 { let at = self.absolute(); self.word_at(at, at & 0xFF00 | at.wrapping_add(1) & 0xFF) }
    fn indirect_x(&mut self) -> u16 { let at = self.zero_x(); self.pointer(at as u8) }
    fn indirect_y(&mut self) -> u16 { let at = self.byte(); self.pointer(at).wrapping_add(self.r.y.into()) }
    fn read_indirect_y(&mut self) -> u16 { let at = self.indirect_y(); self.crossing(at.wrapping_sub(self.r.y.into()), at) }

    fn flags(&mut self, result: u8) -> u8 { (self.r.negative, self.r.zero) = (result >= 0x80, result == 0); result }
    fn left(&mut self, byte: u8, bit: bool) -> u8 { self.r.carry = byte >= 0x80; self.flags(byte << 1 | u8::from(bit)) }
    fn right(&mut self, byte: u8, bit: bool) -> u8 { self.r.carry = byte & 1 != 0; self.flags(byte >> 1 | u8::from(bit) << 7) }
    fn compare(&mut self, register: u8, byte: u8) { self.r.carry = register >= byte; self.flags(register.wrapping_sub(byte)); }
    fn add(&mut self, byte: u8) {
        let sum = u16::from(self.r.a) + u16::from(byte) + u16::from(self.r.carry);
        (self.r.carry, self.r.overflow) = (sum > 0xFF, (self.r.a ^ sum as u8) & (byte ^ sum as u8) >= 0x80);
        self.r.a = self.flags(sum as u8);
    }
    fn branch(&mut self, is_taken: bool) {
        let distance = self.byte() as i8;
        if is_taken {
            self.r.cycles += 1;
            self.r.pc = self.crossing(self.r.pc, self.r.pc.wrapping_add_signed(distance.into()));
        }
    }
    fn push(&mut self, byte: u8) { self.write(0x100 | u16::from(self.r.s), byte); self.r.s = self.r.s.wrapping_sub(1) }
    fn pull(&mut self) -> u8 { self.r.s = self.r.s.wrapping_add(1); self.read(0x100 | u16::from(self.r.s)) }
    fn push_word(&mut self, word: u16) { self.push((word >> 8) as u8); self.push(word as u8) }
    fn pull_word(&mut self) -> u16 { u16::from_le_bytes([self.pull(), self.pull()]) }
    fn push_status(&mut self) {
        let Registers { negative, overflow, zero, carry, modes, .. } = self.r;
        self.push(u8::from(negative) << 7 | u8::from(overflow) << 6 | 0x30 | modes | u8::from(zero) << 1 | u8::from(carry));
    }
    fn pull_status(&mut self) {
        let byte = self.pull();
        (self.r.negative, self.r.overflow, self.r.modes) = (byte & 0x80 != 0, byte & 0x40 != 0, byte & 0x0C);
        (self.r.zero, self.r.carry) = (byte & 2 != 0, byte & 1 != 0);
    }

    fn ora(&mut self, at: u16) { self.r.a = self.flags(self.r.a | self.read(at)) }
    fn and(&mut self, at: u16) { self.r.a = self.flags(self.r.a & self.read(at)) }
    fn eor(&mut self, at: u16) { self.r.a = self.flags(self.r.a ^ self.read(at)) }
    fn adc(&mut self, at: u16) { self.add(self.read(at)) }
    fn sbc(&mut self, at: u16) { self.add(!self.read(at)) }
    fn lda(&mut self, at: u16) { self.r.a = self.flags(self.read(at)) }
    fn ldx(&mut self, at: u16) { self.r.x = self.flags(self.read(at)) }
    fn ldy(&mut self, at: u16) { self.r.y = self.flags(self.read(at)) }
    fn sta(&mut self, at: u16) { self.write(at, self.r.a) }
    fn stx(&mut self, at: u16) { self.write(at, self.r.x) }
    fn sty(&mut self, at: u16) { self.write(at, self.r.y) }
    fn cmp(&mut self, at: u16) { self.compare(self.r.a, self.read(at)) }
    fn cpx(&mut self, at: u16) { self.compare(self.r.x, self.read(at)) }
    fn cpy(&mut self, at: u16) { self.compare(self.r.y, self.read(at)) }
    fn asl(&mut self, at: u16) { let byte = self.left(self.read(at), false); self.write(at, byte) }
    fn rol(&mut self, at: u16) { let byte = self.left(self.read(at), self.r.carry); self.write(at, byte) }
    fn lsr(&mut self, at: u16) { let byte = self.right(self.read(at), false); self.write(at, byte) }
    fn ror(&mut self, at: u16) { let byte = self.right(self.read(at), self.r.carry); self.write(at, byte) }
    fn dec(&mut self, at: u16) { let byte = self.flags(self.read(at).wrapping_sub(1)); self.write(at, byte) }
    fn inc(&mut self, at: u16) { let byte = self.flags(self.read(at).wrapping_add(1)); self.write(at, byte) }
    fn jmp(&mut self, at: u16) { self.r.pc = at }
    fn jsr(&mut self, at: u16) { self.push_word(self.r.pc.wrapping_sub(1)); self.r.pc = at }
    fn bit(&mut self, at: u16) {
        let byte = self.read(at);
        (self.r.negative, self.r.overflow, self.r.zero) = (byte >= 0x80, byte & 0x40 != 0, self.r.a & byte == 0);
    }
}
