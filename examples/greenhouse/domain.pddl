; Pipes join the beds of a greenhouse to a tank, and valves open and shut them.
; The pump waters every bed that water can reach, which a cactus must not be.
(define (domain greenhouse)
  (:requirements :adl :derived-predicates)
  (:types bed)
  (:predicates (pipe ?a ?b - bed) (open ?a ?b - bed) (has-tank ?b - bed) (has-cactus ?b - bed)
               (at ?b - bed) (watered ?b - bed) (has-pressure ?b - bed))

  (:derived (has-pressure ?b - bed)
    (or (has-tank ?b)
        (exists (?a - bed) (and (has-pressure ?a) (or (open ?a ?b) (open ?b ?a))))))

  (:action walk
    :parameters (?a ?b - bed)
    :precondition (and (at ?a) (or (pipe ?a ?b) (pipe ?b ?a)))
    :effect (and (not (at ?a)) (at ?b)))

  (:action turn-valve
    :parameters (?a ?b - bed)
    :precondition (and (at ?a) (pipe ?a ?b))
    :effect (and (when (open ?a ?b) (not (open ?a ?b)))
                 (when (not (open ?a ?b)) (open ?a ?b))))

  (:action pump
    :parameters (?here - bed)
    :precondition (and (at ?here) (has-tank ?here))
    :effect (forall (?b - bed) (when (has-pressure ?b) (watered ?b)))))
