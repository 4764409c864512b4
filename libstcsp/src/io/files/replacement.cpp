#include "io/files/replacement.hpp"

#include <fcntl.h>
#include <linux/limits.h>
#include <sys/sendfile.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>
#include <utility>
#include <vector>

namespace stcsp::detail {
namespace {

constexpr mode_t kNewFileMode = 0666;
constexpr mode_t kPrivateMode = 0600;

[[noreturn]] void fail_to_replace(int error) { throw std::system_error(error, std::generic_category()); }

std::string temporary_folder() {
  const char* given = std::getenv("TMPDIR");
  return std::string(given != nullptr && *given != '\0' ? given : "/tmp") + "/";
}

// A rename lasts through a power cut only once its folder is on the disk. Not every folder can be opened or synced.
void sync_folder(const std::string& folder) {
  if (const Descriptor opened(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)); opened) fsync(opened.get());
}

}  // namespace

std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

std::string path_of(const Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.get()); }

Replacement::Replacement(std::string target, const struct stat* older) : target_(std::move(target)) {
  if (open_in(folder_of(target_), older != nullptr ? kPrivateMode : kNewFileMode)) {
    renames_ = older == nullptr || take_access_rights(*older);
    return;
  }
  // A writable file may lie in a folder that is not.
  const int error = errno;
  if (older == nullptr || !open_in(temporary_folder(), kPrivateMode)) fail_to_replace(error);
  renames_ = false;
}

Replacement::~Replacement() {
  if (!hidden_.empty()) unlink(hidden_.c_str());
}

bool Replacement::open_in(const std::string& folder, mode_t mode) {
  folder_ = folder;
  file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode));
  if (file_ && access(path_of(file_).c_str(), F_OK) == 0) return true;
  file_.close();
  return claim_hidden_name(folder, [&](const char* name) {
    file_ = Descriptor(open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode));
    return static_cast<bool>(file_);
  });
}

bool Replacement::claim_hidden_name(const std::string& folder, const std::function<bool(const char*)>& create) {
  const std::string stem = folder + ".stcsp-" + std::to_string(getpid()) + "-";
  for (unsigned attempt = 0;; ++attempt) {
    std::string name = stem + std::to_string(attempt);
    if (create(name.c_str())) {
      hidden_ = std::move(name);
      return true;
    }
    if (errno != EEXIST) return false;
  }
}

bool Replacement::give_a_name() {
  return !hidden_.empty() || claim_hidden_name(folder_, [&](const char* name) {
    return linkat(AT_FDCWD, path_of(file_).c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  });
}

// Returns whether the new file now gives the same people the same access. Only root can keep another user as the owner.
bool Replacement::take_access_rights(const struct stat& older) const {
  const int file = file_.get();
  const auto has_group = [&] {
    struct stat own {};
    return fstat(file, &own) == 0 && own.st_gid == older.st_gid;
  };
  if (fchown(file, older.st_uid, older.st_gid) != 0 && fchown(file, static_cast<uid_t>(-1), older.st_gid) != 0 &&
      !has_group()) {
    return false;
  }
  // The folder's default list must not stay on a file that had none.
  fremovexattr(file, "system.posix_acl_access");
  std::vector<char> list(XATTR_SIZE_MAX);
  for (const char* name : {"system.posix_acl_access", "system.nfs4_acl"}) {
    const ssize_t length = getxattr(target_.c_str(), name, list.data(), list.size());
    if (length >= 0) return fsetxattr(file, name, list.data(), static_cast<std::size_t>(length), 0) == 0;
    if (errno != ENODATA && errno != ENOTSUP) return false;
  }
  fchmod(file, older.st_mode & ACCESSPERMS);  // no error where the file system has no modes
  return true;
}

// The room is taken first, so that a full disk leaves the older content as it was.
bool Replacement::copy_to(Descriptor copy) const {
  struct stat own {};
  if (!copy || fstat(file_.get(), &own) != 0) return false;
  if (own.st_size != 0 && fallocate(copy.get(), FALLOC_FL_KEEP_SIZE, 0, own.st_size) != 0 &&
      (errno == ENOSPC || errno == EDQUOT)) {
    return false;
  }
  for (off_t done = 0; done < own.st_size;) {
    const ssize_t sent = sendfile(copy.get(), file_.get(), &done, static_cast<std::size_t>(own.st_size - done));
    if (sent == 0) errno = EIO;
    if (sent <= 0 && errno != EINTR) return false;
  }
  return ftruncate(copy.get(), own.st_size) == 0 && (fdatasync(copy.get()) == 0 || errno == EINVAL) && copy.close();
}

void Replacement::rescue() {
  if (!hidden_.empty()) {
    rescued_ = std::exchange(hidden_, "");
    return;
  }
  std::string name = temporary_folder() + "stcsp-XXXXXX";
  Descriptor copy(mkostemp(name.data(), O_CLOEXEC));
  if (!copy) return;
  if (copy_to(std::move(copy))) {
    rescued_ = std::move(name);
  } else {
    unlink(name.c_str());
  }
}

void Replacement::commit() {
  if (fdatasync(file_.get()) != 0 && errno != EINVAL) fail_to_replace(errno);
  // It has a name during a copy too, so that a whole file exists at every moment.
  if (give_a_name() && renames_ && rename(hidden_.c_str(), target_.c_str()) == 0) {
    hidden_.clear();
    sync_folder(folder_);
    return;
  }
  if (copy_to(Descriptor(open(target_.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC)))) {
    if (!hidden_.empty()) unlink(std::exchange(hidden_, "").c_str());
    return;
  }
  const int error = errno;
  rescue();
  fail_to_replace(error);
}

}  // namespace stcsp::detail
