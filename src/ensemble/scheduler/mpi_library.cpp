#include "ensemble/scheduler/mpi_library.hpp"

#include <mpi.h>

#include <filesystem>
#include <sstream>

#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"

namespace bracon::ensemble {
namespace {

/// MPICH and its descendants quote the options that they were configured with.
bool configured_with_pmix(const std::string& version) {
  std::istringstream words(version);
  for (std::string word; words >> word;) {
    const bool names_pmix =
        word.starts_with("--with-pmi") && word.find("pmix") != std::string::npos;
    if (names_pmix && !word.ends_with("=no")) return true;
  }
  return false;
}

std::string pmi_of(const std::string& version) {
  const auto says = [&](const char* words) { return version.find(words) != std::string::npos; };
  if (says("cray mpich")) return "cray_shasta";
  if (says("intel(r) mpi")) {
    const std::filesystem::path client = text_in_environment("I_MPI_PMI_LIBRARY");
    return client.filename().native().starts_with("libpmix") ? "pmix" : "pmi2";
  }
  const bool is_mpich = version.starts_with("mpich") || version.starts_with("mvapich");
  return is_mpich && !configured_with_pmix(version) ? "pmi2" : "pmix";
}

}  // namespace

MpiLibrary MpiLibrary::linked() {
  std::string version(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  return described_by(version.substr(0, version.find('\0')));
}

MpiLibrary MpiLibrary::described_by(std::string_view version) {
  MpiLibrary library{.pmi = pmi_of(lower_case(version))};
  std::istringstream words(std::string(version.substr(0, version.find_first_of(",\n"))));
  for (std::string word; words >> word;) library.name += (library.name.empty() ? "" : " ") + word;
  return library;
}

}  // namespace bracon::ensemble
