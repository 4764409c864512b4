#include "model/parse/named_file.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "io/text/read_file.hpp"

namespace stcsp::detail {

NamedFile find_named_file(ModelData& model, Place place, std::string_view what) {
  std::string path(model.sources.at({place.offset + 1, place.length - 2}));
  const std::string& naming_file = model.sources.name(place);
  if (!path.starts_with('/')) path.insert(0, naming_file, 0, naming_file.rfind('/') + 1);
  struct stat status {};
  std::string cause;
  if (::stat(path.c_str(), &status) != 0) {
    cause = std::generic_category().message(errno);
  } else if (!S_ISREG(status.st_mode)) {
    cause = "it is not a regular file";  // a device or a pipe might never end
  } else if (static_cast<std::uint64_t>(status.st_size) > kMaxFileBytes) {
    cause = "it is larger than the limit of " + std::to_string(kMaxFileBytes >> 30) + " GiB";
  }
  if (!cause.empty()) {
    model.sources.fail(place, "cannot read " + std::string(what) + " '" + excerpt(path, 400) + "': " + cause);
  }
  if (std::ranges::find(model.table_files, path) == model.table_files.end()) model.table_files.push_back(path);
  return {path, {status.st_dev, status.st_ino}};
}

std::optional<FileIdentity> identity_of_file(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino};
}

}  // namespace stcsp::detail
