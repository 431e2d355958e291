(module
  (func (export "kernel") (result i32) (local $step i32) (local $state i32) (local $fold i32)
    (local.set $state (i32.const 1))
    (loop $steps
      (local.set $state
        (i32.add (i32.mul (local.get $state) (i32.const 1103515245)) (i32.const 12345)))
      (local.set $fold (i32.xor (i32.shr_u (local.get $state) (i32.const 16)) (local.get $fold)))
      (br_if $steps
        (i32.lt_s (local.tee $step (i32.add (local.get $step) (i32.const 1))) (i32.const 20000000))))
    (local.get $fold)))
