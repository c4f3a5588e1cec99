#include "ensemble/machine/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace bracon::ensemble {
namespace {

struct GroupMount {
  std::string top;  ///< the group that the folder shows: a container sees none above its own
  std::string folder;
  std::string controllers;  ///< among its options; empty in version 2
};

/// A line of mountinfo is "ID PARENT DEVICE ROOT FOLDER ... - TYPE SOURCE OPTIONS".
std::vector<GroupMount> group_mounts(const std::filesystem::path& process) {
  std::vector<GroupMount> mounts;
  std::ifstream table(process / "mountinfo");
  for (std::string line; std::getline(table, line);) {
    std::istringstream fields(line);
    GroupMount mount;
    std::string skipped;
    std::string type;
    fields >> skipped >> skipped >> skipped >> mount.top >> mount.folder;
    while (fields >> skipped && skipped != "-") continue;
    fields >> type >> skipped >> mount.controllers;
    if (type == "cgroup2") mount.controllers.clear();
    if (type == "cgroup" || type == "cgroup2") mounts.push_back(mount);
  }
  return mounts;
}

/// No limit is "max" in version 2, and -1 or a huge number in version 1.
void tighten_to_group(ControlGroupLimits& limits, const std::filesystem::path& group) {
  double limit = 0;
  double period = 0;
  const bool has_quota = std::ifstream(group / "cpu.max") >> limit >> period ||
                         (std::ifstream(group / "cpu.cfs_quota_us") >> limit &&
                          std::ifstream(group / "cpu.cfs_period_us") >> period);
  if (has_quota && limit > 0 && period > 0) limits.cores = std::min(limits.cores, limit / period);
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    if (std::ifstream(group / name) >> limit) limits.memory = std::min(limits.memory, limit);
  }
}

}  // namespace

ControlGroupLimits ControlGroupLimits::of(const std::filesystem::path& process) {
  const std::vector<GroupMount> mounts = group_mounts(process);
  ControlGroupLimits limits;
  std::ifstream groups(process / "cgroup");  // lines of "ID:CONTROLLERS:GROUP"
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    for (const GroupMount& mount : mounts) {
      if ((',' + mount.controllers + ',').find(',' + controllers + ',') == std::string::npos) {
        continue;
      }
      std::filesystem::path folder = mount.folder;
      const std::filesystem::path below =
          std::filesystem::path(group).lexically_relative(mount.top);
      if (below.empty() || *below.begin() == "..") continue;
      tighten_to_group(limits, folder);
      for (const std::filesystem::path& name : below) tighten_to_group(limits, folder /= name);
    }
  }
  return limits;
}

}  // namespace bracon::ensemble
