(module
  (func (export "kernel") (result i32) (local $steps i32) (local $start i32) (local $value i32)
    (local.set $start (i32.const 1))
    (loop $starts
      (local.set $value (local.get $start))
      (block $finished
        (loop $step
          (br_if $finished (i32.eq (local.get $value) (i32.const 1)))
          (local.set $steps (i32.add (local.get $steps) (i32.const 1)))
          (if (i32.and (local.get $value) (i32.const 1))
            (then
              (local.set $value (i32.add (i32.mul (local.get $value) (i32.const 3)) (i32.const 1)))
              (br $step)))
          (local.set $value (i32.shr_u (local.get $value) (i32.const 1)))
          (br $step)))
      (br_if $starts
        (i32.lt_s (local.tee $start (i32.add (local.get $start) (i32.const 1))) (i32.const 100000))))
    (local.get $steps)))
