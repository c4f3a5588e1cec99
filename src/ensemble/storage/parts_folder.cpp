#include "ensemble/storage/parts_folder.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>

#include "ensemble/storage/file_stamp.hpp"
#include "ensemble/storage/files.hpp"

namespace bracon::ensemble {
namespace {

std::filesystem::path behind_links(std::filesystem::path path) {
  std::error_code error;
  for (int links = 0; links < 40 && std::filesystem::is_symlink(path, error); ++links) {
    path = path.parent_path() / std::filesystem::read_symlink(path, error);
  }
  return path;
}

bool holds_work(const std::filesystem::path& path) {
  const std::filesystem::path extension = path.extension();
  return extension == ".part" || extension == ".checkpoint" || extension == ".damaged";
}

bool of_run(const std::filesystem::path& path, std::string_view run_id) {
  return path.filename().native().starts_with(run_id);
}

}  // namespace

PartsFolder::PartsFolder(const std::filesystem::path& result)
    : result_(behind_links(result)), path_(result_.native() + ".parts") {}

bool PartsFolder::has_result() const { return !file_stamp(result_).empty(); }

bool PartsFolder::has_manifest() const { return !file_stamp(manifest_path()).empty(); }

std::optional<Manifest> PartsFolder::read_manifest() const {
  if (!has_manifest()) return std::nullopt;
  try {
    return unpack<Manifest>(InputFile(manifest_path()).read_frame());
  } catch (const FileError& error) {
    if (error.gone()) return std::nullopt;
    throw;
  }
}

bool PartsFolder::write_manifest(Manifest manifest, bool expect_none) const {
  create();
  TemporaryFile file(path_);
  file.write_frame(pack(manifest));
  if (expect_none) return file.publish_if_new(manifest_path());
  file.sync();
  file.publish(manifest_path());
  return true;
}

void PartsFolder::sync_manifest() const {
  try {
    InputFile(manifest_path()).sync();
    InputFile(folder_of(path_)).sync();
  } catch (const FileError& error) {
    if (!error.gone()) throw;
  }
}

void PartsFolder::create() const {
  if (mkdir(path_.c_str(), 0777) != 0 && errno != EEXIST) throw FileError("create", path_, errno);
}

std::vector<std::filesystem::path> PartsFolder::entries() const {
  std::vector<std::filesystem::path> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(path_, error), end; !error && entry != end;
       entry.increment(error)) {
    paths.push_back(entry->path());
  }
  if (error && !file_stamp(path_ / ".").empty()) throw FileError("read", path_, error.value());
  return paths;
}

std::vector<std::filesystem::path> PartsFolder::list(std::string_view run_id,
                                                     std::string_view extension) const {
  std::vector<std::filesystem::path> paths = entries();
  std::erase_if(paths, [&](const std::filesystem::path& path) {
    return !path.native().ends_with(extension) || !of_run(path, run_id);
  });
  std::sort(paths.begin(), paths.end());
  return paths;
}

void PartsFolder::write(const std::filesystem::path& target,
                        const std::function<void(TemporaryFile&)>& fill) const {
  for (int attempts_left = 3;; --attempts_left) {
    try {
      TemporaryFile file(path_);
      fill(file);
      file.publish(target);
      return;
    } catch (const FileError& error) {
      if (!error.gone() || attempts_left == 0) throw;
      create();
    }
  }
}

void PartsFolder::remove_abandoned_files() const {
  for (const std::filesystem::path& path : entries()) {
    if (TemporaryFile::abandoned(path)) discard(path);
  }
}

void PartsFolder::remove_other_runs(std::string_view run_id) const {
  for (const std::filesystem::path& path : entries()) {
    if (holds_work(path) && !of_run(path, run_id)) discard(path);
  }
}

void PartsFolder::remove() const {
  // The manifest goes first: without it, whatever a kill leaves behind is not taken for a run.
  discard(manifest_path());
  for (const std::filesystem::path& path : entries()) {
    const std::filesystem::path extension = path.extension();
    if (holds_work(path) || extension == ".draft" || extension == ".claim") discard(path);
  }
  std::error_code error;
  if (std::filesystem::is_directory(std::filesystem::symlink_status(path_, error))) discard(path_);
}

void discard(const std::filesystem::path& path) {
  std::error_code ignored;
  std::filesystem::remove(path, ignored);
}

}  // namespace bracon::ensemble
