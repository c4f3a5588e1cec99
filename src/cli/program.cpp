#include "bracon/program.hpp"

#include <CLI/CLI.hpp>
#include <cstdio>
#include <filesystem>

#include "bracon/core/error.hpp"
#include "bracon/core/simd.hpp"
#include "cli/command.hpp"

namespace bracon {
namespace {

void declare(CLI::App& app, const cli::Argument& argument) {
  CLI::Option* option = std::visit(
      [&]<class T>(T* target) {
        if constexpr (std::is_same_v<T, bool>) {
          return app.add_flag(argument.names, *target, argument.help);
        } else {
          return app.add_option(argument.names, *target, argument.help)
              ->type_name(argument.value_name);
        }
      },
      argument.target);
  if (argument.names.starts_with('-')) option->allow_extra_args(false);
  option->required(argument.required);
}

int dispatch(int argc, char** argv, const Catalogue& catalogue) {
  CLI::App app("Stochastic experiments in population biology",
               std::filesystem::path(argv[0]).filename());
  std::vector<std::pair<CLI::App*, std::unique_ptr<cli::Command>>> commands;
  for (const auto make :
       {cli::run_command, cli::check_command, cli::models_command, cli::summary_command,
        cli::fit_counts_command, cli::status_command, cli::merge_command, cli::submit_command,
        cli::report_command, cli::animate_command, cli::analyze_command, cli::fit_command}) {
    auto command = make();
    if (!command) continue;
    const cli::Usage usage = command->usage();
    CLI::App* subcommand = app.add_subcommand(usage.name, usage.help);
    for (const cli::Argument& argument : usage.arguments) declare(*subcommand, argument);
    commands.emplace_back(subcommand, std::move(command));
  }
  app.require_subcommand(1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? cli::done : cli::bad_input;
  }
  use_simd_target_from_environment();
  for (const auto& [subcommand, command] : commands) {
    if (subcommand->parsed()) return command->run(catalogue);
  }
  return cli::bad_input;
}

}  // namespace

int run_program(int argc, char** argv, const Catalogue& catalogue) {
  try {
    return dispatch(argc, argv, catalogue);
  } catch (const InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return cli::bad_input;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return cli::failure;
  }
}

}  // namespace bracon
