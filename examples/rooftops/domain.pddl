; Drones carry parcels between rooftops. A flight drains the battery, and only some roofs can charge it.
(define (domain rooftops)
  (:requirements :strips :typing :action-costs)
  (:types drone parcel roof level)
  (:predicates
    (over ?d - drone ?r - roof)
    (on ?p - parcel ?r - roof)
    (carries ?d - drone ?p - parcel)
    (unloaded ?d - drone)
    (battery ?d - drone ?l - level)
    (below ?low ?high - level)
    (in-range ?from ?to - roof)
    (has-charger ?r - roof))
  (:functions (total-cost))

  (:action fly
    :parameters (?d - drone ?from ?to - roof ?before ?after - level)
    :precondition (and (over ?d ?from) (in-range ?from ?to) (battery ?d ?before) (below ?after ?before))
    :effect (and (not (over ?d ?from)) (over ?d ?to)
                 (not (battery ?d ?before)) (battery ?d ?after)
                 (increase (total-cost) 3)))

  (:action charge
    :parameters (?d - drone ?r - roof ?before ?after - level)
    :precondition (and (over ?d ?r) (has-charger ?r) (battery ?d ?before) (below ?before ?after))
    :effect (and (not (battery ?d ?before)) (battery ?d ?after) (increase (total-cost) 2)))

  (:action lift
    :parameters (?d - drone ?p - parcel ?r - roof)
    :precondition (and (over ?d ?r) (on ?p ?r) (unloaded ?d))
    :effect (and (not (on ?p ?r)) (not (unloaded ?d)) (carries ?d ?p) (increase (total-cost) 1)))

  (:action lower
    :parameters (?d - drone ?p - parcel ?r - roof)
    :precondition (and (over ?d ?r) (carries ?d ?p))
    :effect (and (not (carries ?d ?p)) (unloaded ?d) (on ?p ?r) (increase (total-cost) 1))))
