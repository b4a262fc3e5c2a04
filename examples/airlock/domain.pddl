; A robot takes parcels from a clean room to the van, through an airlock.
(define (domain airlock)
  (:requirements :adl :action-costs :preferences :constraints)
  (:types room door parcel)
  (:predicates (joins ?d - door ?from ?to - room) (has-bench ?r - room) (has-van ?r - room)
               (open ?d - door) (robot-in ?r - room) (hand-free)
               (lies-in ?p - parcel ?r - room) (holds ?p - parcel) (inspected ?p - parcel) (shipped ?p - parcel))
  (:functions (total-cost))

  (:action open
    :parameters (?d - door ?here ?there - room)
    :precondition (and (robot-in ?here) (joins ?d ?here ?there) (not (open ?d)))
    :effect (and (open ?d) (increase (total-cost) 1)))

  (:action close
    :parameters (?d - door ?here ?there - room)
    :precondition (and (robot-in ?here) (joins ?d ?here ?there) (open ?d))
    :effect (and (not (open ?d)) (increase (total-cost) 1)))

  (:action go
    :parameters (?d - door ?from ?to - room)
    :precondition (and (robot-in ?from) (joins ?d ?from ?to) (open ?d))
    :effect (and (not (robot-in ?from)) (robot-in ?to) (increase (total-cost) 1)))

  (:action take
    :parameters (?p - parcel ?r - room)
    :precondition (and (robot-in ?r) (lies-in ?p ?r) (hand-free))
    :effect (and (not (lies-in ?p ?r)) (not (hand-free)) (holds ?p) (increase (total-cost) 1)))

  (:action inspect
    :parameters (?p - parcel ?r - room)
    :precondition (and (robot-in ?r) (has-bench ?r) (holds ?p))
    :effect (and (inspected ?p) (increase (total-cost) 2)))

  (:action ship
    :parameters (?p - parcel ?r - room)
    :precondition (and (robot-in ?r) (has-van ?r) (holds ?p))
    :effect (and (not (holds ?p)) (hand-free) (shipped ?p) (increase (total-cost) 1))))
