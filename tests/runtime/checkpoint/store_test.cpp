#include <csignal>
#include <filesystem>
#include <set>
#include <thread>

#include <unistd.h>

#include <gasworks/runtime/checkpoint/store.hpp>
#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/launch/launch.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"

namespace gasworks::detail {
namespace {

using test::TemporaryFolder;

const CheckpointIdentity job{42, "k=3"};

Bytes bytes_of(const std::string& text) { return Bytes(std::as_bytes(std::span(text))); }
std::string text_of(const Bytes& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void save(const TemporaryFolder& folder, unsigned workers, const std::vector<std::string>& labels) {
  run_in_process(workers, 1, [&](const Context& context) {
    CheckpointStore store(context, folder.path(), job);
    for (const std::string& label : labels)
      store.save(bytes_of(label + std::to_string(context.rank())), bytes_of(label));
  });
}

/// The label, the parts and the notices, which every worker must find alike.
std::string load(const TemporaryFolder& folder, unsigned workers = 1,
                 const CheckpointIdentity& identity = job) {
  std::vector<std::string> seen(workers);
  run_in_process(workers, 1, [&](const Context& context) {
    CheckpointStore store(context, folder.path(), identity);
    const std::optional<FoundCheckpoint> found = store.find_newest();
    std::string& text = seen[context.rank()] = found ? text_of(found->label) + ':' : "none";
    if (!found) return;
    for (unsigned part = 0; part < found->parts; ++part) text += ' ' + text_of(store.read(part));
    for (const std::string& notice : found->notices) text += " | " + notice;
  });
  CHECK(seen == std::vector(workers, seen[0]));
  return seen[0];
}

std::set<std::string> files_in(const TemporaryFolder& folder) {
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path()))
    names.insert(entry.path().filename());
  return names;
}

TEST_CASE("the newest checkpoint is read by any count of workers") {
  const TemporaryFolder folder;
  CHECK(load(folder, 2) == "none");
  CHECK_FALSE(CheckpointStore(Context(1), folder.file("absent"), job).find_newest());
  save(folder, 3, {"a", "b"});
  for (const unsigned workers : {1, 2, 3, 7}) CHECK(load(folder, workers) == "b: b0 b1 b2");
}

TEST_CASE("two checkpoints are kept, and files of others are left alone") {
  const TemporaryFolder folder;
  folder.write("checkpoint-1.notes", "mine");
  save(folder, 1, {"a", "b", "c"});
  folder.write("checkpoint-4.part-7", "from the moment that the job was killed");
  CheckpointStore resumed(Context(1), folder.path(), job);
  REQUIRE(resumed.find_newest());
  resumed.save({}, {});
  CHECK(files_in(folder) == std::set<std::string>{"checkpoint-1.notes", "checkpoint-3.manifest",
                                                  "checkpoint-3.part-0", "checkpoint-5.manifest",
                                                  "checkpoint-5.part-0"});
}

TEST_CASE("the runs of one job replace each other's checkpoints") {
  const TemporaryFolder folder;
  CheckpointSeries series;
  for (int run = 0; run < 4; ++run) CheckpointStore(Context(1), folder.path(), job, &series).save({}, {});
  CHECK(files_in(folder) == std::set<std::string>{"checkpoint-3.manifest", "checkpoint-3.part-0",
                                                  "checkpoint-4.manifest", "checkpoint-4.part-0"});
}

TEST_CASE("jobs that save in one directory at once each keep their own checkpoints") {
  const TemporaryFolder folder;
  constexpr unsigned jobs = 4;
  std::vector<std::thread> threads;
  threads.reserve(jobs);
  for (unsigned index = 0; index < jobs; ++index) {
    threads.emplace_back([&, index] {
      CheckpointStore store(Context(1), folder.path(), {index, ""});
      for (const char* label : {"a", "b", "c"}) store.save(bytes_of(std::to_string(index)), bytes_of(label));
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(files_in(folder).size() == jobs * 4);
  for (unsigned index = 0; index < jobs; ++index)
    CHECK(load(folder, 2, {index, ""}) == "c: " + std::to_string(index));
}

TEST_CASE("another graph, other options or a newer format is refused") {
  const TemporaryFolder folder;
  save(folder, 2, {"a", "b"});
  CHECK_THROWS_WITH(load(folder, 2, {43, "k=3"}), mentions("for another graph"));
  CHECK_THROWS_WITH(load(folder, 2, {42, "k=4"}), mentions("other options: 'k=3', not 'k=4'"));
  const CheckpointSeal seal = seal_checkpoint({}, checkpoint_version + 1);
  folder.write("checkpoint-2.manifest", text_of(Bytes(std::as_bytes(std::span(&seal, 1)))));
  CHECK_THROWS_WITH(load(folder, 2), mentions("a newer version of Gasworks"));
}

TEST_CASE("any damage to the newest checkpoint leads to the one before") {
  const TemporaryFolder folder;
  save(folder, 2, {"a", "b"});
  for (const std::string name : {"checkpoint-2.manifest", "checkpoint-2.part-1"}) {
    const std::string sound = test::read_file(folder.file(name));
    std::vector<std::string> damaged{sound + 'x', test::read_file(folder.file("checkpoint-2.part-0"))};
    for (std::size_t at = 0; at < sound.size(); ++at) {
      damaged.push_back(sound.substr(0, at));
      damaged.emplace_back(sound)[at] ^= 0x40;
    }
    for (std::size_t index = 0; index < damaged.size(); ++index) {
      CAPTURE(name, index);
      folder.write(name, damaged[index]);
      CHECK_THAT(load(folder, index % 16 == 0 ? 3 : 1),
                 mentions("a: a0 a1 | passing over a damaged checkpoint"));
    }
    folder.write(name, sound);
  }
  std::filesystem::remove(folder.file("checkpoint-2.part-0"));
  CHECK_THAT(load(folder, 2), mentions("a: a0 a1 | ") && mentions("checkpoint-2.part-0: No such file"));

  SECTION("which the next save keeps") {
    CheckpointStore store(Context(1), folder.path(), job);
    REQUIRE(store.find_newest());
    store.save({}, {});
    CHECK(files_in(folder).contains("checkpoint-1.manifest"));
    CHECK_FALSE(files_in(folder).contains("checkpoint-2.manifest"));
    CHECK(load(folder) == ": ");
  }
  SECTION("and with none left it is an error") {
    folder.write("checkpoint-1.part-1", "");
    CHECK_THROWS_WITH(load(folder, 2), mentions("every checkpoint in " + folder.path() + " is damaged"));
  }
}

TEST_CASE("a directory that cannot serve is an error") {
  const TemporaryFolder folder;
  CHECK_THROWS_WITH(CheckpointStore(Context(1), folder.write("file", ""), job).save({}, {}),
                    mentions("cannot create the checkpoint directory"));
  const TemporaryFolder other;
  const auto save_apart = [&](const Context& context) {
    CheckpointStore(context, (context.rank() == 0 ? folder : other).path(), job).save({}, {});
  };
  CHECK_THROWS_WITH(run_in_process(2, 1, save_apart), mentions("must share the checkpoint directory"));
}

TEST_CASE("a worker killed while all are saving leaves a whole checkpoint") {
  const TemporaryFolder folder;
  const auto part_of = [](const std::string& label, unsigned rank) {
    return bytes_of(label + std::string(50'000, static_cast<char>('a' + rank)));
  };
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const unsigned workers = 2 + seed % 2;
    const auto save_until_killed = [&](const Context& context) -> int {
      CheckpointStore store(context, folder.path(), job);
      for (unsigned step = 0;; ++step) {
        const std::string label = std::to_string(seed) + '.' + std::to_string(step);
        store.save(part_of(label, context.rank()), bytes_of(label));
        if (step != 0 || context.rank() != mix(seed) % workers) continue;
        std::thread([seed] {
          std::this_thread::sleep_for(std::chrono::microseconds(mix(seed, 1) % 8000));
          kill(getpid(), SIGKILL);
        }).detach();
      }
    };
    CHECK_THROWS_WITH(launch({.threads = 1, .workers = workers}, save_until_killed), mentions("signal 9"));

    CheckpointStore store(Context(1), folder.path(), job);
    const FoundCheckpoint found = store.find_newest().value();
    CHECK(found.notices.empty());
    CHECK(text_of(found.label).starts_with(std::to_string(seed) + '.'));
    REQUIRE(found.parts == workers);
    for (unsigned part = 0; part < workers; ++part) {
      CHECK(text_of(store.read(part)) == text_of(part_of(text_of(found.label), part)));
    }
  }
}

}  // namespace
}  // namespace gasworks::detail
