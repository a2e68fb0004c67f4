#include <array>
#include <csignal>
#include <filesystem>
#include <random>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>
#include <gasworks/runtime/files/encoding.hpp>
#include <gasworks/runtime/files/output_file.hpp>
#include <gasworks/runtime/files/text_input.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::detail {
namespace {

namespace fs = std::filesystem;
using test::read_file;
using test::TemporaryFolder;

std::ptrdiff_t entries(const TemporaryFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

void write_whole(const std::string& path, const std::string& text) {
  AtomicFile file(path, AtomicFile::Durability::synced);
  file.write(text);
  file.commit();
}

TEST_CASE("a file appears whole or not at all") {
  const TemporaryFolder folder;
  const std::string path = folder.write("out", "earlier");
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  {
    AtomicFile file(path);
    file.write(std::string(200'000, 'x'));
    CHECK(read_file(path) == "earlier");
  }
  AtomicFile::check_writable(folder.file("other"));
  CHECK(read_file(path) == "earlier");
  CHECK(entries(folder) == 1);

  fs::create_symlink("out", folder.file("link"));
  write_whole(folder.file("link"), "later");
  CHECK(read_file(path) == "later");
  CHECK(fs::is_symlink(folder.file("link")));
  CHECK(fs::status(path).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  CHECK_THROWS_WITH(AtomicFile::check_writable(folder.path()), mentions("it is a folder"));
  CHECK_THROWS_WITH(AtomicFile::check_writable(folder.file("absent/out")), mentions("folder does not exist"));
}

TEST_CASE("a killed writer leaves nothing") {
  const TemporaryFolder folder;
  const int unnamed = open(folder.path().c_str(), O_TMPFILE | O_WRONLY, 0600);
  if (unnamed < 0) SKIP_TEST("this file system has no unnamed files");
  close(unnamed);
  const pid_t child = fork();
  if (child == 0) {
    AtomicFile file(folder.file("out"));
    file.write(std::string(200'000, 'x'));
    raise(SIGKILL);
  }
  int status = 0;
  waitpid(child, &status, 0);
  CHECK(WTERMSIG(status) == SIGKILL);
  CHECK(entries(folder) == 0);
}

TEST_CASE("a full disk, a size limit and a closed pipe are errors") {
  if (fs::is_character_file("/dev/full"))
    CHECK_THROWS_WITH(write_whole("/dev/full", "text"), mentions("the disk is full"));

  const TemporaryFolder folder;
  const std::string path = folder.write("out", "earlier");
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit small{.rlim_cur = 100, .rlim_max = limit.rlim_max};
  AtomicFile file(path);
  std::string message;
  setrlimit(RLIMIT_FSIZE, &small);
  try {
    file.write(std::string(200'000, 'x'));
  } catch (const Error& error) {
    message = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &limit);
  CHECK_THAT(message, mentions("too large"));
  CHECK_THROWS_AS(file.commit(), Error);
  CHECK(read_file(path) == "earlier");

  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  close(ends[0]);
  CHECK_THROWS_WITH(write_whole("/dev/fd/" + std::to_string(ends[1]), "text"),
                    mentions("the pipe was closed"));
  close(ends[1]);
}

TEST_CASE("compressed output does not depend on the threads, and reads back") {
  const TemporaryFolder folder;
  std::string text;
  for (int line = 0; line < 700'000; ++line) text += std::to_string(line) + '\n';
  for (const unsigned count : {1U, 3U}) {
    const Threads threads(count);
    OutputFile file(folder.file(std::to_string(count) + ".zst"), threads);
    for (std::size_t at = 0; at < text.size(); at += 9999 * count)
      file.write(std::string_view(text).substr(at, 9999 * count));
    file.commit();
  }
  CHECK((read_file(folder.file("1.zst")) == read_file(folder.file("3.zst"))));
  CHECK((TextInput(folder.file("3.zst")).peek(text.size() + 1) == text));
}

TEST_CASE("lines end in LF, CRLF or CR, wherever the buffer does") {
  std::mt19937 random(1);
  std::vector<std::string> lines;
  std::string text;
  while (text.size() < 300'000) {
    lines.emplace_back(1 + random() % 3, 'x');
    text += lines.back() + std::array{"\n", "\r\n", "\r"}[random() % 3];
  }
  CHECK(count_line_ends(text) == lines.size());
  TextInput input = TextInput::of_text(text);
  std::vector<std::string> found;
  for (std::string_view line; input.next_line(line);) found.emplace_back(line);
  CHECK((found == lines));
}

TEST_CASE("UTF-8 is told from what resembles it") {
  std::string text;
  for (const char32_t code : {U'a', U'é', U'李', U'😀'}) append_utf8(text, code);
  CHECK(text == "aé李😀");
  CHECK(is_utf8(text));
  for (const char* bad : {"\xe9", "\xc0\x80", "\xe0\x80\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe6\x9d"})
    CHECK(!is_utf8(bad));
}

}  // namespace
}  // namespace gasworks::detail
