#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stcsp::testing {

// Throws if there is no such file.
std::string read_file(const std::string& path);
bool file_exists(const std::string& path);

// A new folder outside the checkout, removed with its contents at the end.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string path(const std::string& name) const { return path_ + "/" + name; }
  // Returns the file's path. Folders in `name` are made.
  std::string write(const std::string& name, std::string_view bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const { return read_file(path(name)); }
  // Sorted, hidden ones too.
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  std::string path_;
};

}  // namespace stcsp::testing
