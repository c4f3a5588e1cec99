#include "experiment/axis.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "bracon/experiment/experiment.hpp"
#include "experiment/text.hpp"
#include "experiment/values.hpp"
#include "model/decimal.hpp"

namespace bracon::planning {
namespace {

double geometric_between(double from, double to, double share) {
  return std::exp(std::lerp(std::log(from), std::log(to), share));
}

double within(double value, double from, double to) {
  return std::clamp(value, std::min(from, to), std::max(from, to));
}

// The number at this share of a range, as a user would type it.
double decimal_between(double from, double to, double share, bool logarithmic) {
  const double greatest = std::max(std::abs(from), std::abs(to));
  if (!logarithmic) return within(short_decimal(std::lerp(from, to, share), greatest), from, to);
  // The rounding of a logarithm grows with its size.
  const double largest_log = std::max(std::abs(std::log(from)), std::abs(std::log(to)));
  const double value = geometric_between(from, to, share);
  return within(short_decimal(value, value, std::max(1e-14, 6e-16 * largest_log)), from, to);
}

}  // namespace

Axis::Axis(const Parameter& parameter, const Node& node, Use use,
           const std::filesystem::path& folder)
    : parameter_(parameter) {
  if (parameter.key == "record.interval") {
    refuse(node.place,
           "record.interval cannot be swept, since all scenarios share one time axis; "
           "give the shortest interval that you need");
  }
  if (parameter.holds_text()) {
    refuse(node.place, parameter.key +
                           " is a part of the model's text, which cannot be swept; sweep a number "
                           "under [parameters], or give each text its own [scenarios.NAME]");
  }
  if (node.kind == Node::Kind::table && parameter.type != Parameter::Type::file) {
    read_range(node, use);
  } else {
    read_list(node, folder);
  }
}

void Axis::read_list(const Node& node, const std::filesystem::path& folder) {
  const std::string& key = parameter_.key;
  if (node.kind != Node::Kind::list) {
    list_.push_back(read_value(parameter_, node, folder));
    size_ = 1;
    return;
  }
  for (const Node& item : node.items) {
    if ((item.kind == Node::Kind::list) != (parameter_.type == Parameter::Type::list)) {
      refuse(item.place, item.kind == Node::Kind::list
                             ? key + " is swept over one flat list; remove the inner brackets"
                             : key +
                                   " is a list, so its sweep is a list of lists, as in "
                                   "[[1, 2], [3, 4]]");
    }
    list_.push_back(read_value(parameter_, item, folder));
  }
  if (list_.empty()) refuse(node.place, key + " is swept over no values; list some, or remove it");
  size_ = list_.size();
}

void Axis::read_range(const Node& node, Use use) {
  const std::string& key = parameter_.key;
  if (!whole() && parameter_.type != Parameter::Type::real) {
    refuse(node.place, key + " is not a number, so it has no range; list its values in brackets");
  }
  const std::vector<std::string> fields{"from", "to", "count", "step", "scale"};
  for (const Node& field : node.items) {
    if (std::find(fields.begin(), fields.end(), field.key) == fields.end()) {
      refuse(field.place, fmt::format("unknown key {} in the range of {}; {}", in_quotes(field.key),
                                      key, suggestion(field.key, fields)));
    }
  }
  const Node* from = node.find("from");
  const Node* to = node.find("to");
  const Node* count = node.find("count");
  const Node* step = node.find("step");
  if (!from || !to) refuse(node.place, "the range of " + key + " needs both `from` and `to`");
  from_ = read_value(parameter_, *from);
  to_ = read_value(parameter_, *to);
  if (const Node* scale = node.find("scale")) {
    const auto scales = Parameter::choice("the scale of " + key, {"linear", "log"}, "");
    logarithmic_ = std::get<std::string>(read_value(scales, *scale)) == "log";
  }
  const auto [low, high] = std::minmax({number(from_), number(to_)});
  if (logarithmic_ && (low <= 0 || (whole() && high > 0x1p53))) {
    refuse(node.place, fmt::format("a logarithmic range of {} must lie {}; move its ends or make "
                                   "it linear",
                                   key, low <= 0 ? "above 0" : "below 2^53"));
  }

  if (use == Use::design) {
    if (!count && !step) return;
    refuse(node.place, "in a design the range of " + key +
                           " has no count or step; design.count is the number of points");
  }
  if (count && step)
    refuse(node.place, "give the range of " + key + " a count or a step, not both");
  if (count) {
    const Range counts{from_ == to_ ? 1.0 : 2.0, Experiment::max_scenarios};
    size_ = std::get<std::int64_t>(
        read_value(Parameter::integer("the count of " + key, {}, counts, ""), *count));
  } else if (!logarithmic_ && (step || whole())) {
    read_step(
        step ? *step
             : Node{.kind = Node::Kind::integer, .integer = 1, .real = 1, .place = node.place});
  } else {
    refuse(node.place, "the range of " + key + " needs a count, as in count = 5");
  }
}

void Axis::read_step(const Node& step) {
  const Value value = read_value(
      {.key = "the step of " + parameter_.key, .type = parameter_.type, .range = positive}, step);
  const double from = number(from_);
  const double to = number(to_);
  const double length = number(value);
  const std::uint64_t whole_length = whole() ? std::get<std::int64_t>(value) : 1;
  const std::uint64_t whole_steps = whole() ? span() / whole_length : 0;
  const double steps =
      whole() ? static_cast<double>(whole_steps) : std::floor(std::abs(to - from) / length + 1e-7);
  if (steps >= Experiment::max_scenarios) {
    refuse(step.place, fmt::format("the range of {} passes the limit of {} scenarios; take a "
                                   "longer step",
                                   parameter_.key, Experiment::max_scenarios));
  }
  size_ = static_cast<std::uint64_t>(steps) + 1;
  if (whole()) {
    to_ = along(whole_steps * whole_length);
  } else {
    const double last = from + std::copysign(steps * length, to - from);
    const double magnitude = std::max(std::abs(from), std::abs(to));
    to_ = steps == 0 ? from : within(short_decimal(last, magnitude), from, to);
  }
}

double Axis::number(const Value& end) const {
  if (!whole()) return std::get<double>(end);
  const std::int64_t integer = std::get<std::int64_t>(end);
  return parameter_.key == "seed" ? static_cast<double>(static_cast<std::uint64_t>(integer))
                                  : static_cast<double>(integer);
}

bool Axis::rises() const {
  const std::int64_t from = std::get<std::int64_t>(from_);
  const std::int64_t to = std::get<std::int64_t>(to_);
  if (parameter_.key != "seed") return from <= to;
  return static_cast<std::uint64_t>(from) <= static_cast<std::uint64_t>(to);
}

std::uint64_t Axis::span() const {
  const auto from = static_cast<std::uint64_t>(std::get<std::int64_t>(from_));
  const auto to = static_cast<std::uint64_t>(std::get<std::int64_t>(to_));
  return rises() ? to - from : from - to;
}

std::int64_t Axis::along(std::uint64_t distance) const {
  const auto from = static_cast<std::uint64_t>(std::get<std::int64_t>(from_));
  return static_cast<std::int64_t>(rises() ? from + distance : from - distance);
}

Value Axis::at(std::uint64_t index) const {
  if (!list_.empty()) return list_[index];
  const std::uint64_t steps = size_ - 1;
  if (index == 0) return from_;
  if (index == steps) return to_;
  if (whole() && !logarithmic_) {
    return along(span() / steps * index + (span() % steps * index + steps / 2) / steps);
  }
  const double from = number(from_);
  const double to = number(to_);
  const double share = static_cast<double>(index) / static_cast<double>(steps);
  if (!whole()) return decimal_between(from, to, share, logarithmic_);
  return static_cast<std::int64_t>(
      std::round(within(geometric_between(from, to, share), from, to)));
}

Value Axis::at_share(double share) const {
  if (!list_.empty()) {
    const auto index = static_cast<std::uint64_t>(share * static_cast<double>(size_));
    return list_[std::min(index, size_ - 1)];
  }
  const double from = number(from_);
  const double to = number(to_);
  if (!whole()) {
    if (share == 0) return from;
    // Plain Sobol points are halves, quarters, eighths; random ones have no short decimal to miss.
    if (std::fmod(share, 0x1p-12) == 0) return decimal_between(from, to, share, logarithmic_);
    return within(logarithmic_ ? geometric_between(from, to, share) : std::lerp(from, to, share),
                  from, to);
  }
  // Each whole number n stands for the stretch from n - 1/2 to n + 1/2.
  if (logarithmic_) {
    const double half = rises() ? 0.5 : -0.5;
    const double value = std::round(geometric_between(from - half, to + half, share));
    return static_cast<std::int64_t>(within(value, from, to));
  }
  const double distance = share * (static_cast<double>(span()) + 1);
  return along(std::min(static_cast<std::uint64_t>(distance), span()));
}

std::string Axis::text() const {
  if (list_.empty()) {
    return fmt::format("{{ from = {}, to = {}{}{} }}", stored_text(parameter_, from_),
                       stored_text(parameter_, to_),
                       size_ > 0 ? fmt::format(", count = {}", size_) : "",
                       logarithmic_ ? ", scale = \"log\"" : "");
  }
  std::vector<std::string> items;
  items.reserve(list_.size());
  for (const Value& value : list_) items.push_back(stored_text(parameter_, value));
  return "[" + listed(items, ", ") + "]";
}

}  // namespace bracon::planning
