;; The inner loops of masked reductions, of those along a dimension, and of strided dot products.
;; Addresses and steps are in bytes. A `type` is a place in KERNEL_TYPES, and a `mask` of 0 is none. No count is 0.
(module
  (import "hpts" "memory" (memory 1))

  ;; Consecutive elements as float64s, with `neutral` where the mask is false. It writes four at a time.
  (func (export "widen") (param $to i32) (param $from i32) (param $type i32) (param $size i32) (param $mask i32) (param $neutral f64) (param $count i32)
    (local $x v128) (local $y v128) (local $left v128) (local $neutrals v128) (local $zero v128)
    (local.set $neutrals (f64x2.splat (local.get $neutral)))
    (local.set $size (i32.shl (local.get $size) (i32.const 2)))
    (loop $four
      (block $loaded
        (if (i32.eqz (local.get $type)) (then
          (local.set $x (v128.load (local.get $from)))
          (local.set $y (v128.load offset=16 (local.get $from)))
          (br $loaded)))
        (if (i32.eq (local.get $type) (i32.const 1)) (then
          (local.set $x (f64x2.promote_low_f32x4 (v128.load64_zero (local.get $from))))
          (local.set $y (f64x2.promote_low_f32x4 (v128.load64_zero offset=8 (local.get $from))))
          (br $loaded)))
        (if (i32.eq (local.get $type) (i32.const 3)) (then
          (local.set $x (f64x2.convert_low_i32x4_u (v128.load64_zero (local.get $from))))
          (local.set $y (f64x2.convert_low_i32x4_u (v128.load64_zero offset=8 (local.get $from))))
          (br $loaded)))
        (local.set $y (block $integers (result v128)
          (if (i32.eq (local.get $type) (i32.const 2)) (then (br $integers (v128.load (local.get $from)))))
          (if (i32.ge_u (local.get $type) (i32.const 7)) (then (br $integers (i32x4.extend_low_i16x8_u (v128.load8x8_u (local.get $from))))))
          (if (i32.eq (local.get $type) (i32.const 4)) (then (br $integers (v128.load16x4_s (local.get $from)))))
          (if (i32.eq (local.get $type) (i32.const 5)) (then (br $integers (v128.load16x4_u (local.get $from)))))
          (i32x4.extend_low_i16x8_s (v128.load8x8_s (local.get $from)))))
        (local.set $x (f64x2.convert_low_i32x4_s (local.get $y)))
        (local.set $y (f64x2.convert_low_i32x4_s (i8x16.shuffle 8 9 10 11 12 13 14 15 8 9 10 11 12 13 14 15 (local.get $y) (local.get $y)))))
      (if (local.get $mask) (then
        (local.set $left (i32x4.eq (local.get $zero) (i32x4.extend_low_i16x8_u (v128.load8x8_u (local.get $mask)))))
        (local.set $x (v128.bitselect (local.get $neutrals) (local.get $x)
          (i8x16.shuffle 0 1 2 3 0 1 2 3 4 5 6 7 4 5 6 7 (local.get $left) (local.get $left))))
        (local.set $y (v128.bitselect (local.get $neutrals) (local.get $y)
          (i8x16.shuffle 8 9 10 11 8 9 10 11 12 13 14 15 12 13 14 15 (local.get $left) (local.get $left))))
        (local.set $mask (i32.add (local.get $mask) (i32.const 4)))))
      (v128.store (local.get $to) (local.get $x))
      (v128.store offset=16 (local.get $to) (local.get $y))
      (local.set $to (i32.add (local.get $to) (i32.const 32)))
      (local.set $from (i32.add (local.get $from) (local.get $size)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))

  ;; Whole float64s as int32s, with the infinities as their limits. It writes two at a time.
  (func (export "saturate") (param $to i32) (param $from i32) (param $count i32)
    (loop $pair
      (v128.store64_lane 0 (local.get $to) (i32x4.trunc_sat_f64x2_s_zero (v128.load (local.get $from))))
      (local.set $to (i32.add (local.get $to) (i32.const 8)))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (br_if $pair (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 2))) (i32.const 0)))))

  ;; In how many places two lists of booleans are both true.
  (func (export "countBoth") (param $a i32) (param $b i32) (param $count i32) (result i32)
    (local $total i32)
    (block $few (loop $sixteen
      (br_if $few (i32.lt_u (local.get $count) (i32.const 16)))
      (local.set $total (i32.add (local.get $total) (i32.popcnt (i8x16.bitmask
        (i16x8.shl (v128.and (v128.load (local.get $a)) (v128.load (local.get $b))) (i32.const 7))))))
      (local.set $a (i32.add (local.get $a) (i32.const 16)))
      (local.set $b (i32.add (local.get $b) (i32.const 16)))
      (local.set $count (i32.sub (local.get $count) (i32.const 16)))
      (br $sixteen)))
    (block $done (loop $one
      (br_if $done (i32.lt_s (local.tee $count (i32.sub (local.get $count) (i32.const 1))) (i32.const 0)))
      (local.set $total (i32.add (local.get $total) (i32.and
        (i32.load8_u (i32.add (local.get $a) (local.get $count)))
        (i32.load8_u (i32.add (local.get $b) (local.get $count))))))
      (br $one)))
    (local.get $total))

  ;; The kernels below fold `length` float64s, `step` apart, into each of `cells` results, whose lines start `apart` from
  ;; each other. Two cells share a state of three vectors; of an odd number, the last fills both lanes.
  ;; Unless `fresh`, they continue from the state.

  ;; The state is a sum, the sum of its rounding errors, and at least the magnitude of any value that this had to
  ;; be rounded to. Unless it `tests` them, all its values count as rounded. Returns whether any third vector is set.
  (func (export "sums") (param $state i32) (param $from i32) (param $apart i32) (param $step i32) (param $cells i32) (param $length i32) (param $fresh i32) (param $tests i32) (result i32)
    (local $at i32) (local $second i32) (local $left i32)
    (local $high v128) (local $low v128) (local $rounded v128) (local $any v128) (local $zero v128)
    (local $x v128) (local $next v128) (local $taken v128) (local $magnitude v128)
    (local.set $magnitude (i64x2.splat (i64.const 0x7fffffffffffffff)))
    (loop $pair
      (local.set $second (select (local.get $apart) (i32.const 0) (i32.gt_s (local.get $cells) (i32.const 1))))
      (local.set $at (local.get $from))
      (local.set $left (local.get $length))
      (block $done
        (if (local.get $fresh)
          (then
            (local.set $high (v128.load64_lane 1 (i32.add (local.get $at) (local.get $second)) (v128.load64_zero (local.get $at))))
            (local.set $low (local.tee $rounded (local.get $zero)))
            (local.set $at (i32.add (local.get $at) (local.get $step)))
            (br_if $done (i32.eqz (local.tee $left (i32.sub (local.get $left) (i32.const 1))))))
          (else
            (local.set $high (v128.load (local.get $state)))
            (local.set $low (v128.load offset=16 (local.get $state)))
            (local.set $rounded (v128.load offset=32 (local.get $state)))))
        (loop $each
          (local.set $x (v128.load64_lane 1 (i32.add (local.get $at) (local.get $second)) (v128.load64_zero (local.get $at))))
          (local.set $next (f64x2.add (local.get $high) (local.get $x)))
          (local.set $taken (f64x2.sub (local.get $next) (local.get $high)))
          (local.set $x (f64x2.add
            (f64x2.sub (local.get $high) (f64x2.sub (local.get $next) (local.get $taken)))
            (f64x2.sub (local.get $x) (local.get $taken))))
          (local.set $high (local.get $next))
          (local.set $taken (v128.and (local.tee $next (f64x2.add (local.get $low) (local.get $x))) (local.get $magnitude)))
          ;; A sum is exact just if taking either term from it leaves the other.
          (if (local.get $tests) (then
            (local.set $taken (v128.and (local.get $taken) (v128.or
              (f64x2.ne (f64x2.sub (local.get $next) (local.get $low)) (local.get $x))
              (f64x2.ne (f64x2.sub (local.get $next) (local.get $x)) (local.get $low)))))))
          (local.set $rounded (i32x4.max_u (local.get $rounded) (local.get $taken)))
          (local.set $low (local.get $next))
          (local.set $at (i32.add (local.get $at) (local.get $step)))
          (br_if $each (local.tee $left (i32.sub (local.get $left) (i32.const 1))))))
      (v128.store (local.get $state) (local.get $high))
      (v128.store offset=16 (local.get $state) (local.get $low))
      (v128.store offset=32 (local.get $state) (local.get $rounded))
      (local.set $any (v128.or (local.get $any) (local.get $rounded)))
      (local.set $state (i32.add (local.get $state) (i32.const 48)))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $apart) (i32.const 1))))
      (br_if $pair (i32.gt_s (local.tee $cells (i32.sub (local.get $cells) (i32.const 2))) (i32.const 0))))
    (v128.any_true (local.get $any)))

  ;; The sums of whole lines, straight to results that are `toApart` from each other, with no state in between.
  ;; Returns whether the errors of some sum could not be added exactly, which leaves the results in doubt.
  (func (export "wholeSums") (param $to i32) (param $toApart i32) (param $from i32) (param $apart i32) (param $step i32) (param $cells i32) (param $length i32) (param $mask i32) (param $maskApart i32) (param $maskStep i32) (result i32)
    (local $at i32) (local $left i32) (local $maskAt i32)
    (local $high v128) (local $low v128) (local $doubt v128) (local $zero v128) (local $x v128) (local $next v128) (local $taken v128)
    (loop $pair
      (if (i32.eq (local.get $cells) (i32.const 1)) (then
        (local.set $toApart (local.tee $apart (local.tee $maskApart (i32.const 0))))))
      (local.set $at (local.get $from))
      (local.set $high (v128.load64_lane 1 (i32.add (local.get $at) (local.get $apart)) (v128.load64_zero (local.get $at))))
      (local.set $low (local.get $zero))
      (if (local.tee $maskAt (local.get $mask)) (then
        (local.set $high (v128.andnot (local.get $high) (i64x2.eq (local.get $zero)
          (v128.load8_lane 8 (i32.add (local.get $maskAt) (local.get $maskApart)) (v128.load8_lane 0 (local.get $maskAt) (local.get $zero))))))
        (local.set $mask (i32.add (local.get $mask) (i32.shl (local.get $maskApart) (i32.const 1))))))
      (if (local.tee $left (i32.sub (local.get $length) (i32.const 1))) (then
        (loop $each
          (local.set $at (i32.add (local.get $at) (local.get $step)))
          (local.set $x (v128.load64_lane 1 (i32.add (local.get $at) (local.get $apart)) (v128.load64_zero (local.get $at))))
          (if (local.get $maskAt) (then
            (local.set $maskAt (i32.add (local.get $maskAt) (local.get $maskStep)))
            (local.set $x (v128.andnot (local.get $x) (i64x2.eq (local.get $zero)
              (v128.load8_lane 8 (i32.add (local.get $maskAt) (local.get $maskApart)) (v128.load8_lane 0 (local.get $maskAt) (local.get $zero))))))))
          (local.set $taken (f64x2.sub (local.tee $next (f64x2.add (local.get $high) (local.get $x))) (local.get $high)))
          (local.set $x (f64x2.add
            (f64x2.sub (local.get $high) (f64x2.sub (local.get $next) (local.get $taken)))
            (f64x2.sub (local.get $x) (local.get $taken))))
          (local.set $high (local.get $next))
          (local.set $next (f64x2.add (local.get $low) (local.get $x)))
          (local.set $doubt (v128.or (local.get $doubt) (v128.or
            (f64x2.ne (f64x2.sub (local.get $next) (local.get $low)) (local.get $x))
            (f64x2.ne (f64x2.sub (local.get $next) (local.get $x)) (local.get $low)))))
          (local.set $low (local.get $next))
          (br_if $each (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))))
      (v128.store64_lane 0 (local.get $to) (local.tee $x (f64x2.add (local.get $high) (local.get $low))))
      (v128.store64_lane 1 (i32.add (local.get $to) (local.get $toApart)) (local.get $x))
      (local.set $to (i32.add (local.get $to) (i32.shl (local.get $toApart) (i32.const 1))))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $apart) (i32.const 1))))
      (br_if $pair (i32.gt_s (local.tee $cells (i32.sub (local.get $cells) (i32.const 2))) (i32.const 0))))
    (v128.any_true (local.get $doubt)))

  ;; The state starts with the greatest of `sign` times the elements, as Math.max gives it, times `sign`.
  (func (export "extremes") (param $state i32) (param $from i32) (param $apart i32) (param $step i32) (param $cells i32) (param $length i32) (param $fresh i32) (param $sign f64)
    (local $at i32) (local $second i32) (local $left i32)
    (local $signs v128) (local $signBits v128) (local $least v128) (local $best v128) (local $nans v128) (local $negative v128) (local $x v128)
    (local.set $signs (f64x2.splat (f64.copysign (f64.const 0) (local.get $sign))))
    (local.set $signBits (f64x2.splat (f64.const -0)))
    (local.set $least (f64x2.splat (f64.const -inf)))
    (loop $pair
      (local.set $second (select (local.get $apart) (i32.const 0) (i32.gt_s (local.get $cells) (i32.const 1))))
      (local.set $at (local.get $from))
      (local.set $left (local.get $length))
      (local.set $best (local.get $least))
      (if (i32.eqz (local.get $fresh)) (then (local.set $best (v128.xor (v128.load (local.get $state)) (local.get $signs)))))
      (local.set $nans (f64x2.ne (local.tee $negative (local.get $best)) (local.get $best)))
      (loop $each
        (local.set $x (v128.xor (local.get $signs)
          (v128.load64_lane 1 (i32.add (local.get $at) (local.get $second)) (v128.load64_zero (local.get $at)))))
        (local.set $best (f64x2.pmax (local.get $best) (local.get $x)))
        (local.set $nans (v128.or (local.get $nans) (f64x2.ne (local.get $x) (local.get $x))))
        (local.set $negative (v128.and (local.get $negative) (local.get $x)))
        (local.set $at (i32.add (local.get $at) (local.get $step)))
        (br_if $each (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
      (v128.store (local.get $state) (v128.xor (local.get $signs)
        (v128.or (local.get $nans) (v128.bitselect (local.get $negative) (local.get $best) (local.get $signBits)))))
      (local.set $state (i32.add (local.get $state) (i32.const 48)))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $apart) (i32.const 1))))
      (br_if $pair (i32.gt_s (local.tee $cells (i32.sub (local.get $cells) (i32.const 2))) (i32.const 0)))))

  ;; The state is the first NaN, or else the first element that is greatest when multiplied by `sign`, and its index.
  ;; The index stays -1 while every element is the least possible.
  (func (export "locations") (param $state i32) (param $from i32) (param $apart i32) (param $step i32) (param $cells i32) (param $length i32) (param $fresh i32) (param $sign f64) (param $first f64) (param $indexStep f64)
    (local $at i32) (local $second i32) (local $left i32)
    (local $signs v128) (local $least v128) (local $none v128) (local $steps v128) (local $firsts v128)
    (local $best v128) (local $found v128) (local $index v128) (local $x v128) (local $better v128)
    (local.set $signs (f64x2.splat (f64.copysign (f64.const 0) (local.get $sign))))
    (local.set $least (f64x2.splat (f64.const -inf)))
    (local.set $none (f64x2.splat (f64.const -1)))
    (local.set $steps (f64x2.splat (local.get $indexStep)))
    (local.set $firsts (f64x2.splat (local.get $first)))
    (loop $pair
      (local.set $second (select (local.get $apart) (i32.const 0) (i32.gt_s (local.get $cells) (i32.const 1))))
      (local.set $at (local.get $from))
      (local.set $left (local.get $length))
      (local.set $index (local.get $firsts))
      (local.set $best (local.get $least))
      (local.set $found (local.get $none))
      (if (i32.eqz (local.get $fresh)) (then
        (local.set $best (v128.xor (v128.load (local.get $state)) (local.get $signs)))
        (local.set $found (v128.load offset=16 (local.get $state)))))
      (loop $each
        (local.set $x (v128.xor (local.get $signs)
          (v128.load64_lane 1 (i32.add (local.get $at) (local.get $second)) (v128.load64_zero (local.get $at)))))
        (local.set $better (v128.andnot (f64x2.eq (local.get $best) (local.get $best)) (f64x2.le (local.get $x) (local.get $best))))
        (local.set $best (v128.bitselect (local.get $x) (local.get $best) (local.get $better)))
        (local.set $found (v128.bitselect (local.get $index) (local.get $found) (local.get $better)))
        (local.set $index (f64x2.add (local.get $index) (local.get $steps)))
        (local.set $at (i32.add (local.get $at) (local.get $step)))
        (br_if $each (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
      (v128.store (local.get $state) (v128.xor (local.get $best) (local.get $signs)))
      (v128.store offset=16 (local.get $state) (local.get $found))
      (local.set $state (i32.add (local.get $state) (i32.const 48)))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $apart) (i32.const 1))))
      (br_if $pair (i32.gt_s (local.tee $cells (i32.sub (local.get $cells) (i32.const 2))) (i32.const 0)))))

  ;; Writes the first vector of each state, plus the second if `adds`, `apart` from each other.
  ;; Returns whether any result is `watched`.
  (func (export "results") (param $to i32) (param $apart i32) (param $state i32) (param $cells i32) (param $adds i32) (param $watched f64) (result i32)
    (local $x v128) (local $seen v128) (local $watch v128)
    (local.set $watch (f64x2.splat (local.get $watched)))
    (loop $pair
      (local.set $x (v128.load (local.get $state)))
      (if (local.get $adds) (then (local.set $x (f64x2.add (local.get $x) (v128.load offset=16 (local.get $state))))))
      (local.set $seen (v128.or (local.get $seen) (f64x2.eq (local.get $x) (local.get $watch))))
      (v128.store64_lane 0 (local.get $to) (local.get $x))
      (if (i32.gt_s (local.get $cells) (i32.const 1)) (then
        (v128.store64_lane 1 (i32.add (local.get $to) (local.get $apart)) (local.get $x))))
      (local.set $state (i32.add (local.get $state) (i32.const 48)))
      (local.set $to (i32.add (local.get $to) (i32.shl (local.get $apart) (i32.const 1))))
      (br_if $pair (i32.gt_s (local.tee $cells (i32.sub (local.get $cells) (i32.const 2))) (i32.const 0))))
    (v128.any_true (local.get $seen)))

  ;; The three kernels below work on lists of SUM's states, and give the bits of the functions in sum.ts.

  (func $sumError (param $a f64) (param $b f64) (param $sum f64) (result f64)
    (local $taken f64)
    (f64.add
      (f64.sub (local.get $a) (f64.sub (local.get $sum) (local.tee $taken (f64.sub (local.get $sum) (local.get $a)))))
      (f64.sub (local.get $b) (local.get $taken))))

  (func (export "mergeSums") (param $own i32) (param $other i32) (param $cells i32)
    (local $a f64) (local $b f64) (local $sum f64) (local $error f64) (local $low f64) (local $bound f64)
    (loop $each
      (local.set $sum (f64.add (local.tee $a (f64.load (local.get $own))) (local.tee $b (f64.load (local.get $other)))))
      (f64.store (local.get $own) (local.get $sum))
      (local.set $error (call $sumError (local.get $a) (local.get $b) (local.get $sum)))
      (local.set $low (f64.add (local.tee $a (f64.load offset=8 (local.get $own))) (local.tee $b (f64.load offset=8 (local.get $other)))))
      (local.set $bound (f64.add
        (f64.add (f64.load offset=16 (local.get $own)) (f64.load offset=16 (local.get $other)))
        (f64.abs (call $sumError (local.get $a) (local.get $b) (local.get $low)))))
      (f64.store offset=8 (local.get $own) (local.tee $sum (f64.add (local.get $low) (local.get $error))))
      (f64.store offset=16 (local.get $own)
        (f64.add (local.get $bound) (f64.abs (call $sumError (local.get $low) (local.get $error) (local.get $sum)))))
      (local.set $own (i32.add (local.get $own) (i32.const 24)))
      (local.set $other (i32.add (local.get $other) (i32.const 24)))
      (br_if $each (local.tee $cells (i32.sub (local.get $cells) (i32.const 1))))))

  ;; Starts each state with what `settle` gives. Returns whether any is left open.
  (func (export "settleSums") (param $state i32) (param $cells i32) (result i32)
    (local $high f64) (local $low f64) (local $bound f64) (local $sum f64) (local $rest f64) (local $margin f64) (local $open i32)
    (loop $each
      (local.set $sum (f64.add (local.tee $high (f64.load (local.get $state))) (local.tee $low (f64.load offset=8 (local.get $state)))))
      (local.set $bound (f64.load offset=16 (local.get $state)))
      (local.set $rest (call $sumError (local.get $high) (local.get $low) (local.get $sum)))
      (local.set $margin (f64.add (f64.mul (f64.const 2) (local.get $bound)) (f64.mul (f64.abs (local.get $rest)) (f64.const 0x1p-50))))
      (if (i32.eqz (i32.or
          (i32.and (f64.eq (local.get $bound) (f64.const 0)) (f64.lt (f64.abs (local.get $sum)) (f64.const inf)))
          (i32.and
            (f64.eq (local.get $sum) (f64.add (local.get $sum) (f64.add (local.get $rest) (local.get $margin))))
            (f64.eq (local.get $sum) (f64.add (local.get $sum) (f64.sub (local.get $rest) (local.get $margin)))))))
        (then (local.set $sum (f64.const nan)) (local.set $open (i32.const 1))))
      (f64.store (local.get $state) (local.get $sum))
      (local.set $state (i32.add (local.get $state) (i32.const 24)))
      (br_if $each (local.tee $cells (i32.sub (local.get $cells) (i32.const 1)))))
    (local.get $open))

  ;; From the states of `sums` for lines of this `length`.
  (func (export "listSums") (param $to i32) (param $state i32) (param $cells i32) (param $length f64)
    (local $k i32) (local $from i32)
    (loop $each
      (local.set $from (i32.add (local.get $state) (i32.add
        (i32.mul (i32.shr_u (local.get $k) (i32.const 1)) (i32.const 48))
        (i32.shl (i32.and (local.get $k) (i32.const 1)) (i32.const 3)))))
      (f64.store (local.get $to) (f64.load (local.get $from)))
      (f64.store offset=8 (local.get $to) (f64.load offset=16 (local.get $from)))
      (f64.store offset=16 (local.get $to) (f64.mul (f64.mul (f64.load offset=32 (local.get $from)) (local.get $length)) (f64.const 0x1p-53)))
      (local.set $to (i32.add (local.get $to) (i32.const 24)))
      (br_if $each (i32.ne (local.tee $k (i32.add (local.get $k) (i32.const 1))) (local.get $cells)))))

  ;; The state of SUM for the products of two strided lines of float64s, at address 0. The first `bulk`, a multiple
  ;; of four, go in lanes and leave a looser bound.
  (func (export "dot") (param $a i32) (param $aStep i32) (param $b i32) (param $bStep i32) (param $count i32) (param $bulk i32)
    (local $sumA v128) (local $sumB v128) (local $errorsA v128) (local $errorsB v128) (local $magnitudes v128)
    (local $x v128) (local $y v128) (local $next v128) (local $taken v128) (local $left i32) (local $lanes i32) (local $dense i32)
    (local $high f64) (local $low f64) (local $bound f64) (local $term f64) (local $sum f64) (local $part f64)
    (local.set $dense (i32.and (i32.eq (local.get $aStep) (i32.const 8)) (i32.eq (local.get $bStep) (i32.const 8))))
    (if (local.tee $left (local.get $bulk)) (then
      (loop $four
        (if (local.get $dense)
          (then
            (local.set $x (f64x2.mul (v128.load (local.get $a)) (v128.load (local.get $b))))
            (local.set $y (f64x2.mul (v128.load offset=16 (local.get $a)) (v128.load offset=16 (local.get $b))))
            (local.set $a (i32.add (local.get $a) (i32.const 32)))
            (local.set $b (i32.add (local.get $b) (i32.const 32))))
          (else
            (local.set $x (f64x2.mul
              (v128.load64_lane 1 (i32.add (local.get $a) (local.get $aStep)) (v128.load64_zero (local.get $a)))
              (v128.load64_lane 1 (i32.add (local.get $b) (local.get $bStep)) (v128.load64_zero (local.get $b)))))
            (local.set $a (i32.add (local.get $a) (i32.shl (local.get $aStep) (i32.const 1))))
            (local.set $b (i32.add (local.get $b) (i32.shl (local.get $bStep) (i32.const 1))))
            (local.set $y (f64x2.mul
              (v128.load64_lane 1 (i32.add (local.get $a) (local.get $aStep)) (v128.load64_zero (local.get $a)))
              (v128.load64_lane 1 (i32.add (local.get $b) (local.get $bStep)) (v128.load64_zero (local.get $b)))))
            (local.set $a (i32.add (local.get $a) (i32.shl (local.get $aStep) (i32.const 1))))
            (local.set $b (i32.add (local.get $b) (i32.shl (local.get $bStep) (i32.const 1))))))
        (local.set $taken (f64x2.sub (local.tee $next (f64x2.add (local.get $sumA) (local.get $x))) (local.get $sumA)))
        (local.set $x (f64x2.add
          (f64x2.sub (local.get $sumA) (f64x2.sub (local.get $next) (local.get $taken)))
          (f64x2.sub (local.get $x) (local.get $taken))))
        (local.set $sumA (local.get $next))
        (local.set $taken (f64x2.sub (local.tee $next (f64x2.add (local.get $sumB) (local.get $y))) (local.get $sumB)))
        (local.set $y (f64x2.add
          (f64x2.sub (local.get $sumB) (f64x2.sub (local.get $next) (local.get $taken)))
          (f64x2.sub (local.get $y) (local.get $taken))))
        (local.set $sumB (local.get $next))
        (local.set $errorsA (f64x2.add (local.get $errorsA) (local.get $x)))
        (local.set $errorsB (f64x2.add (local.get $errorsB) (local.get $y)))
        (local.set $magnitudes (f64x2.add (local.get $magnitudes) (f64x2.add (f64x2.abs (local.get $x)) (f64x2.abs (local.get $y)))))
        (br_if $four (local.tee $left (i32.sub (local.get $left) (i32.const 4)))))
      (v128.store (i32.const 0) (local.get $sumA))
      (v128.store (i32.const 16) (local.get $sumB))
      (v128.store (i32.const 32) (local.get $errorsA))
      (v128.store (i32.const 48) (local.get $errorsB))
      (local.set $lanes (i32.const 64))
      (local.set $bound (f64.mul
        (f64.add (f64x2.extract_lane 0 (local.get $magnitudes)) (f64x2.extract_lane 1 (local.get $magnitudes)))
        (f64.mul (f64.convert_i32_u (local.get $bulk)) (f64.const 0x1p-53))))))
    ;; What the lanes left, then the other products, one by one.
    (local.set $left (i32.sub (local.get $count) (local.get $bulk)))
    (block $done (loop $each
      (if (local.get $lanes)
        (then (local.set $term (f64.load (local.tee $lanes (i32.sub (local.get $lanes) (i32.const 8))))))
        (else
          (br_if $done (i32.eqz (local.get $left)))
          (local.set $left (i32.sub (local.get $left) (i32.const 1)))
          (local.set $term (f64.mul (f64.load (local.get $a)) (f64.load (local.get $b))))
          (local.set $a (i32.add (local.get $a) (local.get $aStep)))
          (local.set $b (i32.add (local.get $b) (local.get $bStep)))))
      (local.set $part (f64.sub (local.tee $sum (f64.add (local.get $high) (local.get $term))) (local.get $high)))
      (local.set $term (f64.add
        (f64.sub (local.get $high) (f64.sub (local.get $sum) (local.get $part)))
        (f64.sub (local.get $term) (local.get $part))))
      (local.set $high (local.get $sum))
      (local.set $part (f64.sub (local.tee $sum (f64.add (local.get $low) (local.get $term))) (local.get $low)))
      (local.set $bound (f64.add (local.get $bound) (f64.abs (f64.add
        (f64.sub (local.get $low) (f64.sub (local.get $sum) (local.get $part)))
        (f64.sub (local.get $term) (local.get $part))))))
      (local.set $low (local.get $sum))
      (br $each)))
    (f64.store (i32.const 0) (local.get $high))
    (f64.store (i32.const 8) (local.get $low))
    (f64.store (i32.const 16) (local.get $bound))))
