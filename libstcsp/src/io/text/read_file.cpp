#include "io/text/read_file.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <vector>

#include "stcsp/error.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {

void check_file_size(const std::string& name, std::uint64_t bytes) {
  if (bytes <= kMaxFileBytes) return;
  throw InputError(name + ": error: the file is larger than the limit of " + std::to_string(kMaxFileBytes >> 30) +
                   " GiB");
}

std::string read_all(ByteSource& source, const std::string& name, std::uint64_t expected_bytes, Budget& budget) {
  constexpr std::size_t kChunkBytes = std::size_t{1} << 16;
  check_file_size(name, expected_bytes);
  std::string bytes;
  make_room(bytes, expected_bytes, &budget);
  std::vector<char> chunk(expected_bytes == 0 ? kChunkBytes
                                              : std::clamp<std::uint64_t>(expected_bytes, 4096, kChunkBytes));
  while (const std::size_t count = source.read(chunk, budget)) {
    check_file_size(name, bytes.size() + count);
    make_room(bytes, count, &budget);
    bytes.append(chunk.data(), count);
  }
  return bytes;
}

std::string read_file(const std::string& path, Budget& budget) {
  struct stat status {};
  const bool regular = ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
  return read_all(*file_source(path), path, regular ? status.st_size : 0, budget);
}

}  // namespace stcsp::detail
