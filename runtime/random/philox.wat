;; philox.ts, four blocks at a time.
(module
  (import "hpts" "memory" (memory 1))

  ;; Writes both fractions of the blocks that hold the numbers `first`, `first + step`, …, for `count` of those.
  ;; `count` is rounded up to a multiple of four.
  (func (export "blocks")
    (param $to i32) (param $count i32) (param $first f64) (param $step f64) (param $seed f64) (param $stream i32) (param $distribution i32)
    (local $near v128) (local $far v128) (local $advance v128) (local $key0 v128) (local $key1 v128) (local $rounds i32)
    (local $c0 v128) (local $c1 v128) (local $c2 v128) (local $c3 v128) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local $m0 v128) (local $m1 v128) (local $keys i32)
    (local.set $advance (i64x2.splat (i64.trunc_f64_s (local.get $step))))
    (local.set $near (i64x2.add
      (i64x2.splat (i64.trunc_f64_s (local.get $first)))
      (i64x2.replace_lane 0 (local.get $advance) (i64.const 0))))
    (local.set $far (i64x2.add (local.get $near) (i64x2.shl (local.get $advance) (i32.const 1))))
    (local.set $advance (i64x2.shl (local.get $advance) (i32.const 2)))

    ;; The multipliers and the keys of the ten rounds wait at address 0, as V8 would build each constant anew.
    (v128.store (i32.const 320) (i32x4.splat (i32.const 0xd2511f53)))
    (v128.store (i32.const 336) (i32x4.splat (i32.const 0xcd9e8d57)))
    (v128.store (i32.const 352) (i32x4.splat (i32.const 0x41300000)))
    (v128.store (i32.const 368) (i32x4.splat (i32.const 0x3f300000)))
    (v128.store (i32.const 384) (f64x2.splat (f64.const 0x1.00000001p20)))
    (v128.store (i32.const 400) (i32x4.splat (i32.const 0xfffff800)))
    (local.set $key0 (i32x4.splat (i32.wrap_i64 (i64.trunc_f64_s (local.get $seed)))))
    (local.set $key1 (i32x4.splat (i32.wrap_i64 (i64.shr_u (i64.trunc_f64_s (local.get $seed)) (i64.const 32)))))
    (loop $key
      (v128.store (local.get $keys) (local.get $key0))
      (v128.store offset=16 (local.get $keys) (local.get $key1))
      (local.set $key0 (i32x4.add (local.get $key0) (i32x4.splat (i32.const 0x9e3779b9))))
      (local.set $key1 (i32x4.add (local.get $key1) (i32x4.splat (i32.const 0xbb67ae85))))
      (br_if $key (i32.ne (local.tee $keys (i32.add (local.get $keys) (i32.const 32))) (i32.const 320))))
    (local.set $m0 (v128.load (i32.const 320)))
    (local.set $m1 (v128.load (i32.const 336)))

    (loop $four
      (local.set $a (i64x2.shr_u (local.get $near) (i32.const 1)))
      (local.set $b (i64x2.shr_u (local.get $far) (i32.const 1)))
      (local.set $c0 (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $a) (local.get $b)))
      (local.set $c1 (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $a) (local.get $b)))
      (local.set $c2 (i32x4.splat (local.get $stream)))
      (local.set $c3 (i32x4.splat (local.get $distribution)))
      (local.set $keys (i32.const 0))
      (loop $round
        (local.set $a (i64x2.extmul_low_i32x4_u (local.get $c0) (local.get $m0)))
        (local.set $b (i64x2.extmul_high_i32x4_u (local.get $c0) (local.get $m0)))
        (local.set $c (i64x2.extmul_low_i32x4_u (local.get $c2) (local.get $m1)))
        (local.set $d (i64x2.extmul_high_i32x4_u (local.get $c2) (local.get $m1)))
        (local.set $c0 (v128.xor
          (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $c) (local.get $d))
          (v128.xor (local.get $c1) (v128.load (local.get $keys)))))
        (local.set $c2 (v128.xor
          (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $a) (local.get $b))
          (v128.xor (local.get $c3) (v128.load offset=16 (local.get $keys)))))
        (local.set $c1 (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $c) (local.get $d)))
        (local.set $c3 (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $a) (local.get $b)))
        (br_if $round (i32.ne (local.tee $keys (i32.add (local.get $keys) (i32.const 32))) (i32.const 320))))

      ;; Under the right exponents the words read as 2^20 + high / 2^32 and 2^-12 + low / 2^64; nothing is rounded.
      (local.set $c1 (v128.and (local.get $c1) (v128.load (i32.const 400))))
      (local.set $c3 (v128.and (local.get $c3) (v128.load (i32.const 400))))
      (local.set $a (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $c0) (local.get $c2)))
      (local.set $b (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $c1) (local.get $c3)))
      (local.set $rounds (i32.const 2))
      (loop $two
        (v128.store (local.get $to) (f64x2.add
          (f64x2.sub
            (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (v128.load (i32.const 352)))
            (v128.load (i32.const 384)))
          (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $b) (v128.load (i32.const 368)))))
        (v128.store offset=16 (local.get $to) (f64x2.add
          (f64x2.sub
            (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (v128.load (i32.const 352)))
            (v128.load (i32.const 384)))
          (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $b) (v128.load (i32.const 368)))))
        (local.set $a (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $c0) (local.get $c2)))
        (local.set $b (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $c1) (local.get $c3)))
        (local.set $to (i32.add (local.get $to) (i32.const 32)))
        (br_if $two (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
      (local.set $near (i64x2.add (local.get $near) (local.get $advance)))
      (local.set $far (i64x2.add (local.get $far) (local.get $advance)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0))))))
