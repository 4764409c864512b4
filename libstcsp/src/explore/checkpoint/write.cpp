#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <cerrno>
#include <functional>

#include "explore/checkpoint/checkpoint.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

// What a file gains in one save.
class Addition {
 public:
  Addition(const CheckpointMark& before, const SavedSearch& search) : before_(before), search_(search) {
    put_chunk(open_block_, kOpenBlockChunk, search.open_block.empty() ? "" : content_of(search.open_block));
  }

  [[nodiscard]] CheckpointMark mark() const {
    CheckpointMark after{before_.header, search_.blocks.bytes.size(), search_.keys.bytes.size()};
    after.header.extent +=
        after.block_bytes - before_.block_bytes + after.key_bytes - before_.key_bytes + open_block_.size();
    return after;
  }

  void write(const std::function<bool(std::string_view)>& take) const {
    search_.keys.bytes.read_from(before_.key_bytes, take);
    search_.blocks.bytes.read_from(before_.block_bytes, take);
    take(open_block_.view());
  }

 private:
  CheckpointMark before_;
  const SavedSearch& search_;
  TextBuffer open_block_;
};

std::string_view bytes_of(const SummedHeader& header) {
  return {reinterpret_cast<const char*>(&header), sizeof(header)};
}

}  // namespace

SummedHeader SummedHeader::of(const CheckpointHeader& header) { return {header, XXH3_64bits(&header, sizeof(header))}; }

CheckpointMark write_checkpoint(std::ostream& out, const CheckpointHeader& digests, const SavedSearch* search) {
  const auto put = [&](std::string_view bytes) {
    return out.write(bytes.data(), static_cast<std::streamsize>(bytes.size())).good();
  };
  if (search == nullptr) {
    put(bytes_of(SummedHeader::of(digests)));
    return {digests};
  }
  const Addition all({digests}, *search);
  put(bytes_of(SummedHeader::of(all.mark().header)));
  all.write(put);
  return all.mark();
}

// The new chunks are on the disk before the header counts them, and a header is too short to be written by halves.
bool extend_checkpoint(const std::string& path, CheckpointMark& mark, const SavedSearch& search) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return false;
  const Descriptor file(open(path.c_str(), O_RDWR | O_CLOEXEC));
  // Another process may be extending it. A file system with no locks gives another error.
  if (!file || (flock(file.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)) return false;
  SummedHeader found;
  const auto end = static_cast<off_t>(sizeof(found) + mark.header.extent);
  if (pread(file.get(), &found, sizeof(found), 0) != sizeof(found) || found != SummedHeader::of(mark.header) ||
      status.st_size < end) {
    return false;
  }

  const auto require = [&](bool succeeded) {
    if (!succeeded) throw InputError("cannot write '" + path + "': " + system_message(errno));
  };
  const auto put = [&](std::string_view bytes) {
    require(write_all(file.get(), bytes));
    return true;
  };
  const Addition addition(mark, search);
  require(ftruncate(file.get(), end) == 0 && lseek(file.get(), end, SEEK_SET) == end);
  addition.write(put);
  require(fdatasync(file.get()) == 0 && lseek(file.get(), 0, SEEK_SET) == 0);
  put(bytes_of(SummedHeader::of(addition.mark().header)));
  require(fdatasync(file.get()) == 0);
  mark = addition.mark();
  return true;
}

}  // namespace stcsp::detail
