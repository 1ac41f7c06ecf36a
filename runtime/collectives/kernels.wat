;; The inner loops of the collectives. Addresses and steps are in bytes.
(module
  (import "hpts" "memory" (memory 1))

  ;; Copies `rows` lines of `count` elements of `size` bytes.
  (func (export "copy")
    (param $size i32) (param $to i32) (param $toRow i32) (param $toStep i32)
    (param $from i32) (param $fromRow i32) (param $fromStep i32) (param $rows i32) (param $count i32)
    (local $t i32) (local $f i32) (local $left i32) (local $whole i32) (local $pair v128)
    (local.set $whole (i32.and
      (i32.and (i32.eq (local.get $toStep) (local.get $size)) (i32.eq (local.get $fromStep) (local.get $size)))
      (i32.ge_u (local.get $count) (i32.const 24))))
    (loop $row
      (local.set $t (local.get $to))
      (local.set $f (local.get $from))
      (local.set $left (local.get $count))
      (block $done
        (if (local.get $whole) (then
          (memory.copy (local.get $t) (local.get $f) (i32.mul (local.get $count) (local.get $size)))
          (br $done)))
        (if (i32.eq (local.get $size) (i32.const 8)) (then
          (if (i32.and (i32.eq (local.get $toStep) (i32.const 8)) (i32.eq (local.get $fromStep) (i32.const -8))) (then
            (block $few (loop $reversed
              (br_if $few (i32.le_u (local.get $left) (i32.const 4)))
              (local.set $f (i32.sub (local.get $f) (i32.const 32)))
              (v128.store (local.get $t) (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7
                (local.tee $pair (v128.load offset=24 (local.get $f))) (local.get $pair)))
              (v128.store offset=16 (local.get $t) (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7
                (local.tee $pair (v128.load offset=8 (local.get $f))) (local.get $pair)))
              (local.set $t (i32.add (local.get $t) (i32.const 32)))
              (local.set $left (i32.sub (local.get $left) (i32.const 4)))
              (br $reversed)))))
          (loop $next
            (i64.store (local.get $t) (i64.load (local.get $f)))
            (local.set $t (i32.add (local.get $t) (local.get $toStep)))
            (local.set $f (i32.add (local.get $f) (local.get $fromStep)))
            (br_if $next (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
          (br $done)))
        (loop $next
          (if (i32.eq (local.get $size) (i32.const 4))
            (then (i32.store (local.get $t) (i32.load (local.get $f))))
            (else (if (i32.eq (local.get $size) (i32.const 1))
              (then (i32.store8 (local.get $t) (i32.load8_u (local.get $f))))
              (else (i32.store16 (local.get $t) (i32.load16_u (local.get $f)))))))
          (local.set $t (i32.add (local.get $t) (local.get $toStep)))
          (local.set $f (i32.add (local.get $f) (local.get $fromStep)))
          (br_if $next (local.tee $left (i32.sub (local.get $left) (i32.const 1))))))
      (local.set $to (i32.add (local.get $to) (local.get $toRow)))
      (local.set $from (i32.add (local.get $from) (local.get $fromRow)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1))))))

  ;; to[r][k] = from[k][r] for 8-byte elements. `rows` is a positive multiple of two, and `count` of four.
  (func (export "transpose") (param $to i32) (param $toRow i32) (param $from i32) (param $fromRow i32) (param $rows i32) (param $count i32)
    (local $upper i32) (local $lower i32) (local $f i32) (local $end i32) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (loop $twoRows
      (local.set $lower (i32.add (local.tee $upper (local.get $to)) (local.get $toRow)))
      (local.set $end (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 3))))
      (local.set $f (local.get $from))
      (loop $four
        (local.set $a (v128.load (local.get $f)))
        (local.set $b (v128.load (local.tee $f (i32.add (local.get $f) (local.get $fromRow)))))
        (local.set $c (v128.load (local.tee $f (i32.add (local.get $f) (local.get $fromRow)))))
        (local.set $d (v128.load (local.tee $f (i32.add (local.get $f) (local.get $fromRow)))))
        (v128.store (local.get $upper) (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $a) (local.get $b)))
        (v128.store offset=16 (local.get $upper) (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $c) (local.get $d)))
        (v128.store (local.get $lower) (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $a) (local.get $b)))
        (v128.store offset=16 (local.get $lower) (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $c) (local.get $d)))
        (local.set $f (i32.add (local.get $f) (local.get $fromRow)))
        (local.set $lower (i32.add (local.get $lower) (i32.const 32)))
        (br_if $four (i32.ne (local.tee $upper (i32.add (local.get $upper) (i32.const 32))) (local.get $end))))
      (local.set $to (i32.add (local.get $to) (i32.shl (local.get $toRow) (i32.const 1))))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (br_if $twoRows (local.tee $rows (i32.sub (local.get $rows) (i32.const 2))))))

  ;; Compensated summation, in four lanes, of a positive multiple of four float64s, each times its factor unless
  ;; `factors` is 0, and where the mask is true unless `mask` is 0.
  ;; Leaves at address 0 the four sums, then the four sums of their rounding errors, then two sums
  ;; of the errors' magnitudes.
  (func (export "sum") (param $at i32) (param $factors i32) (param $mask i32) (param $count i32)
    (local $kept v128) (local $zero v128)
    (local $sumA v128) (local $sumB v128) (local $errorsA v128) (local $errorsB v128) (local $magnitudes v128)
    (local $x v128) (local $y v128) (local $next v128) (local $taken v128) (local $errorA v128) (local $errorB v128)
    (loop $four
      (local.set $x (v128.load (local.get $at)))
      (local.set $y (v128.load offset=16 (local.get $at)))
      (if (local.get $factors) (then
        (local.set $x (f64x2.mul (local.get $x) (v128.load (local.get $factors))))
        (local.set $y (f64x2.mul (local.get $y) (v128.load offset=16 (local.get $factors))))
        (local.set $factors (i32.add (local.get $factors) (i32.const 32)))))
      (if (local.get $mask) (then
        (local.set $kept (i32x4.sub (local.get $zero) (i32x4.extend_low_i16x8_u (v128.load8x8_u (local.get $mask)))))
        (local.set $x (v128.and (local.get $x) (i8x16.shuffle 0 1 2 3 0 1 2 3 4 5 6 7 4 5 6 7 (local.get $kept) (local.get $kept))))
        (local.set $y (v128.and (local.get $y) (i8x16.shuffle 8 9 10 11 8 9 10 11 12 13 14 15 12 13 14 15 (local.get $kept) (local.get $kept))))
        (local.set $mask (i32.add (local.get $mask) (i32.const 4)))))
      (local.set $next (f64x2.add (local.get $sumA) (local.get $x)))
      (local.set $taken (f64x2.sub (local.get $next) (local.get $sumA)))
      (local.set $errorA (f64x2.add
        (f64x2.sub (local.get $sumA) (f64x2.sub (local.get $next) (local.get $taken)))
        (f64x2.sub (local.get $x) (local.get $taken))))
      (local.set $sumA (local.get $next))
      (local.set $next (f64x2.add (local.get $sumB) (local.get $y)))
      (local.set $taken (f64x2.sub (local.get $next) (local.get $sumB)))
      (local.set $errorB (f64x2.add
        (f64x2.sub (local.get $sumB) (f64x2.sub (local.get $next) (local.get $taken)))
        (f64x2.sub (local.get $y) (local.get $taken))))
      (local.set $sumB (local.get $next))
      (local.set $errorsA (f64x2.add (local.get $errorsA) (local.get $errorA)))
      (local.set $errorsB (f64x2.add (local.get $errorsB) (local.get $errorB)))
      (local.set $magnitudes (f64x2.add (local.get $magnitudes) (f64x2.add (f64x2.abs (local.get $errorA)) (f64x2.abs (local.get $errorB)))))
      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (br_if $four (local.tee $count (i32.sub (local.get $count) (i32.const 4)))))
    (v128.store (i32.const 0) (local.get $sumA))
    (v128.store (i32.const 16) (local.get $sumB))
    (v128.store (i32.const 32) (local.get $errorsA))
    (v128.store (i32.const 48) (local.get $errorsB))
    (v128.store (i32.const 64) (local.get $magnitudes)))

  ;; A hash of some bytes, in two chains. Each step is one to one, so a change in one word always shows.
  (func (export "digest") (param $at i32) (param $bytes i32) (result i64)
    (local $a i64) (local $b i64)
    (block $few (loop $sixteen
      (br_if $few (i32.lt_u (local.get $bytes) (i32.const 16)))
      (local.set $a (i64.rotl (i64.mul (i64.xor (local.get $a) (i64.load (local.get $at))) (i64.const 0x2545f4914f6cdd1d)) (i64.const 29)))
      (local.set $b (i64.rotl (i64.mul (i64.xor (local.get $b) (i64.load offset=8 (local.get $at))) (i64.const 0x5851f42d4c957f2d)) (i64.const 35)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (local.set $bytes (i32.sub (local.get $bytes) (i32.const 16)))
      (br $sixteen)))
    (block $done (loop $one
      (br_if $done (i32.eqz (local.get $bytes)))
      (local.set $a (i64.rotl (i64.mul (i64.xor (local.get $a) (i64.load8_u (local.get $at))) (i64.const 0x2545f4914f6cdd1d)) (i64.const 29)))
      (local.set $at (i32.add (local.get $at) (i32.const 1)))
      (local.set $bytes (i32.sub (local.get $bytes) (i32.const 1)))
      (br $one)))
    (i64.add (local.get $a) (local.get $b)))

  ;; The greatest of `sign` times each of a positive multiple of four float64s, as Math.max gives it.
  ;; Unless `mask` is 0, only those count where it is true.
  ;; f64x2.max is slow, so NaNs and the sign of a zero are tracked beside a plain comparison.
  (func (export "greatest") (param $at i32) (param $mask i32) (param $count i32) (param $sign f64) (result f64)
    (local $least v128) (local $kept v128) (local $zero v128)
    (local $signs v128) (local $bestA v128) (local $bestB v128) (local $a v128) (local $b v128) (local $nans v128) (local $negative v128)
    (local.set $signs (f64x2.splat (local.get $sign)))
    (local.set $negative (local.tee $bestB (local.tee $bestA (local.tee $least (f64x2.splat (f64.const -inf))))))
    (loop $four
      (local.set $a (f64x2.mul (v128.load (local.get $at)) (local.get $signs)))
      (local.set $b (f64x2.mul (v128.load offset=16 (local.get $at)) (local.get $signs)))
      (if (local.get $mask) (then
        (local.set $kept (i32x4.sub (local.get $zero) (i32x4.extend_low_i16x8_u (v128.load8x8_u (local.get $mask)))))
        (local.set $a (v128.bitselect (local.get $a) (local.get $least)
          (i8x16.shuffle 0 1 2 3 0 1 2 3 4 5 6 7 4 5 6 7 (local.get $kept) (local.get $kept))))
        (local.set $b (v128.bitselect (local.get $b) (local.get $least)
          (i8x16.shuffle 8 9 10 11 8 9 10 11 12 13 14 15 12 13 14 15 (local.get $kept) (local.get $kept))))
        (local.set $mask (i32.add (local.get $mask) (i32.const 4)))))
      (local.set $bestA (f64x2.pmax (local.get $bestA) (local.get $a)))
      (local.set $bestB (f64x2.pmax (local.get $bestB) (local.get $b)))
      (local.set $nans (v128.or (local.get $nans) (v128.or (f64x2.ne (local.get $a) (local.get $a)) (f64x2.ne (local.get $b) (local.get $b)))))
      (local.set $negative (v128.and (local.get $negative) (v128.and (local.get $a) (local.get $b))))
      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (br_if $four (local.tee $count (i32.sub (local.get $count) (i32.const 4)))))
    (local.set $bestA (f64x2.pmax (local.get $bestA) (local.get $bestB)))
    (select
      (f64.const nan)
      (f64.copysign
        (f64.max (f64x2.extract_lane 0 (local.get $bestA)) (f64x2.extract_lane 1 (local.get $bestA)))
        (f64.reinterpret_i64 (i64.and (i64x2.extract_lane 0 (local.get $negative)) (i64x2.extract_lane 1 (local.get $negative)))))
      (v128.any_true (local.get $nans)))))
