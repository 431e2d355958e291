(module
  (memory 1)
  (func (export "kernel") (result i32)
    (local $total i32) (local $state i32) (local $left i32) (local $end i32)
    (local $item i32) (local $below i32) (local $other i32) (local $sum i32)
    (local.set $state (i32.const 1))
    (local.set $left (i32.const 60))
    (loop $rounds
      (loop $insert
        (local.set $state
          (i32.and
            (i32.add (i32.mul (local.get $state) (i32.const 25173)) (i32.const 13849))
            (i32.const 65535)))
        (local.set $item (i32.shr_u (local.get $state) (i32.const 8)))
        (local.set $below (local.get $end))
        (if (i32.gt_u (local.tee $other (i32.load8_u (local.get $below))) (local.get $item))
          (then
            (loop $shift
              (i32.store8 offset=1 (local.get $below) (local.get $other))
              (local.set $below (i32.sub (local.get $below) (i32.const 1)))
              (br_if $shift
                (i32.gt_u (local.tee $other (i32.load8_u (local.get $below))) (local.get $item))))))
        (i32.store8 offset=1 (local.get $below) (local.get $item))
        (br_if $insert
          (i32.lt_u (local.tee $end (i32.add (local.get $end) (i32.const 1))) (i32.const 800))))
      (local.set $sum (i32.const 0))
      (loop $weigh
        (local.set $sum
          (i32.add (i32.mul (i32.load8_u (local.get $end)) (local.get $end)) (local.get $sum)))
        (br_if $weigh (local.tee $end (i32.sub (local.get $end) (i32.const 1)))))
      (local.set $total (i32.sub (local.get $sum) (i32.shr_u (local.get $total) (i32.const 1))))
      (br_if $rounds (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
    (local.get $total)))
