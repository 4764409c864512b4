#include "model/sources.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "io/text/read_file.hpp"
#include "stcsp/error.hpp"
#include "support/assert.hpp"

namespace stcsp::detail {

std::uint32_t Sources::add(Source file) {
  // The end of a file is a place too, so it gets an offset.
  const std::size_t start = empty() ? 0 : files_.back().start + files_.back().source->text.size() + 1;
  if (!empty() && start + file.text.size() > kMaxFileBytes) {
    throw InputError(file.name + ": error: with this file, the model is larger than the limit of " +
                     std::to_string(kMaxFileBytes >> 30) + " GiB");
  }
  files_.push_back({std::make_shared<const Source>(std::move(file)), static_cast<std::uint32_t>(start)});
  return files_.back().start;
}

const Sources::File& Sources::file_of(std::uint32_t offset) const {
  STCSP_ASSERT(!empty());
  return *std::prev(std::ranges::upper_bound(files_, offset, {}, &File::start));
}

std::string_view Sources::from(std::uint32_t offset) const {
  const File& file = file_of(offset);
  return std::string_view(file.source->text).substr(offset - file.start);
}

std::string_view Sources::before(std::uint32_t offset) const {
  const File& file = file_of(offset);
  return std::string_view(file.source->text).substr(0, offset - file.start);
}

std::string Sources::describe_line(Place place, Place reader) const {
  const bool same_file = &file_of(place.offset) == &file_of(reader.offset);
  return "line " + std::to_string(std::ranges::count(before(place.offset), '\n') + 1) +
         (same_file ? "" : " of " + name(place));
}

std::string Sources::message(Place place, std::string_view severity, std::string_view cause) const {
  const File& file = file_of(place.offset);
  return file.source->message({place.offset - file.start, place.length}, severity, cause);
}

void Sources::fail(Place place, std::string_view cause) const {
  const File& file = file_of(place.offset);
  file.source->fail({place.offset - file.start, place.length}, cause);
}

}  // namespace stcsp::detail
