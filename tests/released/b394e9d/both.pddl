(define (problem both) (:domain shop) (:objects bread milk) (:init (has-coin))
  (:goal (and (has bread) (has milk))) (:metric minimize (total-cost)))
