
# Adds fts_sat to the host's target. Written by ftsat's cpp-glue/attach, whose --remove takes it out again.

target_sources(downward PRIVATE ${CMAKE_CURRENT_LIST_DIR}/${FTSAT_ADAPTER})

# By property, because the hosts differ in which form of target_link_libraries they use.
set_property(TARGET downward APPEND PROPERTY LINK_LIBRARIES
    ${CMAKE_CURRENT_LIST_DIR}/libftsat.a ${FTSAT_SYSTEM_LIBRARIES})

# A build that leaves merge-and-shrink out still needs its factory.
if(TARGET mas_heuristic)
    set_property(TARGET downward APPEND PROPERTY LINK_LIBRARIES mas_heuristic)
elseif(FTSAT_ADAPTER MATCHES "20_06" AND NOT PLUGIN_MAS_HEURISTIC_ENABLED)
    foreach(NAME distances factored_transition_system fts_factory label_equivalence_relation labels
            merge_and_shrink_representation transition_system types utils)
        target_sources(downward PRIVATE merge_and_shrink/${NAME}.cc)
    endforeach()
endif()
