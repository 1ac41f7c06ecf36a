;; The loops of levels.ts over consecutive floats, two at a time. `size` is 4 or 8 bytes.
(module
  (import "hpts" "memory" (memory 1))

  ;; `levelOf` in io/png/scale.ts, as 16-bit numbers. An odd count writes one more.
  (func (export "levels")
    (param $to i32) (param $from i32) (param $size i32) (param $count i32) (param $low f64) (param $high f64)
    (local $value v128) (local $half v128) (local $origin v128) (local $span v128)
    (local $levels v128) (local $last v128) (local $integer v128) (local $zero v128)
    (local.set $half (f64x2.splat (f64.const 0.5)))
    (local.set $origin (f64x2.mul (f64x2.splat (local.get $low)) (local.get $half)))
    (local.set $span (f64x2.sub (f64x2.mul (f64x2.splat (local.get $high)) (local.get $half)) (local.get $origin)))
    (local.set $levels (f64x2.splat (f64.const 256)))
    (local.set $last (f64x2.splat (f64.const 255)))
    ;; Adding this leaves a small whole number in the low bits.
    (local.set $integer (f64x2.splat (f64.const 0x1p52)))
    (loop $pair
      (local.set $value (if (result v128) (i32.eq (local.get $size) (i32.const 8))
        (then (v128.load (local.get $from)))
        (else (f64x2.promote_low_f32x4 (v128.load64_zero (local.get $from))))))
      (local.set $value (f64x2.add (local.get $integer) (v128.bitselect
        (f64x2.floor (f64x2.pmin (local.get $last) (f64x2.pmax (local.get $zero) (f64x2.mul (local.get $levels)
          (f64x2.div (f64x2.sub (f64x2.mul (local.get $value) (local.get $half)) (local.get $origin)) (local.get $span))))))
        (local.get $levels)
        (f64x2.eq (local.get $value) (local.get $value)))))
      (i32.store16 (local.get $to) (i32x4.extract_lane 0 (local.get $value)))
      (i32.store16 offset=2 (local.get $to) (i32x4.extract_lane 2 (local.get $value)))
      (local.set $to (i32.add (local.get $to) (i32.const 4)))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $size) (i32.const 1))))
      (br_if $pair (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 2))) (i32.const 0)))))

  ;; The least and the greatest finite values among `pairs` pairs, of which there is at least one.
  (func (export "extremes") (param $from i32) (param $size i32) (param $pairs i32) (result f64 f64)
    (local $value v128) (local $least v128) (local $greatest v128)
    (local.set $least (f64x2.splat (f64.const inf)))
    (local.set $greatest (f64x2.splat (f64.const -inf)))
    (loop $pair
      (local.set $value (if (result v128) (i32.eq (local.get $size) (i32.const 8))
        (then (v128.load (local.get $from)))
        (else (f64x2.promote_low_f32x4 (v128.load64_zero (local.get $from))))))
      ;; This makes NaN of an infinity, and pmin and pmax pass over NaN.
      (local.set $value (f64x2.add (local.get $value) (f64x2.sub (local.get $value) (local.get $value))))
      (local.set $least (f64x2.pmin (local.get $least) (local.get $value)))
      (local.set $greatest (f64x2.pmax (local.get $greatest) (local.get $value)))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $size) (i32.const 1))))
      (br_if $pair (local.tee $pairs (i32.sub (local.get $pairs) (i32.const 1)))))
    (f64.min (f64x2.extract_lane 0 (local.get $least)) (f64x2.extract_lane 1 (local.get $least)))
    (f64.max (f64x2.extract_lane 0 (local.get $greatest)) (f64x2.extract_lane 1 (local.get $greatest)))))
