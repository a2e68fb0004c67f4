#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include <gasworks/internal/graph/source_index.hpp>

namespace gasworks::detail {

/// Items that any lane finds, and that the owner of a vertex takes. With atomic instructions in their place,
/// the cores would take turns at the busiest vertices.
template <class Item>
class OwnerBoxes {
 public:
  using Box = Padded<std::vector<Item>>;

  explicit OwnerBoxes(unsigned lanes) : owners_(owners_among(lanes)), boxes_(std::size_t{lanes} * owners_) {}

  static unsigned owners_among(unsigned lanes) { return std::bit_floor(lanes); }

  /// Returns a function `put(vertex, item)`.
  auto writer(unsigned lane) {
    return [boxes = &boxes_[std::size_t{lane} * owners_], mask = owners_ - 1](LocalVertex vertex,
                                                                              const Item& item) {
      boxes[(vertex / vertices_per_owner) & mask].value.push_back(item);
    };
  }

  /// Calls `body(items)` for what each lane has for this owner.
  template <class Body>
  void for_boxes(unsigned owner, const Body& body) {
    for (std::size_t box = owner; box < boxes_.size(); box += owners_) body(boxes_[box].value);
  }

 private:
  /// So many heads of lists share a cache line, which only one owner should write.
  static constexpr LocalVertex vertices_per_owner = 4;

  unsigned owners_;
  std::vector<Box> boxes_;
};

/// Brings together the edges that have the same *hub*, and hands them to that hub's lane. An edge's hub is
/// its target, the end of higher degree.
class Batches {
 public:
  explicit Batches(const Threads& threads)
      : threads_(threads),
        boxes_(threads.count()),
        batches_(OwnerBoxes<EdgeTask>::owners_among(threads.count())) {}

  unsigned owners() const { return static_cast<unsigned>(batches_.size()); }

  void add(unsigned lane, std::span<const EdgeTask> tasks);
  /// To be called for each owner, when all are added.
  void sort(unsigned owner);
  /// Hands out what is sorted. `work_of(task)` says what one costs, as for `for_words`.
  void run(FunctionRef<std::uint64_t(const EdgeTask&)> work_of,
           FunctionRef<void(unsigned, std::span<const EdgeTask>)> body);

 private:
  struct alignas(64) Batch {
    std::span<EdgeTask> sorted;
    Array<EdgeTask> room;
  };

  const Threads& threads_;
  OwnerBoxes<EdgeTask> boxes_;
  std::vector<Batch> batches_;
};

}  // namespace gasworks::detail
