#include <exception>

#include <gasworks/internal/formats/common/collective_steps.hpp>
#include <gasworks/internal/formats/reading/sinks.hpp>

namespace gasworks::detail::io {

void GraphSink::add_vertex(VertexId vertex) {
  if (outgoing_.empty()) {
    own_->vertices.push_back(vertex);
  } else {
    post({vertex, vertex, 0, Kind::vertex});
  }
}

void GraphSink::post(const Item& item) {
  constexpr std::uint64_t items_a_message = 16384;
  write(outgoing_[posted_ % outgoing_.size()], item);
  if (++posted_ % (items_a_message * outgoing_.size()) == 0) exchange_round(true);
}

bool GraphSink::exchange_round(bool more) {
  for (Bytes& bytes : outgoing_) write(bytes, more);
  const auto received = exchange(*context_, std::exchange(outgoing_, std::vector<Bytes>(outgoing_.size())));
  ByteReader reader(received[0]);
  while (reader.remaining() > sizeof more) {
    const auto item = read<Item>(reader);
    if (item.kind == Kind::vertex) {
      own_->vertices.push_back(item.source);
    } else {
      own_->add(item.source, item.target, item.weight, item.kind == Kind::two_way);
    }
  }
  return read<bool>(reader);
}

void GraphSink::deal(const Context& context, EdgeBuffer& own, FunctionRef<void(GraphSink&)> reader) {
  GraphSink sink(own);
  if (context.workers() == 1) {
    reader(sink);
    return;
  }
  sink.context_ = &context;
  sink.outgoing_.resize(context.workers());
  std::exception_ptr failure;
  try {
    if (context.rank() == 0) reader(sink);
  } catch (const Error&) {
    failure = std::current_exception();
  }
  while (sink.exchange_round(false)) {
  }
  on_first_worker(context, [&] {
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace gasworks::detail::io
