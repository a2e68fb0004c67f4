#include <gasworks/internal/formats/writing/cell_text.hpp>
#include <gasworks/internal/formats/writing/output.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {

Output::Output(const Context& context, Names names, const std::string& path)
    : context_(context), names_(std::move(names)), path_(path) {
  write_once([&] { file_.emplace(path, context.detail().pool); });
}

std::vector<std::string> Output::commit() {
  return on_first_worker(context_, [&] {
    file_->commit();
    return notes_;
  });
}

std::optional<std::size_t> choose_weight_column(Output& output, const Table& edges) {
  const std::vector<Table::Column>& columns = edges.columns();
  std::optional<std::size_t> chosen;
  for (std::size_t column = 2; column < columns.size(); ++column) {
    const CellType type = cell_type(columns[column]);
    if (type != CellType::text && type != CellType::vertex && (!chosen || columns[column].name == "weight"))
      chosen = column;
  }
  for (std::size_t column = 2; column < columns.size(); ++column) {
    if (column != chosen)
      output.note("this format holds one number an edge, so the column " + shown(columns[column].name) +
                  " was left out");
  }
  return chosen;
}

void write_delimited(Output& output, const Table& table, char separator) {
  std::vector<CellType> types;
  std::string header;
  for (const Table::Column& column : table.columns()) {
    const CellType type = cell_type(column);
    types.push_back(type == CellType::vertex && !output.names() ? CellType::whole : type);
    append_cell(header, column.name, separator);
    header += separator;
  }
  header.back() = '\n';
  output.write_once([&] { output.write(header); });

  const auto format_numbers = [&](const RowBatch& batch, std::string& text) {
    std::size_t used = 0;
    const std::size_t longest_row = types.size() * (longest_number + 1);
    for (std::size_t row = 0; row < batch.size(); ++row) {
      if (used + longest_row > text.size()) text.resize(used + longest_row + 8192);
      char* at = text.data() + used;
      const std::uint64_t* words = batch[row];
      for (const CellType type : types) {
        at = put_number(at, type, *words++);
        *at++ = separator;
      }
      at[-1] = '\n';
      used = at - text.data();
    }
    text.resize(used);
  };
  const auto format_any = [&](const RowBatch& batch, std::string& text) {
    for (std::size_t row = 0; row < batch.size(); ++row) {
      const std::uint64_t* words = batch[row];
      for (const CellType type : types) {
        const std::uint64_t word = *words++;
        if (type == CellType::text || type == CellType::vertex) {
          append_cell(text, type == CellType::text ? batch.text(word) : name_of(*output.names(), word),
                      separator);
        } else {
          append_number(text, word, type);
        }
        text += separator;
      }
      text.back() = '\n';
    }
  };
  using Format = FunctionRef<void(const RowBatch&, std::string&)>;
  const bool has_text = std::any_of(types.begin(), types.end(), [](CellType type) {
    return type == CellType::text || type == CellType::vertex;
  });
  SortedRows(output.context(), table)
      .visit(has_text ? Format(format_any) : Format(format_numbers),
             [&](std::string_view text) { output.write(text); });
}

}  // namespace gasworks::detail::io
