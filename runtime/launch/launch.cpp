#include <algorithm>
#include <vector>

#include <gasworks/runtime/launch/flags.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

namespace gasworks {

int launch(const LaunchOptions& options, const std::function<int(const Context&)>& body) {
  if (!detail::complete_options(options).coordinator.empty()) throw UsageError("this build has no TCP transport");
  std::vector<int> statuses(options.workers);
  run_in_process(options.workers, options.threads,
                 [&](const Context& context) { statuses[context.rank()] = body(context); });
  const auto first = std::ranges::find_if(statuses, [](int status) { return status != 0; });
  return first == statuses.end() ? 0 : *first;
}

void generate_key_file(const std::string& /*path*/) { throw UsageError("this build has no TCP transport"); }

}  // namespace gasworks
