(define (problem two-parcels)
  (:domain rooftops)
  (:objects wasp moth - drone
            books seeds - parcel
            depot mill school clinic - roof
            empty half full - level)
  (:init
    (= (total-cost) 0)
    (below empty half) (below half full)
    (in-range depot mill) (in-range mill depot)
    (in-range mill school) (in-range school mill)
    (in-range school clinic) (in-range clinic school)
    (has-charger depot) (has-charger school)
    (above wasp depot) (battery wasp half) (unloaded wasp)
    (above moth clinic) (battery moth half) (unloaded moth)
    (on books depot) (on seeds clinic))
  (:goal (and (on books school) (on seeds mill)))
  (:metric minimize (total-cost)))
