#include <string>

#include <gasworks/internal/formats/common/collective_steps.hpp>

namespace gasworks::detail::io {

void on_every_worker(const Context& context, FunctionRef<void()> step) {
  std::string message;
  bool is_usage = false;
  try {
    step();
  } catch (const Error& error) {
    message = (context.rank() == 0 ? "" : "worker " + std::to_string(context.rank()) + ": ") + error.what();
    is_usage = dynamic_cast<const UsageError*>(&error) != nullptr;
  }
  for (const auto& [usage, cause] : all_gather(context, std::pair(is_usage, message))) {
    if (usage) throw UsageError(cause);
    if (!cause.empty()) throw Error(cause);
  }
}

std::vector<Bytes> gather_at_first_worker(const Context& context, Bytes mine) {
  std::vector<Bytes> outgoing(context.workers());
  outgoing[0] = std::move(mine);
  return exchange(context, std::move(outgoing));
}

}  // namespace gasworks::detail::io
