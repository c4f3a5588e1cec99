#include "study/summary/flat_table.hpp"

#include <nlohmann/json.hpp>
#include <ostream>

#include "bracon/table/csv_writer.hpp"

namespace bracon::study {

void FlatTable::gather(const std::string& path, const Json& value,
                       std::vector<const Json*>& cells) {
  const auto place = [&](const std::string& name, const Json* cell) {
    const auto [found, is_new] = columns_.try_emplace(name, names_.size());
    if (is_new) names_.push_back(name);
    cells.resize(names_.size());
    cells[found->second] = cell;
  };
  constexpr std::string_view interval = "_interval";
  if (value.is_object()) {
    for (auto item = value.begin(); item != value.end(); ++item) {
      gather(path.empty() ? item.key() : path + "." + item.key(), *item, cells);
    }
  } else if (path.ends_with(interval) && (value.is_array() || value.is_null())) {
    const std::string stem = path.substr(0, path.size() - interval.size());
    place(stem + "_low", value.is_null() ? nullptr : &value.front());
    place(stem + "_high", value.is_null() ? nullptr : &value.back());
  } else if (!value.is_array()) {
    place(path, &value);
  }
}

void FlatTable::add(const Json& object) {
  std::vector<const Json*> cells;
  gather("", object, cells);
  CsvWriter row;
  for (const Json* cell : cells) {
    if (cell == nullptr || cell->is_null()) {
      row.number(std::nullopt);
    } else if (cell->is_number_float()) {
      row.number(cell->get<double>());
    } else if (cell->is_string()) {
      row.text(cell->get_ref<const std::string&>());
    } else if (cell->is_number_integer() && !cell->is_number_unsigned()) {
      row.integer(cell->get<std::int64_t>());
    } else {
      row.text(cell->dump());
    }
  }
  rows_.push_back({row.str(), cells.size()});
}

void FlatTable::write(std::ostream& out) const {
  CsvWriter header;
  for (const std::string& name : names_) header.text(name);
  out << header.end_row().str();
  for (const Row& row : rows_) {
    out << row.csv << std::string(names_.size() - row.cells, ',') << '\n';
  }
}

}  // namespace bracon::study
