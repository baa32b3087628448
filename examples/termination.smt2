; Finds a polynomial interpretation that proves a rewrite system terminating.
;
;   add(0, y)    -> y             mul(0, y)    -> 0
;   add(s(x), y) -> s(add(x, y))  mul(s(x), y) -> add(y, mul(x, y))
;
; Each symbol gets a polynomial over the natural numbers, with unknown coefficients:
;
;   [0] = z                       [add](x, y) = a1 x + a2 y + a0
;   [s](x) = s1 x + s0            [mul](x, y) = m3 x y + m1 x + m2 y + m0
;
; The system terminates if each polynomial grows with each argument, and each rule's left side is
; greater than its right. For that it is enough that no coefficient of [left] - [right] is
; negative, and that the constant one is positive.
(set-logic QF_NIA)
(declare-const z Int)
(declare-const s0 Int)
(declare-const s1 Int)
(declare-const a0 Int)
(declare-const a1 Int)
(declare-const a2 Int)
(declare-const m0 Int)
(declare-const m1 Int)
(declare-const m2 Int)
(declare-const m3 Int)
(assert (and (>= z 0) (>= s0 0) (>= a0 0) (>= m0 0) (>= m3 0)))
(assert (and (>= s1 1) (>= a1 1) (>= a2 1) (>= m1 1) (>= m2 1)))

; add(0, y) -> y
(assert (> (+ (* a1 z) a0) 0))

; add(s(x), y) -> s(add(x, y)): the coefficients of y and 1; those of x are equal.
(assert (>= a2 (* s1 a2)))
(assert (> (+ (* a1 s0) a0) (+ (* s1 a0) s0)))

; mul(0, y) -> 0
(assert (> (+ (* m1 z) m0) z))

; mul(s(x), y) -> add(y, mul(x, y)): the coefficients of x y, x, y and 1.
(assert (>= (* m3 s1) (* a2 m3)))
(assert (>= (* m1 s1) (* a2 m1)))
(assert (>= (+ (* m3 s0) m2) (+ a1 (* a2 m2))))
(assert (> (+ (* m1 s0) m0) (+ (* a2 m0) a0)))

(set-info :status sat)
(check-sat)
(get-value (z s1 s0 a1 a2 a0 m3 m1 m2 m0))
