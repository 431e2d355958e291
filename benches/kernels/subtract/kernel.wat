(module
  (func (export "kernel") (result i32)
    (local $total i32) (local $first i32) (local $second i32) (local $a i32) (local $b i32)
    (local.set $first (i32.const 600))
    (loop $firsts
      (local.set $second (i32.const 600))
      (loop $seconds
        (local.set $a (local.get $first))
        (local.set $b (local.get $second))
        (loop $compare
          (if (i32.gt_s (local.get $a) (local.get $b))
            (then (local.set $a (i32.sub (local.get $a) (local.get $b))) (br $compare)))
          (br_if $compare (local.tee $b (i32.sub (local.get $b) (local.get $a)))))
        (local.set $total (i32.add (local.get $total) (local.get $a)))
        (br_if $seconds (local.tee $second (i32.sub (local.get $second) (i32.const 1)))))
      (br_if $firsts (local.tee $first (i32.sub (local.get $first) (i32.const 1)))))
    (local.get $total)))
