#include "bracon/experiment/inferred_parameters.hpp"

#include <utility>

#include "experiment/entries.hpp"

namespace bracon::planning {
namespace {

void infer_fixed(const Node& node, const std::string& key, std::vector<Parameter>& found) {
  using Type = Parameter::Type;
  switch (node.kind) {
    case Node::Kind::flag: return found.push_back({key, Type::flag});
    case Node::Kind::integer: return found.push_back({key, Type::integer});
    case Node::Kind::real: return found.push_back({key, Type::real});
    case Node::Kind::list: return found.push_back({key, Type::list});
    case Node::Kind::date:
    case Node::Kind::text: return found.push_back({key, Type::choice, {}, {}, {node.text}});
    case Node::Kind::table: break;
  }
  if (node.items.size() == 2 && node.find("name") && node.find("text")) {
    return found.push_back({key, Type::file});
  }
  for (const Node& item : node.items) infer_fixed(item, key + "." + item.key, found);
}

void gather_choices(const Node& node, std::vector<std::string>& choices) {
  if (node.kind == Node::Kind::text) choices.push_back(node.text);
  for (const Node& item : node.items) gather_choices(item, choices);
}

}  // namespace
}  // namespace bracon::planning

namespace bracon {

std::vector<Parameter> inferred_parameters(std::string_view text, const std::string& name,
                                           const Clock& clock, std::vector<Parameter> swept) {
  std::vector<Parameter> found = std::move(swept);
  for (const planning::Node& item : planning::parse_toml(text, name).items) {
    if (item.key == "sweep" || item.key == "design") {
      for (Parameter& parameter : found) {
        const planning::Node* axis = item.find(parameter.key);
        if (axis == nullptr || parameter.type != Parameter::Type::choice) continue;
        planning::gather_choices(*axis, parameter.choices);
      }
    } else if (item.key != "model" && item.key != "precision") {
      planning::infer_fixed(item, item.key, found);
    }
  }
  const std::vector<Parameter> common = all_parameters({.clock = clock});
  std::erase_if(found, [&](const Parameter& parameter) {
    return planning::find_parameter(common, parameter.key) != nullptr;
  });
  return found;
}

}  // namespace bracon
