#include <fmt/core.h>
#include <algorithm>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "cli/command.hpp"
#include "experiment/documentation.hpp"

namespace bracon::cli {
namespace {

class ModelsCommand final : public Command {
 public:
  Usage usage() override {
    return {"models",
            "List the models, or print a commented experiment file for one",
            {{"NAME", &name_, "The model whose experiment file is wanted"},
             {"--markdown", &markdown_, "Print a reference page of keys and records"},
             {"--equations", &equations_, "Print a classical model as equations to edit"}}};
  }

  int run(const Catalogue& catalogue) override {
    const Catalogue chosen = name_.empty() ? catalogue : Catalogue{named(catalogue)};
    if (equations_) {
      print_equations(chosen);
    } else if (markdown_) {
      fmt::print("{}", planning::model_reference(chosen));
    } else if (name_.empty()) {
      list(chosen);
    } else {
      fmt::print("{}", planning::commented_experiment(chosen[0]));
    }
    return done;
  }

 private:
  const Model& named(const Catalogue& catalogue) const {
    std::vector<std::string> names;
    for (const Model& model : catalogue) {
      if (model.description.name == name_) return model;
      names.push_back(model.description.name);
    }
    const std::string guess = did_you_mean(name_, names);
    throw InputError("unknown model " + in_quotes(name_) +
                     (guess.empty() ? "; `models` without a name lists them" : guess));
  }

  void print_equations(const Catalogue& chosen) const {
    if (name_.empty() || markdown_) {
      throw InputError(
          "--equations prints one model; write `models NAME --equations`, as in "
          "`models sir --equations`");
    }
    fmt::print("{}", planning::written_experiment(chosen[0]));
  }

  static void list(const Catalogue& catalogue) {
    std::size_t width = 0;
    for (const Model& model : catalogue) width = std::max(width, model.description.name.size());
    for (const Model& model : catalogue) {
      fmt::print("{:<{}}  {}\n", model.description.name, width, model.description.summary);
    }
  }

  std::string name_;
  bool markdown_ = false;
  bool equations_ = false;
};

}  // namespace

std::unique_ptr<Command> models_command() { return std::make_unique<ModelsCommand>(); }

}  // namespace bracon::cli
