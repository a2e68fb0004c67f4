#pragma once

#include "jobs.hpp"
#include "support/catch.hpp"

namespace gasworks::test {

/// How soon all workers must have ended after a failure.
inline constexpr double promised_seconds = 15;

inline Words probe(const std::string& scenario) { return {GASWORKS_PROBE, scenario}; }

/// Waits until the worker is under way in the scenario `talk` or `compute`.
inline pid_t pid_of_worker(const JobProcess& process, unsigned rank) {
  const std::string opening = "worker " + std::to_string(rank) + " has pid ";
  const bool ready = eventually([&] { return process.output().find(opening) != std::string::npos; });
  const std::string output = process.output();
  INFO(output);
  REQUIRE(ready);
  return std::stoi(output.substr(output.find(opening) + opening.size()));
}

inline void expect_end(JobProcess& process, int status, const std::string& text, double seconds = 60) {
  const int actual = process.wait(seconds);
  INFO(process.output());
  CHECK(actual == status);
  CHECK_THAT(process.output(), mentions(text));
}

}  // namespace gasworks::test
