;; Distances between the vectors of records.ts, which has their layout. Run `npm run wasm` after a change.
(module
  (import "host" "memory" (memory 0))
  ;; The address of record 0, the bytes from one record to the next, and the bytes of the components: a multiple of 32.
  (global $first (import "host" "first") i32)
  (global $stride (import "host" "stride") i32)
  (global $length (import "host" "length") i32)
  ;; 0 for bytes, 1 for the squared distance of floats, 2 for their inner product.
  (global $form (import "host" "form") i32)

  (func $address (param $slot i32) (result i32)
    (i32.add (global.get $first) (i32.mul (local.get $slot) (global.get $stride))))

  ;; |a|^2 + |b|^2 - 2 a.b, for components that are bytes times a scale.
  (func $ofBytes (param $a i32) (param $b i32) (result f32)
    (local $x i32) (local $y i32) (local $end i32) (local $sum0 v128) (local $sum1 v128)
    (local.set $x (local.get $a))
    (local.set $y (local.get $b))
    (local.set $end (i32.add (local.get $a) (global.get $length)))
    (loop $round
      (local.set $sum0 (i32x4.add (local.get $sum0) (i32x4.add
        (i32x4.dot_i16x8_s (v128.load8x8_s offset=16 (local.get $x)) (v128.load8x8_s offset=16 (local.get $y)))
        (i32x4.dot_i16x8_s (v128.load8x8_s offset=24 (local.get $x)) (v128.load8x8_s offset=24 (local.get $y))))))
      (local.set $sum1 (i32x4.add (local.get $sum1) (i32x4.add
        (i32x4.dot_i16x8_s (v128.load8x8_s offset=32 (local.get $x)) (v128.load8x8_s offset=32 (local.get $y)))
        (i32x4.dot_i16x8_s (v128.load8x8_s offset=40 (local.get $x)) (v128.load8x8_s offset=40 (local.get $y))))))
      (local.set $x (i32.add (local.get $x) (i32.const 32)))
      (local.set $y (i32.add (local.get $y) (i32.const 32)))
      (br_if $round (i32.lt_u (local.get $x) (local.get $end))))
    (local.set $sum0 (i32x4.add (local.get $sum0) (local.get $sum1)))
    (f32.sub
      (f32.add (f32.load offset=4 (local.get $a)) (f32.load offset=4 (local.get $b)))
      (f32.mul
        (f32.mul (f32.const 2) (f32.mul (f32.load (local.get $a)) (f32.load (local.get $b))))
        (f32.convert_i32_s (i32.add
          (i32.add (i32x4.extract_lane 0 (local.get $sum0)) (i32x4.extract_lane 1 (local.get $sum0)))
          (i32.add (i32x4.extract_lane 2 (local.get $sum0)) (i32x4.extract_lane 3 (local.get $sum0))))))))

  (func $total (param $sums v128) (result f32)
    (f32.add
      (f32.add (f32x4.extract_lane 0 (local.get $sums)) (f32x4.extract_lane 1 (local.get $sums)))
      (f32.add (f32x4.extract_lane 2 (local.get $sums)) (f32x4.extract_lane 3 (local.get $sums)))))

  ;; |a - b|^2. It subtracts first, so that vectors far from the origin keep their precision.
  (func $ofFloats (param $x i32) (param $y i32) (result f32)
    (local $end i32) (local $gap0 v128) (local $gap1 v128) (local $sum0 v128) (local $sum1 v128)
    (local.set $end (i32.add (local.get $x) (global.get $length)))
    (loop $round
      (local.set $gap0 (f32x4.sub (v128.load offset=16 (local.get $x)) (v128.load offset=16 (local.get $y))))
      (local.set $gap1 (f32x4.sub (v128.load offset=32 (local.get $x)) (v128.load offset=32 (local.get $y))))
      (local.set $sum0 (f32x4.add (local.get $sum0) (f32x4.mul (local.get $gap0) (local.get $gap0))))
      (local.set $sum1 (f32x4.add (local.get $sum1) (f32x4.mul (local.get $gap1) (local.get $gap1))))
      (local.set $x (i32.add (local.get $x) (i32.const 32)))
      (local.set $y (i32.add (local.get $y) (i32.const 32)))
      (br_if $round (i32.lt_u (local.get $x) (local.get $end))))
    (call $total (f32x4.add (local.get $sum0) (local.get $sum1))))

  ;; -2 a.b
  (func $productOfFloats (param $x i32) (param $y i32) (result f32)
    (local $end i32) (local $sum0 v128) (local $sum1 v128)
    (local.set $end (i32.add (local.get $x) (global.get $length)))
    (loop $round
      (local.set $sum0 (f32x4.add (local.get $sum0)
        (f32x4.mul (v128.load offset=16 (local.get $x)) (v128.load offset=16 (local.get $y)))))
      (local.set $sum1 (f32x4.add (local.get $sum1)
        (f32x4.mul (v128.load offset=32 (local.get $x)) (v128.load offset=32 (local.get $y)))))
      (local.set $x (i32.add (local.get $x) (i32.const 32)))
      (local.set $y (i32.add (local.get $y) (i32.const 32)))
      (br_if $round (i32.lt_u (local.get $x) (local.get $end))))
    (f32.mul (f32.const -2) (call $total (f32x4.add (local.get $sum0) (local.get $sum1)))))

  (func $between (param $a i32) (param $b i32) (result f32)
    (if (i32.eqz (global.get $form)) (then (return (call $ofBytes (local.get $a) (local.get $b)))))
    (if (i32.eq (global.get $form) (i32.const 1)) (then (return (call $ofFloats (local.get $a) (local.get $b)))))
    (call $productOfFloats (local.get $a) (local.get $b)))

  ;; For each of $count slots listed from address 0, writes its distance from slot $from to the list at address 1024.
  (func (export "measure") (param $from i32) (param $count i32)
    (local $at i32) (local $end i32) (local $line i32) (local $last i32) (local $bits i32)
    (if (i32.eqz (local.get $count)) (then (return)))
    (local.set $from (call $address (local.get $from)))
    (local.set $end (i32.shl (local.get $count) (i32.const 2)))
    ;; There is no instruction to prefetch. Reading a byte of each cache line first lets the misses overlap.
    (loop $fetch
      (local.set $line (i32.add (global.get $first) (i32.mul (i32.load (local.get $at)) (global.get $stride))))
      (local.set $last (i32.add (local.get $line) (global.get $length)))
      (loop $lines
        (local.set $bits (i32.or (local.get $bits) (i32.load8_u (local.get $line))))
        (br_if $lines (i32.le_u (local.tee $line (i32.add (local.get $line) (i32.const 64))) (local.get $last))))
      (br_if $fetch (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
    (i32.store offset=1024 (i32.const 0) (local.get $bits))
    (local.set $at (i32.const 0))
    (loop $each
      (f32.store offset=1024 (local.get $at)
        (call $between (local.get $from) (call $address (i32.load (local.get $at)))))
      (br_if $each (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end)))))

  ;; Whether one of $count slots listed from address 0 is nearer to slot $from than $bound.
  (func (export "hasNearer") (param $from i32) (param $count i32) (param $bound f32) (result i32)
    (local $at i32)
    (local.set $from (call $address (local.get $from)))
    (loop $each
      (if (i32.ge_u (local.get $at) (i32.shl (local.get $count) (i32.const 2))) (then (return (i32.const 0))))
      (if (f32.lt (call $between (local.get $from) (call $address (i32.load (local.get $at)))) (local.get $bound))
        (then (return (i32.const 1))))
      (local.set $at (i32.add (local.get $at) (i32.const 4)))
      (br $each))
    (unreachable)))
