#pragma once

#include <optional>
#include <string>
#include <vector>

#include <gasworks/internal/formats/common/collective_steps.hpp>
#include <gasworks/internal/formats/common/table.hpp>
#include <gasworks/runtime/files/output_file.hpp>

namespace gasworks::detail::io {

/// One file in the making. Only worker 0 has it open, and only its notes count.
class Output {
 public:
  /// Collective, as are `write_once` and `commit`.
  Output(const Context& context, Names names, const std::string& path);

  const Context& context() const { return context_; }
  const Names& names() const { return names_; }
  const std::string& path() const { return path_; }

  /// On worker 0, within a step that passes its Error on.
  void write(std::string_view text) { file_->write(text); }
  /// Runs `step` on worker 0, for it to write.
  void write_once(FunctionRef<void()> step) const { on_first_worker(context_, step); }
  void note(const std::string& sentence) { notes_.push_back(path_ + ": " + sentence); }
  /// Returns the notes.
  std::vector<std::string> commit();

 private:
  const Context& context_;
  Names names_;
  std::string path_;
  std::optional<OutputFile> file_;
  std::vector<std::string> notes_;
};

/// Writes a header, and then the rows. Collective.
void write_delimited(Output& output, const Table& table, char separator);

/// The column that stands for an edge's weight in formats that hold one number. Notes those left out.
std::optional<std::size_t> choose_weight_column(Output& output, const Table& edges);

}  // namespace gasworks::detail::io
