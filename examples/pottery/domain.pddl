; Potters shape pots, and bake them while the kiln is hot. A van takes them away, as long as it waits.
(define (domain pottery)
  (:requirements :typing :durative-actions :numeric-fluents :timed-initial-literals)
  (:types potter pot)
  (:predicates (idle ?who - potter) (clay ?p - pot) (shaped ?p - pot) (baked ?p - pot) (shipped ?p - pot)
               (cold) (hot) (van-waits))
  (:functions (effort ?p - pot) (pace ?who - potter))

  (:durative-action shape
    :parameters (?who - potter ?p - pot)
    :duration (= ?duration (/ (effort ?p) (pace ?who)))
    :condition (and (at start (idle ?who)) (at start (clay ?p)))
    :effect (and (at start (not (idle ?who))) (at start (not (clay ?p)))
                 (at end (idle ?who)) (at end (shaped ?p))))

  (:durative-action fire-kiln
    :parameters ()
    :duration (= ?duration 30)
    :condition (at start (cold))
    :effect (and (at start (not (cold))) (at start (hot))
                 (at end (not (hot))) (at end (cold))))

  (:durative-action bake
    :parameters (?p - pot)
    :duration (= ?duration 20)
    :condition (and (at start (shaped ?p)) (over all (hot)))
    :effect (and (at start (not (shaped ?p))) (at end (baked ?p))))

  (:action ship
    :parameters (?p - pot)
    :precondition (and (baked ?p) (van-waits))
    :effect (shipped ?p)))
