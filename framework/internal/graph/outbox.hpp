#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/graph/edge_table.hpp>
#include <gasworks/internal/graph/replicas.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {

/// Records that the lanes address to other workers, for one collective exchange.
class Outbox {
 public:
  explicit Outbox(const Context& context)
      : context_(context), workers_(context.workers()), boxes_(std::size_t{context.threads()} * workers_) {}

  /// One lane's, by worker.
  Padded<Bytes>* boxes(unsigned lane) { return &boxes_[lane * workers_]; }
  Bytes& to(unsigned lane, std::size_t worker) { return boxes(lane)[worker].value; }

  /// Collective. Sends what is written, ahead of the `exchange` or `deliver` that takes in the other
  /// workers'.
  [[gnu::noinline]] void send() {
    std::vector<Bytes> outgoing(workers_);
    for (std::size_t box = 0; box < boxes_.size(); ++box) {
      Bytes& bytes = boxes_[box].value;
      const std::size_t size = bytes.size();
      if (size == 0) continue;
      if (Bytes& whole = outgoing[box % workers_]; whole.empty()) {
        whole.swap(bytes);
        // The next exchange is likely to be as large.
        bytes.reserve(size + size / 8);
      } else {
        whole.append(bytes.data(), size);
        bytes.clear();
      }
    }
    open_.emplace_back(context_, std::move(outgoing));
  }

  /// Collective. Returns what each worker sent here.
  [[gnu::noinline]] std::vector<Bytes> exchange() {
    if (open_.empty()) send();
    std::vector<Bytes> received = open_.front().end();
    open_.erase(open_.begin());
    return received;
  }

  /// Collective. Calls `body(reader)`, which reads one record, until all that came is read.
  template <class Body>
  void deliver(const Body& body) {
    for (const Bytes& bytes : exchange()) {
      for (ByteReader reader(bytes); !reader.done();) body(reader);
    }
  }

  /// The same, for records that mostly have `size` bytes, and begin with a 32-bit index. The index of one
  /// that comes soon goes to `ask_for`, which must put up with any value.
  template <class Prefetch, class Body>
  void deliver(std::size_t size, const Prefetch& ask_for, const Body& body) {
    // Enough records to cover a miss to main memory.
    constexpr std::size_t ahead = 24;
    for (const Bytes& bytes : exchange()) {
      for (ByteReader reader(bytes); !reader.done();) {
        if (ByteReader soon = reader; soon.remaining() >= (ahead + 1) * size) {
          soon.take(ahead * size);
          ask_for(read<std::uint32_t>(soon));
        }
        body(reader);
      }
    }
  }

 private:
  const Context& context_;
  std::size_t workers_;
  std::vector<Padded<Bytes>> boxes_;
  std::vector<OpenExchange> open_;
};

[[noreturn, gnu::noinline]] inline void fail_unknown_item() {
  throw Error("malformed data: a message for a vertex or an edge that is not here");
}

/// Reads the number of one of `size` vertices or edges.
template <class Index>
Index read_index(ByteReader& reader, std::size_t size) {
  const auto index = read<Index>(reader);
  if (index >= size) [[unlikely]] {
    fail_unknown_item();
  }
  return index;
}

/// The count of exchanges among which to share out so many records of one worker. Small messages stay in the
/// cache, and take little memory.
constexpr std::size_t slabs_for(std::uint64_t records) { return records / 65536 + 1; }

/// Collective. Copies the data of every master to its mirrors.
template <class Index, class Data>
void copy_to_mirrors(const Context& context, const Replicas& replicas, Data* data, std::size_t size) {
  if constexpr (!std::is_empty_v<Data>) {
    if (context.workers() == 1) return;
    Outbox outbox(context);
    const std::size_t slabs = slabs_for(all_sum(context, replicas.peers.size()) / context.workers() / 2);
    for (std::size_t slab = 0; slab < slabs; ++slab) {
      const std::size_t start = size * slab / slabs;
      context.detail().pool.for_chunks(size * (slab + 1) / slabs - start, vertex_grain,
                                       [&](unsigned lane, std::size_t first, std::size_t last) {
                                         for (std::size_t item = start + first; item < start + last; ++item) {
                                           if (!replicas.owns(item)) continue;
                                           for (const Remote mirror : replicas.mirrors(item))
                                             write(outbox.to(lane, mirror.worker),
                                                   static_cast<Index>(mirror.index), data[item]);
                                         }
                                       });
      outbox.deliver([&](ByteReader& reader) { read_into(reader, data[read_index<Index>(reader, size)]); });
    }
  }
}

}  // namespace gasworks::detail
