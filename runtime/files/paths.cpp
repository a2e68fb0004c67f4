#include <sys/stat.h>
#include <unistd.h>

#include <gasworks/runtime/files/paths.hpp>

namespace gasworks::detail {

int inherited_descriptor(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  for (const std::string_view prefix : {"/dev/fd/", "/proc/self/fd/"}) {
    const std::string number = path.starts_with(prefix) ? path.substr(prefix.size()) : "";
    if (!number.empty() && number.size() < 9 && number.find_first_not_of("0123456789") == std::string::npos) {
      return std::stoi(number);
    }
  }
  return -1;
}

std::filesystem::path real_name(const std::string& path) {
  constexpr int most_links = 40;  // as in the kernel
  std::error_code ignored;
  std::filesystem::path name = std::filesystem::absolute(path, ignored);
  // weakly_canonical stops at a link to a file that does not exist yet.
  for (int depth = 0; depth < most_links && is_symlink(name, ignored); ++depth)
    name = name.parent_path() / read_symlink(name, ignored);
  const std::filesystem::path canonical = weakly_canonical(name, ignored);
  return canonical.empty() ? name : canonical;
}

bool same_file(const std::string& first, const std::string& second) {
  struct stat one{};
  struct stat other{};
  const bool first_exists = stat(first.c_str(), &one) == 0;
  if (first_exists != (stat(second.c_str(), &other) == 0)) return false;
  if (!first_exists) return real_name(first) == real_name(second);
  return S_ISREG(one.st_mode) && one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

}  // namespace gasworks::detail
