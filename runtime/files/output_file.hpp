#pragma once

#include <string>
#include <string_view>

#include <gasworks/runtime/files/atomic_file.hpp>
#include <gasworks/runtime/files/compression.hpp>
#include <gasworks/runtime/threads/threads.hpp>

namespace gasworks::detail {

/// An AtomicFile that is compressed, on all threads, if its name asks for that. Its bytes depend only on what
/// is written, not on the thread count or on how the writes are divided.
class OutputFile {
 public:
  OutputFile(const std::string& path, const Threads& threads)
      : file_(path), compression_(compression_of_name(path)), threads_(&threads) {}

  void write(std::string_view text);
  void commit();

 private:
  void write_pieces(std::size_t count);

  AtomicFile file_;
  Compression compression_;
  const Threads* threads_;
  std::string pending_;
  bool started_ = false;
};

}  // namespace gasworks::detail
