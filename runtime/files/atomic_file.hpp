#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace gasworks::detail {

/// An output that appears whole or not at all: until `commit`, an earlier file of that name is untouched.
/// `-` is standard output. Devices and pipes are written in place. Every failure is an Error.
class AtomicFile {
 public:
  /// Whether `commit` waits until the file and its name would survive a power cut.
  enum class Durability { lazy, synced };

  explicit AtomicFile(std::string path, Durability durability = Durability::lazy);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  /// Discards what was not committed.
  ~AtomicFile();

  void write(std::string_view text);
  void write(std::span<const std::byte> bytes) {
    write(std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
  }
  void commit();

  /// Throws now, before a long run, what opening `path` would throw later. It leaves nothing behind.
  static void check_writable(const std::string& path);

 private:
  void open_unnamed(const std::string& folder);
  void write_through(std::string_view text);
  void give_name();
  void discard() noexcept;

  std::string path_;
  std::string target_;     // path_ with links followed; empty when written in place
  std::string temporary_;  // set only while a temporary name exists
  std::string pending_;
  Durability durability_;
  int descriptor_ = -1;
};

}  // namespace gasworks::detail
