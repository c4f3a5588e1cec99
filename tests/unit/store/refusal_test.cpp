#include <sys/resource.h>

#include <csignal>
#include <fstream>
#include <functional>

#include "bracon/core/error.hpp"
#include "store/hdf5.hpp"
#include "unit/store/fixture.hpp"

namespace bracon::store_test {
namespace {

template <class Error>
testing::AssertionResult throws(const std::string& words, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    const bool found = std::string(error.what()).find(words) != std::string::npos;
    return testing::AssertionResult(found) << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

/// While it lives, a write past `bytes` fails as on a full disk.
class SizeLimit {
 public:
  explicit SizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~SizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

}  // namespace

TEST_F(ResultFile, NoSpaceAtAnyPointIsAQuietFailureThatLeavesNothing) {
  const Experiment plan = experiment("generations = 10\nreplicates = 150");
  const std::vector<Record> records = random_records(plan);
  write(plan, records);
  const std::uintmax_t size = file_size(path);
  testing::internal::CaptureStderr();
  for (std::uintmax_t step = 0; step <= 16; ++step) {
    const auto write_until_full = [&] {
      const SizeLimit limit((size - 1) * step / 16);
      write(plan, records);
    };
    EXPECT_TRUE(throws<Failure>("cannot write the result: File too large", write_until_full));
    EXPECT_FALSE(exists(path));
  }
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  write(plan, records);
  EXPECT_TRUE(read() == records);
}

TEST_F(ResultFile, AnUnfinishedFileIsRemoved) {
  const Experiment plan = experiment("replicates = 2");
  const std::vector<Record> records = random_records(plan);
  EXPECT_TRUE(throws<std::logic_error>("by replicate", [&] {
    write(plan, {records[1], records[0]});
  }));
  EXPECT_FALSE(exists(path));
}

TEST_F(ResultFile, NamesThatCollideAreRefused) {
  const auto refused = [&](const std::string& name, const std::string& words) {
    catalogue[0].description.totals[0].name = name;
    return throws<InputError>(words,
                              [&] { check_result_names(experiment("[sweep]\nsize = [1, 2]")); });
  };
  EXPECT_TRUE(refused("size", "both a total and a swept key"));
  EXPECT_TRUE(refused("age", "both a total and a class axis"));
  EXPECT_TRUE(refused("outcome", "both a part of every result file and a total"));
}

TEST_F(ResultFile, OtherFilesAreRefused) {
  const auto refused = [&](const std::string& words) {
    return throws<InputError>(words, [&] { read(); });
  };
  EXPECT_TRUE(refused("No such file"));
  std::ofstream(path) << "model = \"everything\"\n";
  EXPECT_FALSE(is_result_file(path));
  EXPECT_TRUE(refused("not a result file"));

  store::create_file(path);
  EXPECT_TRUE(refused("an HDF5 file, but not a result"));
  {
    const store::Id file = store::create_file(path);
    store::set_text(file, "format", "bracon result");
    store::set_integer(file, "format_version", 2);
  }
  EXPECT_TRUE(refused("use a newer bracon"));

  write(experiment(""), {});
  EXPECT_TRUE(is_result_file(path));
  resize_file(path, file_size(path) - 1);
  EXPECT_TRUE(refused("damaged or incomplete"));
}

TEST_F(ResultFile, DamagedNumbersAreNeverReadAsOthers) {
  const Experiment plan = experiment("generations = 30\nreplicates = 100");
  std::vector<Record> records = random_records(plan);
  write(plan, records);
  const std::uintmax_t size = file_size(path);
  int noticed = 0;
  // The numbers take up the middle of the file. Strings have no checksum.
  for (std::uintmax_t at = size * 2 / 5; at < size * 3 / 5; at += size / 60) {
    const auto flip = [&] {
      std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
      const int byte = file.seekg(static_cast<std::streamoff>(at)).get();
      file.seekp(static_cast<std::streamoff>(at)).put(static_cast<char>(byte ^ 0x10));
    };
    flip();
    try {
      EXPECT_TRUE(read() == records) << at;
    } catch (const InputError&) {
      ++noticed;
    }
    flip();
  }
  EXPECT_GT(noticed, 0);
}

}  // namespace bracon::store_test
