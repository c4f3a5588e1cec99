#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

#include "ensemble/machine/control_groups.hpp"
#include "ensemble/scheduler/mpi_library.hpp"

namespace bracon::ensemble {
namespace {

/// A folder that stands in for /proc/self and for the control groups' file systems.
class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(folder_); }

  void add_line(const std::string& name, const std::string& line) {
    std::filesystem::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name, std::ios::app) << line << '\n';
  }
  void mount(const std::string& top, const std::string& name, const std::string& kind) {
    add_line("mountinfo",
             "40 36 0:36 " + top + " " + (folder_ / name).string() + " rw shared:9 - " + kind);
  }
  ControlGroupLimits limits() const { return ControlGroupLimits::of(folder_); }

 private:
  std::filesystem::path folder_ = testing::TempDir() + "groups-" + std::to_string(getpid());
};

TEST_F(ControlGroups, Version2TakesTheTightestOfAllThatEncloseTheProcess) {
  mount("/", "all", "cgroup2 cgroup2 rw,nsdelegate");
  add_line("cgroup", "0::/job_7/step_0");
  add_line("all/job_7/step_0/memory.max", "max");
  add_line("all/job_7/step_0/cpu.max", "max 100000");
  add_line("all/job_7/memory.max", "4000");
  add_line("all/job_7/cpu.max", "250000 100000");
  add_line("all/memory.max", "9000");
  add_line("all/job_8/memory.max", "10");
  EXPECT_EQ(limits().memory, 4000);
  EXPECT_EQ(limits().cores, 2.5);
}

TEST_F(ControlGroups, Version1HasATreeForEachController) {
  mount("/", "cpu,cpuacct", "cgroup cgroup rw,cpu,cpuacct");
  mount("/", "memory", "cgroup cgroup rw,memory");
  mount("/", "unified", "cgroup2 cgroup2 rw");
  add_line("cgroup", "5:cpuset:/other\n4:memory:/slurm/job_7/step_0\n2:cpu,cpuacct:/slice\n0::/");
  add_line("memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712");
  add_line("memory/slurm/job_7/memory.limit_in_bytes", "4000");
  add_line("memory/other/memory.limit_in_bytes", "10");
  add_line("cpu,cpuacct/cpu.cfs_quota_us", "-1");
  add_line("cpu,cpuacct/cpu.cfs_period_us", "100000");
  add_line("cpu,cpuacct/slice/cpu.cfs_quota_us", "300000");
  add_line("cpu,cpuacct/slice/cpu.cfs_period_us", "100000");
  EXPECT_EQ(limits().memory, 4000);
  EXPECT_EQ(limits().cores, 3);
}

TEST_F(ControlGroups, AContainerSeesItsOwnGroupAtTheTop) {
  mount("/docker/abc", "memory", "cgroup cgroup ro,memory");
  mount("/docker/other", "elsewhere", "cgroup cgroup ro,memory");
  add_line("cgroup", "4:memory:/docker/abc");
  add_line("memory/memory.limit_in_bytes", "4000");
  add_line("elsewhere/memory.limit_in_bytes", "10");
  EXPECT_EQ(limits().memory, 4000);
  EXPECT_TRUE(std::isinf(limits().cores));
}

TEST_F(ControlGroups, NoneMeansNoLimit) { EXPECT_TRUE(std::isinf(limits().memory)); }

TEST(MpiLibrary, NamesThePluginThatSrunNeeds) {
  const auto pmi = [](const std::string& version) { return MpiLibrary::described_by(version).pmi; };
  EXPECT_EQ(pmi("Open MPI v4.1.4, package: Debian OpenMPI, ident: 4.1.4"), "pmix");
  EXPECT_EQ(pmi("Intel(R) MPI Library 2021.6 for Linux* OS\n"), "pmi2");
  EXPECT_EQ(pmi("MVAPICH2 Version      :\t2.3.7\n"), "pmi2");
  EXPECT_EQ(pmi("MPI VERSION    : CRAY MPICH version 8.1.28.2 (ANL base 3.4a2)\n"), "cray_shasta");
  const std::string mpich = "MPICH Version:\t4.0.2\nMPICH configure:\t--prefix=/opt/pmix ";
  for (const char* option : {"--with-pm=hydra", "--without-pmix", "--with-pmix=no"}) {
    EXPECT_EQ(pmi(mpich + option), "pmi2") << option;
  }
  for (const char* option : {"--with-pmix=/usr", "--with-pmi=pmix", "--with-pmilib=pmix"}) {
    EXPECT_EQ(pmi(mpich + option), "pmix") << option;
  }
  EXPECT_EQ(MpiLibrary::described_by(mpich).name, "MPICH Version: 4.0.2");
}

}  // namespace
}  // namespace bracon::ensemble
