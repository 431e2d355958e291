(module
  (func (export "kernel") (result i32)
    (local $total i32) (local $steps i32) (local $real f64) (local $imaginary f64)
    (local $x f64) (local $y f64) (local $xx f64) (local $yy f64)
    (local.set $imaginary (f64.const -1))
    (loop $rows
      (local.set $real (f64.const -2))
      (loop $points
        (local.set $x (f64.const 0))
        (local.set $y (f64.const 0))
        (local.set $steps (i32.const 0))
        (block $escaped
          (loop $step
            (local.set $xx (f64.mul (local.get $x) (local.get $x)))
            (local.set $yy (f64.mul (local.get $y) (local.get $y)))
            (br_if $escaped (f64.gt (f64.add (local.get $xx) (local.get $yy)) (f64.const 4)))
            (local.set $y
              (f64.add
                (f64.mul (f64.add (local.get $x) (local.get $x)) (local.get $y))
                (local.get $imaginary)))
            (local.set $x (f64.add (f64.sub (local.get $xx) (local.get $yy)) (local.get $real)))
            (br_if $step
              (i32.lt_s (local.tee $steps (i32.add (local.get $steps) (i32.const 1))) (i32.const 200)))))
        (local.set $total (i32.add (local.get $total) (local.get $steps)))
        (br_if $points
          (f64.lt (local.tee $real (f64.add (local.get $real) (f64.const 0.0078125))) (f64.const 1))))
      (br_if $rows
        (f64.lt
          (local.tee $imaginary (f64.add (local.get $imaginary) (f64.const 0.0078125)))
          (f64.const 1))))
    (local.get $total)))
