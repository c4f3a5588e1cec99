#include "table/workbook/package.hpp"

#include <expat.h>
#include <fmt/core.h>
#include <zip.h>

#include <exception>
#include <new>
#include <utility>
#include <vector>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"

namespace bracon::workbook {
namespace {

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

/// Expat is C: an exception must wait outside it.
class XmlStream {
 public:
  explicit XmlStream(const XmlHandlers& handlers)
      : handlers_(handlers), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_start, on_end);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_doctype);
  }

  /// An empty block ends the document. False if it is not well formed.
  bool feed(const char* block, int size) {
    const bool parsed = XML_Parse(parser_.get(), block, size, size == 0 ? 1 : 0) == XML_STATUS_OK;
    if (thrown_) std::rethrow_exception(thrown_);
    return parsed;
  }

 private:
  static constexpr int deepest = 100;

  template <class Work>
  static void guarded(void* stream, const Work& work) {
    XmlStream& self = *static_cast<XmlStream*>(stream);
    try {
      if (!self.thrown_) work(self);
    } catch (...) {
      self.thrown_ = std::current_exception();
      self.stop();
    }
  }

  void stop() { XML_StopParser(parser_.get(), XML_FALSE); }

  static void on_start(void* stream, const char* name, const char** attributes) {
    guarded(stream, [&](XmlStream& self) {
      if (++self.depth_ > deepest) self.stop();
      self.text_.clear();
      if (self.handlers_.start) self.handlers_.start(Element(name, attributes));
    });
  }
  static void on_end(void* stream, const char* name) {
    guarded(stream, [&](XmlStream& self) {
      --self.depth_;
      if (self.handlers_.end) self.handlers_.end(Element(name, nullptr), self.text_);
      self.text_.clear();
    });
  }
  static void on_text(void* stream, const char* text, int size) {
    guarded(stream, [&](XmlStream& self) { self.text_.append(text, size); });
  }
  /// No workbook has one, and its entities could expand without bound.
  static void on_doctype(void* stream, const char*, const char*, const char*, int) {
    static_cast<XmlStream*>(stream)->stop();
  }

  const XmlHandlers& handlers_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::string text_;
  int depth_ = 0;
  std::exception_ptr thrown_;
};

}  // namespace

Element::Element(const char* name, const char** attributes)
    : name_(without_prefix(name)), attributes_(attributes) {}

std::string_view Element::operator[](std::string_view attribute) const {
  for (const char** pair = attributes_; pair != nullptr && *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == attribute) return pair[1];
  }
  return {};
}

bool Element::flag(std::string_view attribute) const {
  const std::string_view value = (*this)[attribute];
  return value == "1" || value == "true";
}

Package::Package(std::string_view bytes, std::string file) : file_(std::move(file)) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  zip_t* archive = zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive == nullptr) {
    zip_source_free(source);
    damaged("it does not open as a zip archive");
  }
  archive_.reset(archive, zip_discard);
}

bool Package::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Package::damaged(std::string_view cause) const {
  throw InputError(fmt::format(
      "{}: the workbook is damaged or incomplete ({}); copy it again, or save the sheet as CSV",
      file_, cause));
}

void Package::parse(const std::string& part, const XmlHandlers& handlers) {
  const auto check_size = [&](std::size_t more) {
    if (more <= max_unpacked_bytes - unpacked_) return;
    throw InputError(fmt::format(
        "{}: unpacked, the workbook is larger than the limit of {} MiB; save the sheet as CSV",
        file_, max_unpacked_bytes >> 20U));
  };
  zip_stat_t stated;
  if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &stated) != 0) {
    damaged(in_quotes(part) + " is missing");
  }
  check_size(stated.size);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> packed(
      zip_fopen_index(archive_.get(), stated.index, 0), zip_fclose);
  XmlStream stream(handlers);
  std::vector<char> block(std::size_t{1} << 20U);
  for (zip_int64_t size = 1; size > 0;) {
    size = packed ? zip_fread(packed.get(), block.data(), block.size()) : -1;
    if (size < 0) damaged(in_quotes(part) + " does not unpack");
    check_size(size);  // the stated size may be false
    unpacked_ += size;
    if (!stream.feed(block.data(), static_cast<int>(size)))
      damaged(in_quotes(part) + " is not sound XML");
  }
}

}  // namespace bracon::workbook
