#include "io/files/scratch_bytes.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "stcsp/error.hpp"
#include "support/memory_room.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kScratchPartBytes = std::size_t{1} << 20;
constexpr std::size_t kBytesPerSync = std::size_t{32} << 20;
// Fewer bytes are never worth a file, nor the system calls that read the limit.
constexpr Threshold<std::size_t> kFewestSpilledBytes{"scratch.fewest-bytes", kScratchPartBytes, 1};
constexpr Threshold<std::size_t> kScratchShareOfLimit{"scratch.share-of-limit", 16, SIZE_MAX};

// Not /tmp, which is often held in memory.
std::string scratch_folder() {
  const char* given = std::getenv("TMPDIR");
  return given != nullptr && *given != 0 ? given : "/var/tmp";
}

Descriptor open_nameless_file(const std::string& folder) {
  if (Descriptor file(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600)); file) return file;
  std::string name = folder + "/stcsp-XXXXXX";
  Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (file) unlink(name.c_str());
  return file;
}

}  // namespace

void ScratchBytes::append(std::string_view bytes, Budget& budget) {
  memory_.grow_to(in_memory_ + bytes.size(), budget);
  std::ranges::copy(bytes, memory_.data() + in_memory_);
  in_memory_ += bytes.size();
}

void ScratchBytes::spill(Budget& budget) {
  const std::size_t fewest = budget.threshold(kFewestSpilledBytes);
  if (in_memory_ < fewest) return;
  if (spill_at_ == 0) spill_at_ = std::max(fewest, memory_limit(budget) / budget.threshold(kScratchShareOfLimit));
  if (in_memory_ < spill_at_) return;
  if (const int error = write_out(budget)) {
    const std::string refusal = "the edges stay in memory, as no scratch file can be written in " + scratch_folder() +
                                " (" + system_message(error) + "); TMPDIR names another folder";
    // Another thread may stop at any moment, so the old reason goes only after the new one is there.
    budget.set_condition(refusal, true);
    if (refusal != refusal_) budget.set_condition(std::exchange(refusal_, refusal), false);
    spill_at_ = in_memory_ + in_memory_ / 4;
    return;
  }
  budget.set_condition(refusal_, false);
  on_disk_ += std::exchange(in_memory_, 0);
  spill_at_ = std::max(fewest, std::min(spill_at_, kBytesPerSync));
  if (memory_.size() > 2 * kBytesPerSync) memory_ = {};
}

// A write that is given up halfway counts for nothing, and the next begins at the same place.
int ScratchBytes::write_out(Budget& budget) {
  if (!file_) file_ = open_nameless_file(scratch_folder());
  if (!file_ || lseek(file_.get(), static_cast<off_t>(on_disk_), SEEK_SET) < 0) return errno;
  const std::string_view bytes(memory_.data(), in_memory_);
  for (std::size_t done = 0; done < bytes.size(); done += kBytesPerSync) {
    budget.poll();
    // Some file systems tell of a full disk only when they are synced.
    if (!write_all(file_.get(), bytes.substr(done, kBytesPerSync)) || fdatasync(file_.get()) != 0) {
      const int error = errno;
      // The output may need the room that those bytes took.
      [[maybe_unused]] const int ignored = ftruncate(file_.get(), static_cast<off_t>(on_disk_));
      return error;
    }
  }
  return 0;
}

void ScratchBytes::read(std::uint64_t offset, std::size_t count, std::string& bytes) const {
  bytes.resize(count);
  std::size_t done = 0;
  while (done < count && offset + done < on_disk_) {
    const std::size_t wanted = std::min<std::uint64_t>(count - done, on_disk_ - offset - done);
    const ssize_t got = pread(file_.get(), &bytes[done], wanted, static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) throw Error("cannot read the scratch file: " + system_message(got < 0 ? errno : EIO));
    done += static_cast<std::size_t>(got);
  }
  if (done < count) std::memcpy(&bytes[done], memory_.data() + (offset + done - on_disk_), count - done);
}

void ScratchBytes::read_from(std::uint64_t offset, const std::function<bool(std::string_view)>& take) const {
  for (std::string part; offset < size(); offset += part.size()) {
    read(offset, std::min<std::uint64_t>(kScratchPartBytes, size() - offset), part);
    if (!take(part)) return;
  }
}

}  // namespace stcsp::detail
