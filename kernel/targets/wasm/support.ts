// Functions that kernels call. A module gets only those that it names.

export const SUPPORT_IMPORTS: Readonly<Record<string, string>> = {
  $remainder: '(import "hpts" "remainder" (func $remainder (param f64 f64) (result f64)))',
  $random: '(import "hpts" "random" (func $random (result f64)))',
};

export const SUPPORT_FUNCTIONS: Readonly<Record<string, string>> = {
  // JavaScript's %, without leaving WebAssembly when both sides are integers or nothing is to be taken away.
  $modulo: `(func $modulo (param $a f64) (param $b f64) (result f64) (local $i i64) (local $j i64)
    (if (f64.lt (f64.abs (local.get $a)) (f64.abs (local.get $b))) (then (return (local.get $a))))
    (local.set $i (i64.trunc_sat_f64_s (local.get $a)))
    (local.set $j (i64.trunc_sat_f64_s (local.get $b)))
    (if (i32.and
          (i32.and (f64.eq (f64.trunc (local.get $a)) (local.get $a)) (f64.eq (f64.trunc (local.get $b)) (local.get $b)))
          (i32.and (f64.lt (f64.abs (local.get $a)) (f64.const 0x1p62)) (i64.ne (local.get $j) (i64.const 0))))
      (then (return (f64.copysign (f64.convert_i64_s (i64.rem_s (local.get $i) (local.get $j))) (local.get $a)))))
    (call $remainder (local.get $a) (local.get $b)))`,

  // Which of a run's points 0, gap, 2 gap, … the triplet from, to, step selects: how many, the first, and how far apart.
  $clip: `(func $clip (param $count i64) (param $gap i64) (param $from i64) (param $to i64) (param $step i64) (result i64 i64 i64)
    (local $end i64) (local $common i64) (local $other i64)
    (local.set $end (i64.mul (i64.sub (local.get $count) (i64.const 1)) (local.get $gap)))
    (if (i64.lt_s (local.get $to) (local.get $end)) (then (local.set $end (local.get $to))))
    (if (i64.lt_s (local.get $from) (i64.const 0))
      (then (local.set $from (i64.rem_u (i64.add (i64.rem_s (local.get $from) (local.get $step)) (local.get $step)) (local.get $step)))))
    (local.set $common (local.get $gap))
    (if (i64.ne (local.get $gap) (i64.const 1)) (then
      (local.set $other (local.get $step))
      (loop $euclid
        (local.get $other)
        (local.set $other (i64.rem_u (local.get $common) (local.get $other)))
        (local.set $common)
        (br_if $euclid (i64.ne (local.get $other) (i64.const 0))))
      (if (i64.ne (i64.rem_u (local.get $from) (local.get $common)) (i64.const 0)) (then (return (i64.const 0) (i64.const 0) (i64.const 1))))
      (loop $search
        (if (i32.and (i64.ne (i64.rem_u (local.get $from) (local.get $gap)) (i64.const 0)) (i64.le_s (local.get $from) (local.get $end)))
          (then (local.set $from (i64.add (local.get $from) (local.get $step))) (br $search))))))
    (if (i64.gt_s (local.get $from) (local.get $end)) (then (return (i64.const 0) (i64.const 0) (i64.const 1))))
    (if (i64.eq (local.get $gap) (i64.const 1))
      (then (return (i64.add (i64.div_u (i64.sub (local.get $end) (local.get $from)) (local.get $step)) (i64.const 1)) (local.get $from) (local.get $step))))
    (local.set $step (i64.div_u (local.get $step) (local.get $common)))
    (i64.add (i64.div_u (i64.div_u (i64.sub (local.get $end) (local.get $from)) (local.get $gap)) (local.get $step)) (i64.const 1))
    (i64.div_u (local.get $from) (local.get $gap))
    (local.get $step))`,
};
