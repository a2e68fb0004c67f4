#include <algorithm>
#include <atomic>
#include <limits>
#include <string>
#include <vector>

#include <gasworks/internal/triangles/finder.hpp>
#include <gasworks/internal/triangles/triangle_index.hpp>
#include <gasworks/runtime/core/memory_room.hpp>

namespace gasworks {
namespace {

using detail::LocalEdge;

/// Calls `visit(edge, triangles)` for each edge that owns any. One thread takes all the edges of a source.
template <class Visit>
void for_owned_triangles(const detail::Threads& threads, const detail::EdgeTable& table, const Visit& visit) {
  detail::TriangleFinder finder(threads, table, {}, nullptr);
  threads.for_chunks(table.vertex_count(), 64, [&](unsigned lane, std::size_t first, std::size_t last) {
    for (auto source = static_cast<detail::LocalVertex>(first); source < last; ++source) {
      for (LocalEdge edge = table.offsets[source]; edge < table.offsets[source + 1]; ++edge) {
        const auto found = finder.cursor(lane).owned(source, table.targets[edge]);
        if (found.count != 0) visit(edge, found);
      }
    }
  });
}

/// Collective. Workers on one machine share its memory.
void require_room(const Context& context, std::uint64_t own_bytes, std::uint64_t all_bytes,
                  std::uint64_t limit) {
  const auto refuse = [](std::uint64_t needed, const char* where, const char* against, std::uint64_t room) {
    throw Error("the triangle index needs " + describe_bytes(needed) + where + against +
                describe_bytes(room) + "; use a method that stores no triangles");
  };
  if (limit != 0) {
    if (all_bytes > limit) refuse(all_bytes, "", ", but the memory limit is ", limit);
    return;
  }
  struct Claim {
    detail::MemoryRoom room;
    std::uint64_t bytes;
  };
  const std::vector<Claim> claims = detail::all_gather(context, Claim{detail::memory_room(), own_bytes});
  for (const Claim& claim : claims) {
    std::uint64_t shared = 0;
    for (const Claim& other : claims) shared += other.room.machine == claim.room.machine ? other.bytes : 0;
    const char* const against = ", but the memory available is ";
    if (shared > claim.room.for_machine)
      refuse(shared, shared == all_bytes ? "" : " on one machine", against, claim.room.for_machine);
    if (claim.bytes > claim.room.for_process)
      refuse(claim.bytes, claims.size() == 1 ? "" : " on one worker", against, claim.room.for_process);
  }
}

}  // namespace

TriangleIndex::Detail::Detail(std::shared_ptr<detail::Fragment> fragment, const Options& options)
    : fragment_(std::move(fragment)) {
  if (fragment_->info.directed)
    throw UsageError("a triangle index needs an undirected graph: use make_undirected");
  const Context& context = fragment_->context;
  const detail::Halo* halo = context.workers() > 1 ? &fragment_->halo() : nullptr;
  table_ = halo != nullptr ? &halo->edges : &fragment_->edges;
  const detail::EdgeTable& table = *table_;
  if (detail::all_sum(context, table.size() > std::numeric_limits<std::uint32_t>::max() ? 1U : 0U) != 0) {
    throw Error("a triangle index holds at most 4,294,967,295 edges on each worker; use more workers");
  }
  const auto is_own = [halo](LocalEdge edge) { return halo == nullptr || halo->replicas.owns(edge); };

  // A triangle's two edges at its first vertex are one thread's. Threads meet only at the third.
  detail::Array<std::uint32_t> alone(table.size());
  detail::Array<std::uint32_t> shared(table.size());
  for_owned_triangles(fragment_->threads(), table, [&](LocalEdge edge, const auto& found) {
    alone[edge] += static_cast<std::uint32_t>(found.count);
    for (std::size_t index = 0; index < found.count; ++index) {
      ++alone[found.near_base + found.near[index]];
      std::atomic_ref(shared[found.far_base + found.far[index]]).fetch_add(1, std::memory_order_relaxed);
    }
  });
  offsets_ = detail::Array<std::uint64_t>(table.size() + 1);
  for (LocalEdge edge = 0; edge < table.size(); ++edge) {
    offsets_[edge + 1] = offsets_[edge] + (is_own(edge) ? alone[edge] + shared[edge] : 0);
  }

  const std::uint64_t own_bytes = offsets_[table.size()] * sizeof(Closing) + table.size() * 16;
  bytes_ = detail::all_sum(context, own_bytes);
  require_room(context, own_bytes, bytes_, options.memory_limit);
  if (options.on_size) options.on_size(bytes_);

  closings_ = detail::Array<Closing>(offsets_[table.size()]);
  for_owned_triangles(fragment_->threads(), table, [&](LocalEdge wide_edge, const auto& found) {
    const auto edge = static_cast<std::uint32_t>(wide_edge);
    for (std::size_t index = 0; index < found.count; ++index) {
      const auto near = static_cast<std::uint32_t>(found.near_base + found.near[index]);
      const auto far = static_cast<std::uint32_t>(found.far_base + found.far[index]);
      if (is_own(edge)) closings_[offsets_[edge] + --alone[edge]] = {near, far};
      if (is_own(near)) closings_[offsets_[near] + --alone[near]] = {edge, far};
      if (!is_own(far)) continue;
      closings_[offsets_[far + 1] - std::atomic_ref(shared[far]).fetch_sub(1, std::memory_order_relaxed)] = {
          edge, near};
    }
  });
}

detail::Closings<LocalEdge> TriangleIndex::Detail::broken(const detail::EdgeTable& table,
                                                          const detail::State* states, LocalEdge edge) const {
  using detail::State;
  if (&table != table_) throw UsageError("the triangle index belongs to another graph");
  if (!has(states[edge], State::breaking)) return {};
  const std::size_t count = offsets_[edge + 1] - offsets_[edge];
  thread_local std::vector<LocalEdge> kept_edges;
  if (kept_edges.size() < 2 * count) kept_edges.resize(2 * count);
  LocalEdge* near = kept_edges.data();
  LocalEdge* far = near + count;
  // 0 if live, 1 if it went in this superstep and leaves the triangle to `edge`, and else 2.
  const auto loss = [&](std::uint32_t closing) {
    const auto flags = static_cast<unsigned>(states[closing]);
    const unsigned yields = (flags >> 1U) & ((flags >> 2U) | static_cast<unsigned>(closing > edge)) & 1U;
    return (flags & 1U) * (2 - yields);
  };
  std::size_t kept = 0;
  for (const Closing closing : std::span(closings_.data() + offsets_[edge], count)) {
    near[kept] = closing.near;
    far[kept] = closing.far;
    kept += loss(closing.near) + loss(closing.far) <= 1 ? 1 : 0;
  }
  return {near, far, 0, 0, kept};
}

}  // namespace gasworks
