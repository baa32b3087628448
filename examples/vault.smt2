; Asks whether one can gain by buying shares of a fund and selling them at once.
(declare-const coins Int)
(declare-const shares Int)
(declare-const deposit Int)
(assert (and (> coins 0) (> shares 0) (> deposit 0)))
(define-fun round-down () Int (div (* deposit shares) coins))
(define-fun round-up () Int (div (+ (* deposit shares) coins (- 1)) coins))
(define-fun gain ((bought Int)) Int
  (- (div (* bought (+ coins deposit)) (+ shares bought)) deposit))

(push)
(assert (and (= coins 1000) (= shares 10) (>= (gain round-up) 90)))
(set-info :status sat)
(check-sat)
(get-value (deposit round-up (gain round-up)))
(pop)

(assert (> (gain round-down) 0))
(set-info :status unsat)
(check-sat)
