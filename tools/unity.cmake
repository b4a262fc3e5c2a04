# Several of the host's files have a static variable of this name, which would clash in one translation unit.
add_compile_options(
    "-DFTSAT_JOIN(a,b)=a##b"
    "-DFTSAT_UNIQUE(a,b)=FTSAT_JOIN(a,b)"
    "-D_type_plugin=FTSAT_UNIQUE(type_plugin_,__COUNTER__)")

# Its static function has the same name and namespace as one in root_task.cc.
set_source_files_properties(tasks/cost_adapted_task.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# So that a change to the adapter compiles the adapter alone.
set_source_files_properties(ftsat/downward_20_06.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
