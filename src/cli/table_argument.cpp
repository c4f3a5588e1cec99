#include "cli/table_argument.hpp"

#include <cstdio>

#include "bracon/core/error.hpp"
#include "cli/python.hpp"

namespace bracon::cli {

std::vector<Argument> TableArgument::arguments(std::vector<Argument> own) {
  own.insert(own.begin(), {"TABLE", &path, "A CSV or text table; - for standard input", "", true});
  own.insert(own.end(),
             {{"--encoding", &encoding,
               "The table's encoding, as iconv names it (default: detected)", "NAME"},
              {"--json", &json, "Print JSON"},
              {"--csv", &csv, "Print CSV"},
              {"--plot", &plot, "Draw the data and the fit in a .png, .pdf or .svg file", "FILE"}});
  return own;
}

Table TableArgument::read() const {
  if (json && csv) throw InputError("--json and --csv exclude each other; give one of them");
  return Table::read(path == "-" ? "/dev/stdin" : path, encoding);
}

int TableArgument::show(const Outputs& outputs) const {
  for (const std::string& note : outputs.notes) std::fprintf(stderr, "%s\n", note.c_str());
  const std::string shown = json ? outputs.json() : csv ? outputs.csv() : outputs.text();
  // run_program says why.
  if (std::fputs(shown.c_str(), stdout) == EOF || std::fflush(stdout) != 0) return failure;
  if (plot.empty()) return done;
  return run_python({outputs.plotter, "--output=" + plot}, json ? shown : outputs.json());
}

}  // namespace bracon::cli
