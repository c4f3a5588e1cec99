// The binding to CLI11, which is slow to compile: keep this file clear of headers that change.
#include "cli/flags/flags.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "bracon/core/error.hpp"

namespace bracon::cli {
namespace {

void declare(CLI::App& app, const Argument& argument) {
  if (bool* const* flag = std::get_if<bool*>(&argument.target)) {
    app.add_flag_callback(
           argument.names, [target = *flag] { *target = true; }, argument.help)
        ->disable_flag_override();
    return;
  }
  const CLI::callback_t store = [&argument](const CLI::results_t& words) {
    for (const std::string& word : words) assign(argument, word);
    return true;
  };
  CLI::Option* option = app.add_option(argument.names, store, argument.help);
  option->type_name(argument.value_name)->required(argument.required);
  const bool list = std::holds_alternative<std::vector<std::string>*>(argument.target);
  // A repeated option overrides itself, so that a script can append to a command.
  option->multi_option_policy(list ? CLI::MultiOptionPolicy::TakeAll
                                   : CLI::MultiOptionPolicy::TakeLast);
  if (list && !argument.names.starts_with('-')) option->expected(1, -1)->allow_extra_args();
}

void refuse_leftovers(const CLI::App& app, const Usage& usage) {
  for (const std::string& word : app.remaining()) {
    if (word != "--") refuse_word(usage, word);
  }
}

}  // namespace

std::optional<std::string> parse_flags(const std::string& program, const Usage& usage,
                                       const std::vector<std::string>& words) {
  CLI::App app(usage.help, program + " " + usage.name);
  app.allow_extras();
  app.get_formatter()->column_width(35);
  app.set_help_flag("-h,--help", "Print this help");
  for (const Argument& argument : usage.arguments) declare(app, argument);
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    return app.help();
  } catch (const CLI::ParseError& error) {
    refuse_leftovers(app, usage);  // a misspelt flag explains a missing one
    throw InputError(error.what());
  }
  refuse_leftovers(app, usage);
  return {};
}

}  // namespace bracon::cli
