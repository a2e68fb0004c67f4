#include <algorithm>
#include <atomic>
#include <mutex>
#include <tuple>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/common/collective_steps.hpp>
#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/internal/formats/reading/splits.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

/// Where a file's rows are.
struct Extent {
  bool splittable = false;
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::uint64_t lines_before = 0;
};

struct Fault {
  std::uint64_t file = 0;
  /// Grows through the file: an offset or a line.
  std::uint64_t place = 0;
  /// Empty if there is no fault.
  std::string message;

  bool precedes(const Fault& other) const {
    return !message.empty() &&
           (other.message.empty() || std::tie(file, place) < std::tie(other.file, other.place));
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(file, place, message);
  }
};

/// The lanes that work on one file: all, or one alone while the others have files of their own.
struct Lanes {
  unsigned first = 0;
  unsigned count = 1;
};

std::uint64_t count_lines(const InputFile& file, std::uint64_t begin, std::uint64_t end) {
  std::uint64_t lines = 0;
  std::string buffer;
  for (bool after_return = false; begin < end;
       begin += buffer.size(), after_return = buffer.ends_with('\r')) {
    buffer.resize(std::min<std::uint64_t>(split_size, end - begin));
    file.read_at(begin, buffer.data(), buffer.size());
    lines += count_line_ends(buffer) - std::uint64_t{after_return && buffer.starts_with('\n')};
  }
  return lines;
}

class SplitReader {
 public:
  SplitReader(const Context& context, Input& input, const ReadOptions& options,
              FunctionRef<void(unsigned, const Split&)> parse)
      : context_(context),
        threads_(context.detail().pool),
        input_(input),
        plan_(input.plan),
        options_(options),
        parse_(parse),
        buffers_(threads_.count()) {}

  void run() {
    const std::size_t files = plan_.files.size();
    if (files >= context_.workers()) {
      read_own_files();
      throw_first_fault();
      return;
    }
    for (std::size_t file = 0; file < files; ++file) read_shared_file(file);
  }

 private:
  Lanes all_lanes() const { return {.count = threads_.count()}; }
  bool failed_by(std::size_t file) const {
    return first_faulty_file_.load(std::memory_order_relaxed) <= file;
  }

  void record(Fault fault) {
    const std::scoped_lock lock(fault_mutex_);
    if (fault.precedes(fault_)) fault_ = std::move(fault);
    first_faulty_file_ = fault_.file;
  }

  /// Runs `step`, and keeps what it throws for later: an earlier fault may yet turn up elsewhere.
  template <class Step>
  void guarded(std::size_t file, std::uint64_t place, const Step& step) {
    try {
      step();
    } catch (const Error& error) {
      const std::string cause = error.what();
      // One worker may be alone in failing to read a file, while a fault of content is the same for all.
      const bool local = context_.rank() != 0 && cause.starts_with("cannot read");
      record({file, place, (local ? "worker " + std::to_string(context_.rank()) + ": " : "") + cause});
    }
  }

  void throw_first_fault() {
    const Fault first = all_reduce(context_, fault_, [](Fault& best, const Fault& other) {
      if (other.precedes(best)) best = other;
    });
    if (!first.message.empty()) throw Error(first.message);
  }

  std::unique_ptr<TextInput> open(std::size_t file) {
    return file == 0 ? std::move(input_.text) : open_text(plan_.files[file], options_);
  }

  Extent extent_of(const TextInput& text) const {
    return {text.splittable() && !plan_.layout.free_text, text.offset(), text.file_size(), text.lines()};
  }

  void read_own_files() {
    const std::size_t own =
        (plan_.files.size() - context_.rank() + context_.workers() - 1) / context_.workers();
    const auto read_file = [&](std::size_t index, Lanes lanes) {
      const std::size_t file = context_.rank() + index * context_.workers();
      if (failed_by(file)) return;
      guarded(file, 0, [&] {
        const std::unique_ptr<TextInput> text = open(file);
        if (const Extent extent = extent_of(*text); extent.splittable) {
          read_range(file, extent, extent.begin, extent.end, lanes);
        } else {
          read_stream(file, *text, lanes);
        }
      });
    };
    if (own >= 2 * std::size_t{threads_.count()}) {
      threads_.for_chunks(own, 1, [&](unsigned lane, std::size_t index, std::size_t /*end*/) {
        read_file(index, {.first = lane});
      });
    } else {
      for (std::size_t index = 0; index < own; ++index) read_file(index, all_lanes());
    }
  }

  void read_shared_file(std::size_t file) {
    std::unique_ptr<TextInput> text;
    const Extent extent = on_first_worker(context_, [&] {
      text = open(file);
      return extent_of(*text);
    });
    if (extent.splittable) {
      const std::uint64_t size = extent.end - std::min(extent.begin, extent.end);
      const auto bound = [&](unsigned rank) {
        return extent.begin + std::min(size, (size / context_.workers() + 1) * rank);
      };
      guarded(file, 0, [&] {
        read_range(file, extent, bound(context_.rank()), bound(context_.rank() + 1), all_lanes());
      });
      throw_first_fault();
    } else {
      deal_stream(file, text.get());
    }
  }

  /// Parses the rows that start from `begin` up to `end`.
  void read_range(std::size_t file, const Extent& extent, std::uint64_t begin, std::uint64_t end,
                  Lanes lanes) {
    const InputFile source(plan_.files[file]);
    if (source.size() != extent.end) {
      throw Error("cannot read " + source.name() +
                  ": its size has changed, or differs from machine to machine");
    }
    std::atomic<std::uint64_t> next{begin};
    threads_.each_lane(end - begin > split_size ? lanes.count : 1, [&](unsigned lane) {
      for (std::uint64_t at = 0; !failed_by(file) && (at = next.fetch_add(split_size)) < end;) {
        guarded(file, at,
                [&] { read_split(source, extent, at, std::min(end, at + split_size), lanes.first + lane); });
      }
    });
  }

  void read_split(const InputFile& source, const Extent& extent, std::uint64_t begin, std::uint64_t end,
                  unsigned lane) {
    // The byte before the split tells whether a row starts with its first.
    const std::uint64_t from = begin - std::uint64_t{begin != extent.begin};
    const auto fail = [&](std::size_t offset, std::string_view cause) {
      fail_at(source.name(), extent.lines_before + count_lines(source, extent.begin, from + offset) + 1,
              cause);
    };
    std::string& buffer = buffers_[lane];
    std::string_view text;
    const auto read_to = [&](std::uint64_t size) {
      size = std::min(size, extent.end - from);
      if (buffer.size() < size) buffer.resize(size);
      source.read_at(from + text.size(), buffer.data() + text.size(), size - text.size());
      text = {buffer.data(), size};
    };
    const std::size_t last = end - 1 - from;
    read_to(last + 256);
    const std::size_t first = begin == extent.begin ? 0 : after_line(text);
    if (first > last) return;
    std::size_t stop = line_end(text, last);
    while (stop + 1 >= text.size() && from + text.size() < extent.end) {
      if (text.size() > last + longest_line) fail(whole_lines(text.substr(0, last + 1)), line_too_long);
      read_to(std::min(2 * text.size(), last + longest_line + 2));
      stop = line_end(text, stop);
    }
    Split split = pad_split(buffer, first, after_line(text, stop));
    split.starts_file = begin == extent.begin;
    try {
      parse_(lane, split);
    } catch (const ErrorInSplit& error) {
      fail(first + error.offset(), error.what());
    }
    if (const auto& transport = context_.detail().transport) transport->check();
  }

  void parse_streamed(std::size_t file, unsigned lane, std::string_view rows, std::uint64_t lines_before,
                      bool starts_file) {
    std::string& buffer = buffers_[lane];
    if (rows.data() != buffer.data()) buffer = rows;
    Split split = pad_split(buffer, 0, rows.size());
    split.starts_file = starts_file;
    guarded(file, lines_before, [&] {
      try {
        parse_(lane, split);
      } catch (const ErrorInSplit& error) {
        fail_at(plan_.files[file] == "-" ? plan_.name : plan_.files[file],
                lines_before + count_line_ends(split.text.substr(0, error.offset())) + 1, error.what());
      }
    });
  }

  /// Empty at the end, and after a fault.
  std::string_view next_rows(std::size_t file, TextInput& text) {
    std::string_view rows;
    if (!failed_by(file))
      guarded(file, text.lines(),
              [&] { rows = peek_rows(text, plan_.layout.separator, plan_.layout.comments); });
    return rows;
  }

  /// Lanes take turns to read, so one decompresses while the others parse.
  void read_stream(std::size_t file, TextInput& text, Lanes lanes) {
    std::mutex turn;
    const std::uint64_t start = text.offset();
    threads_.each_lane(lanes.count, [&](unsigned index) {
      const unsigned lane = lanes.first + index;
      while (true) {
        std::unique_lock lock(turn);
        buffers_[lane] = next_rows(file, text);
        if (buffers_[lane].empty()) return;
        const std::uint64_t lines_before = text.lines();
        const bool starts_file = text.offset() == start;
        text.skip(buffers_[lane].size());
        lock.unlock();
        parse_streamed(file, lane, buffers_[lane], lines_before, starts_file);
      }
    });
    blame_archive(file, text);
  }

  /// Damage to an archive garbles rows long before its checksum is reached. Looks a little further for it.
  void blame_archive(std::size_t file, TextInput& text) {
    if (text.detected().empty()) return;
    {
      const std::scoped_lock lock(fault_mutex_);
      if (fault_.message.empty() || fault_.file != file) return;
    }
    try {
      for (int split = 0; split < 64; ++split) text.drop(text.peek(split_size).size());
    } catch (const Error& error) {
      const std::scoped_lock lock(fault_mutex_);
      if (fault_.file == file) fault_.message = error.what();
    }
  }

  /// Worker 0 reads, and in each round sends every lane of every worker a split.
  void deal_stream(std::size_t file, TextInput* text) {
    struct Dealt {
      std::uint64_t lines_before;
      std::uint64_t size;
      std::uint64_t index;
    };
    std::uint64_t dealt = 0;
    for (bool more = true; more;) {
      std::vector<Bytes> outgoing(context_.workers());
      for (std::size_t turn = 0; text != nullptr && turn < 2 * outgoing.size() * threads_.count(); ++turn) {
        const std::string_view rows = next_rows(file, *text);
        more = !rows.empty();
        if (!more) break;
        Bytes& bytes = outgoing[dealt % outgoing.size()];
        write(bytes, Dealt{text->lines(), rows.size(), dealt++});
        bytes.append(rows.data(), rows.size());
        text->skip(rows.size());
      }
      for (Bytes& bytes : outgoing) write(bytes, more);

      const std::vector<Bytes> received = exchange(context_, std::move(outgoing));
      ByteReader reader(received[0]);
      std::vector<std::pair<Dealt, std::string_view>> splits;
      while (reader.remaining() > sizeof more) {
        const auto head = read<Dealt>(reader);
        splits.emplace_back(
            head, std::string_view(reinterpret_cast<const char*>(reader.take(head.size).data()), head.size));
      }
      more = read<bool>(reader);
      threads_.for_chunks(splits.size(), 1, [&](unsigned lane, std::size_t index, std::size_t /*end*/) {
        const auto& [head, rows] = splits[index];
        parse_streamed(file, lane, rows, head.lines_before, head.index == 0);
      });
      throw_first_fault();
    }
  }

  const Context& context_;
  const Threads& threads_;
  Input& input_;
  const Plan& plan_;
  const ReadOptions& options_;
  FunctionRef<void(unsigned, const Split&)> parse_;
  std::vector<std::string> buffers_;  // by lane
  std::mutex fault_mutex_;
  Fault fault_;
  std::atomic<std::uint64_t> first_faulty_file_{std::numeric_limits<std::uint64_t>::max()};
};

}  // namespace

Split pad_split(std::string& buffer, std::size_t begin, std::size_t end) {
  constexpr std::size_t padding = 16;
  if (buffer.size() < end + padding) buffer.resize(end + padding);
  std::fill_n(buffer.data() + end, padding, '\n');
  return {.text = std::string_view(buffer).substr(begin, end - begin)};
}

std::string_view peek_rows(TextInput& input, char separator, const std::string& comments) {
  for (std::size_t size = split_size;; size = std::min(4 * size, longest_line + 2)) {
    const std::string_view text = input.peek(size);
    if (text.size() < size) return text;
    if (const std::size_t whole = whole_rows(text, separator, Comments(comments)); whole != 0)
      return text.substr(0, whole);
    if (size > longest_line) {
      fail_at(input.name(), input.lines() + 1,
              whole_lines(text) == 0 ? line_too_long : "a quote opens on this line and is not closed");
    }
  }
}

void parse_splits(const Context& context, Input& input, const ReadOptions& options,
                  FunctionRef<void(unsigned lane, const Split& split)> parse) {
  SplitReader(context, input, options, parse).run();
}

}  // namespace gasworks::detail::io
