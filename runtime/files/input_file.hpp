#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace gasworks::detail {

/// Bytes in order. Every failure is an Error that names the file.
class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  /// Returns how many bytes it stored: 0 only at the end.
  virtual std::size_t read(char* target, std::size_t capacity) = 0;
};

/// A file, a pipe, or standard input (`-`).
class InputFile final : public ByteSource {
 public:
  explicit InputFile(const std::string& path);
  ~InputFile() override;

  /// For messages.
  const std::string& name() const { return name_; }
  /// Whether `size` and `read_at` work, and another process that opens the path gets the same bytes.
  bool seekable() const { return seekable_; }
  std::uint64_t size() const { return size_; }

  std::size_t read(char* target, std::size_t capacity) override;
  /// Reads exactly `count` bytes. Any thread may call it.
  void read_at(std::uint64_t offset, char* target, std::size_t count) const;

 private:
  [[noreturn]] void fail(int code) const;

  std::string name_;
  std::uint64_t size_ = 0;
  int descriptor_;
  bool seekable_ = false;
};

}  // namespace gasworks::detail
