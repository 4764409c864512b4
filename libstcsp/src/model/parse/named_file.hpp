// Finds a file that a model names.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "model/model_data.hpp"

namespace stcsp::detail {

// The same for every path to one file.
using FileIdentity = std::pair<std::uint64_t, std::uint64_t>;

struct NamedFile {
  std::string path;
  FileIdentity identity;
};

// The file whose name stands in quotes at `place`, relative to the file that names it. `what` is like "the table".
// Throws InputError unless it is a regular file of a size that can be read. Adds it to ModelData::table_files.
NamedFile find_named_file(ModelData& model, Place place, std::string_view what);

// Nothing if there is no such file.
std::optional<FileIdentity> identity_of_file(const std::string& path);

}  // namespace stcsp::detail
