// The stored sketch. docs/sketch.md lists its fields.
#include <gasworks/algorithms/sketch/sketch.hpp>
#include <gasworks/graph.hpp>
#include <gasworks/streams.hpp>

namespace gasworks {
namespace {

constexpr SealedFormat sketch_format{.magic = "GASWSKCH", .name = "sketch", .version = 1};

[[noreturn]] void damaged(std::string_view cause) {
  throw Error("the sketch file is damaged: " + std::string(cause));
}

/// LEB128: seven bits a byte, the lowest first. Most counters take one byte.
void append_number(std::string& bytes, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7U) bytes += static_cast<char>(number | 0x80U);
  bytes += static_cast<char>(number);
}

class NumberReader {
 public:
  explicit NumberReader(std::string_view bytes) : rest_(bytes) {}

  std::size_t remaining() const { return rest_.size(); }

  std::uint64_t next(std::uint64_t largest = ~std::uint64_t{0}) {
    std::uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
      if (rest_.empty()) damaged("it ends among its numbers");
      const std::uint64_t byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      if (shift != 0 && (byte == 0 || (shift == 63 && byte > 1))) damaged("a number is malformed");
      number |= (byte & 0x7fU) << shift;
      if (byte < 0x80) break;
    }
    if (number > largest) damaged("a number is out of range");
    return number;
  }

 private:
  std::string_view rest_;
};

}  // namespace

std::string Sketch::encode() const {
  const SketchOptions& shape = options();
  std::string content;
  content.reserve(counters_.size() + counters_.size() / 8);
  for (const std::uint64_t number :
       {std::uint64_t{shape.width}, std::uint64_t{shape.depth}, static_cast<std::uint64_t>(shape.hashes),
        shape.seed, static_cast<std::uint64_t>(shape.directed), total(), smallest_id(), largest_id()}) {
    append_number(content, number);
  }
  for (const RowHash& hash : hashes_->tables()) {
    append_number(content, hash.a());
    append_number(content, hash.b());
  }
  for (const std::uint64_t counter : counters_) append_number(content, counter);
  return seal(sketch_format, content);
}

Sketch Sketch::decode(std::string_view bytes) {
  NumberReader reader(unseal(sketch_format, bytes).content);
  const SketchOptions shape{.width = static_cast<std::uint32_t>(reader.next(0xffffffff)),
                            .depth = static_cast<std::uint32_t>(reader.next(0xffffffff)),
                            .hashes = static_cast<HashChoice>(reader.next(0xff)),
                            .seed = reader.next(),
                            .directed = reader.next(1) != 0};
  const Extent extent{reader.next(largest_total), reader.next(largest_sketch_id),
                      reader.next(largest_sketch_id)};
  if (extent.total == 0 ? extent != Extent{} : extent.smallest_id > extent.largest_id) {
    damaged("its range of ids is impossible");
  }
  std::vector<RowHash> tables;
  try {
    shape.check();
    while (tables.size() < shape.depth) {
      const std::uint64_t a = reader.next();
      tables.emplace_back(a, reader.next(), shape.width);
    }
  } catch (const UsageError& error) {
    damaged(error.what());
  }
  // Checked before the tables are made, so that a small file cannot ask for much memory.
  const std::size_t cells = std::size_t{shape.width} * shape.width;
  if (reader.remaining() < cells * shape.depth) damaged("it has too few counters");

  Sketch sketch(SketchHashes(shape, std::move(tables)));
  sketch.extent_ = extent;
  for (std::size_t index = 0; index < shape.depth; ++index) {
    std::uint64_t left = extent.total;
    for (std::uint64_t& counter : std::span(sketch.counters_).subspan(index * cells, cells)) {
      counter = reader.next(left);
      left -= counter;
    }
    if (left != 0) damaged("a table does not add up to the total");
  }
  if (reader.remaining() != 0) damaged("it has too many counters");
  return sketch;
}

void Sketch::write(const std::string& path) const { write_whole_file(path, encode()); }

Sketch Sketch::read(const std::string& path) {
  const std::string bytes = read_sealed_file(sketch_format, path);
  try {
    return decode(bytes);
  } catch (const Error& error) {
    throw Error((path == "-" ? "standard input" : path) + ": " + error.what());
  }
}

}  // namespace gasworks
