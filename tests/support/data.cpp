#include "support/data.hpp"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <system_error>

#include "support/catch.hpp"

namespace gasworks::test {
namespace {

bool skipped_any = false;
bool lacked_data = false;

}  // namespace

std::string shared_data(std::string_view relative_path) {
  const char* chosen = std::getenv("GASWORKS_DATA");
  const std::string folder =
      chosen != nullptr && *chosen != '\0' ? chosen : GASWORKS_SOURCE_DIR "/../shared/data";
  return folder + '/' + std::string(relative_path);
}

bool lacks_shared_data(std::string_view relative_path) {
  const std::string path = shared_data(relative_path);
  if (std::filesystem::exists(path)) return false;
  lacked_data = true;
  report_skipped("there is no " + path + "; see docs/test-data.md");
  return true;
}

void report_skipped(const std::string& reason) {
  skipped_any = true;
  std::cout << "SKIPPED " << Catch::getResultCapture().getCurrentTestName() << ": " << reason << '\n';
}

bool counts_as_skipped(bool checked_something) { return lacked_data || (skipped_any && !checked_something); }

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

TemporaryFolder::TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "gasworks-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::system_error(errno, std::generic_category(), path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(std::string_view name, std::string_view content) const {
  std::string path = file(name);
  std::ofstream output(path, std::ios::binary);
  if (!(output << content << std::flush)) throw std::runtime_error("cannot write " + path);
  return path;
}

}  // namespace gasworks::test
