// A zip archive of XML documents, which is what a workbook is (ECMA-376, part 2).
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace bracon::workbook {

/// Names come without their namespace's prefix.
class Element {
 public:
  Element(const char* name, const char** attributes);
  bool is(std::string_view name) const { return name_ == name; }
  /// Empty if the attribute is absent.
  std::string_view operator[](std::string_view attribute) const;
  bool flag(std::string_view attribute) const;

 private:
  std::string_view name_;
  const char** attributes_;
};

struct XmlHandlers {
  std::function<void(const Element&)> start;
  /// With the text since the last tag.
  std::function<void(const Element&, const std::string&)> end;
};

class Package {
 public:
  static constexpr std::size_t max_unpacked_bytes = std::size_t{256} << 20U;

  /// The bytes must outlive it. Whatever throws, throws an InputError that names the `file`.
  Package(std::string_view bytes, std::string file);

  const std::string& file() const { return file_; }
  bool has(const std::string& part) const;
  void parse(const std::string& part, const XmlHandlers& handlers);
  [[noreturn]] void damaged(std::string_view cause) const;

 private:
  std::string file_;
  std::shared_ptr<zip> archive_;
  std::size_t unpacked_ = 0;
};

}  // namespace bracon::workbook
