#include <vector>

#include <gasworks/runtime/files/output_file.hpp>

namespace gasworks::detail {
namespace {

constexpr std::size_t piece_size = std::size_t{2} << 20U;

}  // namespace

void OutputFile::write(std::string_view text) {
  if (compression_ == Compression::none) {
    file_.write(text);
    return;
  }
  pending_ += text;
  if (pending_.size() >= threads_->count() * piece_size) write_pieces(pending_.size() / piece_size);
}

void OutputFile::write_pieces(std::size_t count) {
  std::vector<std::string> archives(count);
  threads_->for_chunks(count, 1, [&](unsigned /*lane*/, std::size_t piece, std::size_t /*end*/) {
    archives[piece] =
        compress(compression_, std::string_view(pending_).substr(piece * piece_size, piece_size));
  });
  for (const std::string& archive : archives) file_.write(archive);
  pending_.erase(0, count * piece_size);
  started_ = true;
}

void OutputFile::commit() {
  if (compression_ != Compression::none) {
    // An empty file is not an archive.
    write_pieces(pending_.empty() && !started_ ? 1 : (pending_.size() + piece_size - 1) / piece_size);
  }
  file_.commit();
}

}  // namespace gasworks::detail
