#include <filesystem>

#include <gasworks/runtime/launch/launch.hpp>

#include "probe.hpp"

namespace gasworks::test {
namespace {

Words joining(const std::string& coordinator, unsigned rank, unsigned size) {
  return {"--coordinator", coordinator, "--rank", std::to_string(rank), "--size", std::to_string(size)};
}

struct KeyFile {
  KeyFile() { generate_key_file(path); }
  Words flag() const { return {"--key-file", path}; }

  TemporaryFolder folder;
  std::string path = folder.file("key");
};

TEST_CASE("a key file is private, and never replaced") {
  const KeyFile key;
  using std::filesystem::perms;
  CHECK(std::filesystem::status(key.path).permissions() == (perms::owner_read | perms::owner_write));
  const std::string text = read_file(key.path);
  CHECK_THROWS_WITH(generate_key_file(key.path), mentions(key.path + ": File exists"));
  CHECK(read_file(key.path) == text);
  CHECK(read_file(KeyFile().path) != text);
}

TEST_CASE("the variables of an indexed Job are enough, and the coordinator may come last") {
  const ReservedPort port;
  const KeyFile key;
  const Words shared{"GASWORKS_COORDINATOR=" + port.address(), "GASWORKS_SIZE=2",
                     "GASWORKS_KEY_FILE=" + key.path};
  JobProcess second(shared + Words{"JOB_COMPLETION_INDEX=1"} + probe("count"));
  CHECK(second.wait(0.3) == -1);
  JobProcess first(shared + Words{"JOB_COMPLETION_INDEX=0"} + probe("count"));
  expect_end(first, 0, "one job of 2");
  expect_end(second, 0, "");
}

TEST_CASE("workers of different jobs refuse each other") {
  const ReservedPort port;
  const auto expect_refusal = [&](unsigned size, const std::vector<Words>& others, const std::string& text) {
    std::deque<JobProcess> processes;
    processes.emplace_back(probe("count") + joining(port.address(), 0, size));
    for (const Words& other : others) processes.emplace_back(other);
    for (JobProcess& process : processes) expect_end(process, 1, text);
  };
  const Words second = probe("count") + joining(port.address(), 1, 2);
  expect_refusal(2, {second + Words{"--fingerprint", "k=4"}},
                 "worker 1 is refused: it has the options 'k=4'");
  expect_refusal(2, {Words{GASWORKS_PROBE "_other", "count"} + joining(port.address(), 1, 2)},
                 "another program");
  expect_refusal(2, {second + Words{"--size", "3"}},
                 "worker 1 was started for 3 workers, but worker 0 for 2");
  expect_refusal(3, {second + Words{"--size", "3"}, second + Words{"--size", "3"}},
                 "two workers have the rank 1");
}

TEST_CASE("a worker that never comes is named") {
  const ReservedPort port;
  const Words soon{"--join-timeout", "0.3"};
  JobProcess coordinator(probe("count") + joining(port.address(), 0, 3) + soon);
  expect_end(coordinator, 1, "worker 1, worker 2 did not join in time");
  JobProcess worker(probe("count") + joining(port.address(), 1, 3) + soon);
  expect_end(worker, 1, "worker 0 at " + port.address() + ", did not answer in time");
}

/// A network namespace with no name, which lives as long as this object.
class Machine {
 public:
  bool started() {
    return eventually([&] { return !holder_.output().empty() || holder_.wait(0) != -1; }) &&
           holder_.output() == "up\n";
  }
  std::string id() const { return std::to_string(holder_.pid()); }
  Words inside(const Words& command) const { return Words{"nsenter", "--target", id(), "--net"} + command; }
  bool ip(const Words& words) const { return JobProcess(inside(Words{"ip"} + words)).wait() == 0; }

 private:
  JobProcess holder_{Words{"unshare", "--net", "sh", "-c", "echo up; exec sleep 300"}};
};

TEST_CASE("a job crosses two network namespaces") {
  Machine near;
  Machine far;
  if (!near.started() || !far.started() ||
      !near.ip({"link", "add", "wire", "type", "veth", "peer", "name", "wire", "netns", far.id()})) {
    SKIP_TEST("network namespaces need root, unshare and ip");
  }
  for (const auto& [machine, end] : {std::pair(&near, "1"), {&far, "2"}}) {
    REQUIRE(machine->ip({"address", "add", "10.77.0." + std::string(end) + "/24", "dev", "wire"}));
    REQUIRE(machine->ip({"link", "set", "wire", "up"}));
    REQUIRE(machine->ip({"link", "set", "lo", "up"}));
  }
  const std::string coordinator = "10.77.0.1:7400";
  const KeyFile key;

  SECTION("without a key it does not start") {
    for (const Words& flags : {joining(coordinator, 0, 2), joining(coordinator, 1, 2),
                               joining("127.0.0.1:7400", 0, 2) + Words{"--bind", "0.0.0.0"}}) {
      JobProcess process(near.inside(probe("count") + flags));
      expect_end(process, 2, "is not a loopback address, so the job needs --key-file");
    }
  }
  SECTION("a wrong key is refused, and the job goes on with the right one") {
    JobProcess first(near.inside(probe("traffic") + joining(coordinator, 0, 3) + key.flag()));
    JobProcess second(near.inside(probe("traffic") + joining(coordinator, 1, 3) + key.flag()));
    const KeyFile wrong;
    const Words last = far.inside(probe("traffic") + joining(coordinator, 2, 3));
    JobProcess stranger(last + wrong.flag());
    expect_end(stranger, 1, "refused this worker: they do not hold the same key");
    JobProcess third(last + key.flag() + Words{"--bind", "0.0.0.0:7401"});
    expect_end(first, 0, "one job of 3");
    expect_end(second, 0, "");
    expect_end(third, 0, "");
  }
  SECTION("a host name works, though on its own machine it stands for loopback") {
    const auto start = [&](const Machine& machine, const std::string& address, unsigned rank) {
      const std::string hosts = key.folder.write("hosts" + std::to_string(rank), address + " head\n");
      const Words own_hosts{"unshare", "--mount", "sh", "-c", R"(mount --bind "$0" /etc/hosts && exec "$@")",
                            hosts};
      return machine.inside(own_hosts + probe("count") + joining("head:7400", rank, 3) + key.flag());
    };
    JobProcess first(start(near, "127.0.1.1", 0));
    JobProcess second(start(near, "127.0.1.1", 1));
    JobProcess third(start(far, "10.77.0.1", 2));
    expect_end(first, 0, "one job of 3");
    expect_end(second, 0, "");
    expect_end(third, 0, "");
  }
  SECTION("IPv6 works") {
    if (!near.ip({"address", "add", "fd77::1/64", "dev", "wire", "nodad"}))
      SKIP_TEST("this machine has no IPv6");
    REQUIRE(far.ip({"address", "add", "fd77::2/64", "dev", "wire", "nodad"}));
    JobProcess first(near.inside(probe("count") + joining("[fd77::1]:7400", 0, 2) + key.flag()));
    JobProcess second(far.inside(probe("count") + joining("[fd77::1]:7400", 1, 2) + key.flag()));
    expect_end(first, 0, "one job of 2");
    expect_end(second, 0, "");
  }
  SECTION("a cut link ends the job in time, with the default time-outs") {
    const Words defaults = key.flag() + Words{"--grace", std::to_string(LaunchOptions().grace_seconds)};
    JobProcess waiting(near.inside(probe("talk") + joining(coordinator, 0, 2) + defaults));
    JobProcess computing(far.inside(probe("compute") + joining(coordinator, 1, 2) + defaults));
    pid_of_worker(waiting, 0);
    pid_of_worker(computing, 1);
    REQUIRE(far.ip({"link", "set", "wire", "down"}));
    CHECK(eventually([&] { return waiting.wait(0) != -1 && computing.wait(0) != -1; }, promised_seconds));
    expect_end(waiting, 1, "thrown: worker 1 was lost", 0);
    expect_end(computing, 1, "worker 0 was lost", 0);
  }
}

}  // namespace
}  // namespace gasworks::test
