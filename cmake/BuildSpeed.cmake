# What keeps a build from the checkout short. None of it reaches a project that uses this one.

# A compiler cache takes longer to hash a precompiled header than the header saves.
if(CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld GASWORKS_HAVE_LLD)
# lld cannot read GCC's link-time optimisation.
if(GASWORKS_HAVE_LLD AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION AND NOT CMAKE_CXX_FLAGS MATCHES "-flto")
  add_link_options(-fuse-ld=lld)
endif()
