// Finds the files that a path stands for, and plans their reading.
#include <algorithm>
#include <filesystem>

#include <gasworks/internal/formats/format_table.hpp>
#include <gasworks/internal/formats/read.hpp>
#include <gasworks/runtime/files/compression.hpp>

namespace gasworks::detail::io {

template <class Archive>
void serialize(Archive& archive, Plan& plan) {
  RowRules& rules = plan.layout;
  RowRules plain = rules;  // a whole object, whose padding no other member shares
  archive(cereal::binary_data(&plain, sizeof plain), cereal::binary_data(&plan.stated, sizeof plan.stated));
  rules = plain;
  archive(plan.name, plan.files, plan.vertex_file, plan.format, plan.by_rows, plan.splittable,
          plan.layout.comments, plan.layout.header_line, plan.layout.id_advice, plan.layout.range_advice,
          plan.held_row, plan.facts);
}

namespace {

namespace fs = std::filesystem;

bool is_file(const std::string& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

/// The file that differs from `path` in its extension alone, compressed or not; empty if there is none.
std::string sibling(std::string path, std::string_view extension) {
  if (compression_of_name(path) != Compression::none) path.erase(path.rfind('.'));
  path.erase(path.rfind('.')).append(extension);
  for (const char* suffix : {"", ".gz", ".bz2", ".xz", ".zst"}) {
    if (is_file(path + suffix)) return path + suffix;
  }
  return "";
}

/// Leaves out the markers and checksums that Hadoop and Spark put beside their parts.
std::vector<std::string> list_parts(const std::string& folder) {
  std::vector<std::string> parts;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = ascii_lower(entry->path().filename().string());
    if (name.starts_with('.') || name.starts_with('_') || name.starts_with("readme") ||
        name.starts_with("license") || name.ends_with(".crc"))
      continue;
    if (!is_file(entry->path())) {
      throw Error(folder + ": a folder of parts may hold only files, and " +
                  shown(entry->path().filename().string()) + " is not one");
    }
    parts.push_back(entry->path());
  }
  if (error) throw Error("cannot read " + folder + ": " + error.message());
  if (parts.empty()) throw Error(folder + ": the folder has no part files");
  std::sort(parts.begin(), parts.end());

  // The downloads of Graphalytics and KONECT have one file of edges among others.
  std::vector<std::string> edges;
  std::copy_if(parts.begin(), parts.end(), std::back_inserter(edges), [&](const std::string& part) {
    const std::string name = fs::path(part).filename();
    return content_extension(part) == ".e" ||
           (name.starts_with("out.") && is_file(folder + "/meta." + name.substr(4)));
  });
  if (edges.size() == 1) return edges;
  const auto lists_vertices = [](const std::string& part) { return content_extension(part) == ".v"; };
  if (std::any_of(parts.begin(), parts.end(), lists_vertices))
    throw Error(folder + ": the folder holds several graphs; name one .e file");
  return parts;
}

bool properties_say_directed(const std::string& path) {
  TextInput input(path);
  for (std::string_view line; input.next_line(line);) {
    const std::size_t equals = line.find('=');
    if (!line.starts_with('#') && equals != std::string_view::npos &&
        trim(line.substr(0, equals)).ends_with(".directed")) {
      return trim(line.substr(equals + 1)) == "true";
    }
  }
  return false;
}

void find_files(const std::string& path, const ReadOptions& options, Plan& plan) {
  std::error_code ignored;
  plan.files = path != "-" && fs::is_directory(path, ignored) ? list_parts(path) : std::vector{path};
  plan.vertex_file = options.vertices;
  if (path == "-" && options.vertices == "-")
    throw UsageError("the graph and --vertices cannot both be standard input");
  if (plan.files.size() > 1) {
    plan.facts.detected.push_back(std::to_string(plan.files.size()) + " part files");
    // The head of the first part stands for all, so it must have one.
    const auto has_content = [](const std::string& part) { return !TextInput(part).peek(1).empty(); };
    std::rotate(plan.files.begin(), std::find_if(plan.files.begin(), plan.files.end(), has_content),
                plan.files.end());
    return;
  }
  std::string& file = plan.files[0];
  if (content_extension(file) == ".v") {
    const std::string edges = sibling(file, ".e");
    if (edges.empty())
      throw Error(file + ": a .v file lists only vertices, and there is no .e file of edges beside it");
    file = edges;
  }
  if (content_extension(file) != ".e") return;
  if (plan.vertex_file.empty()) {
    plan.vertex_file = sibling(file, ".v");
    if (!plan.vertex_file.empty())
      plan.facts.detected.push_back("vertices in " + fs::path(plan.vertex_file).filename().string());
  }
  if (const std::string properties = sibling(file, ".properties"); !properties.empty()) {
    plan.facts.directed = properties_say_directed(properties);
  }
}

/// A small first part tells too little about the ids.
void extend_with_parts(Sample& sample, const Plan& plan, const ReadOptions& options) {
  for (std::size_t part = 1; part < plan.files.size() && sample.complete; ++part) {
    if (sample.text.size() >= sample_size) {
      sample.complete = false;
      break;
    }
    if (!sample.text.empty() && !sample.text.ends_with('\n')) sample.text += '\n';
    const Sample more = take_sample(*open_text(plan.files[part], options));
    sample.text += more.text;
    sample.complete = more.complete;
  }
}

/// However many there are, detection then sees what follows them.
void pass_blank_lines(TextInput& text) {
  for (std::size_t blank = 1; blank != 0; text.skip(blank)) {
    const std::string_view start = text.peek(split_size);
    blank = past_blank_lines(start.substr(0, whole_lines(start)), 0);
  }
}

/// Passes a first line such as `sep=;`, from which Excel takes the separator. Returns that, or 0.
char take_stated_separator(TextInput& text) {
  const std::string start = ascii_lower(text.peek(5));
  if (start.size() < 5 || !start.starts_with("sep=") || std::string_view("\t ,;|:").find(start[4]) == npos)
    return 0;
  std::string_view line;
  text.next_line(line);
  return start[4];
}

Plan make_plan(const std::string& path, const Request& request, std::unique_ptr<TextInput>& text) {
  const ReadOptions& options = request.options;
  Plan plan;
  find_files(path, options, plan);
  text = open_text(plan.files[0], options);
  plan.name = text->name();
  plan.splittable = text->splittable();
  pass_blank_lines(*text);
  const char stated = take_stated_separator(*text);
  Sample sample = take_sample(*text);
  if (plan.files.size() > 1) extend_with_parts(sample, plan, options);
  const Probe probe{sample, options, plan.name, content_extension(plan.files[0]),
                    options.separator != 0 ? options.separator : stated};
  const FileFormat& format = detect_format(probe);
  plan.format = format.names.substr(0, format.names.find(' '));

  const std::string name(format.title);
  std::vector<std::string>& detected = plan.facts.detected;
  detected.insert(detected.begin(), text->detected().begin(), text->detected().end());
  detected.insert(detected.begin(), name);
  if (plan.files.size() > 1 && !format.has_parts)
    throw Error(plan.name + ": only lists of edges or neighbours can be read in parts, and this is " + name);
  if (!format.has_columns && !(options.source_column.empty() && options.target_column.empty()))
    throw Error(plan.name + ": columns can be chosen only in an edge list, and this is " + name +
                "; see --format");
  if (options.bipartite && !format.has_sides)
    throw Error(plan.name + ": --bipartite is for files whose two columns are numbered apart, and this is " +
                name);
  if (format.plan != nullptr) format.plan(*text, probe, request, plan);
  return plan;
}

}  // namespace

Input open_input(const Context& context, const std::string& path, const Request& request) {
  Input input;
  input.plan = on_first_worker(context, [&] { return make_plan(path, request, input.text); });
  return input;
}

}  // namespace gasworks::detail::io

std::vector<std::string> gasworks::detail::input_files(const std::string& path) try {
  std::error_code ignored;
  std::vector<std::string> files =
      std::filesystem::is_directory(path, ignored) ? io::list_parts(path) : std::vector{path};
  if (const auto kind = content_extension(files[0]); kind != ".e" && kind != ".v") return files;
  for (const char* extension : {".e", ".v", ".properties"}) {
    if (std::string file = io::sibling(files[0], extension); !file.empty()) files.push_back(std::move(file));
  }
  return files;
} catch (const Error&) {
  return {};
}
