// The files that a model was read from. Each has a span of offsets of its own, so a Place also tells its file.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.hpp"

namespace stcsp::detail {

// Copies share the texts, which never move.
class Sources {
 public:
  // Returns the offset of its first byte. Throws InputError if the files together are too large.
  std::uint32_t add(Source file);
  [[nodiscard]] bool empty() const { return files_.empty(); }

  [[nodiscard]] std::string_view at(Place place) const { return from(place.offset).substr(0, place.length); }
  // The rest of the file. A zero byte follows it.
  [[nodiscard]] std::string_view from(std::uint32_t offset) const;
  // The file up to the offset.
  [[nodiscard]] std::string_view before(std::uint32_t offset) const;
  // The name of the file; for `Place{}`, that of the model's own.
  [[nodiscard]] const std::string& name(Place place) const { return file_of(place.offset).source->name; }
  // `line 3`, or `line 3 of rules.csp` if that is not the file of `reader`. It counts the lines each time.
  [[nodiscard]] std::string describe_line(Place place, Place reader) const;

  // As for a Source.
  [[nodiscard]] std::string message(Place place, std::string_view severity, std::string_view cause) const;
  [[noreturn]] void fail(Place place, std::string_view cause) const;

 private:
  struct File {
    std::shared_ptr<const Source> source;
    std::uint32_t start = 0;
  };

  [[nodiscard]] const File& file_of(std::uint32_t offset) const;

  std::vector<File> files_;
};

}  // namespace stcsp::detail
