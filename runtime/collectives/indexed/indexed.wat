;; The inner loops of gather, scatter and sort. Addresses and steps are in bytes. Targets are int32s, and a negative
;; one stands for an element that the mask leaves out. No count is 0.
(module
  (import "hpts" "memory" (memory 1))

  ;; The greatest of some uint32s.
  (func (export "highest") (param $at i32) (param $count i32) (result i32)
    (local $a v128) (local $b v128)
    (block $few (loop $eight
      (br_if $few (i32.lt_u (local.get $count) (i32.const 8)))
      (local.set $a (i32x4.max_u (local.get $a) (v128.load (local.get $at))))
      (local.set $b (i32x4.max_u (local.get $b) (v128.load offset=16 (local.get $at))))
      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (local.set $count (i32.sub (local.get $count) (i32.const 8)))
      (br $eight)))
    (block $done (loop $one
      (br_if $done (i32.eqz (local.get $count)))
      (local.set $a (i32x4.max_u (local.get $a) (v128.load32_zero (local.get $at))))
      (local.set $at (i32.add (local.get $at) (i32.const 4)))
      (local.set $count (i32.sub (local.get $count) (i32.const 1)))
      (br $one)))
    (local.set $a (i32x4.max_u (local.get $a) (local.get $b)))
    (local.set $a (i32x4.max_u (local.get $a) (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $a) (local.get $a))))
    (i32x4.extract_lane 0 (i32x4.max_u (local.get $a) (i64x2.shr_u (local.get $a) (i32.const 32)))))

  ;; Float64s as int32s, or -1 where that would change one.
  (func (export "narrow") (param $to i32) (param $from i32) (param $count i32)
    (local $value f64) (local $shifted f64) (local $bits i64)
    (loop $next
      ;; Adding 2^52 rounds to an integer, and leaves it in the low bits.
      (local.set $shifted (f64.add (local.tee $value (f64.load (local.get $from))) (f64.const 0x1p52)))
      (local.set $bits (i64.reinterpret_f64 (local.get $shifted)))
      (i32.store (local.get $to) (select (i32.wrap_i64 (local.get $bits)) (i32.const -1)
        (i32.and
          (f64.eq (f64.sub (local.get $shifted) (f64.const 0x1p52)) (local.get $value))
          (i64.eq (i64.shr_u (local.get $bits) (i64.const 32)) (i64.const 0x43300000)))))
      (local.set $to (i32.add (local.get $to) (i32.const 4)))
      (local.set $from (i32.add (local.get $from) (i32.const 8)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1))))))

  ;; Sets each target to `origin`, or to -1 where the mask is false. It writes whole vectors.
  (func (export "seed") (param $to i32) (param $mask i32) (param $count i32) (param $origin i32)
    (local $origins v128) (local $ones v128)
    (local.set $origins (i32x4.splat (local.get $origin)))
    (local.set $ones (i32x4.splat (i32.const 1)))
    (loop $four
      (v128.store (local.get $to) (v128.or (local.get $origins)
        (i32x4.sub (i32x4.extend_low_i16x8_u (i16x8.extend_low_i8x16_u (v128.load32_zero (local.get $mask)))) (local.get $ones))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (local.set $mask (i32.add (local.get $mask) (i32.const 4)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))

  ;; Adds `stride` times each subscript to its target, in whole vectors. Returns whether one was out of range.
  (func (export "flatten") (param $to i32) (param $from i32) (param $count i32) (param $extent i32) (param $stride i32) (result i32)
    (local $extents v128) (local $strides v128) (local $target v128) (local $skipped v128) (local $index v128) (local $wrong v128)
    (local.set $extents (i32x4.splat (local.get $extent)))
    (local.set $strides (i32x4.splat (local.get $stride)))
    (loop $four
      (local.set $skipped (i32x4.shr_s (local.tee $target (v128.load (local.get $to))) (i32.const 31)))
      (local.set $index (v128.load (local.get $from)))
      (local.set $wrong (v128.or (local.get $wrong)
        (v128.andnot (i32x4.ge_u (local.get $index) (local.get $extents)) (local.get $skipped))))
      (v128.store (local.get $to) (v128.or (local.get $skipped)
        (i32x4.add (local.get $target) (i32x4.mul (local.get $index) (local.get $strides)))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0))))
    (v128.any_true (local.get $wrong)))

  ;; list[k] = table[targets[k]], for elements of `size` bytes.
  (func (export "pick")
    (param $size i32) (param $list i32) (param $step i32) (param $table i32) (param $scale i32) (param $targets i32) (param $count i32)
    (local $end i32) (local $target i32) (local $at i32)
    (local.set $end (i32.add (local.get $targets) (i32.shl (local.get $count) (i32.const 2))))
    (if (i32.eq (local.get $size) (i32.const 8)) (then
      (loop $next
        (if (i32.ge_s (local.tee $target (i32.load (local.get $targets))) (i32.const 0)) (then
          (i64.store (local.get $list) (i64.load (i32.add (local.get $table) (i32.mul (local.get $target) (local.get $scale)))))))
        (local.set $list (i32.add (local.get $list) (local.get $step)))
        (br_if $next (i32.ne (local.tee $targets (i32.add (local.get $targets) (i32.const 4))) (local.get $end))))
      (return)))
    (if (i32.eq (local.get $size) (i32.const 4)) (then
      (loop $next
        (if (i32.ge_s (local.tee $target (i32.load (local.get $targets))) (i32.const 0)) (then
          (i32.store (local.get $list) (i32.load (i32.add (local.get $table) (i32.mul (local.get $target) (local.get $scale)))))))
        (local.set $list (i32.add (local.get $list) (local.get $step)))
        (br_if $next (i32.ne (local.tee $targets (i32.add (local.get $targets) (i32.const 4))) (local.get $end))))
      (return)))
    (loop $next
      (if (i32.ge_s (local.tee $target (i32.load (local.get $targets))) (i32.const 0)) (then
        (local.set $at (i32.add (local.get $table) (i32.mul (local.get $target) (local.get $scale))))
        (if (i32.eq (local.get $size) (i32.const 1))
          (then (i32.store8 (local.get $list) (i32.load8_u (local.get $at))))
          (else (if (i32.eq (local.get $size) (i32.const 2))
            (then (i32.store16 (local.get $list) (i32.load16_u (local.get $at))))
            (else (memory.copy (local.get $list) (local.get $at) (local.get $size))))))))
      (local.set $list (i32.add (local.get $list) (local.get $step)))
      (br_if $next (i32.ne (local.tee $targets (i32.add (local.get $targets) (i32.const 4))) (local.get $end)))))

  ;; Folds list[k] into table[targets[k]], in order. `kind` is a place in FOLDS, in lists.ts; the first three have loops of their own.
  (func (export "fold")
    (param $kind i32) (param $list i32) (param $step i32) (param $table i32) (param $scale i32) (param $targets i32) (param $count i32)
    (local $end i32) (local $target i32) (local $at i32) (local $held i32) (local $value i32)
    (local.set $end (i32.add (local.get $targets) (i32.shl (local.get $count) (i32.const 2))))
    (if (i32.eqz (local.get $kind)) (then
      (loop $next
        (if (i32.ge_s (local.tee $target (i32.load (local.get $targets))) (i32.const 0)) (then
          (local.set $at (i32.add (local.get $table) (i32.mul (local.get $target) (local.get $scale))))
          (f64.store (local.get $at) (f64.add (f64.load (local.get $at)) (f64.load (local.get $list))))))
        (local.set $list (i32.add (local.get $list) (local.get $step)))
        (br_if $next (i32.ne (local.tee $targets (i32.add (local.get $targets) (i32.const 4))) (local.get $end))))
      (return)))
    (if (i32.eq (local.get $kind) (i32.const 1)) (then
      (loop $next
        (if (i32.ge_s (local.tee $target (i32.load (local.get $targets))) (i32.const 0)) (then
          (local.set $at (i32.add (local.get $table) (i32.mul (local.get $target) (local.get $scale))))
          (i32.store (local.get $at) (i32.add (i32.load (local.get $at)) (i32.load (local.get $list))))))
        (local.set $list (i32.add (local.get $list) (local.get $step)))
        (br_if $next (i32.ne (local.tee $targets (i32.add (local.get $targets) (i32.const 4))) (local.get $end))))
      (return)))
    (if (i32.eq (local.get $kind) (i32.const 2)) (then
      (loop $next
        (if (i32.ge_s (local.tee $target (i32.load (local.get $targets))) (i32.const 0)) (then
          (i64.store (i32.add (local.get $table) (i32.mul (local.get $target) (local.get $scale))) (i64.load (local.get $list)))))
        (local.set $list (i32.add (local.get $list) (local.get $step)))
        (br_if $next (i32.ne (local.tee $targets (i32.add (local.get $targets) (i32.const 4))) (local.get $end))))
      (return)))
    (local.set $kind (i32.sub (local.get $kind) (i32.const 3)))
    (loop $next
      (block $done
        (br_if $done (i32.lt_s (local.tee $target (i32.load (local.get $targets))) (i32.const 0)))
        (local.set $at (i32.add (local.get $table) (i32.mul (local.get $target) (local.get $scale))))
        (block $store4 (block $store2 (block $store1 (block $sum8 (block $sum2 (block $sum1
        (block $product64 (block $min64 (block $max64 (block $sum32 (block $product32 (block $min32 (block $max32
        (block $minInt (block $maxInt
          (br_table $store4 $store2 $store1 $sum8 $sum2 $sum1 $product64 $min64 $max64 $sum32 $product32 $min32 $max32 $minInt $maxInt
            (local.get $kind)))
          (i32.store (local.get $at) (select (local.tee $held (i32.load (local.get $at))) (local.tee $value (i32.load (local.get $list)))
            (i32.gt_s (local.get $held) (local.get $value))))
          (br $done))
          (i32.store (local.get $at) (select (local.tee $held (i32.load (local.get $at))) (local.tee $value (i32.load (local.get $list)))
            (i32.lt_s (local.get $held) (local.get $value))))
          (br $done))
          (f32.store (local.get $at) (f32.max (f32.load (local.get $at)) (f32.load (local.get $list)))) (br $done))
          (f32.store (local.get $at) (f32.min (f32.load (local.get $at)) (f32.load (local.get $list)))) (br $done))
          (f32.store (local.get $at) (f32.mul (f32.load (local.get $at)) (f32.load (local.get $list)))) (br $done))
          (f32.store (local.get $at) (f32.add (f32.load (local.get $at)) (f32.load (local.get $list)))) (br $done))
          (f64.store (local.get $at) (f64.max (f64.load (local.get $at)) (f64.load (local.get $list)))) (br $done))
          (f64.store (local.get $at) (f64.min (f64.load (local.get $at)) (f64.load (local.get $list)))) (br $done))
          (f64.store (local.get $at) (f64.mul (f64.load (local.get $at)) (f64.load (local.get $list)))) (br $done))
          (i32.store8 (local.get $at) (i32.add (i32.load8_u (local.get $at)) (i32.load8_u (local.get $list)))) (br $done))
          (i32.store16 (local.get $at) (i32.add (i32.load16_u (local.get $at)) (i32.load16_u (local.get $list)))) (br $done))
          (i64.store (local.get $at) (i64.add (i64.load (local.get $at)) (i64.load (local.get $list)))) (br $done))
          (i32.store8 (local.get $at) (i32.load8_u (local.get $list))) (br $done))
          (i32.store16 (local.get $at) (i32.load16_u (local.get $list))) (br $done))
        (i32.store (local.get $at) (i32.load (local.get $list))))
      (local.set $list (i32.add (local.get $list) (local.get $step)))
      (br_if $next (i32.ne (local.tee $targets (i32.add (local.get $targets) (i32.const 4))) (local.get $end)))))

  ;; Counts each target in next[owner], where the owner is `target * factor >> shift`. Unless `places` is 0, the count
  ;; before is the target's place: it goes to places[k], and the target to sorted[place].
  (func (export "deal")
    (param $next i32) (param $targets i32) (param $count i32) (param $factor f64) (param $shift i32) (param $places i32) (param $sorted i32)
    (local $target i32) (local $place i32) (local $at i32) (local $times i64) (local $down i64)
    (local.set $times (i64.trunc_f64_s (local.get $factor)))
    (local.set $down (i64.extend_i32_u (local.get $shift)))
    (loop $each
      (if (i32.ge_s (local.tee $place (local.tee $target (i32.load (local.get $targets)))) (i32.const 0)) (then
        (local.set $at (i32.add (local.get $next) (i32.shl
          (i32.wrap_i64 (i64.shr_u (i64.mul (i64.extend_i32_u (local.get $target)) (local.get $times)) (local.get $down)))
          (i32.const 2))))
        (i32.store (local.get $at) (i32.add (local.tee $place (i32.load (local.get $at))) (i32.const 1)))
        (if (local.get $places) (then
          (i32.store (i32.add (local.get $sorted) (i32.shl (local.get $place) (i32.const 2))) (local.get $target))))))
      (if (local.get $places) (then
        (i32.store (local.get $places) (local.get $place))
        (local.set $places (i32.add (local.get $places) (i32.const 4)))))
      (local.set $targets (i32.add (local.get $targets) (i32.const 4)))
      (br_if $each (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))))
