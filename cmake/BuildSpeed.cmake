# What keeps a build from the checkout short. None of it reaches a project that uses this one.

# Without this setting, ccache passes over every file that uses a precompiled header.
if(CMAKE_CXX_COMPILER_LAUNCHER MATCHES "^[^;]*ccache$")
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CMAKE_CXX_COMPILER_LAUNCHER})
endif()

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld GASWORKS_HAVE_LLD)
# lld cannot read GCC's link-time optimisation.
if(GASWORKS_HAVE_LLD AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION AND NOT CMAKE_CXX_FLAGS MATCHES "-flto")
  add_link_options(-fuse-ld=lld)
endif()
