// A new regular file that takes the place of an older one, if there is one, only when it is whole.
//
// It is written with no name (O_TMPFILE) and renamed into place, so even SIGKILL leaves nothing behind. Where the file
// system cannot do that, it is written under a hidden name beside its target. Some writable files cannot be renamed
// over (a bind mount, another user's file in a sticky folder), or would lose their group or access list that way; the
// whole file is then copied into the older one. If that fails too, it is kept under a name that the error gives.
#pragma once

#include <sys/stat.h>

#include <functional>
#include <string>

#include "io/files/descriptor.hpp"

namespace stcsp::detail {

// Its members throw std::system_error.
class Replacement {
 public:
  // `older` describes the file at `target`, or is null.
  Replacement(std::string target, const struct stat* older);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  [[nodiscard]] int descriptor() const { return file_.get(); }
  void commit();
  // After commit() has failed: where the whole file is, or empty if it is nowhere.
  [[nodiscard]] const std::string& rescued() const { return rescued_; }

 private:
  bool open_in(const std::string& folder, mode_t mode);
  bool claim_hidden_name(const std::string& folder, const std::function<bool(const char*)>& create);
  bool give_a_name();
  [[nodiscard]] bool take_access_rights(const struct stat& older) const;
  [[nodiscard]] bool copy_to(Descriptor copy) const;
  void rescue();

  std::string target_;
  std::string folder_;  // where the file is written
  std::string hidden_;  // its name, while it has one
  std::string rescued_;
  Descriptor file_;
  bool renames_ = true;
};

// With its last slash.
std::string folder_of(const std::string& path);
// The name under which an open file can be opened again.
std::string path_of(const Descriptor& file);

}  // namespace stcsp::detail
