#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"
#include "support/data.hpp"

namespace {

#if CATCH_VERSION_MAJOR >= 3
using Listener = Catch::EventListenerBase;
#else
using Listener = Catch::TestEventListenerBase;
#endif

bool checked_something = false;

struct AssertionWatcher : Listener {
  using Listener::Listener;
  void testRunEnded(const Catch::TestRunStats& run) override {
    checked_something = run.totals.assertions.total() > 0;
  }
};

}  // namespace

CATCH_REGISTER_LISTENER(AssertionWatcher)

int main(int argc, char** argv) {
  // Catch2 returns the count of failures, which could be mistaken for the status that means "skipped".
  if (Catch::Session().run(argc, argv) != 0) return 1;
  return gasworks::test::counts_as_skipped(checked_something) ? GASWORKS_SKIPPED_STATUS : 0;
}
