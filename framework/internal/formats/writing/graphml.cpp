#include <cmath>

#include <gasworks/internal/formats/writing/cell_text.hpp>
#include <gasworks/internal/formats/writing/vertex_index.hpp>
#include <gasworks/internal/formats/writing/writers.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

class GraphmlWriter {
 public:
  explicit GraphmlWriter(Output& output) : output_(output) {}

  /// Keys are named by the element's first letter and the column's number.
  void declare_keys(std::string& out, const Table& table, std::string_view element) const {
    for (std::size_t column = table.key_columns(); column < table.columns().size(); ++column) {
      out.append("  <key id=\"")
          .append(key_of(element, column))
          .append("\" for=\"")
          .append(element)
          .append("\" attr.name=\"");
      append_text(out, table.columns()[column].name);
      out.append("\" attr.type=\"").append(type_name(cell_type(table.columns()[column]))).append("\"/>\n");
    }
  }

  void append_id(std::string& out, VertexId id) const {
    if (output_.names()) {
      append_text(out, name_of(*output_.names(), id));
    } else {
      append_number(out, id);
    }
  }

  void write_elements(const Table& table, std::string_view element) const {
    const auto format = [&](const RowBatch& batch, std::string& out) {
      for (std::size_t row = 0; row < batch.size(); ++row) {
        out.append("    <").append(element).append(table.key_columns() == 1 ? " id=\"" : " source=\"");
        append_id(out, batch[row][0]);
        if (table.key_columns() == 2) append_id(out += "\" target=\"", batch[row][1]);
        if (table.columns().size() == table.key_columns()) {
          out += "\"/>\n";
          continue;
        }
        out += "\">";
        for (std::size_t column = table.key_columns(); column < table.columns().size(); ++column) {
          out.append("<data key=\"").append(key_of(element, column)).append("\">");
          append_value(out, batch, cell_type(table.columns()[column]), batch[row][column]);
          out += "</data>";
        }
        out.append("</").append(element).append(">\n");
      }
    };
    SortedRows(output_.context(), table).visit(format, [&](std::string_view text) { output_.write(text); });
  }

 private:
  static std::string key_of(std::string_view element, std::size_t column) {
    return element[0] + std::to_string(column);
  }

  static std::string_view type_name(CellType type) {
    // An id is a label even where it is a number, and may not fit a signed one.
    if (type == CellType::text || type == CellType::vertex) return "string";
    return type == CellType::whole || type == CellType::integer ? "long" : "double";
  }

  void append_value(std::string& out, const RowBatch& batch, CellType type, std::uint64_t word) const {
    if (type == CellType::text) return append_text(out, batch.text(word));
    if (type == CellType::vertex) return append_id(out, word);
    const double value = as_real(type, word);
    if (std::isfinite(value)) return append_number(out, word, type);
    // As Java, and so Gephi, spells them. Python reads these too.
    if (value < 0) out += '-';
    out += std::isnan(value) ? "NaN" : "Infinity";
  }

  void append_text(std::string& out, std::string_view text) const {
    bool fits = is_utf8(text) && text.find("\xef\xbf\xbe") == std::string_view::npos &&
                text.find("\xef\xbf\xbf") == std::string_view::npos;
    for (const char letter : text) {
      if (std::string_view("<>&\"\t\n\r").find(letter) != std::string_view::npos) {
        out.append("&#").append(std::to_string(int{letter})) += ';';
      } else {
        fits = fits && static_cast<unsigned char>(letter) >= ' ';
        out += letter;
      }
    }
    if (!fits)
      throw Error("cannot write " + output_.path() + ": " + shown(text) +
                  " has a character that XML cannot hold; write TSV or CSV");
  }

  Output& output_;
};

}  // namespace

void write_graphml(Output& output, const Table& edges, const Table* vertices) {
  const VertexIndex index(output.context(), edges, vertices);
  const GraphmlWriter writer(output);
  output.write_once([&] {
    std::string text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml "
        "xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
    if (vertices != nullptr) writer.declare_keys(text, *vertices, "node");
    writer.declare_keys(text, edges, "edge");
    output.write(text + "  <graph edgedefault=\"" + (edges.directed() ? "directed" : "undirected") + "\">\n");
    for (const VertexId id : index.unlisted()) {
      text = "    <node id=\"";
      writer.append_id(text, id);
      output.write(text += "\"/>\n");
    }
  });
  if (vertices != nullptr) writer.write_elements(*vertices, "node");
  writer.write_elements(edges, "edge");
  output.write_once([&] { output.write("  </graph>\n</graphml>\n"); });
}

}  // namespace gasworks::detail::io
