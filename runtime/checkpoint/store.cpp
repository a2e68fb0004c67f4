#include <algorithm>
#include <charconv>
#include <filesystem>
#include <functional>
#include <string_view>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>

#include <gasworks/runtime/checkpoint/store.hpp>
#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view prefix = "checkpoint-";
constexpr std::string_view manifest_suffix = ".manifest";
constexpr std::string_view draft_suffix = ".manifest.draft";
constexpr std::string_view part_suffix = ".part-";
/// Each job takes a range of this many numbers, more than it can use, and deletes no file outside it.
constexpr std::uint64_t series_length = 1'000'000'000;

struct StoredFile {
  std::uint64_t number;
  bool is_manifest;
  fs::path path;
};

std::optional<StoredFile> stored_file(const fs::path& path) {
  const std::string name = path.filename();
  if (!name.starts_with(prefix)) return std::nullopt;
  std::uint64_t number = 0;
  const auto parsed = std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
  const std::string_view suffix = parsed.ptr;
  const bool is_part = suffix.starts_with(part_suffix) &&
                       suffix.find_first_not_of("0123456789", part_suffix.size()) == std::string::npos;
  if (parsed.ec != std::errc() || !(is_part || suffix == manifest_suffix || suffix == draft_suffix))
    return std::nullopt;
  return StoredFile{number, suffix == manifest_suffix, path};
}

/// The files of one series, or else of all: newest first, each manifest before its parts.
std::vector<StoredFile> list_files(const std::string& directory, CheckpointSeries series = {}) {
  std::vector<StoredFile> files;
  std::error_code failure;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory, failure)) {
    std::optional<StoredFile> file = stored_file(entry.path());
    if (file && (!series || file->number / series_length == *series)) files.push_back(std::move(*file));
  }
  if (failure && failure != std::errc::no_such_file_or_directory) {
    throw Error("cannot read the checkpoint directory " + directory + ": " + failure.message());
  }
  std::ranges::sort(files, std::greater(),
                    [](const StoredFile& file) { return std::pair(file.number, file.is_manifest); });
  return files;
}

CheckpointSeal write_sealed(const std::string& path, const Bytes& content) {
  const CheckpointSeal seal = seal_checkpoint(content.view());
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (!file || !file.write_all(std::as_bytes(std::span(&seal, 1))) || !file.write_all(content.view()) ||
      fsync(file.get()) != 0) {
    const int cause = errno;
    if (file) unlink(path.c_str());  // on a full disk, the room matters
    errno = cause;
    throw_errno("cannot write the checkpoint file " + path);
  }
  return seal;
}

std::pair<CheckpointSeal, Bytes> read_sealed(const std::string& path) {
  // O_NONBLOCK keeps a pipe of this name from hanging the job.
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status{};
  if (!file || fstat(file.get(), &status) != 0) throw_errno(path);
  CheckpointSeal seal;
  Bytes content;
  const auto fill = [&](std::span<std::byte> target) {
    const ssize_t count = file.read_up_to(target);
    if (count < 0) throw_errno(path);
    if (std::cmp_less(count, target.size())) throw Error(path + ": it is cut short");
  };
  fill(std::as_writable_bytes(std::span(&seal, 1)));
  if (std::cmp_not_equal(seal.size + sizeof seal, status.st_size) ||
      std::cmp_less(status.st_size, seal.size)) {
    throw Error(path + ": it has the wrong length");
  }
  fill({content.extend(seal.size), seal.size});
  try {
    verify_checkpoint(seal, content.view());
  } catch (const NewerCheckpoint& error) {
    throw NewerCheckpoint("cannot resume from " + path + ": " + error.what());
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  return {seal, std::move(content)};
}

void sync_directory(const std::string& directory) {
  // Some file systems cannot do this; the checksums then catch what a power cut loses.
  const Descriptor handle(open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (handle) fsync(handle.get());
}

struct Problem {
  std::string text;
  bool newer = false;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(text, newer);
  }
};

/// Collective. Runs `step`, and throws on all workers if it threw on any.
void together(const Context& context, FunctionRef<void()> step) {
  Problem mine;
  try {
    step();
  } catch (const NewerCheckpoint& error) {
    mine = {error.what(), true};
  } catch (const Error& error) {
    mine = {error.what(), false};
  }
  for (const Problem& problem : all_gather(context, mine)) {
    if (problem.newer) throw NewerCheckpoint(problem.text);
    if (!problem.text.empty()) throw Error(problem.text);
  }
}

}  // namespace

bool is_checkpoint_file(std::string_view name) { return stored_file(name).has_value(); }

bool holds_checkpoints(const std::string& directory) {
  return std::ranges::any_of(list_files(directory), &StoredFile::is_manifest);
}

CheckpointStore::CheckpointStore(Context context, std::string directory, CheckpointIdentity identity,
                                 CheckpointSeries* series)
    : context_(std::move(context)),
      directory_(std::move(directory)),
      identity_(std::move(identity)),
      shared_series_(series) {}

std::string CheckpointStore::manifest_path(std::uint64_t number) const {
  return (fs::path(directory_) / prefix).string() + std::to_string(number) + std::string(manifest_suffix);
}

std::string CheckpointStore::draft_path(std::uint64_t number) const {
  return fs::path(manifest_path(number)).replace_extension(draft_suffix);
}

std::string CheckpointStore::part_path(std::uint64_t number, std::size_t part) const {
  return fs::path(manifest_path(number)).replace_extension(part_suffix).string() + std::to_string(part);
}

/// An empty draft holds the series until its first checkpoint is there, as jobs may start at the same moment.
std::uint64_t CheckpointStore::claim_series() const {
  const std::vector<StoredFile> files = list_files(directory_);
  for (std::uint64_t series = files.empty() ? 0 : files.front().number / series_length + 1;; ++series) {
    const std::string claim = draft_path(series * series_length);
    if (!Descriptor(open(claim.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666))) {
      if (errno != EEXIST) throw_errno("cannot write the checkpoint file " + claim);
    } else if (list_files(directory_, series).size() == 1) {
      return series;
    } else {
      unlink(claim.c_str());
    }
  }
}

/// On worker 0.
std::uint64_t CheckpointStore::next_number() {
  std::error_code failure;
  fs::create_directories(directory_, failure);
  if (failure) throw Error("cannot create the checkpoint directory " + directory_ + ": " + failure.message());
  if (!series()) series() = claim_series();
  // Passing even unfinished files means that no file is ever rewritten.
  const std::vector<StoredFile> files = list_files(directory_, series());
  return (files.empty() ? *series() * series_length : files.front().number) + 1;
}

void CheckpointStore::save(const Bytes& part, const Bytes& label) {
  std::uint64_t number = 0;
  together(context_, [&] {
    if (context_.rank() == 0) number = next_number();
  });
  number = all_gather(context_, number)[0];

  CheckpointSeal seal;
  try {
    together(context_, [&] { seal = write_sealed(part_path(number, context_.rank()), part); });
  } catch (const Error&) {
    discard(number, context_.rank());
    throw;
  }
  CheckpointManifest manifest{identity_, label, all_gather(context_, seal)};
  together(context_, [&] {
    try {
      if (context_.rank() == 0) commit(number, manifest);
    } catch (const Error&) {
      for (unsigned rank = 0; rank < context_.workers(); ++rank) discard(number, rank);
      throw;
    }
  });
  current_ = number;
  parts_ = std::move(manifest.parts);
}

/// A failed save gives its room back, and any claim that it made.
void CheckpointStore::discard(std::uint64_t number, unsigned part) const {
  unlink(part_path(number, part).c_str());
  if (part == 0) unlink(draft_path(number - number % series_length).c_str());
}

void CheckpointStore::commit(std::uint64_t number, const CheckpointManifest& manifest) const {
  for (std::size_t part = 0; part < manifest.parts.size(); ++part) {
    if (access(part_path(number, part).c_str(), F_OK) != 0) {
      throw_errno("all workers must share the checkpoint directory, but worker 0 cannot see " +
                  part_path(number, part));
    }
  }
  const std::string path = manifest_path(number);
  const std::string draft = draft_path(number);
  write_sealed(draft, encode_manifest(manifest));
  sync_directory(directory_);
  if (rename(draft.c_str(), path.c_str()) != 0) throw_errno("cannot write the checkpoint file " + path);
  sync_directory(directory_);

  // After a fall-back, the one to keep is the one known to be sound, not the damaged one above it.
  std::uint64_t kept = current_;
  for (const StoredFile& file : list_files(directory_, number / series_length)) {
    if (file.number == number) continue;
    if (kept == 0 && file.is_manifest) kept = file.number;
    if (kept == 0 || file.number != kept) unlink(file.path.c_str());
  }
}

std::optional<FoundCheckpoint> CheckpointStore::find_newest() {
  std::vector<std::uint64_t> numbers;
  together(context_, [&] {
    if (context_.rank() != 0) return;
    for (const StoredFile& file : list_files(directory_)) {
      if (file.is_manifest) numbers.push_back(file.number);
    }
  });
  numbers = all_gather(context_, numbers)[0];
  if (numbers.empty()) return std::nullopt;

  FoundCheckpoint found;
  std::string damage;
  std::string refusal;
  const auto is_sound = [&](FunctionRef<void()> check) {
    try {
      together(context_, check);
      return true;
    } catch (const NewerCheckpoint&) {
      throw;
    } catch (const Error& error) {
      if (context_.workers() > 1) context_.detail().transport->check();  // a lost worker is not damage
      found.notices.push_back("passing over a damaged checkpoint: " + std::string(error.what()));
      damage += (damage.empty() ? "" : "; ") + std::string(error.what());
      return false;
    }
  };
  for (const std::uint64_t number : numbers) {
    CheckpointManifest manifest;
    if (!is_sound([&] { manifest = decode_manifest(read_sealed(manifest_path(number)).second.view()); })) {
      continue;
    }
    if (const std::string difference = mismatch(manifest.identity); !difference.empty()) {
      if (refusal.empty()) refusal = difference;
      continue;
    }
    const auto check_parts = [&] {
      for (std::size_t part = context_.rank(); part < manifest.parts.size(); part += context_.workers()) {
        read_part(number, part, manifest.parts[part]);
      }
    };
    if (!is_sound(check_parts)) continue;
    series() = number / series_length;
    current_ = number;
    parts_ = std::move(manifest.parts);
    found.version = parts_.front().version;
    found.label = std::move(manifest.label);
    found.parts = static_cast<unsigned>(parts_.size());
    return found;
  }
  if (!refusal.empty()) {
    throw Error("cannot resume: the checkpoint in " + directory_ + " was made " + refusal +
                (damage.empty() ? "" : ", and others are damaged (" + damage + ")"));
  }
  throw Error("cannot resume: every checkpoint in " + directory_ + " is damaged (" + damage + ")");
}

std::string CheckpointStore::mismatch(const CheckpointIdentity& found) const {
  if (found.graph_hash != identity_.graph_hash) return "for another graph";
  if (found.options == identity_.options) return "";
  return "with other options: '" + found.options + "', not '" + identity_.options + "'";
}

Bytes CheckpointStore::read(unsigned part) const {
  if (part >= parts_.size()) throw Error("the checkpoint has no part " + std::to_string(part));
  return read_part(current_, part, parts_[part]);
}

Bytes CheckpointStore::read_part(std::uint64_t number, std::size_t part,
                                 const CheckpointSeal& expected) const {
  auto [seal, content] = read_sealed(part_path(number, part));
  if (seal != expected) throw Error(part_path(number, part) + ": it belongs to another checkpoint");
  return std::move(content);
}

}  // namespace gasworks::detail
