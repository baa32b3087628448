; Factors 1000009.
(set-logic QF_NIA)
(declare-const p Int)
(declare-const q Int)
(assert (= (* p q) 1000009))
(assert (< 1 p q))
(set-info :status sat)
(check-sat)
(get-value (p q))
