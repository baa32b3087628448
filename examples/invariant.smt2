; Finds a loop invariant c1 i + c2 j + d <= 0 by Farkas' lemma.
;
;   i = 2; j = 0; while (*) { if (*) i += 4; else { i += 2; j += 1; } }
;
; This is Example 6 of Borralleras et al., "SAT Modulo Linear Arithmetic for Solving Polynomial
; Constraints". Each solution is an invariant; two queries ask for j >= 0 and for i - 2j >= 2.
(set-logic QF_NIA)
(declare-const c1 Int)
(declare-const c2 Int)
(declare-const d Int)
(declare-const mu1 Int)
(declare-const mu2 Int)

; After adding di and dj, the invariant follows from mu times itself.
(define-fun preserved ((mu Int) (di Int) (dj Int)) Bool
  (and (>= mu 0) (= c1 (* mu c1)) (= c2 (* mu c2))
       (<= (+ d (* c1 di) (* c2 dj)) (* mu d))))

(assert (<= (+ (* 2 c1) d) 0))
(assert (preserved mu1 4 0))
(assert (preserved mu2 2 1))

(push 1)
(assert (and (= c1 0) (= (abs c2) 1) (>= d 0)))
(set-info :status sat)
(check-sat)
(get-value (c1 c2 d))
(pop 1)

(assert (and (= (abs c1) 1) (>= c2 2) (>= d 2)))
(set-info :status sat)
(check-sat)
(get-value (c1 c2 d))
