#include <gasworks/algorithms/cli/run_bundled.hpp>

int main(int argc, char** argv) { return gasworks::cli::run_bundled(argc, argv); }
