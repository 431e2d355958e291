(module
  (memory 1)
  (func (export "kernel") (result i32)
    (local $count i32) (local $left i32) (local $number i32) (local $multiple i32)
    (local.set $left (i32.const 5000))
    (loop $rounds
      (local.set $number (i32.const 2))
      (loop $fill
        (i32.store8 (local.get $number) (i32.const 1))
        (br_if $fill
          (i32.lt_u (local.tee $number (i32.add (local.get $number) (i32.const 1))) (i32.const 896))))
      (local.set $number (i32.const 2))
      (loop $numbers
        (block $next
          (br_if $next (i32.eqz (i32.load8_u (local.get $number))))
          (local.set $count (i32.add (local.get $count) (i32.const 1)))
          (br_if $next
            (i32.ge_u
              (local.tee $multiple (i32.add (local.get $number) (local.get $number)))
              (i32.const 896)))
          (loop $strike
            (i32.store8 (local.get $multiple) (i32.const 0))
            (br_if $strike
              (i32.lt_u
                (local.tee $multiple (i32.add (local.get $multiple) (local.get $number)))
                (i32.const 896)))))
        (br_if $numbers
          (i32.lt_u (local.tee $number (i32.add (local.get $number) (i32.const 1))) (i32.const 896))))
      (br_if $rounds (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
    (local.get $count)))
