; For which gains does a PI controller keep the plant 1/(s+1)^3 stable? Run `conifer eliminate`.
(declare-const kp Real)
(declare-const ki Real)
; The poles are the roots of s (s+1)^3 + kp s + ki. None, as s = x + i y, may have x >= 0.
(assert (forall ((x Real) (y Real))
  (let ((re2 (- (* x x) (* y y))) (im2 (* 2 x y)))
  (let ((re3 (- (* re2 x) (* im2 y))) (im3 (+ (* re2 y) (* im2 x)))
        (re4 (- (* re2 re2) (* im2 im2))) (im4 (* 2 re2 im2)))
    (=> (and (= 0 (+ re4 (* 3 re3) (* 3 re2) (* (+ 1 kp) x) ki))
             (= 0 (+ im4 (* 3 im3) (* 3 im2) (* (+ 1 kp) y))))
        (< x 0))))))
