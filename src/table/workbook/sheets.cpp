// Finds a workbook's sheets and what they share, and chooses one.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "table/workbook/cells.hpp"

namespace bracon::workbook {
namespace {

struct Relation {
  std::string kind;  ///< "worksheet", "styles" ...
  std::string part;
};

/// What a part refers to, by the references' ids. The empty name is the package itself.
std::map<std::string, Relation> relations_of(Package& package, const std::filesystem::path& part) {
  std::map<std::string, Relation> relations;
  const std::string list = part.parent_path() / "_rels" / (part.filename().string() + ".rels");
  if (!package.has(list)) return relations;
  package.parse(list, {[&](const Element& element) {
                  if (!element.is("Relationship")) return;
                  const std::string_view type = element["Type"];
                  relations[std::string(element["Id"])] = {
                      std::string(type.substr(type.rfind('/') + 1)),
                      (part.parent_path() / element["Target"]).lexically_normal().relative_path()};
                }});
  return relations;
}

std::string main_part(Package& package) {
  std::string part;
  for (const auto& [id, relation] : relations_of(package, "")) {
    if (relation.kind == "officeDocument") part = relation.part;
  }
  if (part.ends_with(".xml")) return part;
  throw InputError(
      fmt::format("{}: this is {}", package.file(),
                  !part.empty() ? "a binary workbook (.xlsb); save it as .xlsx, or the sheet as CSV"
                  : package.has("content.xml")
                      ? "an OpenDocument file (.ods); save it as .xlsx, or the sheet as CSV"
                      : "a zip archive, and no workbook; unpack it first"));
}

std::vector<std::string> read_strings(Package& package, const std::string& part) {
  constexpr std::size_t max_strings = 10'000'000;
  std::vector<std::string> strings;
  StringRuns runs;
  package.parse(part, {[&](const Element& element) { runs.start(element); },
                       [&](const Element& element, const std::string& text) {
                         runs.end(element, text);
                         if (element.is("si") && strings.size() < max_strings)
                           strings.push_back(runs.take());
                       }});
  return strings;
}

std::vector<NumberFormat> read_formats(Package& package, const std::string& part) {
  std::map<std::string, NumberFormat, std::less<>> coded;
  std::vector<NumberFormat> formats;
  bool of_cells = false;
  package.parse(part,
                {[&](const Element& element) {
                   const std::string_view id = element["numFmtId"];
                   if (element.is("numFmt")) coded.emplace(id, coded_format(element["formatCode"]));
                   if (element.is("cellXfs")) of_cells = true;
                   if (!element.is("xf") || !of_cells) return;
                   const auto own = coded.find(id);
                   const double number = std::clamp(parse_number(id).value_or(0), 0.0, 1000.0);
                   formats.push_back(own != coded.end() ? own->second : built_in_format(number));
                 },
                 [&](const Element& element, const std::string&) {
                   if (element.is("cellXfs")) of_cells = false;
                 }});
  return formats;
}

struct ListedSheet {
  std::string name;
  std::string part;
  bool hidden;
};

class Workbook {
 public:
  Workbook(std::string_view bytes, const std::string& file) : package_(bytes, file) {
    const std::string part = main_part(package_);
    auto relations = relations_of(package_, part);
    package_.parse(part, {[&](const Element& element) {
                     if (element.is("workbookPr") && element.flag("date1904"))
                       shared_.dates_from_1904 = true;
                     if (element.is("calcPr"))
                       shared_.awaits_calculation = element.flag("fullCalcOnLoad");
                     if (!element.is("sheet")) return;
                     const auto relation = relations.find(std::string(element["id"]));
                     if (relation == relations.end()) package_.damaged("a sheet is missing");
                     if (relation->second.kind != "worksheet") return;  // a chart
                     const std::string_view state = element["state"];
                     sheets_.push_back({std::string(element["name"]), relation->second.part,
                                        !state.empty() && state != "visible"});
                   }});
    if (sheets_.empty())
      throw InputError(file + ": this document has no worksheet; save the table as CSV");
    for (const auto& [id, relation] : relations) {
      if (relation.kind == "sharedStrings") shared_.strings = read_strings(package_, relation.part);
      if (relation.kind == "styles") shared_.formats = read_formats(package_, relation.part);
    }
  }

  Sheet named(const std::string& wanted) {
    const std::size_t index = find(wanted);
    Sheet sheet = read_cells(package_, sheets_[index].part, shared_);
    if (sheet.text.empty()) {
      throw InputError(fmt::format("{}: the sheet {} is empty{}", package_.file(),
                                   in_quotes(sheets_[index].name),
                                   sheets_.size() > 1 ? "; " + others(index) : ""));
    }
    return sheet;
  }

  Sheet first() {
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      if (sheets_[i].hidden) continue;
      Sheet sheet = read_cells(package_, sheets_[i].part, shared_);
      if (sheet.text.empty()) continue;
      if (sheets_.size() > 1) {
        sheet.choice = fmt::format("read the sheet {}; {}", in_quotes(sheets_[i].name), others(i));
        sheet.notes.insert(sheet.notes.begin(), package_.file() + ": " + sheet.choice);
      }
      return sheet;
    }
    throw InputError(fmt::format("{}: every sheet is empty or hidden; {}", package_.file(),
                                 others(sheets_.size())));
  }

 private:
  std::string others(std::size_t but) const {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      if (i != but) names.push_back(sheets_[i].name);
    }
    return "--sheet chooses " + quoted_list(names);
  }

  std::size_t find(const std::string& wanted) const {
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      if (lower_case(trimmed(sheets_[i].name)) == lower_case(trimmed(wanted))) return i;
    }
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      if (wanted == std::to_string(i + 1)) return i;
    }
    throw InputError(fmt::format("{}: there is no sheet {}; {}", package_.file(), in_quotes(wanted),
                                 others(sheets_.size())));
  }

  Package package_;
  std::vector<ListedSheet> sheets_;
  SharedParts shared_;
};

}  // namespace

bool is_zip_archive(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

Sheet read_sheet(std::string_view bytes, const std::string& file, const std::string& wanted) {
  Workbook workbook(bytes, file);
  return wanted.empty() ? workbook.first() : workbook.named(wanted);
}

}  // namespace bracon::workbook
