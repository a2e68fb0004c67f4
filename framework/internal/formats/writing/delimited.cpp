#include <algorithm>

#include <gasworks/internal/formats/writing/cell_text.hpp>
#include <gasworks/internal/formats/writing/writers.hpp>

namespace gasworks::detail::io {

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
