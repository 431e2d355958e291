(module
  (func (export "kernel") (result i32)
    (local $total i32) (local $row i32) (local $sum i32) (local $term i32)
    (local.set $row (i32.const 5999))
    (loop $rows
      (local.set $sum (i32.const 0))
      (local.set $term (local.get $row))
      (loop $terms
        (local.set $sum (i32.add (local.get $sum) (local.get $term)))
        (br_if $terms (local.tee $term (i32.sub (local.get $term) (i32.const 1)))))
      (local.set $total (i32.sub (local.get $sum) (local.get $total)))
      (br_if $rows (local.tee $row (i32.sub (local.get $row) (i32.const 1)))))
    (local.get $total)))
