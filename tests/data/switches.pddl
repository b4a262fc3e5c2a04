; A goal on `ready` needs an axiom, and a wire an effect that is conditioned on another variable.
(define (domain switches)
  (:requirements :adl :derived-predicates)
  (:predicates (on ?s) (wired ?from ?to) (fragile ?s) (dead ?s) (ready))
  (:derived (ready) (exists (?s) (and (on ?s) (fragile ?s))))
  (:action press
    :parameters (?s)
    :precondition (not (dead ?s))
    :effect (on ?s))
  (:action relay
    :parameters (?from ?to)
    :precondition (wired ?from ?to)
    :effect (when (on ?from) (on ?to))))
