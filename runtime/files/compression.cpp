// The four libraries are used directly because a cut-off archive must never pass for a whole one, and only
// they tell where an archive ends.
#include <algorithm>
#include <array>
#include <new>
#include <span>
#include <utility>
#include <vector>

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/compression.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail {
namespace {

using namespace std::string_view_literals;

constexpr int gzip_window = 15 + 16;  // the largest window, with a gzip wrapper
constexpr int largest_window_bits = 31;

enum class Step { going, finished, damaged };

/// What is left to read and to fill.
struct Buffers {
  std::span<char> in;
  std::span<char> out;

  template <class Stream>
  void lend_to(Stream& stream) const {
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(in.data());
    stream.avail_in = static_cast<unsigned>(in.size());
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
    stream.avail_out = static_cast<unsigned>(out.size());
  }

  template <class Stream>
  Step take_back(const Stream& stream, bool finished, bool going) {
    in = in.last(stream.avail_in);
    out = out.last(stream.avail_out);
    if (finished) return Step::finished;
    return going ? Step::going : Step::damaged;
  }
};

void need_memory(bool granted) {
  if (!granted) throw std::bad_alloc();
}

class GzipDecoder {
 public:
  GzipDecoder() { need_memory(inflateInit2(&stream_, gzip_window) == Z_OK); }
  ~GzipDecoder() { inflateEnd(&stream_); }

  Step step(Buffers& buffers) {
    buffers.lend_to(stream_);
    const int status = inflate(&stream_, Z_NO_FLUSH);
    need_memory(status != Z_MEM_ERROR);
    return buffers.take_back(stream_, status == Z_STREAM_END, status == Z_OK || status == Z_BUF_ERROR);
  }

 private:
  z_stream stream_{};
};

class Bzip2Decoder {
 public:
  Bzip2Decoder() { need_memory(BZ2_bzDecompressInit(&stream_, 0, 0) == BZ_OK); }
  ~Bzip2Decoder() { BZ2_bzDecompressEnd(&stream_); }

  Step step(Buffers& buffers) {
    buffers.lend_to(stream_);
    const int status = BZ2_bzDecompress(&stream_);
    need_memory(status != BZ_MEM_ERROR);
    return buffers.take_back(stream_, status == BZ_STREAM_END, status == BZ_OK);
  }

 private:
  bz_stream stream_{};
};

class XzDecoder {
 public:
  XzDecoder() {
    need_memory(lzma_stream_decoder(&stream_, std::uint64_t{1} << largest_window_bits, 0) == LZMA_OK);
  }
  ~XzDecoder() { lzma_end(&stream_); }

  Step step(Buffers& buffers) {
    buffers.lend_to(stream_);
    const lzma_ret status = lzma_code(&stream_, LZMA_RUN);
    need_memory(status != LZMA_MEM_ERROR);
    return buffers.take_back(stream_, status == LZMA_STREAM_END,
                             status == LZMA_OK || status == LZMA_BUF_ERROR);
  }

 private:
  lzma_stream stream_{};
};

class ZstdDecoder {
 public:
  ZstdDecoder() {
    need_memory(context_ != nullptr);
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, largest_window_bits);
  }
  ~ZstdDecoder() { ZSTD_freeDCtx(context_); }

  Step step(Buffers& buffers) {
    ZSTD_inBuffer in{buffers.in.data(), buffers.in.size(), 0};
    ZSTD_outBuffer out{buffers.out.data(), buffers.out.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_, &out, &in);
    if (ZSTD_isError(status) != 0) return Step::damaged;
    buffers = {buffers.in.subspan(in.pos), buffers.out.subspan(out.pos)};
    return status == 0 ? Step::finished : Step::going;
  }

 private:
  ZSTD_DCtx* context_ = ZSTD_createDCtx();
};

template <class Decoder>
class Decompressed final : public ByteSource {
 public:
  Decompressed(std::unique_ptr<ByteSource> source, std::string subject)
      : source_(std::move(source)), subject_(std::move(subject)) {}

  std::size_t read(char* target, std::size_t capacity) override {
    capacity = std::min(capacity, std::size_t{1} << 30U);
    buffers_.out = {target, capacity};
    while (buffers_.out.size() == capacity) {
      if (buffers_.in.empty()) buffers_.in = {input_.data(), source_->read(input_.data(), input_.size())};
      const bool exhausted = buffers_.in.empty();
      if (!decoder_) {
        if (exhausted) return 0;
        // Tapes and xz pad the space after an archive with zeros.
        while (!buffers_.in.empty() && buffers_.in.front() == 0) buffers_.in = buffers_.in.subspan(1);
        if (buffers_.in.empty()) continue;
        decoder_ = std::make_unique<Decoder>();
      }
      const Step step = decoder_->step(buffers_);
      if (step == Step::damaged) throw Error(subject_ + " is damaged");
      if (step == Step::finished) {
        decoder_.reset();
      } else if (exhausted && buffers_.out.size() == capacity) {
        throw Error(subject_ + " is truncated: it ends before its last block");
      }
    }
    return capacity - buffers_.out.size();
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string subject_;
  std::vector<char> input_ = std::vector<char>(std::size_t{1} << 17U);
  Buffers buffers_;
  std::unique_ptr<Decoder> decoder_;  // null between archives
};

std::string last_extension(std::string_view path) {
  const std::size_t dot = path.find_last_of("./");
  return dot == std::string_view::npos || path[dot] == '/' ? "" : ascii_lower(path.substr(dot));
}

std::size_t gzip_into(std::string& archive, std::string_view bytes) {
  z_stream stream{};
  need_memory(deflateInit2(&stream, 4, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) == Z_OK);
  Buffers{{const_cast<char*>(bytes.data()), bytes.size()}, archive}.lend_to(stream);
  const int status = deflate(&stream, Z_FINISH);
  deflateEnd(&stream);
  need_memory(status == Z_STREAM_END);
  return stream.total_out;
}

std::size_t zstd_into(std::string& archive, std::string_view bytes) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  need_memory(context != nullptr);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  const std::size_t size =
      ZSTD_compress2(context.get(), archive.data(), archive.size(), bytes.data(), bytes.size());
  need_memory(ZSTD_isError(size) == 0);
  return size;
}

}  // namespace

std::string_view name_of(Compression compression) {
  constexpr std::array names{"plain"sv, "gzip"sv, "bzip2"sv, "xz"sv, "zstd"sv};
  return names[static_cast<std::size_t>(compression)];
}

Compression compression_of_content(std::string_view head) {
  if (head.starts_with("\x1f\x8b")) return Compression::gzip;
  if (head.starts_with("\xfd\x37zXZ")) return Compression::xz;
  // A skippable frame, which may come first, has any of sixteen numbers.
  const bool skippable = head.size() >= 4 && (head[0] & 0xf0) == 0x50 && head.substr(1, 3) == "\x2a\x4d\x18";
  if (head.starts_with("\x28\xb5\x2f\xfd") || skippable) return Compression::zstd;
  // A name may start with "BZh" too, so the mark of the first block, or of the end, must follow.
  if (head.starts_with("BZh") && head.size() >= 4 && head[3] >= '1' && head[3] <= '9') {
    const std::string_view mark = head.substr(4, 6);
    if ("1AY&SY"sv.starts_with(mark) || "\x17rE8P\x90"sv.starts_with(mark)) return Compression::bzip2;
  }
  return Compression::none;
}

Compression compression_of_name(std::string_view path) {
  const std::string extension = last_extension(path);
  if (extension == ".gz") return Compression::gzip;
  if (extension == ".bz2") return Compression::bzip2;
  if (extension == ".xz") return Compression::xz;
  if (extension == ".zst" || extension == ".zstd") return Compression::zstd;
  return Compression::none;
}

std::string content_extension(std::string_view path) {
  if (compression_of_name(path) != Compression::none) path = path.substr(0, path.rfind('.'));
  return last_extension(path);
}

std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source, Compression compression,
                                         std::string name) {
  name += ": the " + std::string(name_of(compression)) + " archive";
  switch (compression) {
    case Compression::gzip:
      return std::make_unique<Decompressed<GzipDecoder>>(std::move(source), std::move(name));
    case Compression::bzip2:
      return std::make_unique<Decompressed<Bzip2Decoder>>(std::move(source), std::move(name));
    case Compression::xz:
      return std::make_unique<Decompressed<XzDecoder>>(std::move(source), std::move(name));
    case Compression::zstd:
      return std::make_unique<Decompressed<ZstdDecoder>>(std::move(source), std::move(name));
    case Compression::none:
      break;
  }
  return source;
}

std::string compress(Compression compression, std::string_view bytes) {
  if (compression == Compression::none) return std::string(bytes);
  if (bytes.empty()) bytes = "";  // bzip2 refuses a null pointer
  // Above the worst case of all four, so that they can fail only for want of memory.
  std::string archive(bytes.size() + bytes.size() / 16 + 1024, '\0');
  std::size_t size = 0;
  if (compression == Compression::gzip) {
    size = gzip_into(archive, bytes);
  } else if (compression == Compression::zstd) {
    size = zstd_into(archive, bytes);
  } else if (compression == Compression::xz) {
    need_memory(lzma_easy_buffer_encode(1, LZMA_CHECK_CRC64, nullptr,
                                        reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(),
                                        reinterpret_cast<std::uint8_t*>(archive.data()), &size,
                                        archive.size()) == LZMA_OK);
  } else {
    auto length = static_cast<unsigned>(archive.size());
    need_memory(BZ2_bzBuffToBuffCompress(archive.data(), &length, const_cast<char*>(bytes.data()),
                                         static_cast<unsigned>(bytes.size()), 9, 0, 0) == BZ_OK);
    size = length;
  }
  archive.resize(size);
  return archive;
}

}  // namespace gasworks::detail
