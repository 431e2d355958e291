;; The right factor is at 0. The left one and the product take turns at 256 and 512.
(module
  (memory 1)
  (func (export "kernel") (result i32)
    (local $total i32) (local $rounds i32) (local $left i32) (local $row i32) (local $end i32)
    (local $out i32) (local $column i32) (local $a i32) (local $b i32) (local $sum i32)
    (loop $fill
      (i32.store8 offset=256 (local.get $a) (local.get $a))
      (i32.store8 (local.get $a) (i32.mul (local.get $a) (i32.const 7)))
      (br_if $fill (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 1))) (i32.const 256))))
    (local.set $rounds (i32.const 2000))
    (local.set $left (i32.const 256))
    (loop $round
      (local.set $end (i32.add (local.tee $row (local.get $left)) (i32.const 256)))
      (local.set $out (local.tee $left (i32.xor (local.get $left) (i32.const 768))))
      (loop $rows
        (local.set $column (i32.const 0))
        (loop $columns
          (local.set $a (local.get $row))
          (local.set $b (local.get $column))
          (local.set $sum (i32.const 0))
          (loop $terms
            (local.set $sum
              (i32.add
                (i32.mul (i32.load8_u (local.get $a)) (i32.load8_u (local.get $b)))
                (local.get $sum)))
            (local.set $a (i32.add (local.get $a) (i32.const 1)))
            (br_if $terms
              (i32.lt_u (local.tee $b (i32.add (local.get $b) (i32.const 16))) (i32.const 256))))
          (local.set $sum (i32.and (i32.shr_u (local.get $sum) (i32.const 8)) (i32.const 255)))
          (i32.store8 (local.get $out) (local.get $sum))
          (local.set $total (i32.add (local.get $total) (local.get $sum)))
          (local.set $out (i32.add (local.get $out) (i32.const 1)))
          (br_if $columns
            (i32.lt_u (local.tee $column (i32.add (local.get $column) (i32.const 1))) (i32.const 16))))
        (br_if $rows
          (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 16))) (local.get $end))))
      (br_if $round (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (local.get $total)))
