#pragma once

#include <string>
#include <string_view>

/// Leaves the test case, reporting it as skipped.
#define SKIP_TEST(reason) return ::gasworks::test::report_skipped(reason)

/// Opens each test case that reads the public data. It may name the file or folder that it needs there.
#define NEEDS_SHARED_DATA(...) \
  if (::gasworks::test::lacks_shared_data(std::string_view{__VA_ARGS__})) return

namespace gasworks::test {

/// The path of a file under GASWORKS_DATA, which defaults to ../shared/data beside the source folder.
std::string shared_data(std::string_view relative_path);
/// If so, it reports the test case as skipped.
bool lacks_shared_data(std::string_view relative_path);

/// Prints a line that starts with "SKIPPED", which CTest repeats at its end.
void report_skipped(const std::string& reason);
/// CTest reports a whole executable as skipped if a case lacked its data, or if nothing else was checked.
bool counts_as_skipped(bool checked_something);

std::string read_file(const std::string& path);

/// A new, empty folder that is removed, with all that it holds, at the end of the scope.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::string& path() const { return path_; }
  /// The path of `name` in this folder. It creates nothing.
  std::string file(std::string_view name) const { return path_ + '/' + std::string(name); }
  /// Creates the file, and returns its path.
  std::string write(std::string_view name, std::string_view content) const;

 private:
  std::string path_;
};

}  // namespace gasworks::test
