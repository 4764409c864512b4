# The project must enable the language C, in which MPI is found.
include(CMakeFindDependencyMacro)
find_dependency(stcsp HINTS "${CMAKE_CURRENT_LIST_DIR}/../stcsp")
find_dependency(MPI 3.0 COMPONENTS C)
find_dependency(Threads)
find_dependency(TBB)

include("${CMAKE_CURRENT_LIST_DIR}/stcsp_mpiTargets.cmake")
