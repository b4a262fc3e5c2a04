; A bakery buys flour, bakes, and sells what it has baked.
(define (domain bakery)
  (:requirements :typing :numeric-fluents)
  (:types good)
  (:functions (cash) (flour) (hours) (stock ?g - good) (needs ?g - good) (price ?g - good))

  (:action buy-flour
    :parameters ()
    :precondition (>= (cash) 4.50)
    :effect (and (decrease (cash) 4.50) (increase (flour) 2) (increase (hours) 0.5)))

  (:action bake
    :parameters (?g - good)
    :precondition (>= (flour) (needs ?g))
    :effect (and (decrease (flour) (needs ?g)) (increase (stock ?g) 1) (increase (hours) 1)))

  (:action sell
    :parameters (?g - good)
    :precondition (>= (stock ?g) 1)
    :effect (and (decrease (stock ?g) 1) (increase (cash) (price ?g)) (increase (hours) 0.25))))
