(define (problem one) (:domain shop) (:objects bread milk) (:init (has-coin))
  (:goal (has bread)) (:metric minimize (total-cost)))
