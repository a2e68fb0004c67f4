#include <string>

#include <gasworks/internal/formats/together.hpp>

namespace gasworks::detail::io {
namespace {

enum class Ending : std::uint8_t { done, error, usage_error };

Ending attempt(FunctionRef<void()> step, std::string& message) {
  try {
    step();
    return Ending::done;
  } catch (const Error& error) {
    message = error.what();
    return dynamic_cast<const UsageError*>(&error) != nullptr ? Ending::usage_error : Ending::error;
  }
}

void rethrow(Ending ending, const std::string& message) {
  if (ending == Ending::usage_error) throw UsageError(message);
  if (ending != Ending::done) throw Error(message);
}

}  // namespace

void on_every_worker(const Context& context, FunctionRef<void()> step) {
  std::string message;
  const Ending ending = attempt(step, message);
  const auto endings = all_gather(context, std::pair(ending, message));
  for (std::size_t rank = 0; rank < endings.size(); ++rank) {
    rethrow(endings[rank].first,
            (rank == 0 ? "" : "worker " + std::to_string(rank) + ": ") + endings[rank].second);
  }
}

Bytes bytes_from_first_worker(const Context& context, FunctionRef<void(Bytes&)> step) {
  std::vector<Bytes> outgoing(context.workers());
  if (context.rank() == 0) {
    Bytes result;
    std::string message;
    const Ending ending = attempt([&] { step(result); }, message);
    for (Bytes& bytes : outgoing) {
      write(bytes, ending);
      write(bytes, message);
      if (ending == Ending::done) bytes.append(result.data(), result.size());
    }
  }
  const std::vector<Bytes> received = exchange(context, std::move(outgoing));
  ByteReader reader(received[0]);
  const auto ending = read<Ending>(reader);
  rethrow(ending, read<std::string>(reader));
  return Bytes(reader.take(reader.remaining()));
}

std::vector<Bytes> gather_at_first_worker(const Context& context, Bytes mine) {
  std::vector<Bytes> outgoing(context.workers());
  outgoing[0] = std::move(mine);
  return exchange(context, std::move(outgoing));
}

}  // namespace gasworks::detail::io
