#include <fmt/core.h>
#include <toml++/toml.h>
#include <algorithm>
#include <charconv>

#include "bracon/core/error.hpp"
#include "experiment/node.hpp"
#include "experiment/text.hpp"

namespace bracon::planning {
namespace {

Node plain_node(const toml::node& source, const std::string& name, bool from_setting) {
  const toml::source_position at = source.source().begin;
  Node node{.place = from_setting ? name : fmt::format("{}:{}", name, at.line),
            .order = std::uint64_t{at.line} << 32 | at.column,
            .from_setting = from_setting};
  if (const auto* table = source.as_table()) {
    for (const auto& [key, value] : *table) {
      node.items.push_back(plain_node(value, name, from_setting));
      node.items.back().key = key.str();
    }
    std::sort(node.items.begin(), node.items.end(),
              [](const Node& a, const Node& b) { return a.order < b.order; });
  } else if (const auto* list = source.as_array()) {
    node.kind = Node::Kind::list;
    for (const toml::node& item : *list) node.items.push_back(plain_node(item, name, from_setting));
  } else if (const auto* flag = source.as_boolean()) {
    node.kind = Node::Kind::flag;
    node.integer = flag->get();
  } else if (const auto* integer = source.as_integer()) {
    node.kind = Node::Kind::integer;
    node.integer = integer->get();
    node.real = static_cast<double>(node.integer);
  } else if (const auto* real = source.as_floating_point()) {
    node.kind = Node::Kind::real;
    node.real = real->get();
  } else if (const auto* text = source.as_string()) {
    node.kind = Node::Kind::text;
    node.text = text->get();
  } else {
    node.kind = Node::Kind::date;
  }
  return node;
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1; --number) {
    const std::size_t end = text.find('\n');
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return trimmed(text.substr(0, text.find('\n')));
}

// What people type on a command line: bare words, .5, and lists of them with or without brackets.
Node loose_node(std::string_view text, const std::string& place) {
  Node node{.kind = Node::Kind::text, .place = place, .from_setting = true};
  const bool bracketed = text.starts_with('[') && text.ends_with(']');
  const char* end = text.data() + text.size();
  if (bracketed) {
    node.kind = Node::Kind::list;
    std::string_view rest = text.substr(1, text.size() - 2);
    if (rest.find('[') != std::string_view::npos) refuse(place, "the list is not valid TOML");
    while (!rest.empty()) {
      const std::size_t comma = std::min(rest.find(','), rest.size());
      node.items.push_back(parse_setting(std::string(trimmed(rest.substr(0, comma))), place));
      rest.remove_prefix(std::min(comma + 1, rest.size()));
    }
  } else if (const auto read = std::from_chars(text.data(), end, node.real);
             read.ec == std::errc{} && read.ptr == end) {
    node.kind = Node::Kind::real;
  } else {
    node.text = text;
  }
  return node;
}

}  // namespace

const Node* Node::find(std::string_view name) const {
  for (const Node& item : items) {
    if (item.key == name) return &item;
  }
  return nullptr;
}

Node parse_toml(std::string_view text, const std::string& name) {
  try {
    return plain_node(toml::parse(screened(text, name)), name, false);
  } catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::string_view line = line_of(text, number);
    const std::string cure = syntax_cure(line);
    std::string cause = printable(error.description());
    if (cause.starts_with("Error")) cause[0] = 'e';
    if (cause.find("redefine") != std::string::npos) cause += "; remove one of the two";
    refuse(fmt::format("{}:{}", name, number),
           fmt::format("cannot read `{}`: {}", printable(line), cure.empty() ? cause : cure));
  }
}

Node parse_setting(const std::string& value, const std::string& place) {
  try {
    const toml::table table = toml::parse(screened("value = " + value, place));
    const bool comment = value.find('#') != value.npos && value.find_first_of("\"'") == value.npos;
    if (table.size() == 1 && !comment) return plain_node(*table.get("value"), place, true);
  } catch (const toml::parse_error& error) {
    if (value.starts_with('{')) {
      refuse(place, fmt::format("{}; a range is written {{from=1,to=8,count=4,scale='log'}}, "
                                "inside double quotes for the shell",
                                printable(error.description())));
    }
  }
  return loose_node(value, place);
}

void refuse(const std::string& place, const std::string& message) {
  throw InputError(place + ": " + message);
}

}  // namespace bracon::planning
