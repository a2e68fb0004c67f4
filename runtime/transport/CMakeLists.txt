find_path(CPPZMQ_INCLUDE_DIR zmq.hpp REQUIRED)
find_library(ZMQ_LIBRARY zmq REQUIRED)
target_include_directories(gasworks_runtime SYSTEM PRIVATE "${CPPZMQ_INCLUDE_DIR}")
target_link_libraries(gasworks_runtime PRIVATE "${ZMQ_LIBRARY}" ${CMAKE_DL_LIBS})
target_sources(gasworks_runtime PRIVATE address.cpp collectives.cpp context.cpp frame.cpp in_process.cpp key.cpp
               mesh.cpp mpi_link.cpp rendezvous.cpp shared_memory.cpp zmq_link.cpp)

# Only MPI's header is used here. Its library is loaded, by its versioned name, when a job needs it.
option(GASWORKS_MPI "Build the MPI transport if MPI is installed" ON)
set(GASWORKS_HAS_MPI OFF CACHE INTERNAL "")
if(GASWORKS_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
set(mpi_library ${MPI_CXX_LIBRARIES})
list(FILTER mpi_library INCLUDE REGEX "/libmpi(ch)?\\.so[.0-9]*$")
if(GASWORKS_MPI AND MPI_CXX_FOUND AND NOT mpi_library)
  # FindMPI lists no library if the compiler is a wrapper, such as mpicxx, that links it unasked.
  find_library(GASWORKS_WRAPPED_MPI NAMES mpi mpich NAMES_PER_DIR PATHS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES}
               NO_DEFAULT_PATH)
  set(mpi_library "${GASWORKS_WRAPPED_MPI}")
  if(NOT mpi_library)
    message(WARNING "MPI was found, but not its shared library, so this build has no MPI transport")
  endif()
endif()
if(GASWORKS_MPI AND MPI_CXX_FOUND AND mpi_library)
  list(GET mpi_library 0 mpi_library)
  file(REAL_PATH "${mpi_library}" mpi_library)
  string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" mpi_library "${mpi_library}")
  target_include_directories(gasworks_runtime SYSTEM PRIVATE ${MPI_CXX_INCLUDE_DIRS})
  set_source_files_properties(mpi_link.cpp TARGET_DIRECTORY gasworks_runtime PROPERTIES COMPILE_DEFINITIONS
                              "GASWORKS_MPI_LIBRARY=\"${mpi_library}\";OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX")
  set(GASWORKS_HAS_MPI ON CACHE INTERNAL "")
endif()
