#pragma once

// Apart from bundled.hpp, so that main.cpp parses none of the framework and adds no time to a build.
namespace gasworks::cli {

/// The whole `gasworks` command. Returns its exit status.
int run_bundled(int argc, const char* const* argv);

}  // namespace gasworks::cli
