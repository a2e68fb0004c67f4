// One page that needs no network. Its policy forbids every request, and its script holds no text of a user's.
#include <fmt/format.h>

#include <gasworks/internal/study/chart/chart.hpp>
#include <gasworks/internal/study/report/report.hpp>

namespace gasworks::detail::study {
namespace {

constexpr std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>
body { margin: 0; background: #f6f7f9; color: #1f2933; font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; }
main { max-width: 1320px; margin: auto; padding: 32px 24px 64px; overflow-wrap: anywhere; }
h1 { margin: 0 0 20px; font-size: 32px; line-height: 1.2; }
h2 { margin: 44px 0 4px; font-size: 22px; }
.kind { margin: 0; color: #59636e; font-size: 14px; letter-spacing: .06em; text-transform: uppercase; }
.guide { max-width: 60em; margin: 0 0 14px; color: #59636e; }
.card, figure { margin: 0; background: #fff; border: 1px solid #dde1e6; border-radius: 8px; }
.card { margin-bottom: 16px; padding: 18px 24px; overflow-x: auto; }
#finding { border-left: 6px solid #0072b2; }
#finding.disagreement { border-left-color: #d55e00; }
#finding p { max-width: 52em; margin: 0; font-size: 22px; line-height: 1.35; font-weight: 600; }
#finding ul { max-width: 68em; margin: 12px 0 0; padding-left: 22px; }
#finding li { margin-top: 4px; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 7px 12px; border-bottom: 1px solid #e4e7eb; text-align: right; white-space: nowrap; }
thead th { border-color: #59636e; color: #59636e; font-weight: 500; }
th:first-child { padding-left: 0; text-align: left; }
.swatch { display: inline-block; width: 12px; height: 12px; margin-right: 8px; border-radius: 3px; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 4px 18px; margin: 0; font-size: 14px; }
table + dl { margin-top: 16px; }
dt { color: #59636e; }
dd { margin: 0; }
code { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); gap: 16px; }
figure { position: relative; padding: 4px 4px 10px; break-inside: avoid; }
figure svg { display: block; width: 100%; height: auto; }
button { position: absolute; right: 8px; bottom: 8px; padding: 2px 8px; border: 1px solid #dde1e6; border-radius: 5px;
         background: #fff; color: #59636e; font: inherit; font-size: 12px; cursor: pointer; }
button:hover { border-color: #0072b2; color: #0072b2; }
@media print { body { background: #fff; } button { display: none; } h2, .guide { break-after: avoid; } }
</style>
)";

constexpr std::string_view page_end = R"(</main>
<script>
for (const figure of document.querySelectorAll("figure")) {
  const button = figure.appendChild(document.createElement("button"));
  button.textContent = "Save as SVG";
  button.onclick = () => {
    const link = document.createElement("a");
    const svg = new XMLSerializer().serializeToString(figure.querySelector("svg"));
    link.href = URL.createObjectURL(new Blob([svg], {type: "image/svg+xml"}));
    link.download = figure.id + ".svg";
    link.click();
  };
}
</script>
</body>
</html>
)";

std::string element(std::string_view tag, std::string_view text, std::string_view attributes = {}) {
  return fmt::format("<{0}{1}>{2}</{0}>", tag, attributes, escaped(text));
}

std::string finding_card(const Study& study) {
  const Findings findings = findings_of(study);
  std::string html =
      fmt::format("<section id=\"finding\" class=\"card{}\">\n{}\n<ul>\n",
                  findings.disagreement ? " disagreement" : "", element("p", findings.headline));
  for (const std::string& detail : findings.details) html += element("li", detail) + '\n';
  return html + "</ul>\n</section>\n";
}

std::string table_card(const Study& study) {
  const auto table = table_of(study);
  std::string html = "<section class=\"card\">\n<table>\n<thead><tr>";
  for (const std::string& title : table[0]) html += element("th", title, " scope=\"col\"");
  html += "</tr></thead>\n";
  for (std::size_t row = 1; row < table.size(); ++row) {
    html += fmt::format(R"(<tr><th scope="row"><span class="swatch" style="background: {}"></span>{}</th>)",
                        colour_of(study.modes[row - 1].style), escaped(table[row][0]));
    for (std::size_t cell = 1; cell < table[row].size(); ++cell) html += element("td", table[row][cell]);
    html += "</tr>\n";
  }
  html += "</table>\n<dl>\n";
  for (const auto& [label, text] : setting_of(study))
    html += element("dt", label) + element("dd", text) + '\n';
  return html + "</dl>\n</section>\n";
}

std::string section_start(std::string_view title, std::string_view guide) {
  return fmt::format("<section>\n{}\n{}\n", element("h2", title), element("p", guide, " class=\"guide\""));
}

std::string commands_section(const Study& study) {
  std::string html = section_start(
      "Run it again",
      study.simulated
          ? "Simulated runs repeat exactly. Add --trace FILE to a mode's command to open its run in Perfetto."
          : "Add --trace FILE to a mode's command to open its run in Perfetto.");
  const auto entry = [](std::string_view name, std::string_view command) {
    return fmt::format("{}<dd>{}</dd>\n", element("dt", name), element("code", command));
  };
  html += "<div class=\"card\"><dl>\n" + entry("this study", study.command);
  for (const ModeRuns& mode : study.modes) html += entry(mode.name, mode.command);
  return html + "</dl></div>\n</section>\n";
}

}  // namespace

std::string html_page(const Study& study) {
  const std::string title = study.algorithm + " on " + study.graph_name;
  std::string html =
      fmt::format("{}{}\n</head>\n<body>\n<main>\n{}\n{}\n", page_head, element("title", title),
                  element("p", "A study of execution modes on " + study.machine, " class=\"kind\""),
                  element("h1", title));
  html += finding_card(study) + table_card(study);
  for (const Section& section : sections_of(study)) {
    html += section_start(section.title, section.guide) + "<div class=\"charts\">\n";
    for (const Chart& chart : section.charts)
      html += fmt::format("<figure id=\"{}\">\n{}</figure>\n", escaped(chart.name), chart.svg);
    html += "</div>\n</section>\n";
  }
  return (html + commands_section(study)).append(page_end);
}

}  // namespace gasworks::detail::study
